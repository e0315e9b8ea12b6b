// Changes to the rules, the options and the cost, and the callbacks that they install.
#include <stdio.h>

#include "calls.h"

long callbacks_held, values_held;
// The built-in rules need the reals. Beside other numbers they would make the rules unusable for good.
static bool has_real_numbers;

// Now and then makes a call that it may not be allowed, changes the settings in use, or fails.
static eqsat_status misbehave(eqsat_egraph *egraph) {
    static int depth;
    if (depth == 3 || !once_in(4)) return EQSAT_OK;
    depth++;
    switch (below(16)) {
    case 13: change_settings(); break;
    case 14: add_rules(); break;
    case 15: REQUIRE(!egraph || eqsat_egraph_free(egraph) == EQSAT_ERROR_BUSY, "freeing in a callback"); break;
    default: call_on_graph(egraph);
    }
    depth--;
    if (once_in(32)) return eqsat_callback_fail(once_in(2) ? "the host's reason" : NULL);
    return once_in(8) ? (eqsat_status)below(14) : EQSAT_OK;
}

static void *hold(void) { return callbacks_held++, &callbacks_held; }

static void destroy(void *user) { REQUIRE(--*(long *)user >= 0, "destroy"); }

static eqsat_status condition(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                              const eqsat_id *values, size_t count, bool *holds) {
    (void)user, (void)matched, (void)variables, (void)values, (void)count;
    *holds = !once_in(3);
    return misbehave(egraph);
}

static eqsat_status judge(void *user, eqsat_egraph *egraph, const char *const *variables, size_t count,
                          const eqsat_id *ids, size_t match_count, bool *verdicts) {
    (void)user, (void)variables;
    REQUIRE(match_count > 0, "an empty batch");
    for (size_t match = 0; match < match_count; match++) {
        eqsat_id found;
        REQUIRE(!verdicts[match], "a verdict that starts as true");
        MUST(egraph_find, egraph, ids[match * (count + 1) + count], &found);
        verdicts[match] = !once_in(3);
    }
    return misbehave(egraph);
}

static eqsat_status applier(void *user, eqsat_egraph *egraph, eqsat_id matched, const char *const *variables,
                            const eqsat_id *values, size_t count, eqsat_id *result) {
    text_buffer buffer;
    (void)user, (void)matched;
    if (once_in(8))
        *result = any_id();
    else
        CALL(egraph_add_pattern, egraph, any_pattern(&buffer), variables, values, count, result);
    return misbehave(egraph);
}

static eqsat_status make(void *user, eqsat_egraph *egraph, eqsat_op_kind kind, const char *op,
                         const eqsat_id *children, const eqsat_data *child_data, size_t arity, eqsat_data *data) {
    (void)user, (void)op, (void)children;
    const eqsat_status status = misbehave(egraph);
    *data = arity > 0 ? child_data[0] : 1u << kind;
    values_held += status == EQSAT_OK;
    return status;
}

static eqsat_status join(void *user, eqsat_data current, eqsat_data other, eqsat_data *joined, bool *changed) {
    (void)user;
    if (once_in(64)) return EQSAT_ERROR_CALLBACK;
    *joined = current | other;
    *changed = *joined != current;
    values_held += *changed;
    return EQSAT_OK;
}

static eqsat_status modify(void *user, eqsat_egraph *egraph, eqsat_id id, eqsat_data data) {
    (void)user, (void)id, (void)data;
    return misbehave(egraph);
}

static void release(void *user, eqsat_data data) {
    (void)user, (void)data;
    REQUIRE(--values_held >= 0, "release");
}

static eqsat_status price(void *user, eqsat_egraph *egraph, eqsat_id id, eqsat_op_kind kind, const char *op,
                          const eqsat_id *children, const double *child_costs, size_t arity, double *total) {
    (void)user, (void)id, (void)op, (void)children;
    *total = once_in(16) ? any_double() : kind + (arity > 0 ? child_costs[0] : 0);
    return misbehave(egraph);
}

static eqsat_status hook(void *user, eqsat_egraph *egraph, size_t iterations, bool *stop) {
    (void)user, (void)iterations;
    *stop = once_in(8);
    return misbehave(egraph);
}

static eqsat_status progress(void *user, size_t finished, bool *stop) {
    (void)user, (void)finished;
    *stop = once_in(8);
    return misbehave(NULL);
}

