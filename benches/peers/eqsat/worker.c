/* Runs one workload on eqsat through the C ABI, and prints what the other workers do.
 *
 *   eqsat-worker RULES TERMS [--iterations=N] [--repeat-for=MS] [--OPTION=VALUE]...
 *
 * An option is one of eqsat's own, such as --threads=2 or --analysis=on; or else --fold=on or --proofs=on.
 */
#define _POSIX_C_SOURCE 200809L
#include <eqsat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_RUNS = 1 << 14, MAX_TERMS = 1 << 16 };

static eqsat_error *error;

static void fail(const char *what, const char *why) {
    fprintf(stderr, "error: %s: %s\n", what, why);
    exit(2);
}

#define CHECK(call) ((call) == EQSAT_OK ? (void)0 : fail(#call, eqsat_error_message(error)))

static double seconds(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

static char *read_file(const char *path) {
    char *text = NULL;
    size_t capacity = 0;
    FILE *file = fopen(path, "r");
    if (!file || getdelim(&text, &capacity, '\0', file) < 0) fail(path, "cannot read this file");
    fclose(file);
    return text;
}

static double peak_mib(void) {
    char *status = read_file("/proc/self/status");
    const char *line = strstr(status, "VmHWM:");
    const double kib = line ? atof(line + strlen("VmHWM:")) : 0;
    free(status);
    return kib / 1024;
}

/* A term ends with the first line at whose end its parentheses balance. */
static eqsat_terms *read_terms(const char *path) {
    static const char *texts[MAX_TERMS];
    char *text = read_file(path);
    size_t count = 0;
    long depth = 0;
    bool is_in_term = false;
    for (char *at = text; *at; at++) {
        if (*at == ';') memset(at, ' ', strcspn(at, "\n"));
        depth += (*at == '(') - (*at == ')');
        if (*at == '\n' && depth == 0) {
            *at = '\0';
            is_in_term = false;
        } else if (!is_in_term && !strchr(" \t\r", *at)) {
            if (count == MAX_TERMS) fail(path, "too many terms");
            texts[count++] = at;
            is_in_term = true;
        }
    }
    eqsat_terms *terms;
    CHECK(eqsat_terms_parse(texts, count, EQSAT_SYNTAX_SEXP, &terms, &error));
    free(text);
    return terms;
}

static void set(eqsat_options *options, const char *name, const char *value) {
    if (strcmp(name, "fold") == 0) {
        CHECK(eqsat_options_set_fold(options, strcmp(value, "on") == 0, &error));
    } else if (strcmp(name, "proofs") == 0) {
        CHECK(eqsat_options_set_proofs(options, strcmp(value, "on") == 0, &error));
    } else {
        CHECK(eqsat_options_set(options, strcmp(name, "iterations") == 0 ? "iter-limit" : name, value, &error));
    }
}

int main(int argc, char **argv) {
    static const char *defaults[][2] = {{"analysis", "off"}, {"fold", "off"},     {"scheduler", "simple"},
                                        {"iter-limit", "0"}, {"node-limit", "0"}, {"time-limit", "0"}};
    static double wall[MAX_RUNS], cpu[MAX_RUNS];
    static eqsat_id ids[MAX_TERMS];
    if (argc < 3) fail("usage", "eqsat-worker RULES TERMS [--OPTION=VALUE]...");

    eqsat_options *options;
    double repeat_for = 0.3;
    CHECK(eqsat_options_new(&options, &error));
    for (size_t i = 0; i < sizeof defaults / sizeof *defaults; i++) set(options, defaults[i][0], defaults[i][1]);
    for (int i = 3; i < argc; i++) {
        char *value = strchr(argv[i], '=');
        if (strncmp(argv[i], "--", 2) != 0 || !value) fail(argv[i], "expected --OPTION=VALUE");
        *value++ = '\0';
        if (strcmp(argv[i], "--repeat-for") == 0) repeat_for = atof(value) / 1000;
        else set(options, argv[i] + 2, value);
    }
    eqsat_rules *rules;
    CHECK(eqsat_rules_new(&rules, &error));
    CHECK(eqsat_rules_add_file(rules, argv[1], &error));
    /* Counting the rules compiles them, which is not timed. */
    CHECK(eqsat_rules_count(rules, NULL, &error));
    eqsat_terms *terms = read_terms(argv[2]);

    size_t runs = 0, nodes = 0, classes = 0;
    double peak = 0;
    for (const double began = seconds(CLOCK_MONOTONIC);
         runs == 0 || (runs < MAX_RUNS && seconds(CLOCK_MONOTONIC) - began < repeat_for); runs++) {
        eqsat_egraph *egraph;
        eqsat_report *report;
        CHECK(eqsat_egraph_new(options, &egraph, &error));
        const double wall_start = seconds(CLOCK_MONOTONIC), cpu_start = seconds(CLOCK_PROCESS_CPUTIME_ID);
        CHECK(eqsat_egraph_add_terms(egraph, terms, ids, &error));
        CHECK(eqsat_egraph_run(egraph, rules, options, &report, &error));
        wall[runs] = seconds(CLOCK_MONOTONIC) - wall_start;
        cpu[runs] = seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu_start;
        /* Later runs may fragment the heap, which does not belong in the peak. */
        if (runs == 0) peak = peak_mib();

        eqsat_stop_reason reason;
        const char *description;
        CHECK(eqsat_report_stop(report, &reason, &description, &error));
        if (reason != EQSAT_STOP_SATURATED && reason != EQSAT_STOP_ITERATION_LIMIT) fail("the run stopped early", description);
        const size_t earlier_nodes = nodes, earlier_classes = classes;
        CHECK(eqsat_egraph_size(egraph, &nodes, &classes, NULL, &error));
        if (runs > 0 && (nodes != earlier_nodes || classes != earlier_classes)) fail(argv[1], "two runs differ");
        eqsat_report_free(report);
        eqsat_egraph_free(egraph);
    }
    printf("{\"seconds\": %.9f, \"cpu_seconds\": %.9f, \"peak_mib\": %.3f, \"nodes\": %zu, \"classes\": %zu, \"runs\": %zu}\n",
           median(wall, runs), median(cpu, runs), peak, nodes, classes, runs);
    return 0;
}
