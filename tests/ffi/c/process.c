// How the library shares a process: it polls the host, survives a fork, leaves no thread and no heap advice, and
// keeps to the process's and the system's settings for memory.
#define _GNU_SOURCE
#include "support.h"

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/resource.h>
#endif

#define HUGE_PAGES "/sys/kernel/mm/transparent_hugepage"
#define SUMS "commute: (+ ?a ?b) => (+ ?b ?a)  associate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)"
#define LONG_SUM "(+ a (+ b (+ c (+ d (+ e (+ f (+ g (+ h (+ i (+ j (+ k (+ l m))))))))))))"

// The lines of a file under /proc that have both texts. Where there is no such file, none do.
static int lines_with(const char *path, const char *one, const char *other) {
    char line[512];
    int count = 0;
    FILE *file = fopen(path, "r");
    while (file && fgets(line, sizeof line, file)) count += strstr(line, one) && strstr(line, other);
    if (file) fclose(file);
    return count;
}

// The kernel goes on listing a thread for a moment after it was joined.
static bool has_one_thread(void) {
    const char *status = "/proc/self/status";
    for (int tries = 0; tries < 2000; tries++, usleep(1000)) {
        if (lines_with(status, "Threads:", "") == lines_with(status, "Threads:", "\t1\n")) return true;
    }
    return false;
}

static eqsat_options *growing(size_t nodes, size_t threads) {
    eqsat_options *options = new_options();
    OK(options_set_scheduler, options, EQSAT_SCHEDULER_SIMPLE);
    OK(options_set_node_limit, options, nodes);
    OK(options_set_threads, options, threads);
    return options;
}

// In the child, the alarm turns a hang into a failure.
static pid_t fork_with_alarm(void) {
    fflush(stdout);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) alarm(60);
    return child;
}

