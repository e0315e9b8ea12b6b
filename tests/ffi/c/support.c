#include "support.h"

void check(bool holds, const char *what, const char *detail, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s %.2000s\n", file, line, what, detail);
    exit(1);
}

void check_call(eqsat_status status, eqsat_error *error, eqsat_status expected, const char *part, const char *name,
                const char *file, int line) {
    const char *message = eqsat_error_message(error);
    check(status == expected && eqsat_error_kind(error) == status && strstr(message, part), name, message, file,
          line);
    eqsat_error_free(error);
}

void check_text(char *text, const char *expected, bool whole, const char *file, int line) {
    bool fits = text && (whole ? strcmp(text, expected) == 0 : strstr(text, expected) != NULL);
    check(fits, "the text is", text ? text : "NULL", file, line);
    eqsat_free(text);
}

eqsat_egraph *new_graph(const eqsat_options *options) {
    eqsat_egraph *egraph;
    OK(egraph_new, options, &egraph);
    return egraph;
}

eqsat_options *new_options(void) {
    eqsat_options *options;
    OK(options_new, &options);
    return options;
}

eqsat_egraph *graph_under(const char *theory) {
    eqsat_options *options = new_options();
    eqsat_egraph *egraph;
    OK(options_set, options, "theory", theory);
    OK(options_set_proofs, options, true);
    egraph = new_graph(options);
    eqsat_options_free(options);
    return egraph;
}

eqsat_rules *new_rules(const char *text) {
    eqsat_rules *rules;
    OK(rules_new, &rules);
    OK(rules_add_text, rules, text);
    return rules;
}

eqsat_id add(eqsat_egraph *egraph, const char *text) {
    eqsat_id id;
    OK(egraph_add_expr, egraph, text, &id);
    return id;
}

bool equal(eqsat_egraph *egraph, const char *a, const char *b) {
    eqsat_id first, second;
    bool same = false;
    OK(egraph_lookup_expr, egraph, a, &first);
    OK(egraph_lookup_expr, egraph, b, &second);
    if (first != EQSAT_NO_ID && second != EQSAT_NO_ID) OK(egraph_equal, egraph, first, second, &same);
    return same;
}

size_t node_count(eqsat_egraph *egraph) {
    size_t nodes;
    OK(egraph_size, egraph, &nodes, NULL, NULL);
    return nodes;
}

char *best(eqsat_egraph *egraph, eqsat_id id, const eqsat_cost *cost) {
    char *text;
    OK(egraph_extract, egraph, id, cost, &text, NULL);
    return text;
}

char *item_text(const eqsat_terms *terms, size_t index) {
    char *text;
    OK(terms_text, terms, index, EQSAT_SYNTAX_SEXP, &text);
    return text;
}

eqsat_stop_reason run(eqsat_egraph *egraph, const eqsat_rules *rules, const eqsat_options *options) {
    eqsat_report *report;
    eqsat_stop_reason reason;
    const char *description, *name;
    OK(egraph_run, egraph, rules, options, &report);
    OK(report_stop, report, &reason, &description);
    name = eqsat_stop_reason_name(reason);
    CHECK(strncmp(description, name, strlen(name)) == 0);
    eqsat_report_free(report);
    return reason;
}

eqsat_stop_reason run_text(eqsat_egraph *egraph, const char *text, const eqsat_options *options) {
    eqsat_rules *rules = new_rules(text);
    eqsat_stop_reason reason = run(egraph, rules, options);
    eqsat_rules_free(rules);
    return reason;
}
