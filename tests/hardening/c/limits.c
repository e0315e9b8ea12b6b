// The memory limit against the process's own peak, and inputs past each stated limit, under a cap on memory.
#include "large.h"

#define MIB (1 << 20)

static double peak_bytes(void) {
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return 1024.0 * (double)usage.ru_maxrss;
}

static void add_numbered(eqsat_egraph *egraph, const char *format, int count) {
    char text[32];
    for (int number = 1; number <= count; number++) snprintf(text, sizeof text, format, number), add(egraph, text);
}

// Runs rules with 10^9 matches, and returns how far that raised the peak.
static double run_billion_matches(const eqsat_options *options, eqsat_stop_reason expected) {
    eqsat_egraph *egraph = new_graph(options);
    const eqsat_id root = add(egraph, "(f c c c)");
    add_numbered(egraph, "(g a%d)", 1000);
    const double before = peak_bytes();
    CHECK(run_text(egraph, "one: (g ?x) => c  all: (f (g ?x) (g ?y) (g ?z)) => (h ?x ?y ?z)", options) == expected);
    const double growth = peak_bytes() - before;
    CHECK(expected != EQSAT_STOP_NODE_LIMIT || node_count(egraph) <= 5001);
    IS(best(egraph, root, NULL), "(f c c c)");
    return growth;
}

static int node_limit_takes_little_memory(void) {
    eqsat_options *options = unlimited(false, true);
    OK(options_set_node_limit, options, 5000);
    return run_billion_matches(options, EQSAT_STOP_NODE_LIMIT) > 16 * MIB;
}

static int misses_memory_limit(size_t bytes, bool proofs) {
    eqsat_options *options = unlimited(proofs, true);
    OK(options_set_memory_limit, options, bytes);
    const double share = run_billion_matches(options, EQSAT_STOP_MEMORY_LIMIT) / (double)bytes;
    printf("the peak is %.2f of the limit\n", share);
    return share < 0.75 || share > 1.25;
}

static int memory_limit_holds(void) { return misses_memory_limit(64 * MIB, false); }

static int small_memory_limit_holds(void) { return misses_memory_limit(16 * MIB, false); }

static int memory_limit_holds_with_proofs(void) { return misses_memory_limit(64 * MIB, true); }

// A byte for each pair of siblings would be ten times the cap.
static int proof_among_siblings_takes_linear_memory(void) {
    eqsat_options *options = unlimited(true, true);
    eqsat_egraph *egraph = new_graph(options);
    eqsat_proof *proof;
    uint64_t length;
    add_numbered(egraph, "(f (g a%d))", 50000);
    run_text(egraph, "one: (g ?x) => c", options);
    OK(egraph_explain, egraph, "(f (g a1))", "(f (g a50000))", &proof);
    OK(proof_length, proof, &length);
    return length != 2;
}

static int a_refused_rule_leaves_the_graph_usable(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("peel: (f ?a) => ?a");
    const eqsat_id root = add(egraph, "(f a)");
    FAILS(EQSAT_ERROR_RULE, "loose", rules_add_text, rules, "loose: (f ?a) => ?b");
    FAILS(EQSAT_ERROR_RULE, "?b", rules_add, rules, "loose", "(f ?a)", "?b", NULL);
    CHECK(run(egraph, rules, NULL) == EQSAT_STOP_SATURATED);
    IS(best(egraph, root, NULL), "a");
    return 0;
}

