// Makes each call on large inputs with less and less memory withheld, until it succeeds. Until then it must fail
// with an error or stop at the memory limit, and leave the graph usable. Each try is a process of its own.
//
// With no arguments every call is tried; otherwise the named ones. Prints a line for each call.
#define _GNU_SOURCE
#include <malloc.h>

#include "large.h"

enum { DEPTH = 20000, LEAST_ROOM = 1 << 19, MOST_ROOM = 1 << 29, SUCCEEDED = 0, REFUSED = 3 };

// The graph has `chain`, its twin over another leaf, and a merge of the two leaves.
static eqsat_egraph *egraph;
static eqsat_id root;
// This one has a node with as many children, each with a name of its own.
static eqsat_egraph *wide;
static eqsat_id wide_root;
static char *chain, *twin, *infix, *core, *json, *rule_text;
static eqsat_terms *terms;
static eqsat_proof *proof;

// What a call gives. Nothing is freed, as the process ends after it.
static char *text;
static eqsat_terms *made_terms;

static void prepare(void) {
    chain = nested("(s ", "z", " y)", DEPTH), twin = nested("(s ", "w", " y)", DEPTH);
    infix = nested("(", "z", "+y)", DEPTH);
    CHECK(asprintf(&core, "(FPCore (y z) %s)", nested("(atan2 ", "z", " y)", DEPTH)) > 0);
    char *end = rule_text = malloc(64 * 5000);
    for (int rule = 0; rule < 5000; rule++) end += sprintf(end, "r%d: (f%d ?x (g ?y)) => (h ?y ?x)\n", rule, rule);
    char *list = malloc(16 * DEPTH);
    end = stpcpy(list, "(list");
    for (int child = 0; child < DEPTH; child++) end += sprintf(end, " (k v%d)", child);
    strcpy(end, ")");
    wide = new_graph(NULL), wide_root = add(wide, list);
    egraph = new_graph(unlimited(true, true));
    root = add(egraph, chain), add(egraph, twin);
    OK(egraph_union, egraph, add(egraph, "z"), add(egraph, "w"), NULL, NULL);
    OK(egraph_to_json, egraph, &root, 1, NULL, &json);
    OK(egraph_extract_terms, egraph, &root, 1, NULL, &terms);
    OK(egraph_explain, egraph, chain, twin, &proof);
}

// A run that never ends by itself succeeds if it reaches a fair size, and can be extracted from with no more room.
static eqsat_status grow(bool proofs, bool fold) {
    eqsat_options *options = unlimited(proofs, fold);
    eqsat_rules *rules = new_rules("split: (f ?n) => (g (f (* 2 ?n)) (f (+ 1 (* 2 ?n))))");
    eqsat_report *report;
    eqsat_stop_reason reason;
    size_t nodes;
    egraph = new_graph(options), root = add(egraph, "(f 1)");
    eqsat_status status = eqsat_egraph_run(egraph, rules, options, &report, NULL);
    if (status != EQSAT_OK) return status;
    OK(report_stop, report, &reason, NULL);
    OK(report_totals, report, NULL, NULL, &nodes, NULL, NULL);
    CHECK(reason == EQSAT_STOP_MEMORY_LIMIT);
    status = eqsat_egraph_extract(egraph, root, NULL, &text, NULL, NULL);
    CHECK(status == EQSAT_OK || status == EQSAT_ERROR_OUT_OF_MEMORY);
    return nodes > DEPTH ? EQSAT_OK : EQSAT_ERROR_OUT_OF_MEMORY;
}

// The error of a list's first item, or else of the call that made the list.
static eqsat_status first_item(eqsat_status status) {
    return status == EQSAT_OK ? eqsat_terms_cost(made_terms, 0, NULL, NULL) : status;
}

static eqsat_status compile_rules(void) {
    eqsat_rules *rules = new_rules("");
    const eqsat_status status = eqsat_rules_add_text(rules, rule_text, NULL);
    return status == EQSAT_OK ? eqsat_rules_count(rules, NULL, NULL) : status;
}

static eqsat_status simplify_core(void) {
    size_t failures;
    const eqsat_status status = eqsat_simplify_fpcore(core, NULL, NULL, &text, NULL, &failures, NULL);
    return status == EQSAT_OK && failures > 0 ? EQSAT_ERROR_OUT_OF_MEMORY : status;
}