// It is asked by the clock, so it takes no choice: that would make a finding impossible to repeat.
static eqsat_status poll_host(void *user) { return (void)user, EQSAT_OK; }

static void set_interrupt(void) {
    eqsat_interrupt *interrupt, *polled;
    MUST(interrupt_new, &interrupt);
    MUST(interrupt_set, interrupt, once_in(4));
    MUST(interrupt_new_polled, once_in(2) ? NULL : interrupt, poll_host, hold(), destroy, &polled);
    MUST(options_set_interrupt, options, once_in(4) ? NULL : once_in(2) ? polled : interrupt);
    eqsat_interrupt_free(interrupt), eqsat_interrupt_free(polled);
}

static void set_by_name(void) {
    static const char *const names[] = {"analysis", "prune",     "rounds",        "algebra", "cost", "weight",
                                        "forbid",   "scheduler", "until",         "unknown", NULL,   "emit",
                                        "function", "argument",  "keep-accuracy"};
    static const char *const values[] = {"on",    "off",    "auto", "0",     "1", "3", "c",
                                         "depth", "simple", "*=0",  "a=2.5", "+", "python"};
    text_buffer buffer;
    const char *name = ANY_OF(names);
    CALL(options_set, options, name, once_in(8) ? any_operator(&buffer, 1) : ANY_OF(values));
}

// The copies share the callbacks, which must outlive them.
static void copy_settings(void) {
    eqsat_rules *other_rules;
    eqsat_options *other_options;
    eqsat_cost *other_cost;
    MUST(rules_copy, rules, &other_rules);
    MUST(options_copy, options, &other_options);
    MUST(cost_copy, cost, &other_cost);
    CALL(options_set_cost, options, once_in(4) ? NULL : other_cost);
    CALL(options_set_hook, other_options, NULL, NULL, NULL);
    eqsat_rules_free(other_rules), eqsat_options_free(other_options), eqsat_cost_free(other_cost);
}

static void set_backoff(void) {
    const size_t match_limit = any_number(4), ban_length = any_number(4);
    CALL(options_set_backoff, options, once_in(8) ? "swap" : NULL, match_limit, ban_length);
}

// The limits on iterations and nodes are never lifted, so that every run is short.
void change_settings(void) {
    text_buffer buffer;
    const char *text;
    switch (below(24)) {
    case 0: CALL(options_set_analysis, options, make, join, modify, release, hold(), destroy); break;
    case 1: CALL(options_set_analysis, options, once_in(4) ? NULL : make, join, NULL, release, NULL, NULL); break;
    case 2: CALL(options_set_hook, options, once_in(4) ? NULL : hook, hold(), destroy); break;
    case 3: CALL(options_set_progress, options, once_in(4) ? NULL : progress, hold(), destroy); break;
    case 4: CALL(options_set_iteration_limit, options, 1 + below(5)); break;
    case 5: CALL(options_set_node_limit, options, 1 + below(200)); break;
    case 6: CALL(options_set_time_limit, options, any_double()); break;
    case 7: CALL(options_set_memory_limit, options, any_number(256) << 8); break;
    case 8: CALL(options_set_threads, options, once_in(4) ? SIZE_MAX : 1 + below(2)); break;
    case 9: CALL(options_set_scheduler, options, (eqsat_scheduler)any_number(3)); break;
    case 10: set_backoff(); break;
    case 11: CALL(options_set_fold, options, once_in(2)); break;
    case 12: CALL(options_set_proofs, options, once_in(2)); break;
    case 13: CALL(options_set_shared_graph, options, once_in(2)); break;
    case 14: text = any_condition(&buffer, false), CALL(options_set_assumptions, options, &text, below(2)); break;
    case 15: CALL(options_set_goals, options, ((eqsat_id[]){any_id(), 0}), below(2)); break;
    case 16: set_interrupt(); break;
    case 17: text = any_operator(&buffer, below(3)), CALL(cost_set_weight, cost, text, any_double()); break;
    case 18: copy_settings(); break;
    case 19:
    case 20:
    case 21: set_by_name(); break;
    default: CALL(cost_set_function, cost, once_in(4) ? NULL : price, hold(), destroy);
    }
}

