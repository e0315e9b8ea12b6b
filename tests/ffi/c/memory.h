// The test that memory stays flat, for the C and the C++ client.
#ifndef MEMORY_H
#define MEMORY_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/resource.h>

static long peak_kilobytes(void) {
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) != 0) return -1;
#ifdef __APPLE__
    return usage.ru_maxrss / 1024;
#else
    return usage.ru_maxrss;
#endif
}

// Whether the peak grows by less than 512 KB after the first tenth of the cycles. The smallest block that malloc
// gives, if each of 100,000 cycles lost one, would come to several times that.
static bool memory_stays_flat(const char *name, long cycles, void (*cycle)(long)) {
    long early = 0;
    for (long number = 0; number < cycles; number++) {
        if (number == cycles / 10) early = peak_kilobytes();
        cycle(number);
    }
    const long late = peak_kilobytes();
    printf("%s: peak %ld KB after %ld cycles, %ld KB after %ld\n", name, early, cycles / 10, late, cycles);
    return early > 0 && late - early < 512;
}

#endif