#define CALLS(X)                                                                                                   \
    X(run, grow(false, true))                                                                                      \
    X(run_with_proofs, grow(true, true))                                                                           \
    X(run_unfolded, grow(false, false))                                                                            \
    X(run_unfolded_with_proofs, grow(true, false))                                                                 \
    X(add_expr, eqsat_egraph_add_expr(new_graph(NULL), chain, NULL, NULL))                                         \
    X(add_terms, eqsat_egraph_add_terms(new_graph(NULL), terms, NULL, NULL))                                       \
    X(add_json, eqsat_egraph_add_json(new_graph(NULL), json, NULL, NULL, NULL, NULL))                              \
    X(copy, eqsat_egraph_copy(egraph, &(eqsat_egraph *){NULL}, NULL))                                              \
    X(nodes, eqsat_egraph_nodes(wide, EQSAT_NO_ID, &(eqsat_nodes *){NULL}, NULL))                                  \
    X(extract_wide, eqsat_egraph_extract(wide, wide_root, NULL, &text, NULL, NULL))                                \
    X(variants_wide, eqsat_egraph_extract_variants(wide, wide_root, NULL, &made_terms, NULL))                      \
    X(search, eqsat_egraph_search(egraph, "(s (s ?a ?b) ?b)", 0, &(eqsat_matches *){NULL}, NULL))                  \
    X(extract, eqsat_egraph_extract(egraph, root, NULL, &text, NULL, NULL))                                        \
    X(cheapest, eqsat_egraph_extract_cheapest(egraph, root, 2, NULL, &made_terms, NULL))                           \
    X(variants, eqsat_egraph_extract_variants(egraph, root, NULL, &made_terms, NULL))                              \
    X(dag, eqsat_egraph_extract_dag(egraph, &root, 1, NULL, &made_terms, NULL, NULL))                              \
    X(ilp, eqsat_egraph_extract_ilp(egraph, &root, 1, NULL, NULL, &made_terms, NULL, NULL, NULL))                  \
    X(to_json, eqsat_egraph_to_json(egraph, &root, 1, NULL, &text, NULL))                                          \
    X(to_dot, eqsat_egraph_to_dot(egraph, &root, 1, NULL, 0, &text, NULL))                                         \
    X(explain, eqsat_egraph_explain(egraph, chain, twin, &(eqsat_proof *){NULL}, NULL))                            \
    X(proof_text, eqsat_proof_text(proof, true, &text, NULL))                                                      \
    X(proof_terms, eqsat_proof_terms(proof, &made_terms, NULL))                                                    \
    X(parse_infix, first_item(eqsat_terms_parse((const char **)&infix, 1, EQSAT_SYNTAX_INFIX, &made_terms, NULL))) \
    X(print_shared, eqsat_terms_text(terms, 0, EQSAT_SYNTAX_SHARED, &text, NULL))                                  \
    X(print_infix, eqsat_terms_text(terms, 0, EQSAT_SYNTAX_INFIX, &text, NULL))                                    \
    X(rules, compile_rules())                                                                                      \
    X(simplify, first_item(eqsat_simplify_terms(terms, NULL, NULL, &made_terms, NULL)))                            \
    X(fpcore, simplify_core())

#define DEFINE(name, call) static eqsat_status try_##name(void) { return call; }
#define LIST(name, call) {#name, try_##name},
CALLS(DEFINE)
static const struct {
    const char *name;
    eqsat_status (*make)(void);
} calls[] = {CALLS(LIST)};

static size_t call;

static int try_call(void) {
    const eqsat_status status = calls[call].make();
    cap_address_space(MOST_ROOM);
    CHECK(status == EQSAT_OK || status == EQSAT_ERROR_OUT_OF_MEMORY);
    IS(best(egraph, add(egraph, "(fresh leaf)"), NULL), "(fresh leaf)");
    return status == EQSAT_OK ? SUCCEEDED : REFUSED;
}

int main(int argc, char **argv) {
    int faults = 0;
    // Large blocks are then never served from what the heap happens to have spare.
    CHECK(mallopt(M_MMAP_THRESHOLD, 1 << 16) == 1);
    prepare();
    for (call = 0; call < COUNT(calls); call++) {
        bool is_wanted = argc == 1;
        for (int argument = 1; argument < argc; argument++) is_wanted |= !strcmp(argv[argument], calls[call].name);
        if (!is_wanted) continue;
        int outcome = REFUSED;
        printf("%s:", calls[call].name);
        for (rlim_t room = LEAST_ROOM; outcome != SUCCEEDED && room < MOST_ROOM; room *= 2) {
            outcome = within(room, try_call);
            printf(" %s", outcome == SUCCEEDED ? "done" : outcome == REFUSED ? "refused" : "FAULT");
            faults += outcome != SUCCEEDED && outcome != REFUSED;
        }
        printf("\n");
        faults += outcome != SUCCEEDED;
    }
    return faults > 0;
}
