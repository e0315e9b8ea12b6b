// Conditions, appliers and hooks: what they may do, and what becomes of their failures and their data.
#include "support.h"

typedef struct {
    eqsat_status status;
    int calls, destroyed;
    eqsat_rules *rules;
    eqsat_options *options;
} Probe;

static void note_destruction(void *probe) { ((Probe *)probe)->destroyed++; }

static void cannot_run_or_free(eqsat_egraph *egraph) {
    FAILS(EQSAT_ERROR_BUSY, "may", egraph_run, egraph, NULL, NULL, NULL);
    FAILS(EQSAT_ERROR_BUSY, "may", egraph_resume, egraph, NULL, NULL, NULL);
    CHECK(eqsat_egraph_free(egraph) == EQSAT_ERROR_BUSY);
}

static eqsat_status is_constant(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                                const eqsat_id *values, size_t count, bool *holds) {
    Probe *probe = user;
    char *constant;
    CHECK(count == 1 && strcmp(variables[0], "?x") == 0);
    OK(egraph_constant, egraph, values[0], &constant);
    *holds = constant != NULL;
    eqsat_free(constant);
    eqsat_free(best(egraph, matched, NULL));
    eqsat_matches *matches;
    OK(egraph_search, egraph, "(small ?y)", 0, &matches);
    OK(matches_arrays, matches, NULL, NULL, &count, NULL, NULL);
    CHECK(count == 2);
    eqsat_matches_free(matches);
    cannot_run_or_free(egraph);
    FAILS(EQSAT_ERROR_BUSY, "only read", egraph_union, egraph, matched, values[0], NULL, NULL);
    probe->calls++;
    return probe->status;
}

static eqsat_status double_it(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                              const eqsat_id *values, size_t count, eqsat_id *result) {
    Probe *probe = user;
    eqsat_egraph *copy;
    CHECK(*result == EQSAT_NO_ID && matched != values[0]);
    cannot_run_or_free(egraph);
    FAILS(EQSAT_ERROR_BUSY, "applier", egraph_copy, egraph, &copy);
    OK(egraph_add_pattern, egraph, "(* 2 ?x)", variables, values, count, result);
    eqsat_free(best(egraph, *result, NULL));
    return probe->status;
}

static void a_failure_stops_the_run_and_leaves_the_graph_usable(void) {
    Probe probe = {.status = 5};
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("");
    eqsat_id root = add(egraph, "(list (twice 4) (twice y) (small 1) (small z))");
    char *text;
    OK(rules_add_custom, rules, "twice", "(twice ?x)", NULL, NULL, is_constant, double_it, &probe,
       note_destruction);
    OK(rules_add_custom, rules, "small", "(small ?x)", "yes", "(< ?x 2)", is_constant, NULL, &probe,
       note_destruction);
    FAILS(EQSAT_ERROR_CALLBACK, "the condition of rule `twice` failed with status 5: a condition", egraph_run,
          egraph, rules, NULL, NULL);
    CHECK(probe.calls == 1);
    probe.status = EQSAT_OK;
    CHECK(run(egraph, rules, NULL) == EQSAT_STOP_SATURATED);
    IS(best(egraph, root, NULL), "(list 8 (twice y) yes (small z))");
    INVALID("`twice` has a callback", simplify, "x", EQSAT_SYNTAX_SEXP, rules, NULL, &text);
    CHECK(probe.destroyed == 0);
    eqsat_rules_free(rules);
    CHECK(probe.destroyed == 2);
    eqsat_egraph_free(egraph);
}

static eqsat_status are_constants(void *user, eqsat_egraph *egraph, const char *const *variables, size_t count,
                                  const eqsat_id *ids, size_t match_count, bool *holds) {
    Probe *probe = user;
    CHECK(count == 2 && strcmp(variables[1], "?y") == 0 && match_count > 0);
    for (size_t match = 0; match < match_count; match++) {
        char *constant;
        CHECK(!holds[match]);
        OK(egraph_constant, egraph, ids[3 * match + 2], &constant);
        holds[match] = constant != NULL;
        eqsat_free(constant);
    }
    probe->calls++;
    return probe->status;
}

static void a_condition_can_take_a_batch(void) {
    Probe probe = {.status = EQSAT_ERROR_NOT_FOUND};
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("");
    eqsat_id root = add(egraph, "(list (f a 1) (f b c) (f d 2))");
    OK(rules_add_batched, rules, "first", "(f ?x ?y)", "?x", NULL, are_constants, NULL, &probe, note_destruction);
    FAILS(EQSAT_ERROR_CALLBACK, "the condition of rule `first`", egraph_run, egraph, rules, NULL, NULL);
    IS(best(egraph, root, NULL), "(list (f a 1) (f b c) (f d 2))");
    probe.status = EQSAT_OK;
    CHECK(run(egraph, rules, NULL) == EQSAT_STOP_SATURATED);
    IS(best(egraph, root, NULL), "(list a (f b c) d)");
    eqsat_rules_free(rules);
    CHECK(probe.calls == 3 && probe.destroyed == 1);
    eqsat_egraph_free(egraph);
}

static eqsat_status give_stray_id(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                                  const eqsat_id *values, size_t count, eqsat_id *result) {
    (void)egraph, (void)matched, (void)variables, (void)values, (void)count;
    *result = 4000000000u;
    return ((Probe *)user)->status;
}

