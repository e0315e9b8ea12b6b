// Rules, limits, schedulers and reports.
#include "support.h"

#define ENDLESS "grow: (f ?x) => (f (s ?x))"

static void rules_come_from_parts_files_and_groups(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("swap: (p ?a ?b) <=> (q ?b ?a)");
    eqsat_id known = add(egraph, "(g (exp x))"), unknown = add(egraph, "(g x)");
    size_t count;
    FILE *file = fopen("some.rules", "w");
    CHECK(file &&
          fputs("\xef\xbb\xbf"
                "drop: (h ?a) => ?a\r\n",
                file) >= 0 &&
          fflush(file) == 0);
    OK(rules_add_file, rules, "some.rules");
    CHECK(fputs("bad: (h ?a) => ?b\n", file) >= 0 && fclose(file) == 0);
    FAILS(EQSAT_ERROR_RULE, "some.rules:2:16: rule `bad` uses ?b", rules_add_file, rules, "some.rules");
    CHECK(remove("some.rules") == 0);
    OK(rules_add, rules, "positive", "(g ?a)", "(h yes)", "(> ?a 0)");
    FAILS(EQSAT_ERROR_RULE, "?z", rules_add, rules, "stray", "(g ?a)", "?a", "(> ?z 0)");
    OK(rules_count, rules, &count);
    CHECK(count == 4 && run(egraph, rules, NULL) == EQSAT_STOP_SATURATED);
    IS(best(egraph, known, NULL), "yes");
    IS(best(egraph, unknown, NULL), "(g x)");

    INVALID("arithmetic", rules_add_builtin, rules, "algebra");
    OK(rules_add_builtin, rules, "absolute");
    known = add(egraph, "(h (fabs (fabs y)))");
    run(egraph, rules, NULL);
    IS(best(egraph, known, NULL), "(fabs y)");
    eqsat_rules_free(rules);
    eqsat_egraph_free(egraph);
}

static void each_limit_stops_a_run_that_can_go_on(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_options *options = new_options();
    eqsat_interrupt *interrupt;
    eqsat_id goal[2];
    goal[0] = add(egraph, "(f z)");
    goal[1] = add(egraph, "(f (s (s (s (s (s z))))))");
    OK(options_set_iteration_limit, options, 2);
    CHECK(run_text(egraph, ENDLESS, options) == EQSAT_STOP_ITERATION_LIMIT);
    OK(options_set_iteration_limit, options, 0);
    OK(options_set_goals, options, goal, 1);
    CHECK(run_text(egraph, ENDLESS, options) == EQSAT_STOP_GOAL);
    OK(options_set_goals, options, NULL, 0);
    OK(options_set_node_limit, options, 50);
    CHECK(run_text(egraph, ENDLESS, options) == EQSAT_STOP_NODE_LIMIT && node_count(egraph) <= 52);
    OK(options_set_node_limit, options, 0);
    OK(options_set_time_limit, options, 1e-12);
    CHECK(run_text(egraph, ENDLESS, options) == EQSAT_STOP_TIME_LIMIT);
    OK(options_set_time_limit, options, INFINITY);
    OK(options_set_memory_limit, options, 1000);
    CHECK(run_text(egraph, ENDLESS, options) == EQSAT_STOP_MEMORY_LIMIT);
    OK(options_set_memory_limit, options, 0);

    OK(interrupt_new, &interrupt);
    OK(options_set_interrupt, options, interrupt);
    OK(interrupt_set, interrupt, true);
    CHECK(run_text(egraph, ENDLESS, options) == EQSAT_STOP_INTERRUPTED);
    OK(interrupt_set, interrupt, false);
    eqsat_interrupt_free(interrupt);
    CHECK(run_text(egraph, "end: (f z) => z", options) == EQSAT_STOP_SATURATED);
    IS(best(egraph, goal[1], NULL), "z");
    eqsat_options_free(options);
    eqsat_egraph_free(egraph);
}

