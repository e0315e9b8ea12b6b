// An analysis of the host's: the least depth of a class's terms. Each value is on the heap, so that valgrind sees
// one that is released twice, early or never.
#include "support.h"

typedef struct {
    // Which call of make, join or modify fails, counting from 1.
    long fatal_call, calls, live_values;
    bool keeps_failing, destroyed;
    eqsat_egraph *egraph;
} Depths;

static long depth(eqsat_data data) { return *(long *)(uintptr_t)data; }

static eqsat_data new_value(Depths *depths, long number) {
    long *value = malloc(sizeof *value);
    CHECK(value != NULL);
    *value = number;
    depths->live_values++;
    return (uintptr_t)value;
}

static bool fails(Depths *depths) { return ++depths->calls == depths->fatal_call || depths->keeps_failing; }

static eqsat_status make(void *user, eqsat_egraph *egraph, eqsat_op_kind kind, const char *op,
                         const eqsat_id *children, const eqsat_data *child_data, size_t arity, eqsat_data *data) {
    long deepest = 0;
    if (fails(user)) return 1;
    for (size_t i = 0; i < arity; i++) {
        eqsat_data same;
        OK(egraph_data, egraph, children[i], &same);
        CHECK(same == child_data[i]);
        if (depth(same) > deepest) deepest = depth(same);
    }
    if (arity == 0) FAILS(EQSAT_ERROR_BUSY, "children", egraph_range, egraph, 0, NULL, NULL, NULL, NULL);
    FAILS(EQSAT_ERROR_BUSY, "`make`", egraph_add_node, egraph, kind, op, children, arity, NULL);
    *data = new_value(user, deepest + 1);
    return EQSAT_OK;
}

static eqsat_status join(void *user, eqsat_data current, eqsat_data other, eqsat_data *joined, bool *changed) {
    Depths *depths = user;
    if (fails(depths)) return 1;
    FAILS(EQSAT_ERROR_BUSY, "may not use", egraph_size, depths->egraph, NULL, NULL, NULL);
    *changed = depth(other) < depth(current);
    if (*changed) *joined = new_value(depths, depth(other));
    return EQSAT_OK;
}

// A class with a leaf equals (leafy ITSELF).
static eqsat_status modify(void *user, eqsat_egraph *egraph, eqsat_id id, eqsat_data data) {
    eqsat_id mark;
    if (fails(user)) return 1;
    if (depth(data) > 1) return EQSAT_OK;
    eqsat_status status = eqsat_egraph_add_node(egraph, EQSAT_OP_SYMBOL, "leafy", &id, 1, &mark, NULL);
    return status ? status : eqsat_egraph_union(egraph, id, mark, NULL, NULL, NULL);
}

static void release(void *user, eqsat_data data) {
    ((Depths *)user)->live_values--;
    free((void *)(uintptr_t)data);
}

static void destroy(void *user) {
    Depths *depths = user;
    CHECK(depths->live_values == 0 && !depths->destroyed);
    depths->destroyed = true;
}

static eqsat_egraph *new_analyzed_graph(Depths *depths) {
    eqsat_options *options = new_options();
    OK(options_set_analysis, options, make, join, modify, release, depths, destroy);
    depths->egraph = new_graph(options);
    eqsat_options_free(options);
    return depths->egraph;
}

static long depth_of(eqsat_egraph *egraph, const char *text) {
    eqsat_data data;
    OK(egraph_data, egraph, add(egraph, text), &data);
    return depth(data);
}

static void copies_share_values_and_go_their_own_ways(void) {
    Depths depths = {0};
    eqsat_egraph *egraph = new_analyzed_graph(&depths), *copy;
    CHECK(depth_of(egraph, "(f (g (h a)))") == 4);
    OK(egraph_copy, egraph, &copy);
    run_text(egraph, "cut: (g ?x) => b", NULL);
    CHECK(depth_of(egraph, "(f (g (h a)))") == 2 && equal(egraph, "b", "(leafy b)"));
    eqsat_egraph_free(egraph);
    depths.egraph = copy;
    CHECK(depth_of(copy, "(k (f (g (h a))))") == 5 && !depths.destroyed);
    eqsat_egraph_free(copy);
    CHECK(depths.destroyed);
}

static void a_failure_at_any_call_loses_nothing(void) {
    const char *term = "(top (f (g (h a))) (+ 1 (k 2)))";
    eqsat_rules *rules = new_rules("cut: (g ?x) => b  open: (k ?x) => ?x");
    bool failed = true;
    long fatal_call = 0;
    while (failed) {
        Depths depths = {.fatal_call = ++fatal_call};
        eqsat_egraph *egraph = new_analyzed_graph(&depths);
        eqsat_status status = eqsat_egraph_add_expr(egraph, term, NULL, NULL);
        if (status == EQSAT_OK) status = eqsat_egraph_run(egraph, rules, NULL, NULL, NULL);
        failed = status != EQSAT_OK;
        CHECK(failed ? status == EQSAT_ERROR_CALLBACK && depths.calls == fatal_call : depths.calls < fatal_call);
        depths.fatal_call = 0;
        CHECK(run(egraph, rules, NULL) == EQSAT_STOP_SATURATED);
        CHECK(depth_of(egraph, term) == 3 && equal(egraph, term, "(top (f (leafy b)) (leafy 3))"));
        CHECK(equal(egraph, "a", "(leafy a)"));
        eqsat_egraph_free(egraph);
        CHECK(depths.destroyed);
    }
    CHECK(fatal_call > 30);
    eqsat_rules_free(rules);
}

static void an_analysis_that_keeps_failing_blocks_only_what_needs_it(void) {
    Depths depths = {.keeps_failing = true};
    eqsat_egraph *egraph = new_analyzed_graph(&depths), *plain = new_graph(NULL);
    FAILS(EQSAT_ERROR_CALLBACK, "`make`", egraph_add_expr, egraph, "(f a)", NULL);
    eqsat_id root = add(egraph, "(g (f a) (+ 1 2))");
    FAILS(EQSAT_ERROR_CALLBACK, "`make`", egraph_data, egraph, root, NULL);
    IS(best(egraph, root, NULL), "(g (f a) 3)");
    depths.keeps_failing = false;
    CHECK(depth_of(egraph, "(g (f a) 3)") == 3);
    INVALID("no analysis", egraph_data, plain, add(plain, "a"), NULL);
    eqsat_egraph_free(egraph);
    eqsat_egraph_free(plain);
}

void test_analysis(void) {
    copies_share_values_and_go_their_own_ways();
    a_failure_at_any_call_loses_nothing();
    an_analysis_that_keeps_failing_blocks_only_what_needs_it();
}