// Any error will do, as long as it is not the cap that gave it, and it says `part`.
#define REFUSED(part, name, ...)                                                                                   \
    do {                                                                                                           \
        eqsat_error *error = NULL;                                                                                 \
        const eqsat_status status = eqsat_##name(__VA_ARGS__, &error);                                             \
        CHECK(status != EQSAT_OK && status != EQSAT_ERROR_OUT_OF_MEMORY && status != EQSAT_ERROR_INTERNAL);        \
        CHECK(strlen(eqsat_error_message(error)) < 400);                                                           \
        check_call(status, error, status, part, #name, __FILE__, __LINE__);                                        \
    } while (0)

static int huge_numbers_are_refused(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    char *text;
    REFUSED("1:1: ", egraph_add_expr, egraph, "1e999999999", NULL);
    REFUSED("1:1: ", egraph_add_expr, egraph, "1e-999999999", NULL);
    REFUSED("1:1: ", egraph_add_expr, egraph, nested("9", "", "", 10000000), NULL);
    REFUSED("1:1: ", egraph_add_expr, egraph, nested("7", "/", "3", 1000000), NULL);
    REFUSED("1:5: ", simplify, "x + 1e999999999", EQSAT_SYNTAX_INFIX, NULL, NULL, &text);
    return node_count(egraph) != 0;
}

static int huge_patterns_are_refused(void) {
    eqsat_rules *rules = new_rules("");
    eqsat_matches *matches;
    REFUSED("2000", rules_add, rules, "deep", nested("(s ", "?x", ")", 100000), "?x", NULL);
    REFUSED("2000", rules_add, rules, "shared", "?x", nested("(let ((t ", "?x", ")) (f t t))", 100), NULL);
    REFUSED("2000", egraph_search, new_graph(NULL), nested("(s ", "?x", ")", 2000), 0, &matches);
    REFUSED("32", rules_add, rules, "guard", "?x", "0", nested("(not ", "(> ?x 0)", ")", 100));
    char sides[512];
    snprintf(sides, sizeof sides, "wide: %s => ?x", nested("(f ?x) and ", "(g ?x)", "", 32));
    REFUSED("32", rules_add_text, rules, sides);
    return 0;
}

static int huge_arities_are_refused(void) {
    char *distinct = nested("", "(!=", " x", 66), *text;
    distinct[strlen(distinct) - 1] = ')';
    REFUSED("64", simplify, distinct, EQSAT_SYNTAX_SEXP, NULL, NULL, &text);
    return 0;
}

static int huge_trees_are_not_printed(void) {
    eqsat_egraph *egraph = new_graph(unlimited(true, true));
    const char *over_x = nested("(let ((t ", "x", ")) (f t t))", 70);
    const char *over_y = nested("(let ((t ", "y", ")) (f t t))", 70);
    const eqsat_id root = add(egraph, over_x);
    eqsat_terms *terms;
    eqsat_proof *proof;
    char *text;
    FAILS(EQSAT_ERROR_LIMIT, "256 MiB", egraph_extract, egraph, root, NULL, &text, NULL);
    OK(egraph_extract_terms, egraph, &root, 1, NULL, &terms);
    FAILS(EQSAT_ERROR_LIMIT, "256 MiB", terms_text, terms, 0, EQSAT_SYNTAX_INFIX, &text);
    OK(terms_text, terms, 0, EQSAT_SYNTAX_SHARED, &text);
    run_text(egraph, "rename: x => y", NULL);
    OK(egraph_explain, egraph, over_x, over_y, &proof);
    FAILS(EQSAT_ERROR_LIMIT, "", proof_text, proof, false, &text);
    FAILS(EQSAT_ERROR_LIMIT, "", proof_terms, proof, &terms);
    return 0;
}

// The file has no blocks, and is made in the working directory.
static int huge_files_are_refused_unread(void) {
    FILE *file = fopen("huge", "w");
    CHECK(file && fseek(file, 1024 * MIB, SEEK_SET) == 0 && fputc('\n', file) == '\n' && fclose(file) == 0);
    FAILS(EQSAT_ERROR_LIMIT, "1024 MiB", rules_add_file, new_rules(""), "huge");
    FAILS(EQSAT_ERROR_LIMIT, "1024 MiB", egraph_load, new_graph(NULL), "huge", NULL, NULL, NULL);
    return remove("huge");
}

#define HOLDS_WITHIN(room, test) (within(room, test) == 0 ? 0 : (printf("failed: %s\n", #test), 1))

int main(void) {
    int failures = HOLDS_WITHIN(64 * MIB, node_limit_takes_little_memory);
    failures += HOLDS_WITHIN(512 * MIB, memory_limit_holds);
    failures += HOLDS_WITHIN(512 * MIB, small_memory_limit_holds);
    failures += HOLDS_WITHIN(512 * MIB, memory_limit_holds_with_proofs);
    failures += HOLDS_WITHIN(256 * MIB, proof_among_siblings_takes_linear_memory);
    failures += HOLDS_WITHIN(64 * MIB, a_refused_rule_leaves_the_graph_usable);
    failures += HOLDS_WITHIN(64 * MIB, huge_numbers_are_refused);
    failures += HOLDS_WITHIN(64 * MIB, huge_patterns_are_refused);
    failures += HOLDS_WITHIN(64 * MIB, huge_arities_are_refused);
    failures += HOLDS_WITHIN(64 * MIB, huge_trees_are_not_printed);
    failures += HOLDS_WITHIN(64 * MIB, huge_files_are_refused_unread);
    return failures > 0;
}
