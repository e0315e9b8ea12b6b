// Theories: terms in their numbers, facts, goals, pruning and subsuming.
#include "support.h"

static const char *const BYTES = "numbers bits 8\n"
                                 "fold (+ ?a ?b) = (bvadd ?a ?b)\n"
                                 "fact high by min\n"
                                 "fact high ?n = ?n\n"
                                 "fact high (mask ?a) = 15\n"
                                 "shifts: (shl (shl ?x ?a) ?b) => (shl ?x ?c) where ?c = (+ ?a ?b)";

// The class of each of two leaves that cross as flat arrays.
static void add_leaves(eqsat_egraph *egraph, const char *first, const char *second, eqsat_id ids[2]) {
    const char *texts[2];
    const eqsat_op_kind kinds[] = {EQSAT_OP_NUMBER, EQSAT_OP_NUMBER};
    const uint32_t nodes[] = {0, 1}, starts[] = {0, 0, 0};
    eqsat_terms *terms;
    texts[0] = first, texts[1] = second;
    OK(terms_from_arrays, 2, kinds, texts, 2, nodes, starts, NULL, 2, nodes, &terms);
    OK(egraph_add_terms, egraph, terms, ids);
    eqsat_terms_free(terms);
}

static void every_call_reads_terms_in_the_domain(void) {
    const char *texts[] = {"(shl (shl x 0x2) (+ -1 4))", "(shl x 0b101)"};
    eqsat_egraph *egraph = graph_under(BYTES);
    eqsat_rules *rules = new_rules(BYTES);
    eqsat_id ones = add(egraph, "0xff"), ids[2];
    eqsat_terms *terms;
    eqsat_proof *proof;
    char *text;
    OK(egraph_add_node, egraph, EQSAT_OP_NUMBER, "-1", NULL, 0, &ids[0]);
    OK(egraph_add_pattern, egraph, "511", NULL, NULL, 0, &ids[1]);
    add(egraph, "(+ 254 1)");
    CHECK(ids[0] == ones && ids[1] == ones && equal(egraph, "(+ 0xfe 1)", "-1"));
    add_leaves(egraph, "0xff", "-1", ids);
    CHECK(ids[0] == ones && ids[1] == ones);
    FAILS(EQSAT_ERROR_SYNTAX, "not an integer", egraph_add_expr, egraph, "0.5", ids);

    OK(simplify, "f(0xf0 + 0x11)", EQSAT_SYNTAX_INFIX, rules, NULL, &text);
    IS(text, "f(1)");
    OK(terms_parse, texts, 2, EQSAT_SYNTAX_SEXP, &terms);
    OK(prove, NULL, terms, rules, NULL, &proof, NULL);
    OK(proof_check, proof, rules, &text);
    IS(text, "");
    eqsat_proof_free(proof);
    eqsat_terms_free(terms);
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

static void spellings_and_subsumed_nodes_are_saved(void) {
    eqsat_egraph *egraph = graph_under("numbers none"), *loaded = graph_under("numbers none");
    eqsat_id ids[2], root = add(egraph, "(sq 2.0)");
    bool found;
    char *json;
    add_leaves(egraph, "2.0", "2", ids);
    CHECK(ids[0] == add(egraph, "2.0") && ids[1] != ids[0]);
    OK(egraph_union, egraph, root, add(egraph, "(* 2.0 2.0)"), NULL, NULL);
    OK(egraph_subsume, egraph, EQSAT_OP_AUTO, "sq", &ids[1], 1, &found);
    CHECK(!found);
    OK(egraph_subsume, egraph, EQSAT_OP_AUTO, "sq", &ids[0], 1, &found);
    CHECK(found);
    OK(egraph_to_json, egraph, &root, 1, NULL, &json);
    OK(egraph_add_json, loaded, json, NULL, NULL, NULL);
    IS(best(loaded, add(loaded, "(sq 2.0)"), NULL), "(* 2.0 2.0)");
    eqsat_free(json);
    eqsat_egraph_free(loaded);
    eqsat_egraph_free(egraph);
}

// A node costs its class's upper bound, or 255.
static eqsat_status cost_by_bound(void *user, eqsat_egraph *egraph, eqsat_id id, eqsat_op_kind kind, const char *op,
                                  const eqsat_id *children, const double *child_costs, size_t arity, double *cost) {
    char *high;
    (void)user, (void)kind, (void)op, (void)children;
    OK(egraph_fact, egraph, id, "high", &high);
    *cost = (high ? atof(high) : 255) + (arity > 0 ? child_costs[0] : 0);
    eqsat_free(high);
    return EQSAT_OK;
}

static void hosts_and_costs_read_facts(void) {
    eqsat_egraph *egraph = graph_under(BYTES);
    eqsat_id root = add(egraph, "(f 200)");
    eqsat_cost *cost;
    char *value;
    OK(egraph_fact, egraph, add(egraph, "(mask x)"), "high", &value);
    IS(value, "15");
    OK(egraph_fact, egraph, root, "high", &value);
    CHECK(value == NULL);
    FAILS(EQSAT_ERROR_NOT_FOUND, "declares no fact `low`", egraph_fact, egraph, root, "low", &value);
    OK(egraph_union, egraph, root, add(egraph, "(g (mask 3))"), NULL, NULL);
    OK(cost_new, EQSAT_COST_SIZE, &cost);
    OK(cost_set_function, cost, cost_by_bound, NULL, NULL);
    IS(best(egraph, root, cost), "(g (mask 3))");
    eqsat_cost_free(cost);
    eqsat_egraph_free(egraph);
}

static void a_graph_adopts_the_theory_of_its_rules(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules(BYTES);
    eqsat_id sum = add(egraph, "(+ 255 2)");
    char *own, *text;
    run(egraph, rules, NULL);
    IS(best(egraph, sum, NULL), "1");
    OK(egraph_theory, egraph, &own);
    OK(rules_theory, rules, &text);
    IS(text, own);
    HAS(own, "numbers bits 8\nfact high by min\n");
    INVALID("this graph has `numbers bits 8`", egraph_run, egraph, NULL, NULL, NULL);

    CHECK(node_count(egraph) == 4);
    OK(egraph_prune, egraph, EQSAT_NO_ID);
    CHECK(node_count(egraph) == 3);
    OK(egraph_union, egraph, add(egraph, "x"), add(egraph, "(f 1)"), NULL, NULL);
    OK(egraph_prune, egraph, add(egraph, "x"));
    CHECK(node_count(egraph) == 4);
    INVALID("not the id", egraph_prune, egraph, 1000);
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

static void a_run_ends_at_any_of_its_terms(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_options *options = new_options();
    eqsat_id goal[2] = {0, EQSAT_NO_ID};
    goal[0] = add(egraph, "(n 0)");
    OK(options_set, options, "until", "never");
    OK(options_set, options, "until", "done");
    OK(options_set_goals, options, goal, 1);
    CHECK(run_text(egraph, "up: (n ?a) => (n ?b) where ?b = (+ ?a 1)  end: (n 5) => done", options) == EQSAT_STOP_GOAL);
    eqsat_options_free(options);
    eqsat_egraph_free(egraph);
}

static void a_report_names_the_phases_that_did_not_run(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("phase a 50  up: (n ?a) => (n (s ?a))  phase b  end: (n ?a) => done");
    eqsat_report *report;
    const char *const *names;
    size_t count;
    add(egraph, "(n z)");
    OK(egraph_run, egraph, rules, NULL, &report);
    OK(report_skipped_phases, report, &names, &count);
    CHECK(count == 1 && strcmp(names[0], "b") == 0);
    eqsat_report_free(report);
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

void test_theories(void) {
    a_report_names_the_phases_that_did_not_run();
    every_call_reads_terms_in_the_domain();
    spellings_and_subsumed_nodes_are_saved();
    hosts_and_costs_read_facts();
    a_graph_adopts_the_theory_of_its_rules();
    a_run_ends_at_any_of_its_terms();
}
