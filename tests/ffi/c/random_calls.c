// Seeded sequences of calls, good and bad, from outside and from inside every callback. None may meet a bug, and
// afterwards the graph must work. EQSAT_SEEDS sets how many sequences there are.
#include "support.h"

static uint64_t state;
// The random calls that callbacks may still make, which bounds their nesting.
static int budget;
static eqsat_rules *rules;
static eqsat_options *options;
static eqsat_cost *cost;

static uint32_t below(size_t limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((state >> 33) % limit);
}

static const char *any_text(void) {
    static const char *const texts[] = {"a", "(f a)",   "(g (f b) a)", "(+ 1 (f 2))", "(/ a 0)", "(f (g a a))",
                                        "3", "(> a 0)", "(f ?x)",      "(f",          "\xff",    "(h a b 1 2 c)",
                                        NULL};
    return texts[below(COUNT(texts))];
}

static eqsat_status random_call(eqsat_egraph *egraph) {
    const eqsat_id ids[] = {below(12), below(24)};
    const eqsat_cost *any_cost = below(2) ? cost : NULL;
    const char *one = any_text(), *other = any_text();
    eqsat_egraph *copy = NULL;
    eqsat_terms *terms = NULL;
    eqsat_nodes *nodes = NULL;
    eqsat_matches *matches = NULL;
    eqsat_proof *proof = NULL;
    eqsat_error *error = NULL;
    char *text = NULL;
    switch (below(20)) {
    case 0: eqsat_egraph_add_node(egraph, below(5), below(2) ? "g" : "+", ids, below(3), NULL, &error); break;
    case 1: eqsat_egraph_union(egraph, ids[0], ids[1], NULL, NULL, &error); break;
    case 2: eqsat_egraph_run(egraph, rules, options, NULL, &error); break;
    case 3: eqsat_egraph_resume(egraph, rules, options, NULL, &error); break;
    case 4: eqsat_egraph_copy(egraph, &copy, &error); break;
    case 5: eqsat_egraph_data(egraph, ids[1], NULL, &error); break;
    case 6: eqsat_egraph_constant(egraph, ids[1], &text, &error); break;
    case 7: eqsat_egraph_nodes(egraph, below(2) ? ids[1] : EQSAT_NO_ID, &nodes, &error); break;
    case 8: eqsat_egraph_search(egraph, one, below(3), &matches, &error); break;
    case 9: eqsat_egraph_extract(egraph, ids[0], any_cost, &text, NULL, &error); break;
    case 10: eqsat_egraph_extract_cheapest(egraph, ids[0], below(4), any_cost, &terms, &error); break;
    case 11: eqsat_egraph_extract_variants(egraph, ids[0], any_cost, &terms, &error); break;
    case 12: eqsat_egraph_extract_ilp(egraph, ids, below(3), any_cost, NULL, &terms, NULL, NULL, &error); break;
    case 13: eqsat_egraph_to_dot(egraph, ids, below(3), any_cost, below(5), &text, &error); break;
    case 14: eqsat_egraph_explain(egraph, one, other, &proof, &error); break;
    case 15: eqsat_egraph_explain_conflict(egraph, &proof, &error); break;
    case 16: eqsat_egraph_lookup_expr(egraph, one, NULL, &error); break;
    case 17:
        if (eqsat_egraph_to_json(egraph, ids, 1, any_cost, &text, &error) == EQSAT_OK) {
            eqsat_egraph_add_json(egraph, text, NULL, NULL, NULL, &error);
        }
        break;
    default: eqsat_egraph_add_expr(egraph, one, NULL, &error);
    }
    if (proof) OK(proof_check, proof, rules, NULL);
    const eqsat_status status = eqsat_error_kind(error);
    const char *message = eqsat_error_message(error);
    check(status != EQSAT_ERROR_INTERNAL && !strstr(message, "bug"), "a call", message, __FILE__, __LINE__);
    eqsat_egraph_free(copy);
    eqsat_terms_free(terms);
    eqsat_nodes_free(nodes);
    eqsat_matches_free(matches);
    eqsat_proof_free(proof);
    eqsat_error_free(error);
    eqsat_free(text);
    return status;
}

