// Graphs and shared handles on several threads.
#include "support.h"

#include <pthread.h>

#define SUMS "commute: (+ ?a ?b) => (+ ?b ?a)  associate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)"

typedef struct {
    const eqsat_rules *rules;
    const eqsat_options *options;
    eqsat_egraph *egraph;
    eqsat_interrupt *interrupt;
    char *json;
} Job;

static void *saturate(void *user) {
    Job *job = user;
    job->egraph = new_graph(job->options);
    eqsat_id root = add(job->egraph, "(+ a (+ b (+ c (+ d e))))");
    CHECK(run(job->egraph, job->rules, job->options) == EQSAT_STOP_SATURATED);
    OK(egraph_to_json, job->egraph, &root, 1, NULL, &job->json);
    return NULL;
}

static void eight_threads_give_the_serial_result(void) {
    eqsat_rules *rules = new_rules(SUMS);
    eqsat_options *options = new_options();
    Job serial = {.rules = rules, .options = options}, jobs[8];
    pthread_t threads[COUNT(jobs)];
    for (size_t i = 0; i < COUNT(jobs); i++) {
        jobs[i] = serial;
        CHECK(pthread_create(&threads[i], NULL, saturate, &jobs[i]) == 0);
    }
    saturate(&serial);
    for (size_t i = 0; i < COUNT(jobs); i++) {
        CHECK(pthread_join(threads[i], NULL) == 0 && eqsat_egraph_free(jobs[i].egraph) == EQSAT_OK);
        IS(jobs[i].json, serial.json);
    }
    eqsat_free(serial.json);
    eqsat_egraph_free(serial.egraph);
    eqsat_options_free(options);
    eqsat_rules_free(rules);
}

static void *intrude(void *user) {
    Job *job = user;
    FAILS(EQSAT_ERROR_BUSY, "another thread", egraph_add_expr, job->egraph, "a", NULL);
    FAILS(EQSAT_ERROR_BUSY, "another thread", egraph_size, job->egraph, NULL, NULL, NULL);
    CHECK(eqsat_egraph_free(job->egraph) == EQSAT_ERROR_BUSY);
    OK(interrupt_set, job->interrupt, true);
    return NULL;
}

// Holds the run still while another thread tries its graph.
static eqsat_status admit_intruder(void *job, eqsat_egraph *egraph, size_t iterations, bool *stop) {
    pthread_t thread;
    CHECK(egraph == ((Job *)job)->egraph && iterations == 1 && !*stop);
    return pthread_create(&thread, NULL, intrude, job) || pthread_join(thread, NULL);
}

static void another_thread_is_refused_but_can_interrupt(void) {
    Job job = {.egraph = new_graph(NULL)};
    eqsat_options *options = new_options();
    OK(interrupt_new, &job.interrupt);
    OK(options_set_interrupt, options, job.interrupt);
    OK(options_set_hook, options, admit_intruder, &job, NULL);
    add(job.egraph, "(+ a (+ b c))");
    CHECK(run_text(job.egraph, SUMS, options) == EQSAT_STOP_INTERRUPTED);
    CHECK(run_text(job.egraph, SUMS, NULL) == EQSAT_STOP_SATURATED);
    eqsat_interrupt_free(job.interrupt);
    eqsat_options_free(options);
    eqsat_egraph_free(job.egraph);
}

static void *contend(void *egraph) {
    char text[32];
    for (int added = 0; added < 300;) {
        snprintf(text, sizeof text, "(f x%d)", added);
        eqsat_status status = eqsat_egraph_add_expr(egraph, text, NULL, NULL);
        CHECK(status == EQSAT_OK || status == EQSAT_ERROR_BUSY);
        added += status == EQSAT_OK;
    }
    return NULL;
}

static void a_race_for_one_graph_corrupts_nothing(void) {
    eqsat_egraph *egraph = new_graph(NULL);
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, contend, egraph) == 0);
    contend(egraph);
    CHECK(pthread_join(thread, NULL) == 0 && node_count(egraph) == 600);
    eqsat_egraph_free(egraph);
}

void test_threads(void) {
    eight_threads_give_the_serial_result();
    another_thread_is_refused_but_can_interrupt();
    a_race_for_one_graph_corrupts_nothing();
}
