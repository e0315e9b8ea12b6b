// Building, querying, copying, saving and drawing graphs.
#include "support.h"

static void merges_are_followed_without_a_rebuild_call(void) {
    eqsat_egraph *egraph = new_graph(NULL), *copy;
    eqsat_id a = add(egraph, "a"), b = add(egraph, "b"), fa = add(egraph, "(f a)"), fb, found;
    size_t nodes, classes, bytes;
    bool merged;
    OK(egraph_add_node, egraph, EQSAT_OP_AUTO, "f", &b, 1, &fb);
    OK(egraph_copy, egraph, &copy);
    OK(egraph_union, egraph, a, b, NULL, &merged);
    CHECK(merged);
    OK(egraph_find, egraph, fb, &found);
    CHECK(found == fa);
    OK(egraph_union, egraph, fa, fb, NULL, &merged);
    OK(egraph_size, egraph, &nodes, &classes, &bytes);
    CHECK(!merged && nodes == 3 && classes == 2 && bytes > 0);
    OK(egraph_lookup_expr, egraph, "(g a)", &found);
    CHECK(found == EQSAT_NO_ID && node_count(egraph) == 3);
    CHECK(eqsat_egraph_free(egraph) == EQSAT_OK);
    CHECK(!equal(copy, "(f a)", "(f b)"));
    IS(best(copy, fb, NULL), "(f b)");
    eqsat_egraph_free(copy);
}

static void constants_and_ranges_follow_the_options(void) {
    const char *assumed[] = {"(<= 1 x 2)"};
    eqsat_options *options = new_options();
    eqsat_egraph *egraph = new_graph(NULL);
    char *constant;
    double low, high;
    bool nonzero, defined;
    OK(egraph_constant, egraph, add(egraph, "(+ 0.1 0.2)"), &constant);
    IS(constant, "3/10");
    OK(egraph_range, egraph, add(egraph, "(/ 1 y)"), NULL, NULL, NULL, &defined);
    CHECK(!defined);
    OK(egraph_assume, egraph, "(> y 0)");
    OK(egraph_range, egraph, add(egraph, "(/ 1 y)"), &low, &high, NULL, &defined);
    CHECK(defined && low >= 0 && high == INFINITY);
    eqsat_egraph_free(egraph);

    OK(options_set_fold, options, false);
    OK(options_set_assumptions, options, assumed, 1);
    egraph = new_graph(options);
    OK(egraph_constant, egraph, add(egraph, "(+ 0.1 0.2)"), &constant);
    OK(egraph_range, egraph, add(egraph, "x"), &low, &high, &nonzero, NULL);
    CHECK(constant == NULL && low == 1 && high == 2 && nonzero);
    eqsat_options_free(options);
    eqsat_egraph_free(egraph);
}

static void a_search_gives_each_binding(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id root = add(egraph, "(f a (g b))"), swapped;
    eqsat_matches *matches;
    size_t width, count;
    const char *const *variables;
    const eqsat_id *classes, *values;
    add(egraph, "(f c d)");
    OK(egraph_search, egraph, "(f ?x (g ?y))", 0, &matches);
    OK(matches_arrays, matches, &width, &variables, &count, &classes, &values);
    CHECK(width == 2 && count == 1 && classes[0] == root && strcmp(variables[1], "?y") == 0);
    OK(egraph_add_pattern, egraph, "(h ?y ?x)", variables, values, width, &swapped);
    IS(best(egraph, swapped, NULL), "(h b a)");
    eqsat_matches_free(matches);
    for (size_t limit = 0; limit <= 3; limit++) {
        OK(egraph_search, egraph, "(f ?x ?y)", limit, &matches);
        OK(matches_arrays, matches, NULL, NULL, &count, NULL, NULL);
        CHECK(count == (limit == 1 ? 1u : 2u));
        eqsat_matches_free(matches);
    }
    eqsat_egraph_free(egraph);
}