// Now and then makes a call, and now and then fails with its error.
static eqsat_status misbehave(eqsat_egraph *egraph) {
    if (budget == 0 || below(3) != 0) return EQSAT_OK;
    budget--;
    const eqsat_status status = random_call(egraph);
    return below(16) == 0 ? status : EQSAT_OK;
}

static eqsat_status condition(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                              const eqsat_id *values, size_t count, bool *holds) {
    (void)user, (void)matched, (void)variables, (void)values, (void)count;
    *holds = below(2);
    return misbehave(egraph);
}

static eqsat_status applier(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                            const eqsat_id *values, size_t count, eqsat_id *result) {
    (void)user, (void)matched;
    eqsat_egraph_add_pattern(egraph, "(k ?x)", variables, values, count, result, NULL);
    return misbehave(egraph);
}

static eqsat_status make(void *user, eqsat_egraph *egraph, eqsat_op_kind kind, const char *op,
                         const eqsat_id *children, const eqsat_data *child_data, size_t arity, eqsat_data *data) {
    (void)user, (void)op, (void)children;
    *data = arity > 0 ? child_data[0] : 1u << kind;
    return misbehave(egraph);
}

static eqsat_status join(void *user, eqsat_data current, eqsat_data other, eqsat_data *joined, bool *changed) {
    (void)user;
    *joined = current | other;
    *changed = *joined != current;
    return budget > 0 && below(64) == 0;
}

static eqsat_status modify(void *user, eqsat_egraph *egraph, eqsat_id id, eqsat_data data) {
    (void)user, (void)id, (void)data;
    return misbehave(egraph);
}

static eqsat_status price(void *user, eqsat_egraph *egraph, eqsat_id id, eqsat_op_kind kind, const char *op,
                          const eqsat_id *children, const double *child_costs, size_t arity, double *total) {
    (void)user, (void)id, (void)op, (void)children;
    *total = kind + (arity > 0 ? child_costs[0] : 0);
    return misbehave(egraph);
}

static eqsat_status hook(void *user, eqsat_egraph *egraph, size_t iterations, bool *stop) {
    (void)user;
    *stop = iterations == 2;
    return misbehave(egraph);
}

void test_random_calls(void) {
    const char *wanted = getenv("EQSAT_SEEDS");
    const uint64_t seeds = wanted ? strtoull(wanted, NULL, 10) : 40;
    rules = new_rules("swap: (g ?x ?y) => (g ?y ?x)  wrap: (k ?x) => (f (g ?x 1))");
    OK(rules_add_custom, rules, "maybe", "(g ?x ?y)", "?x", NULL, condition, NULL, NULL, NULL);
    OK(rules_add_custom, rules, "computed", "(f ?x)", NULL, NULL, condition, applier, NULL, NULL);
    OK(cost_new, EQSAT_COST_SIZE, &cost);
    OK(cost_set_function, cost, price, NULL, NULL);
    options = new_options();
    OK(options_set_hook, options, hook, NULL, NULL);
    OK(options_set_analysis, options, make, join, modify, NULL, NULL, NULL);
    for (uint64_t seed = 0; seed < seeds; seed++) {
        state = seed;
        OK(options_set_proofs, options, seed % 2 == 0);
        eqsat_egraph *egraph = new_graph(options);
        for (int call = 0; call < 50; call++) {
            budget = 10;
            random_call(egraph);
        }
        budget = 0;
        run(egraph, rules, options);
        eqsat_id fresh = add(egraph, "(fresh leaf)");
        eqsat_data data;
        OK(egraph_data, egraph, fresh, &data);
        CHECK(data == 1u << EQSAT_OP_SYMBOL);
        IS(best(egraph, fresh, NULL), "(fresh leaf)");
        CHECK(eqsat_egraph_free(egraph) == EQSAT_OK);
    }
    eqsat_options_free(options);
    eqsat_cost_free(cost);
    eqsat_rules_free(rules);
}
