// Terms as text and as flat arrays.
#include "support.h"

static void any_name_is_a_symbol_and_parses_back(void) {
    const char *names[] = {"a b", "a)", "?x", "1", "\xce\xbb", "it's \"so\"", "a|b", "PI", "", "\n"};
    eqsat_egraph *egraph = new_graph(NULL);
    for (size_t i = 0; i < COUNT(names); i++) {
        eqsat_id id;
        eqsat_terms *terms;
        const eqsat_op_kind *kinds;
        const char *const *texts;
        OK(egraph_add_node, egraph, EQSAT_OP_SYMBOL, names[i], NULL, 0, &id);
        char *text = best(egraph, id, NULL);
        CHECK(add(egraph, text) == id);
        eqsat_free(text);
        OK(egraph_extract_terms, egraph, &id, 1, NULL, &terms);
        OK(terms_arrays, terms, NULL, &kinds, &texts, NULL, NULL, NULL, NULL, NULL);
        CHECK(kinds[0] == EQSAT_OP_SYMBOL && strcmp(texts[0], names[i]) == 0);
        eqsat_terms_free(terms);
    }
    eqsat_egraph_free(egraph);
}

static void a_kind_says_how_its_text_is_read(void) {
    static const struct {
        eqsat_op_kind kind;
        const char *text, *printed;
    } cases[] = {
        {EQSAT_OP_AUTO, "0.5", "1/2"}, {EQSAT_OP_NUMBER, "-2e1", "-20"}, {EQSAT_OP_NAME, "0.5", "|0.5|"},
        {EQSAT_OP_NAME, "PI", "PI"},   {EQSAT_OP_SYMBOL, "PI", "|PI|"},  {EQSAT_OP_NAME, "x", "x"},
    };
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_id id;
    eqsat_nodes *nodes;
    for (size_t i = 0; i < COUNT(cases); i++) {
        OK(egraph_add_node, egraph, cases[i].kind, cases[i].text, NULL, 0, &id);
        IS(best(egraph, id, NULL), cases[i].printed);
    }
    FAILS(EQSAT_ERROR_SYNTAX, "`x`", egraph_add_node, egraph, EQSAT_OP_NUMBER, "x", NULL, 0, NULL);
    INVALID("1 children", egraph_add_node, egraph, EQSAT_OP_NUMBER, "2", &id, 1, NULL);
    id = add(egraph, "|a\\0b|");
    INVALID("NUL", egraph_nodes, egraph, id, &nodes);
    IS(best(egraph, id, NULL), "|a\\0b|");
    eqsat_egraph_free(egraph);
}

static void a_shared_term_stays_shared_both_ways(void) {
    enum { LEVELS = 64 };
    const char *texts[] = {"x", "f"};
    uint32_t ops[LEVELS] = {0}, starts[LEVELS + 1] = {0}, children[2 * LEVELS], root = LEVELS - 1;
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_terms *in, *out;
    eqsat_id id, found;
    size_t count;
    const uint32_t *roots, *read_children;
    char *text;
    for (uint32_t node = 1; node < LEVELS; node++) {
        ops[node] = 1;
        children[2 * node - 2] = children[2 * node - 1] = node - 1;
        starts[node + 1] = 2 * node;
    }
    OK(terms_from_arrays, 2, NULL, texts, LEVELS, ops, starts, children, 1, &root, &in);
    OK(egraph_lookup_terms, egraph, in, &found);
    CHECK(found == EQSAT_NO_ID);
    OK(egraph_add_terms, egraph, in, &id);
    OK(egraph_extract_terms, egraph, &id, 1, NULL, &out);
    OK(egraph_lookup_terms, egraph, out, &found);
    OK(terms_arrays, out, NULL, NULL, NULL, &count, NULL, NULL, &read_children, &roots);
    CHECK(found == id && count == LEVELS && roots[0] == root);
    CHECK(memcmp(children, read_children, 2 * (LEVELS - 1) * sizeof *children) == 0);
    FAILS(EQSAT_ERROR_LIMIT, "shared", terms_text, out, 0, EQSAT_SYNTAX_SEXP, &text);
    FAILS(EQSAT_ERROR_LIMIT, "shared", egraph_extract, egraph, id, NULL, &text, NULL);
    OK(terms_text, out, 0, EQSAT_SYNTAX_SHARED, &text);
    CHECK(add(egraph, text) == id);
    eqsat_free(text);
    eqsat_terms_free(in);
    eqsat_terms_free(out);
    eqsat_egraph_free(egraph);
}

static void malformed_arrays_name_the_node(void) {
    const char *texts[] = {"x", "f"};
    const eqsat_op_kind kinds[] = {EQSAT_OP_SYMBOL, 77};
    const uint32_t ops[] = {0, 1}, stray_ops[] = {0, 2}, starts[] = {0, 0, 1}, falling[] = {0, 1, 0};
    const uint32_t zero = 0, one = 1, two = 2;
    eqsat_terms *terms;
    INVALID("node 1: there is no earlier node 1", terms_from_arrays, 2, NULL, texts, 2, ops, starts, &one, 1, &one,
            &terms);
    INVALID("node 1: there is no operator 2", terms_from_arrays, 2, NULL, texts, 2, stray_ops, starts, &zero, 1,
            &one, &terms);
    INVALID("node 1: its children end", terms_from_arrays, 2, NULL, texts, 2, ops, falling, &zero, 1, &one, &terms);
    INVALID("node 1: 77", terms_from_arrays, 2, kinds, texts, 2, ops, starts, &zero, 1, &one, &terms);
    INVALID("root node 2", terms_from_arrays, 2, NULL, texts, 2, ops, starts, &zero, 1, &two, &terms);
    INVALID("`children` is NULL", terms_from_arrays, 2, NULL, texts, 2, ops, starts, NULL, 1, &one, &terms);
    OK(terms_from_arrays, 0, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, &terms);
    INVALID("no item 0", terms_cost, terms, 0, NULL);
    eqsat_terms_free(terms);
}

static void a_bad_text_spoils_only_its_item(void) {
    const char *texts[] = {"(a + b)^2", "1 +", NULL};
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_terms *terms;
    const uint32_t *roots;
    size_t count;
    double size;
    OK(terms_parse, texts, 3, EQSAT_SYNTAX_INFIX, &terms);
    OK(terms_count, terms, &count);
    OK(terms_cost, terms, 0, &size);
    OK(terms_arrays, terms, NULL, NULL, NULL, NULL, NULL, NULL, NULL, &roots);
    CHECK(count == 3 && size == 5 && roots[0] == 4 && roots[1] == EQSAT_NO_ID);
    IS(item_text(terms, 0), "(pow (+ a b) 2)");
    FAILS(EQSAT_ERROR_SYNTAX, "1:", terms_cost, terms, 1, NULL);
    INVALID("NULL", terms_cost, terms, 2, NULL);
    INVALID("not the results", terms_outcome, terms, 0, NULL, NULL, NULL);
    FAILS(EQSAT_ERROR_SYNTAX, "item 1", egraph_add_terms, egraph, terms, NULL);
    CHECK(node_count(egraph) == 0);
    eqsat_terms_free(terms);
    eqsat_egraph_free(egraph);
}

void test_terms(void) {
    any_name_is_a_symbol_and_parses_back();
    a_kind_says_how_its_text_is_read();
    a_shared_term_stays_shared_both_ways();
    malformed_arrays_name_the_node();
    a_bad_text_spoils_only_its_item();
}
