// Checks that end the program with their place, and shorthands for calls that must succeed.
#ifndef SUPPORT_H
#define SUPPORT_H

#include <eqsat.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) check(condition, #condition, "", __FILE__, __LINE__)
// OK(egraph_new, NULL, &egraph) calls eqsat_egraph_new, with the error added.
#define OK(name, ...) FAILS(EQSAT_OK, "", name, __VA_ARGS__)
// The call must give this status, and a message that contains `part`.
#define FAILS(status, part, name, ...)                                                                             \
    do {                                                                                                           \
        eqsat_error *error_ = NULL;                                                                                \
        eqsat_status status_ = eqsat_##name(__VA_ARGS__, &error_);                                                 \
        check_call(status_, error_, status, part, #name, __FILE__, __LINE__);                                      \
    } while (0)
#define INVALID(part, name, ...) FAILS(EQSAT_ERROR_INVALID_ARGUMENT, part, name, __VA_ARGS__)
// These two free the text.
#define IS(text, expected) check_text(text, expected, true, __FILE__, __LINE__)
#define HAS(text, part) check_text(text, part, false, __FILE__, __LINE__)

void check(bool holds, const char *what, const char *detail, const char *file, int line);
void check_call(eqsat_status status, eqsat_error *error, eqsat_status expected, const char *part, const char *name,
                const char *file, int line);
void check_text(char *text, const char *expected, bool whole, const char *file, int line);

eqsat_egraph *new_graph(const eqsat_options *options);
eqsat_options *new_options(void);
// A graph with proofs, under the declarations of a text.
eqsat_egraph *graph_under(const char *theory);
eqsat_rules *new_rules(const char *text);
eqsat_id add(eqsat_egraph *egraph, const char *text);
bool equal(eqsat_egraph *egraph, const char *a, const char *b);
size_t node_count(eqsat_egraph *egraph);
char *best(eqsat_egraph *egraph, eqsat_id id, const eqsat_cost *cost);
char *item_text(const eqsat_terms *terms, size_t index);
eqsat_stop_reason run(eqsat_egraph *egraph, const eqsat_rules *rules, const eqsat_options *options);
// Runs the rules of a text.
eqsat_stop_reason run_text(eqsat_egraph *egraph, const char *rules, const eqsat_options *options);

void test_analysis(void);
void test_bad_input(void);
void test_callbacks(void);
void test_cases(void);
void test_extraction(void);
void test_graphs(void);
void test_languages(void);
void test_process(void);
void test_proofs(void);
void test_random_calls(void);
void test_runs(void);
void test_scale(void);
void test_simplify(void);
void test_terms(void);
void test_theories(void);
void test_threads(void);

#endif
