// The table of cases that every front end answers alike.
#include "support.h"

enum { MAX_FIELDS = 16, MAX_TEXT = 4096 };

typedef struct {
    const char *names[MAX_FIELDS], *values[MAX_FIELDS];
    size_t count;
} Case;

// What a case makes, kept in one place so that it can fail at any call.
typedef struct {
    eqsat_rules *rules;
    eqsat_options *options;
    eqsat_cost *cost;
    eqsat_terms *terms, *results;
    eqsat_egraph *egraph;
    eqsat_report *report;
    eqsat_proof *proof;
    eqsat_error *error;
    char *assumptions[MAX_FIELDS], *theory, *warnings, *result;
    size_t assumption_count;
    const char *stop_reason;
} Work;

#define TRY(name, ...) (eqsat_##name(__VA_ARGS__, &work->error) == EQSAT_OK)

static bool is(const char *text, const char *other) { return strcmp(text, other) == 0; }

// Ends `text` at the separator, and gives what follows that.
static char *cut(char *text, const char *separator) {
    char *found = strstr(text, separator);
    if (!found) return NULL;
    *found = '\0';
    return found + strlen(separator);
}

static Case read_case(char *line) {
    Case row = {0};
    for (char *rest; line; line = rest) {
        rest = cut(line, " | ");
        const char *value = cut(line, " ");
        CHECK(row.count < MAX_FIELDS);
        row.names[row.count] = line;
        row.values[row.count++] = value ? value : "";
    }
    return row;
}

static const char *field(const Case *row, const char *name) {
    for (size_t i = 0; i < row->count; i++)
        if (is(row->names[i], name)) return row->values[i];
    return NULL;
}

static eqsat_syntax syntax(const Case *row) { return field(row, "infix") ? EQSAT_SYNTAX_INFIX : EQSAT_SYNTAX_SEXP; }

// Assumptions are s-expressions, whatever the syntax of the call.
static void keep_assumption(Work *work, const char *text, eqsat_syntax written) {
    eqsat_terms *terms;
    OK(terms_parse, &text, 1, written, &terms);
    work->assumptions[work->assumption_count++] = item_text(terms, 0);
    eqsat_terms_free(terms);
}

static bool apply(Work *work, const Case *row, const char *name, const char *value) {
    char path[MAX_TEXT];
    static const char *const read_elsewhere[] = {"is", "has", "fails", "warns", "to", "infix", "note"};
    for (size_t i = 0; i < COUNT(read_elsewhere); i++)
        if (is(name, read_elsewhere[i])) return true;
    if (is(name, "rules")) return TRY(rules_add_text, work->rules, value);
    if (is(name, "groups")) return TRY(rules_add_builtin, work->rules, value);
    if (is(name, "file")) {
        snprintf(path, sizeof path, "%s/%s", CHECKOUT, value);
        return TRY(rules_add_file, work->rules, path);
    }
    if (is(name, "no-fold")) return TRY(options_set_fold, work->options, false);
    if (is(name, "explain")) return TRY(options_set_proofs, work->options, true);
    if (is(name, "assume")) {
        keep_assumption(work, value, syntax(row));
        return TRY(options_set_assumptions, work->options, (const char *const *)work->assumptions,
                   work->assumption_count);
    }
    return TRY(options_set, work->options, name, value);
}

// Extraction takes a handle, where the simplifier reads the options. It stays NULL if the case gives no cost.
static void make_cost(Work *work, const Case *row) {
    const char *kind = field(row, "cost");
    if (!kind && !field(row, "weight") && !field(row, "forbid")) return;
    OK(cost_new, kind && is(kind, "depth") ? EQSAT_COST_DEPTH : EQSAT_COST_SIZE, &work->cost);
    for (size_t i = 0; i < row->count; i++) {
        char op[MAX_TEXT];
        snprintf(op, sizeof op, "%s", row->values[i]);
        if (is(row->names[i], "forbid")) OK(cost_set_weight, work->cost, op, INFINITY);
        if (is(row->names[i], "weight")) OK(cost_set_weight, work->cost, op, atof(cut(op, "=")));
    }
}

static bool saturate(Work *work, const Case *row) {
    eqsat_id goal[2] = {0, EQSAT_NO_ID};
    const char *fails = field(row, "fails");
    // Only a run without a report fails for being unsound.
    eqsat_report **report = fails && is(fails, "unsound") ? NULL : &work->report;
    make_cost(work, row);
    return TRY(rules_theory, work->rules, &work->theory) &&
           TRY(options_set, work->options, "theory", work->theory) &&
           TRY(egraph_new, work->options, &work->egraph) &&
           TRY(egraph_add_expr, work->egraph, row->values[0], goal) &&
           TRY(options_set_goals, work->options, goal, field(row, "until") ? 1 : 0) &&
           TRY(egraph_run, work->egraph, work->rules, work->options, report) &&
           TRY(report_stop, work->report, NULL, &work->stop_reason) &&
           TRY(egraph_extract, work->egraph, goal[0], work->cost, &work->result, NULL);
}

