// The C client. With no argument it runs every topic but `scale` and `process`, which measure the process
// itself and are too slow for valgrind.
#include "support.h"

static const struct {
    const char *name;
    void (*test)(void);
} topics[] = {
    {"graphs", test_graphs},
    {"terms", test_terms},
    {"runs", test_runs},
    {"simplify", test_simplify},
    {"extraction", test_extraction},
    {"proofs", test_proofs},
    {"theories", test_theories},
    {"languages", test_languages},
    {"callbacks", test_callbacks},
    {"analysis", test_analysis},
    {"cases", test_cases},
    {"bad-input", test_bad_input},
    {"threads", test_threads},
    {"random-calls", test_random_calls},
    {"scale", test_scale},
    {"process", test_process},
};

int main(int argc, char **argv) {
    bool ran = false;
    CHECK(eqsat_abi_version() == EQSAT_ABI_VERSION && strchr(eqsat_version(), '.'));
    for (size_t i = 0; i < COUNT(topics); i++) {
        bool measures = topics[i].test == test_scale || topics[i].test == test_process;
        if (argc > 1 ? strcmp(argv[1], topics[i].name) != 0 : measures) continue;
        topics[i].test();
        printf("C: %s ok\n", topics[i].name);
        ran = true;
    }
    CHECK(ran);
    return 0;
}
