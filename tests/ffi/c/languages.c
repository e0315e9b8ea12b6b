// Variadic operators, lists and names, declared costs and schedules, where the table of cases cannot tell.
#include "support.h"

static const char *const SUMS = "variadic + associative commutative";

static char *fact_of(eqsat_egraph *egraph, const char *term) {
    char *value;
    OK(egraph_fact, egraph, add(egraph, term), "value", &value);
    return value;
}

static void facts_may_be_names_and_lists(void) {
    eqsat_egraph *egraph = graph_under("numbers integer  variadic items  fact value by equal\n"
                                       "fact value (name ?a) = (nth (list ?a) 0)\n"
                                       "fact value (half ?n) = (/ ?n 2)\n"
                                       "fact value (items ?xs...) = (list (value ?xs)...)");
    IS(fact_of(egraph, "(name f32)"), "f32");
    IS(fact_of(egraph, "(name true)"), "|true|");
    IS(fact_of(egraph, "(items (half 3) (items) (items (name |a b|)))"), "(list 3/2 (list) (list |a b|))");
    eqsat_egraph_free(egraph);
}

static void a_null_cost_is_the_declared_one(void) {
    const char *text = "cost (slow ?a) = (+ 2.5 (cost ?a))  cost (g ?a) = (+ 1/4 (cost ?a))\n"
                       "split: (slow ?a) => (f (g ?a))";
    const char *input = "(slow x)";
    eqsat_egraph *egraph = graph_under(text);
    eqsat_rules *rules = new_rules(text);
    eqsat_id root = add(egraph, input);
    eqsat_terms *terms, *results;
    eqsat_cost *size;
    char *term;
    double cost;
    run(egraph, rules, NULL);
    OK(egraph_extract, egraph, root, NULL, &term, &cost);
    IS(term, "(f (g x))");
    CHECK(cost == 2.25);
    OK(cost_new, EQSAT_COST_SIZE, &size);
    IS(best(egraph, root, size), input);

    OK(terms_parse, &input, 1, EQSAT_SYNTAX_SEXP, &terms);
    OK(simplify_terms, terms, rules, NULL, &results);
    OK(terms_cost, results, 0, &cost);
    CHECK(cost == 2.25);
    eqsat_terms_free(results);
    eqsat_terms_free(terms);
    eqsat_cost_free(size);
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

static void nodes_are_flat_in_copies_and_saved_graphs(void) {
    eqsat_egraph *egraph = graph_under(SUMS), *loaded = graph_under(SUMS), *copy;
    eqsat_id root = add(egraph, "(+ a b c)"), children[2], same;
    char *json;
    children[0] = add(egraph, "(+ c a)"), children[1] = add(egraph, "b");
    OK(egraph_add_node, egraph, EQSAT_OP_AUTO, "+", children, 2, &same);
    IS(best(egraph, same, NULL), "(+ a b c)");
    OK(egraph_to_json, egraph, &root, 1, NULL, &json);
    OK(egraph_add_json, loaded, json, NULL, NULL, NULL);
    OK(egraph_lookup_expr, loaded, "(+ c (+ b a))", &same);
    CHECK(same != EQSAT_NO_ID);
    OK(egraph_copy, egraph, &copy);
    CHECK(equal(copy, "(+ a b c)", "(+ c (+ b a))"));
    eqsat_free(json);
    eqsat_egraph_free(copy);
    eqsat_egraph_free(loaded);
    eqsat_egraph_free(egraph);
}

static eqsat_status is_zero(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                            const eqsat_id *values, size_t count, bool *holds) {
    char *constant;
    (void)user, (void)matched;
    CHECK(count == 1 && strcmp(variables[0], "?a") == 0);
    OK(egraph_constant, egraph, values[0], &constant);
    *holds = constant && strcmp(constant, "0") == 0;
    eqsat_free(constant);
    return EQSAT_OK;
}

static void a_condition_sees_the_variables_that_stand_for_one_class(void) {
    eqsat_egraph *egraph = graph_under(SUMS);
    eqsat_rules *rules = new_rules(SUMS);
    eqsat_id root = add(egraph, "(+ x 0 y)");
    OK(rules_add_custom, rules, "unit", "(+ ?xs... ?a)", "(+ ?xs...)", NULL, is_zero, NULL, NULL, NULL);
    run(egraph, rules, NULL);
    IS(best(egraph, root, NULL), "(+ x y)");
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

static void ids_stay_good_across_a_restart(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id root = add(egraph, "(box (n z))"), other = add(egraph, "(n y)");
    run_text(egraph,
             "phase grow 1  up: (n ?a) => (n (s ?a)) subsume  phase finish  end: (n ?a) => (done ?a) subsume\n"
             "schedule (repeat 2 grow restart) finish",
             NULL);
    IS(best(egraph, root, NULL), "(box (done (s (s z))))");
    IS(best(egraph, other, NULL), "(done (s (s y)))");
    eqsat_egraph_free(egraph);
}

void test_languages(void) {
    facts_may_be_names_and_lists();
    a_null_cost_is_the_declared_one();
    nodes_are_flat_in_copies_and_saved_graphs();
    a_condition_sees_the_variables_that_stand_for_one_class();
    ids_stay_good_across_a_restart();
}