static bool print_checked_proof(Work *work) {
    return TRY(proof_check, work->proof, work->rules, NULL) && TRY(proof_text, work->proof, false, &work->result);
}

static bool perform(Work *work, const Case *row) {
    const char *texts[] = {row->values[0], field(row, "to")};
    const bool checks = is(row->names[0], "check");
    if (checks)
        OK(rules_add_text, work->rules, texts[0]);
    else if (!field(row, "rules") && !field(row, "groups") && !field(row, "file"))
        OK(rules_add_builtin, work->rules, "default");
    for (size_t i = 1; i < row->count; i++)
        if (!apply(work, row, row->names[i], row->values[i])) return false;
    OK(rules_warnings, work->rules, &work->warnings);
    if (checks) return TRY(rules_check, work->rules, work->options, &work->result, NULL);
    if (is(row->names[0], "run")) return saturate(work, row);
    OK(terms_parse, texts, texts[1] ? 2 : 1, syntax(row), &work->terms);
    if (is(row->names[0], "prove"))
        return TRY(prove, NULL, work->terms, work->rules, work->options, &work->proof, NULL) &&
               print_checked_proof(work);
    CHECK(is(row->names[0], "simplify"));
    if (!field(row, "explain") && !field(row, "note"))
        return TRY(simplify, texts[0], syntax(row), work->rules, work->options, &work->result);
    if (!TRY(simplify_terms, work->terms, work->rules, work->options, &work->results)) return false;
    if (field(row, "note")) return TRY(terms_note, work->results, 0, &work->result);
    return TRY(terms_proof, work->results, 0, &work->proof) && print_checked_proof(work);
}

static void write_findings(char *lines, char *answer) {
    *answer = '\0';
    for (char *finding = lines, *rest; (rest = cut(finding, "\n")); finding = rest) {
        char *name = cut(finding, "\t");
        const char *detail = cut(name, "\t");
        snprintf(answer + strlen(answer), MAX_TEXT - strlen(answer), "%s %s: %s; ", name, finding, detail);
    }
}

static void free_work(Work *work) {
    eqsat_rules_free(work->rules);
    eqsat_options_free(work->options);
    eqsat_cost_free(work->cost);
    eqsat_terms_free(work->terms);
    eqsat_terms_free(work->results);
    eqsat_egraph_free(work->egraph);
    eqsat_report_free(work->report);
    eqsat_proof_free(work->proof);
    eqsat_error_free(work->error);
    for (size_t i = 0; i < work->assumption_count; i++) eqsat_free(work->assumptions[i]);
    eqsat_free(work->theory);
    eqsat_free(work->warnings);
    eqsat_free(work->result);
}

static void check_case(char *line, int number) {
    static const char *const kinds[] = {"", "syntax", "rule", "invalid-argument", "limit", "not-found", "unsound"};
    const Case row = read_case(line);
    Work work = {.options = new_options()};
    OK(rules_new, &work.rules);
    char answer[MAX_TEXT];
    if (!perform(&work, &row))
        snprintf(answer, sizeof answer, "%s", eqsat_error_message(work.error));
    else if (is(row.names[0], "check"))
        write_findings(work.result, answer);
    else if (work.stop_reason)
        snprintf(answer, sizeof answer, "%s: %s", work.stop_reason, work.result);
    else
        snprintf(answer, sizeof answer, "%s", work.result);
    for (char *end; (end = strchr(answer, '\n'));) *end = ' ';

    const size_t kind = (size_t)eqsat_error_kind(work.error);
    const char *fails = field(&row, "fails"), *whole = field(&row, "is"), *part = field(&row, "has");
    const char *warns = field(&row, "warns"), *warnings = work.warnings ? work.warnings : "";
    check(kind < COUNT(kinds) && is(kinds[kind], fails ? fails : ""), "the kind of", answer, "cases.txt", number);
    check((!whole || is(answer, whole)) && (!part || strstr(answer, part)), "the answer", answer, "cases.txt",
          number);
    check(warns ? strstr(warnings, warns) != NULL : is(warnings, ""), "the warnings", warnings, "cases.txt",
          number);
    free_work(&work);
}

void test_cases(void) {
    FILE *table = fopen(CHECKOUT "/tests/cases.txt", "r");
    char line[MAX_TEXT];
    int count = 0;
    CHECK(table != NULL);
    for (int number = 1; fgets(line, sizeof line, table); number++) {
        cut(line, "\n");
        if (line[0] == '\0' || line[0] == '#') continue;
        check_case(line, number);
        count++;
    }
    CHECK(fclose(table) == 0 && count >= 40);
}