bool declare_theory(void) {
    static const char *const theories[] = {
        "fact low by max  fact low ?n = ?n  fact low (k ?x) = 0  fact low (+ ?x ?y) = (+ (low ?x) (low ?y)) "
        "known: (fabs ?x) => ?x if (>= (low ?x) 0)",
        "numbers integer  prune constants  fold (+ ?x ?y) = (+ ?x ?y)  fold (/ ?x ?y) = (quot ?x ?y) "
        "fold (< ?x ?y) = (< ?x ?y)  phase first 1  sum: (g ?x ?y) => (f ?z) where ?z = (+ ?x ?y) "
        "phase last  lower: (k ?x) => (f ?x) subsume",
        "numbers bits 3  fold (* ?x ?y) = (bvmul ?x ?y)  fold (/ ?x ?y) = (bvsdiv ?x ?y)  fold (neg ?x) = (bvneg "
        "?x)",
        "numbers none  fact low by union  fact low ?n = (set ?n)  fact low (g ?x ?y) = (union (low ?x) (low ?y)) "
        "apart: (g ?x ?y) => ?x if (symbol ?y) if (not (member ?y (low ?x)))",
        "numbers integer  variadic + associative commutative  variadic * commutative idempotent  variadic g "
        "fold (+ ?xs...) = (+ ?xs...)  spread: (k (+ ?xs...)) => (+ (k ?xs)...)  lift: (?op (f ?xs)...) => (f (?op ?xs...)) "
        "turn: (g ?x ?xs...) => (g ?xs... ?x) and add (* ?x ?xs...)",
        "numbers none  variadic g associative  fact low by equal  fact low (?op ?xs...) = (list 'a 1/2)  require low "
        "cost (g ?xs...) = (+ (nth (low ?self) 1) (cost ?xs)...)  phase first 1  grow: (k ?x) => (g (f ?x) ?x) "
        "phase last  drop: (f ?x) => ?x  schedule (repeat 2 first restart) last"};
    has_real_numbers = true;
    if (!once_in(3)) return false;
    const char *theory = ANY_OF(theories);
    has_real_numbers = theory == theories[0];
    MUST(rules_add_text, rules, theory);
    MUST(options_set, options, "theory", theory);
    return true;
}

static void inspect_rules(void) {
    char *text;
    size_t count, wrong;
    MUST(rules_count, rules, &count);
    MUST(rules_warnings, rules, &text);
    eqsat_free(text);
    if (CALL(rules_theory, rules, &text)) eqsat_free(text);
    // Checking a group of built-in rules would take longer than all the other calls.
    if (count < 4 && CALL(rules_check, rules, options, &text, &wrong)) {
        REQUIRE(wrong <= count, text);
        eqsat_free(text);
    }
}

void add_rules(void) {
    static const char *const files[] = {"swap: (g ?x ?y) => (g ?y ?x)  wrap: (k ?x) <=> (f (g ?x 1))",
                                        "zero: (- ?x ?x) => 0  one: (/ ?x ?x) => 1  none: (/ 0 ?x) => 0",
                                        "pad: ?x => (* ?x 1)  drop: (f ?x) => a", "bad: (f ?x) => ?y"};
    static const char *const groups[] = {"arithmetic", "powers,absolute", "conditions", "fractions", "", NULL};
    text_buffer buffers[3];
    char name[16];
    snprintf(name, sizeof name, "rule%u", below(256));
    const char *left = any_pattern(&buffers[0]), *right = any_pattern(&buffers[1]);
    const char *guard = once_in(4) ? any_condition(&buffers[2], true) : NULL;
    switch (below(8)) {
    case 0: CALL(rules_add_text, rules, once_in(16) ? left : ANY_OF(files)); break;
    case 1: CALL(rules_add_builtin, rules, has_real_numbers ? ANY_OF(groups) : NULL); break;
    case 2: CALL(rules_add_custom, rules, name, left, right, guard, condition, NULL, hold(), destroy); break;
    case 3: CALL(rules_add_custom, rules, name, left, NULL, guard, NULL, applier, hold(), destroy); break;
    case 4: CALL(rules_add_custom, rules, name, left, NULL, guard, condition, applier, hold(), destroy); break;
    case 5: CALL(rules_add_batched, rules, name, left, right, guard, judge, NULL, hold(), destroy); break;
    default: CALL(rules_add, rules, name, left, right, guard);
    }
    if (once_in(8)) inspect_rules();
}