static void the_whole_graph_is_read_in_one_call(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id x = add(egraph, "x"), one = add(egraph, "1");
    eqsat_nodes *all, *some;
    size_t operator_count, count;
    const eqsat_op_kind *kinds;
    const char *const *texts;
    const uint32_t *ops, *starts, *children, *classes;
    OK(egraph_union, egraph, add(egraph, "(* x 1)"), x, NULL, NULL);
    OK(egraph_nodes, egraph, EQSAT_NO_ID, &all);
    OK(egraph_nodes, egraph, x, &some);
    eqsat_egraph_free(egraph);

    OK(nodes_arrays, all, &operator_count, &kinds, &texts, &count, &ops, &starts, &children, &classes);
    CHECK(operator_count == 3 && count == 3 && classes[0] == x && classes[1] == x && classes[2] == one);
    CHECK(kinds[ops[0]] == EQSAT_OP_SYMBOL && kinds[ops[1]] == EQSAT_OP_NAME && kinds[ops[2]] == EQSAT_OP_NUMBER);
    CHECK(strcmp(texts[ops[1]], "*") == 0 && starts[1] == 0 && starts[2] == 2 && starts[3] == 2);
    CHECK(children[0] == x && children[1] == one);
    OK(nodes_arrays, some, NULL, NULL, NULL, &count, NULL, NULL, NULL, NULL);
    CHECK(count == 2);
    eqsat_nodes_free(all);
    eqsat_nodes_free(some);
}

static void a_saved_graph_loads_with_its_costs_and_runs_further(void) {
    eqsat_egraph *egraph = new_graph(NULL), *loaded = new_graph(NULL);
    eqsat_id root = add(egraph, "(f |1|)"), *roots;
    eqsat_cost *cost, *saved;
    size_t count;
    char *text;
    double total;
    run_text(egraph, "grow: (f ?x) => (g ?x ?x)", NULL);
    OK(cost_new, EQSAT_COST_SIZE, &cost);
    OK(cost_set_weight, cost, "f", 10);
    OK(egraph_save, egraph, &root, 1, cost, "saved.json");
    OK(egraph_load, loaded, "saved.json", &roots, &count, &saved);
    CHECK(remove("saved.json") == 0 && count == 1 && node_count(loaded) == 3);
    OK(egraph_extract, loaded, roots[0], saved, &text, &total);
    IS(text, "(g |1| |1|)");
    CHECK(total == 3);
    run_text(loaded, "shrink: (g ?x ?x) => ?x", NULL);
    IS(best(loaded, roots[0], saved), "|1|");
    eqsat_free(roots);
    eqsat_egraph_free(loaded);

    loaded = new_graph(NULL);
    OK(egraph_to_json, egraph, NULL, 0, NULL, &text);
    OK(egraph_add_json, loaded, text, NULL, &count, NULL);
    CHECK(count == 0 && equal(loaded, "(f |1|)", "(g |1| |1|)"));
    text[strlen(text) / 2] = '\0';
    FAILS(EQSAT_ERROR_SYNTAX, "", egraph_add_json, loaded, text, NULL, NULL, NULL);
    eqsat_free(text);
    FAILS(EQSAT_ERROR_IO, "saved.json", egraph_load, loaded, "saved.json", NULL, NULL, NULL);
    FAILS(EQSAT_ERROR_IO, "absent/saved.json", egraph_save, loaded, NULL, 0, NULL, "absent/saved.json");
    OK(egraph_to_dot, egraph, &root, 1, cost, 0, &text);
    HAS(text, "subgraph cluster");
    eqsat_cost_free(cost);
    eqsat_cost_free(saved);
    eqsat_egraph_free(egraph);
    eqsat_egraph_free(loaded);
}

void test_graphs(void) {
    merges_are_followed_without_a_rebuild_call();
    constants_and_ranges_follow_the_options();
    a_search_gives_each_binding();
    the_whole_graph_is_read_in_one_call();
    a_saved_graph_loads_with_its_costs_and_runs_further();
}
