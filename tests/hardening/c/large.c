#define _GNU_SOURCE
#include "large.h"

#include <sys/wait.h>
#include <unistd.h>

char *nested(const char *before, const char *middle, const char *after, size_t count) {
    char *result = malloc(count * (strlen(before) + strlen(after)) + strlen(middle) + 1), *end = result;
    for (size_t level = 0; level < count; level++) end = stpcpy(end, before);
    end = stpcpy(end, middle);
    for (size_t level = 0; level < count; level++) end = stpcpy(end, after);
    return result;
}

eqsat_options *unlimited(bool proofs, bool fold) {
    eqsat_options *options = new_options();
    OK(options_set_proofs, options, proofs);
    OK(options_set_fold, options, fold);
    OK(options_set_node_limit, options, 0);
    OK(options_set_iteration_limit, options, 0);
    OK(options_set_time_limit, options, 0);
    OK(options_set_scheduler, options, EQSAT_SCHEDULER_SIMPLE);
    return options;
}

void cap_address_space(rlim_t room) {
    struct rlimit limit;
    unsigned long pages;
    FILE *statm = fopen("/proc/self/statm", "r");
    CHECK(statm && fscanf(statm, "%lu", &pages) == 1 && fclose(statm) == 0 && getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = pages * (rlim_t)sysconf(_SC_PAGESIZE) + room;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

int within(rlim_t room, int (*work)(void)) {
    int outcome;
    CHECK(fflush(stdout) == 0);
    const pid_t child = fork();
    if (child == 0) {
        CHECK(setrlimit(RLIMIT_CPU, &(struct rlimit){120, 120}) == 0);
        cap_address_space(room);
        exit(work());
    }
    CHECK(child > 0 && waitpid(child, &outcome, 0) == child);
    return WIFEXITED(outcome) ? WEXITSTATUS(outcome) : -1;
}
