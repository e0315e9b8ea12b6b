// Support for the tests that give a process large inputs and little room.
#ifndef LARGE_H
#define LARGE_H

#include <sys/resource.h>

#include "support.h"

// `before` `count` times, `middle`, and `after` as often.
char *nested(const char *before, const char *middle, const char *after, size_t count);
// Options with no limits and no backoff.
eqsat_options *unlimited(bool proofs, bool fold);
// Lets the address space grow by `room` bytes from now.
void cap_address_space(rlim_t room);
// Calls `work` in a new process, under that cap and one on processor time that only a hang could reach. Returns
// what `work` does, or -1 if a signal ended the process.
int within(rlim_t room, int (*work)(void));

#endif
