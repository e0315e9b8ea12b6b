// Costs, and each kind of extraction.
#include "support.h"

static eqsat_id add_equal(eqsat_egraph *egraph, const char *a, const char *b) {
    eqsat_id id = add(egraph, a);
    OK(egraph_union, egraph, id, add(egraph, b), NULL, NULL);
    return id;
}

// `wide` costs what the user data says, and everything else 1.
static eqsat_status price(void *wide, eqsat_egraph *egraph, eqsat_id id, eqsat_op_kind kind, const char *op,
                          const eqsat_id *children, const double *child_costs, size_t arity, double *cost) {
    eqsat_id canonical;
    CHECK(kind == EQSAT_OP_SYMBOL);
    OK(egraph_find, egraph, id, &canonical);
    CHECK(canonical == id);
    FAILS(EQSAT_ERROR_BUSY, "only read", egraph_add_node, egraph, kind, op, children, arity, NULL);
    *cost = strcmp(op, "wide") == 0 ? *(double *)wide : 1;
    for (size_t i = 0; i < arity; i++) *cost += child_costs[i];
    return EQSAT_OK;
}

static void the_cost_decides(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id root = add_equal(egraph, "(f (g x))", "(wide x x x)");
    eqsat_cost *size, *depth;
    eqsat_terms *terms;
    char *text;
    double total, wide = 0.5;
    OK(cost_new, EQSAT_COST_SIZE, &size);
    OK(cost_new, EQSAT_COST_DEPTH, &depth);
    IS(best(egraph, root, size), "(f (g x))");
    OK(egraph_extract, egraph, root, depth, &text, &total);
    IS(text, "(wide x x x)");
    CHECK(total == 2);
    INVALID("depth", egraph_extract_dag, egraph, &root, 1, depth, &terms, NULL);
    OK(cost_set_weight, size, NULL, 2);
    OK(cost_set_weight, size, "g", INFINITY);
    OK(egraph_extract, egraph, root, size, &text, &total);
    IS(text, "(wide x x x)");
    CHECK(total == 8);
    INVALID("negative", cost_set_weight, size, "g", -1);
    INVALID("NaN", cost_set_weight, size, NULL, NAN);

    OK(cost_set_function, size, price, &wide, NULL);
    OK(egraph_extract, egraph, root, size, &text, &total);
    eqsat_free(text);
    CHECK(total == 3.5);
    OK(egraph_extract_dag, egraph, &root, 1, size, &terms, &total);
    CHECK(total == 1.5);
    eqsat_terms_free(terms);
    wide = INFINITY;
    FAILS(EQSAT_ERROR_NOT_FOUND, "", egraph_extract, egraph, root, size, &text, NULL);
    wide = NAN;
    INVALID("`wide`", egraph_extract, egraph, root, size, &text, NULL);
    OK(cost_set_function, size, NULL, NULL, NULL);
    IS(best(egraph, root, size), "(wide x x x)");
    eqsat_cost_free(size);
    eqsat_cost_free(depth);
    eqsat_egraph_free(egraph);
}

static void a_class_gives_several_terms(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id x = add_equal(egraph, "x", "(id x)");
    eqsat_terms *terms;
    size_t count;
    double cost;
    OK(egraph_extract_cheapest, egraph, x, 3, NULL, &terms);
    IS(item_text(terms, 2), "(id (id x))");
    OK(terms_cost, terms, 2, &cost);
    CHECK(cost == 3);
    eqsat_terms_free(terms);
    OK(egraph_extract_variants, egraph, x, NULL, &terms);
    OK(terms_count, terms, &count);
    CHECK(count == 2);
    IS(item_text(terms, 1), "(id x)");
    eqsat_terms_free(terms);
    eqsat_egraph_free(egraph);
}

static void roots_pay_once_for_what_they_share(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id roots[2];
    eqsat_terms *trees, *heuristic, *exact;
    eqsat_optimality optimality;
    double total, alone;
    roots[0] = add(egraph, "(p (q (r x)))");
    roots[1] = add_equal(egraph, "(u (v y))", "(w (p (q (r x))))");
    OK(egraph_extract_terms, egraph, roots, 2, NULL, &trees);
    IS(item_text(trees, 1), "(u (v y))");
    OK(egraph_extract_dag, egraph, roots, 2, NULL, &heuristic, &total);
    OK(terms_cost, heuristic, 0, &alone);
    CHECK(total == 5 && alone == 4);
    OK(egraph_extract_ilp, egraph, roots, 2, NULL, NULL, &exact, &total, &optimality);
    CHECK(total == 5 && optimality == EQSAT_OPTIMALITY_PROVED);
    IS(item_text(exact, 1), "(w (p (q (r x))))");
    eqsat_terms_free(trees);
    eqsat_terms_free(heuristic);
    eqsat_terms_free(exact);
    eqsat_egraph_free(egraph);
}

void test_extraction(void) {
    the_cost_decides();
    a_class_gives_several_terms();
    roots_pay_once_for_what_they_share();
}