static void a_resumed_run_keeps_its_bans(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("many: (m ?x) => (n ?x)\n" ENDLESS);
    eqsat_options *options = new_options();
    eqsat_report *report;
    const char *name;
    size_t bans;
    add(egraph, "(list (m a) (m b) (m c) (f z))");
    OK(options_set_iteration_limit, options, 1);
    OK(options_set_backoff, options, "many", 2, 3);
    OK(egraph_run, egraph, rules, options, &report);
    OK(report_rule, report, 0, 0, 1, &name, NULL, NULL, &bans, NULL);
    CHECK(strcmp(name, "many") == 0 && bans == 1);
    eqsat_report_free(report);
    for (int iteration = 1; iteration <= 3; iteration++) {
        CHECK(!equal(egraph, "(m a)", "(n a)"));
        OK(egraph_resume, egraph, rules, options, NULL);
    }
    CHECK(equal(egraph, "(m a)", "(n a)"));

    add(egraph, "(m d)");
    OK(egraph_run, egraph, rules, options, NULL);
    CHECK(!equal(egraph, "(m d)", "(n d)"));
    OK(options_set_scheduler, options, EQSAT_SCHEDULER_SIMPLE);
    OK(egraph_run, egraph, rules, options, NULL);
    CHECK(equal(egraph, "(m d)", "(n d)"));
    OK(options_set_scheduler, options, EQSAT_SCHEDULER_BACKOFF);
    OK(options_set_backoff, options, "mny", 0, 0);
    FAILS(EQSAT_ERROR_NOT_FOUND, "`mny`", egraph_run, egraph, rules, options, NULL);
    eqsat_egraph_free(egraph);
    eqsat_rules_free(rules);
    eqsat_options_free(options);
}

static void a_report_has_each_iteration_and_rule(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_rules *rules = new_rules("first: (f ?x) => (g ?x)  idle: (k ?x) => ?x  second: (g ?x) => (h ?x)");
    eqsat_report *report;
    size_t iterations, rule_count, nodes, classes, matches, applications;
    double seconds, search, apply, rebuild;
    char *table;
    add(egraph, "(pair (f a) (f b))");
    OK(egraph_run, egraph, rules, NULL, &report);
    eqsat_egraph_free(egraph);
    eqsat_rules_free(rules);

    OK(report_totals, report, &iterations, &rule_count, &nodes, &classes, &seconds);
    CHECK(iterations == 3 && rule_count == 3 && nodes == 9 && classes == 5);
    OK(report_iteration, report, 0, &nodes, &classes, &matches, &applications, &search, &apply, &rebuild);
    CHECK(nodes == 7 && classes == 5 && matches == 2 && applications == 2 && search + apply + rebuild <= seconds);
    for (size_t iteration = 0; iteration < 3; iteration++) {
        OK(report_rule, report, 2, iteration, 1, NULL, NULL, &applications, NULL, NULL);
        CHECK(applications == (iteration == 1 ? 2u : 0u));
    }
    OK(report_rule, report, 1, 0, 3, NULL, &matches, NULL, NULL, &seconds);
    CHECK(matches == 0 && seconds == 0);
    INVALID("no iteration 3", report_iteration, report, 3, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    INVALID("no rule 3", report_rule, report, 3, 0, 1, NULL, NULL, NULL, NULL, NULL);
    INVALID("the count is 3", report_rule, report, 0, 1, SIZE_MAX, NULL, NULL, NULL, NULL, NULL);
    OK(report_text, report, &table);
    HAS(table, "stopped: saturated");
    eqsat_report_free(report);
}

static void the_built_in_rules_do_not_drown_in_constants(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    eqsat_options *options = new_options();
    eqsat_id goal[2];
    goal[0] = add(egraph, "(pow (+ x 1) 3)");
    goal[1] = add(egraph, "(+ (pow x 3) (+ (* 3 (pow x 2)) (+ (* 3 x) 1)))");
    OK(options_set_goals, options, goal, 1);
    OK(options_set_node_limit, options, 10000);
    CHECK(run(egraph, NULL, options) == EQSAT_STOP_GOAL);
    eqsat_options_free(options);
    eqsat_egraph_free(egraph);
}

void test_runs(void) {
    the_built_in_rules_do_not_drown_in_constants();
    rules_come_from_parts_files_and_groups();
    each_limit_stops_a_run_that_can_go_on();
    a_resumed_run_keeps_its_bans();
    a_report_has_each_iteration_and_rule();
}