static void an_applier_is_not_trusted(void) {
    Probe probe = {0};
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("");
    eqsat_id root = add(egraph, "(f a)");
    OK(rules_add_custom, rules, "stray", "(f ?x)", NULL, NULL, NULL, give_stray_id, &probe, NULL);
    INVALID("rule `stray`: 4000000000", egraph_run, egraph, rules, NULL, NULL);
    probe.status = EQSAT_ERROR_OUT_OF_MEMORY;
    FAILS(EQSAT_ERROR_CALLBACK, "the applier of rule `stray`", egraph_run, egraph, rules, NULL, NULL);
    IS(best(egraph, root, NULL), "(f a)");
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

// Fails with the reason in `user`, or without one passes on the failure of a call.
static eqsat_status give_up(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                            const eqsat_id *values, size_t count, eqsat_id *result) {
    (void)matched;
    eqsat_status status = eqsat_egraph_add_pattern(egraph, "(g ?y)", variables, values, count, result, NULL);
    return user ? eqsat_callback_fail(user) : status;
}

static void a_failure_names_its_rule_and_its_reason(void) {
    char reason[] = "the table has no row 7";
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *own = new_rules(""), *passed_on = new_rules("");
    add(egraph, "(f a)");
    OK(rules_add_custom, own, "r", "(f ?x)", NULL, NULL, NULL, give_up, reason, NULL);
    OK(rules_add_custom, passed_on, "r", "(f ?x)", NULL, NULL, NULL, give_up, NULL, NULL);
    FAILS(EQSAT_ERROR_CALLBACK, "rule `r` failed with status 3: the pattern uses", egraph_run, egraph, passed_on,
          NULL, NULL);
    FAILS(EQSAT_ERROR_CALLBACK, "rule `r` failed with status 7: the table has no row 7", egraph_run, egraph, own,
          NULL, NULL);
    CHECK(eqsat_callback_fail("no callback is running") == EQSAT_ERROR_CALLBACK);
    CHECK(eqsat_callback_fail(NULL) == EQSAT_ERROR_CALLBACK);
    eqsat_rules_free(own);
    eqsat_rules_free(passed_on);
    eqsat_egraph_free(egraph);
}

// Frees the rules and options of its own run, and at the third iteration merges and stops.
static eqsat_status meddle(void *user, eqsat_egraph *egraph, size_t iterations, bool *stop) {
    Probe *probe = user;
    eqsat_egraph *copy;
    CHECK(iterations == (size_t)++probe->calls && !*stop && probe->destroyed == 0);
    eqsat_rules_free(probe->rules);
    eqsat_options_free(probe->options);
    probe->rules = NULL;
    probe->options = NULL;
    cannot_run_or_free(egraph);
    OK(egraph_copy, egraph, &copy);
    CHECK(run_text(copy, "end: (f z) => z", NULL) == EQSAT_STOP_SATURATED && eqsat_egraph_free(copy) == EQSAT_OK);
    if (iterations == 3) {
        add(egraph, "(pair (g a) (g b))");
        OK(egraph_union, egraph, add(egraph, "a"), add(egraph, "b"), NULL, NULL);
        *stop = equal(egraph, "(g a)", "(g b)");
    }
    return probe->status;
}

static void a_hook_may_do_all_but_run_and_free(void) {
    for (eqsat_status status = 0; status <= 1; status++) {
        Probe probe = {status, 0, 0, new_rules("grow: (f ?x) => (f (s ?x))"), new_options()};
        eqsat_egraph *egraph = new_graph(NULL);
        add(egraph, "(f z)");
        OK(options_set_hook, probe.options, meddle, &probe, note_destruction);
        if (status == EQSAT_OK) {
            CHECK(run(egraph, probe.rules, probe.options) == EQSAT_STOP_HOOK && probe.calls == 3);
        } else {
            FAILS(EQSAT_ERROR_CALLBACK, "the hook", egraph_run, egraph, probe.rules, probe.options, NULL);
        }
        CHECK(probe.destroyed == 1 && equal(egraph, "(f z)", "(f (s z))"));
        eqsat_egraph_free(egraph);
    }
}

static void use_the_options(void *user) {
    Probe *probe = user;
    OK(options_set_fold, probe->options, false);
    probe->destroyed++;
}

static void user_data_is_destroyed_once_whatever_happens(void) {
    Probe probe = {.rules = new_rules(""), .options = new_options()};
    INVALID("NULL", rules_add_custom, NULL, "r", "a", "b", NULL, NULL, NULL, &probe, note_destruction);
    INVALID("either", rules_add_custom, probe.rules, "r", "a", "b", NULL, NULL, double_it, &probe,
            note_destruction);
    FAILS(EQSAT_ERROR_SYNTAX, "rule `r`", rules_add_custom, probe.rules, "r", "(a", NULL, NULL, NULL, double_it,
          &probe, note_destruction);
    INVALID("both", options_set_analysis, probe.options, NULL, NULL, NULL, NULL, &probe, note_destruction);
    INVALID("NULL", options_set_hook, NULL, meddle, &probe, note_destruction);
    INVALID("NULL", cost_set_function, NULL, NULL, &probe, note_destruction);
    OK(options_set_progress, probe.options, NULL, &probe, note_destruction);
    CHECK(probe.destroyed == 7);
    OK(options_set_hook, probe.options, meddle, &probe, use_the_options);
    OK(options_set_hook, probe.options, NULL, NULL, NULL);
    CHECK(probe.destroyed == 8);
    eqsat_options_free(probe.options);
    eqsat_rules_free(probe.rules);
}

void test_callbacks(void) {
    a_failure_stops_the_run_and_leaves_the_graph_usable();
    a_condition_can_take_a_batch();
    an_applier_is_not_trusted();
    a_failure_names_its_rule_and_its_reason();
    a_hook_may_do_all_but_run_and_free();
    user_data_is_destroyed_once_whatever_happens();
}