static void end_or_await(pid_t child) {
    int status;
    if (child == 0) _exit(0);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void threads_end_with_the_run_and_a_child_starts_its_own(void) {
    eqsat_options *first = growing(20000, 2), *second = growing(40000, 2);
    eqsat_egraph *egraph = new_graph(NULL);
    add(egraph, LONG_SUM);
    CHECK(run_text(egraph, SUMS, first) == EQSAT_STOP_NODE_LIMIT);
    pid_t child = fork_with_alarm();
    CHECK(run_text(egraph, SUMS, second) == EQSAT_STOP_NODE_LIMIT);
    end_or_await(child);
    CHECK(has_one_thread());
    eqsat_egraph_free(egraph);
    eqsat_options_free(first);
    eqsat_options_free(second);
}

static eqsat_status fork_once_large(void *user, eqsat_egraph *egraph, size_t iterations, bool *stop) {
    pid_t *child = user;
    (void)iterations, (void)stop;
    if (*child < 0 && node_count(egraph) > 10000) *child = fork_with_alarm();
    return EQSAT_OK;
}

static void a_child_of_the_hook_finishes_the_run(void) {
    pid_t child = -1;
    eqsat_options *options = growing(200000, 2);
    eqsat_egraph *egraph = new_graph(NULL);
    add(egraph, LONG_SUM);
    OK(options_set_hook, options, fork_once_large, &child, NULL);
    CHECK(run_text(egraph, SUMS, options) == EQSAT_STOP_NODE_LIMIT && child >= 0);
    eqsat_egraph_free(egraph);
    end_or_await(child);
    eqsat_options_free(options);
}

static void huge_page_advice_ends_with_its_graph(void) {
    int before = lines_with("/proc/self/smaps", "VmFlags:", " hg");
    // Freeing a large block makes glibc serve later ones, up to that size, from its heap.
    void *volatile block = malloc(30 << 20);
    free(block);
    eqsat_options *options = growing(300000, 1);
    eqsat_egraph *egraph = new_graph(NULL);
    add(egraph, LONG_SUM);
    CHECK(run_text(egraph, SUMS, options) == EQSAT_STOP_NODE_LIMIT);
#ifdef __GLIBC__
    if (access(HUGE_PAGES, F_OK) == 0 && !lines_with(HUGE_PAGES "/enabled", "[never]", "")) {
        CHECK(lines_with("/proc/self/smaps", "VmFlags:", " hg") > before);
    }
#endif
    // This keeps the heap from shrinking, as a host's own data would.
    block = malloc(20 << 20);
    eqsat_egraph_free(egraph);
    CHECK(lines_with("/proc/self/smaps", "VmFlags:", " hg") == before);
    free(block);
    eqsat_options_free(options);
}

#ifdef __GLIBC__
static eqsat_egraph *grown(size_t nodes) {
    eqsat_options *options = growing(nodes, 1);
    eqsat_egraph *egraph = new_graph(NULL);
    add(egraph, LONG_SUM);
    CHECK(run_text(egraph, SUMS, options) == EQSAT_STOP_NODE_LIMIT);
    eqsat_options_free(options);
    return egraph;
}

static bool fill_new_blocks(void) { return mallopt(M_PERTURB, 1) == 1; }

// Fails where the process may lock only a little. Pages that cannot be read count toward that, but take no memory.
static bool lock_new_pages(void) {
    return mlockall(MCL_FUTURE) == 0 &&
           mmap(NULL, 1 << 30, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED;
}

static void a_small_graph_stays_small_where_spare_capacity_takes_memory(bool (*set_up)(void)) {
    pid_t child = fork_with_alarm();
    if (child == 0 && set_up()) {
        struct rusage before, after;
        getrusage(RUSAGE_SELF, &before);
        grown(40000);
        getrusage(RUSAGE_SELF, &after);
        CHECK(after.ru_maxrss - before.ru_maxrss < 32 << 10);
    }
    end_or_await(child);
}

// Shows this process alone a setting of `never`, where the system allows that. The kernel's own stays as it is.
static bool pretend_never(void) {
    const char never[] = "always madvise [never]\n";
    char path[] = "/tmp/eqsat-never-XXXXXX";
    int file = mkstemp(path);
    CHECK(file >= 0 && write(file, never, strlen(never)) > 0 && close(file) == 0);
    bool is_shown = unshare(CLONE_NEWUSER | CLONE_NEWNS) == 0 &&
                    mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0 &&
                    mount(path, HUGE_PAGES "/enabled", NULL, MS_BIND, NULL) == 0;
    unlink(path);
    return is_shown && lines_with(HUGE_PAGES "/hugepages-2048kB/enabled", "[", "") ==
                           lines_with(HUGE_PAGES "/hugepages-2048kB/enabled", "[inherit]", "");
}

static void huge_pages_are_not_asked_for_under_never(void) {
    pid_t child = fork_with_alarm();
    if (child == 0 && pretend_never()) {
        int before = lines_with("/proc/self/smaps", "VmFlags:", " hg");
        grown(1000000);
        CHECK(lines_with("/proc/self/smaps", "VmFlags:", " hg") == before);
    }
    end_or_await(child);
}
#endif

typedef struct {
    pthread_t thread;
    int polls;
} Poller;

static eqsat_status stop_at_third_poll(void *user) {
    Poller *poller = user;
    CHECK(pthread_equal(poller->thread, pthread_self()));
    return ++poller->polls == 3;
}

static void a_poll_runs_on_its_own_thread_and_stops_all(void) {
    const char *texts[] = {"x", "(f a)", "(f b)"};
    Poller poller = {pthread_self(), 0};
    eqsat_interrupt *parent, *polled;
    eqsat_terms *terms, *results;
    eqsat_options *options = new_options();
    eqsat_rules *rules = new_rules("grow: (f ?x) => (f (s ?x))");
    eqsat_egraph *egraph = new_graph(NULL);
    char *text;
    OK(interrupt_new, &parent);
    INVALID("`poll` is NULL", interrupt_new_polled, parent, NULL, NULL, NULL, &polled);
    OK(interrupt_new_polled, parent, stop_at_third_poll, &poller, NULL, &polled);
    OK(options_set_interrupt, options, polled);
    OK(options_set_iteration_limit, options, 0);
    OK(options_set_node_limit, options, 0);
    OK(options_set_threads, options, 3);
    OK(terms_parse, texts, COUNT(texts), EQSAT_SYNTAX_SEXP, &terms);
    OK(simplify_terms, terms, rules, options, &results);
    CHECK(poller.polls == 3);
    FAILS(EQSAT_ERROR_INTERRUPTED, "", terms_text, results, 2, EQSAT_SYNTAX_SEXP, &text);

    add(egraph, "(f a)");
    OK(interrupt_set, polled, false);
    CHECK(run_text(egraph, SUMS, options) == EQSAT_STOP_SATURATED);
    OK(interrupt_set, parent, true);
    CHECK(run(egraph, rules, options) == EQSAT_STOP_INTERRUPTED);
    eqsat_egraph_free(egraph);
    eqsat_terms_free(terms);
    eqsat_terms_free(results);
    eqsat_rules_free(rules);
    eqsat_options_free(options);
    eqsat_interrupt_free(parent);
    eqsat_interrupt_free(polled);
}

void test_process(void) {
#ifdef __GLIBC__
    a_small_graph_stays_small_where_spare_capacity_takes_memory(fill_new_blocks);
    a_small_graph_stays_small_where_spare_capacity_takes_memory(lock_new_pages);
    huge_pages_are_not_asked_for_under_never();
#endif
    huge_page_advice_ends_with_its_graph();
    threads_end_with_the_run_and_a_child_starts_its_own();
    a_child_of_the_hook_finishes_the_run();
    a_poll_runs_on_its_own_thread_and_stops_all();
}
