// Many graphs, deep terms and the library's own threads. The peak of memory only rises, so those tests come first.
#include "memory.h"
#include "support.h"

#include <pthread.h>

static void whole_job(long number) {
    char text[64];
    eqsat_egraph *egraph = new_graph(NULL);
    snprintf(text, sizeof text, "(* (+ x%ld 0) 1)", number);
    eqsat_id root = add(egraph, text);
    FAILS(EQSAT_ERROR_SYNTAX, "", egraph_add_expr, egraph, "(", NULL);
    run_text(egraph, "zero: (+ ?a 0) => ?a  one: (* ?a 1) => ?a", NULL);
    snprintf(text, sizeof text, "x%ld", number);
    IS(best(egraph, root, NULL), text);
    eqsat_egraph_free(egraph);
}

static void thousand_new_names(long number) {
    char name[64];
    eqsat_egraph *egraph = new_graph(NULL);
    for (int i = 0; i < 1000; i++) {
        snprintf(name, sizeof name, "v%ld-%d", number, i);
        OK(egraph_add_node, egraph, EQSAT_OP_SYMBOL, name, NULL, 0, NULL);
    }
    CHECK(node_count(egraph) == 1000);
    eqsat_egraph_free(egraph);
}

static eqsat_status on_this_thread(void *thread, eqsat_egraph *egraph, eqsat_id matched,
                                   const char *const *variables, const eqsat_id *values, size_t count,
                                   bool *holds) {
    (void)egraph, (void)matched, (void)variables, (void)values, (void)count;
    *holds = true;
    return !pthread_equal(*(pthread_t *)thread, pthread_self());
}

static void callbacks_stay_on_the_calling_thread(void) {
    pthread_t self = pthread_self();
    eqsat_rules *rules = new_rules("associate: (+ ?a (+ ?b ?c)) => (+ (+ ?a ?b) ?c)");
    eqsat_options *options = new_options();
    OK(rules_add_custom, rules, "commute", "(+ ?a ?b)", "(+ ?b ?a)", NULL, on_this_thread, NULL, &self, NULL);
    OK(options_set_scheduler, options, EQSAT_SCHEDULER_SIMPLE);
    OK(options_set_threads, options, 4);
    eqsat_egraph *egraph = new_graph(NULL);
    add(egraph, "(+ a (+ b (+ c (+ d (+ e (+ f (+ g h)))))))");
    // Each subset of the 8 leaves has a node for each way to split it in two: 3^8 - 2^9 + 1 in all.
    CHECK(run(egraph, rules, options) == EQSAT_STOP_SATURATED && node_count(egraph) == 8 + 6050);
    eqsat_egraph_free(egraph);
    eqsat_options_free(options);
    eqsat_rules_free(rules);
}

static void *a_million_deep(void *unused) {
    const size_t depth = 1000000;
    char *text = calloc(4 * depth + 2, 1), *printed;
    eqsat_options *options = new_options();
    eqsat_egraph *egraph, *copy;
    eqsat_terms *terms;
    eqsat_proof *proof;
    eqsat_id root;
    size_t count;
    CHECK(text != NULL);
    for (size_t level = 0; level < depth; level++) memcpy(text + 3 * level, "(s ", 3);
    memset(text + 3 * depth, ')', depth + 1);
    text[3 * depth] = 'z';
    OK(options_set_proofs, options, true);
    OK(options_set_node_limit, options, 0);
    OK(options_set_time_limit, options, 0);
    egraph = new_graph(options);
    root = add(egraph, text);
    CHECK(run_text(egraph, "rename: z => w", options) == EQSAT_STOP_SATURATED);
    OK(egraph_copy, egraph, &copy);
    eqsat_egraph_free(egraph);
    OK(egraph_extract_terms, copy, &root, 1, NULL, &terms);
    OK(terms_arrays, terms, NULL, NULL, NULL, &count, NULL, NULL, NULL, NULL);
    printed = item_text(terms, 0);
    CHECK(count == depth + 1 && strlen(printed) == strlen(text));
    printed[3 * depth] = 'w';
    OK(egraph_explain, copy, text, printed, &proof);
    OK(proof_step, proof, 0, NULL, NULL, NULL, NULL, &count);
    CHECK(count == depth);
    eqsat_proof_free(proof);
    eqsat_free(printed);
    eqsat_terms_free(terms);
    eqsat_egraph_free(copy);
    eqsat_options_free(options);
    free(text);
    return unused;
}

void test_scale(void) {
    pthread_attr_t small_stack;
    pthread_t thread;
    CHECK(memory_stays_flat("create, run, extract, free", 100000, whole_job));
    CHECK(memory_stays_flat("1,000 new names", 10000, thousand_new_names));
    callbacks_stay_on_the_calling_thread();
    CHECK(pthread_attr_init(&small_stack) == 0 && pthread_attr_setstacksize(&small_stack, 256 * 1024) == 0);
    CHECK(pthread_create(&thread, &small_stack, a_million_deep, NULL) == 0 && pthread_join(thread, NULL) == 0);
    pthread_attr_destroy(&small_stack);
}
