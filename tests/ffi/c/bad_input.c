// Each kind of bad argument is an error, writes no output, and leaves the next good call working.
#include "support.h"

static void bad_text_has_a_position(void) {
    const char *texts[] = {"(f a))", "(f a) b", "(f a", "()", "((f) a)", "", "1/0", "1e999999999", "(f \xff)"};
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_error *error;
    eqsat_id id = 77;
    size_t line, column, offset;
    for (size_t i = 0; i < COUNT(texts); i++) {
        CHECK(eqsat_egraph_add_expr(egraph, texts[i], &id, &error) != EQSAT_OK && id == 77);
        CHECK(eqsat_error_position(error, &line, NULL, NULL) && line == 1 && node_count(egraph) == 0);
        eqsat_error_free(error);
    }
    CHECK(eqsat_egraph_add_expr(egraph, "(f\n \xce\xbb \xff)", NULL, &error) == EQSAT_ERROR_SYNTAX);
    CHECK(eqsat_error_position(error, &line, &column, &offset) && line == 2 && column == 4 && offset == 7);
    CHECK(strcmp(eqsat_error_message(error), "2:4: `text` is not UTF-8: it has the byte 0xFF") == 0);
    eqsat_error_free(error);
    FAILS(EQSAT_ERROR_SYNTAX, "0xFF", egraph_add_node, egraph, EQSAT_OP_SYMBOL, "a\xff", NULL, 0, NULL);
    IS(best(egraph, add(egraph, "(f a)"), NULL), "(f a)");
    eqsat_egraph_free(egraph);
}

static void ids_are_checked(void) {
    const eqsat_id stray = 4000000000u, pair[] = {0, 4000000000u};
    const char *part = "4000000000", *variable = "?x";
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_options *options = new_options();
    eqsat_id a = add(egraph, "a");
    eqsat_terms *terms;
    eqsat_nodes *nodes;
    char *text;
    INVALID(part, egraph_add_node, egraph, EQSAT_OP_AUTO, "f", pair, 2, NULL);
    INVALID(part, egraph_add_pattern, egraph, "(f b ?x)", &variable, &stray, 1, NULL);
    INVALID("?y", egraph_add_pattern, egraph, "(f b ?y)", &variable, &a, 1, NULL);
    INVALID(part, egraph_union, egraph, a, stray, NULL, NULL);
    INVALID(part, egraph_find, egraph, stray, NULL);
    INVALID(part, egraph_equal, egraph, stray, a, NULL);
    INVALID(part, egraph_constant, egraph, stray, &text);
    INVALID(part, egraph_range, egraph, stray, NULL, NULL, NULL, NULL);
    INVALID(part, egraph_data, egraph, stray, NULL);
    INVALID(part, egraph_nodes, egraph, stray, &nodes);
    INVALID(part, egraph_extract, egraph, stray, NULL, &text, NULL);
    INVALID(part, egraph_extract_terms, egraph, pair, 2, NULL, &terms);
    INVALID(part, egraph_extract_cheapest, egraph, stray, 1, NULL, &terms);
    INVALID(part, egraph_extract_variants, egraph, stray, NULL, &terms);
    INVALID(part, egraph_extract_ilp, egraph, pair, 2, NULL, NULL, &terms, NULL, NULL);
    INVALID(part, egraph_to_dot, egraph, pair, 2, NULL, 0, &text);
    OK(options_set_goals, options, pair, 1);
    INVALID(part, egraph_run, egraph, NULL, options, NULL);
    CHECK(node_count(egraph) == 1);
    eqsat_options_free(options);
    eqsat_egraph_free(egraph);
}

static void pointers_are_checked(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_options *options = new_options();
    eqsat_id ids[2] = {0};
    eqsat_terms *terms;
    add(egraph, "a");
    INVALID("the eqsat_egraph is NULL", egraph_add_expr, NULL, "a", NULL);
    INVALID("`text` is NULL", egraph_add_expr, egraph, NULL, NULL);
    INVALID("`egraph` is NULL", egraph_new, NULL, NULL);
    INVALID("`text` is NULL", egraph_extract, egraph, 0, NULL, NULL, NULL);
    INVALID("`roots` is NULL", egraph_extract_terms, egraph, NULL, 1, NULL, &terms);
    INVALID("misaligned", egraph_extract_terms, egraph, (void *)((char *)ids + 1), 1, NULL, &terms);
    FAILS(EQSAT_ERROR_LIMIT, "items", egraph_extract_terms, egraph, ids, SIZE_MAX, NULL, &terms);
    INVALID("eqsat_rules is not one", egraph_run, egraph, (void *)options, NULL, NULL);
    INVALID("eqsat_egraph is not one", egraph_size, (void *)options, NULL, NULL, NULL);
    INVALID("eqsat_interrupt", interrupt_set, NULL, true);
    CHECK(eqsat_egraph_add_expr(NULL, NULL, NULL, NULL) == EQSAT_ERROR_INVALID_ARGUMENT);
    CHECK(eqsat_egraph_free((void *)options) == EQSAT_ERROR_INVALID_ARGUMENT);
    eqsat_rules_free((void *)options);
    OK(options_set_fold, options, true);
    eqsat_options_free(options);
    eqsat_egraph_free(egraph);
}

static void numbers_and_enumerations_are_checked(void) {
    const char *text = "a";
    eqsat_options *options = new_options();
    eqsat_terms *terms;
    eqsat_cost *cost;
    char *printed;
    INVALID("-1", options_set_time_limit, options, -1);
    INVALID("NaN", options_set_time_limit, options, NAN);
    FAILS(EQSAT_ERROR_LIMIT, "threads", options_set_threads, options, SIZE_MAX);
    INVALID("9 is not an eqsat_scheduler", options_set_scheduler, options, 9);
    INVALID("9 is not an eqsat_cost_kind", cost_new, 9, &cost);
    INVALID("9 is not an eqsat_syntax", terms_parse, &text, 1, 9, &terms);
    OK(terms_parse, &text, 1, EQSAT_SYNTAX_SEXP, &terms);
    INVALID("9 is not an eqsat_syntax", terms_text, terms, 0, 9, &printed);
    CHECK(eqsat_stop_reason_name(9) == NULL);
    eqsat_terms_free(terms);
    eqsat_options_free(options);
}

static void every_free_takes_null(void) {
    eqsat_free(NULL);
    eqsat_cost_free(NULL);
    eqsat_error_free(NULL);
    eqsat_interrupt_free(NULL);
    eqsat_matches_free(NULL);
    eqsat_nodes_free(NULL);
    eqsat_options_free(NULL);
    eqsat_proof_free(NULL);
    eqsat_report_free(NULL);
    eqsat_rules_free(NULL);
    eqsat_terms_free(NULL);
    CHECK(eqsat_egraph_free(NULL) == EQSAT_OK && !eqsat_error_position(NULL, NULL, NULL, NULL));
}

void test_bad_input(void) {
    bad_text_has_a_position();
    ids_are_checked();
    pointers_are_checked();
    numbers_and_enumerations_are_checked();
    every_free_takes_null();
}
