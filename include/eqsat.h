/* eqsat: equality saturation with exact-rational math.
 *
 * Generated from src/ffi by `make header`; do not edit.
 *
 * Start with eqsat_simplify, or with the five core calls: eqsat_egraph_new, eqsat_egraph_add_expr,
 * eqsat_egraph_run, eqsat_egraph_extract and eqsat_egraph_free.
 *
 * ERRORS
 *   A call returns EQSAT_OK or the kind of its error. On failure no output is written, but `error`, unless it is
 *   NULL, gets details to free with eqsat_error_free. The graph stays usable after anything but
 *   EQSAT_ERROR_INTERNAL. That one is a bug, which Rust also reports on standard error; nothing else is printed.
 *
 * THE PROCESS
 *   The library installs no signal handler and no hook. It starts threads only when options ask for them, and they
 *   end before the call does. A forked child can use all but a graph that another thread was using, or a handle that
 *   one was changing. If a call has several threads, a child forked in any callback but the hook must not return.
 *
 * INPUTS
 *   Text is UTF-8 and ends with a NUL. An array may be NULL if its count is 0. NULL rules are the default built-in
 *   ones, NULL options are the defaults, and a NULL cost is what the `cost` lines of the graph's theory declare, or
 *   else tree size. Ids, enumerations and the types of handles are checked; a pointer that was freed, or an array
 *   shorter than its count, cannot be. Nothing is borrowed past the end of a call. A later release may add constants
 *   to the enumerations that come out.
 *
 * OUTPUTS
 *   The caller frees a handle with its own _free, and a `char **` or `eqsat_id **` output with eqsat_free. Such an
 *   output must not be NULL unless it is called optional; any other may be, if it is not wanted. A `const` output
 *   belongs to its handle, and lasts as long. Each _free takes NULL, and they work in any order on any thread.
 *
 * THREADS
 *   A graph serves one thread at a time; another gets EQSAT_ERROR_BUSY. All other handles may be shared. A call uses
 *   its rules, options, cost and terms as they were when it started.
 *
 * FLAT ARRAYS
 *   Operator `o` is `kinds[o]` and `texts[o]`. Node `n` has the operator `operators[n]`, and the children from
 *   `children[child_starts[n]]` up to but not including `children[child_starts[n + 1]]`.
 *
 * CALLBACKS
 *   A callback runs on the thread that made the call, and its arguments last until it returns. It must not longjmp.
 *   If it unwinds, as pthread_exit does, its thread sleeps until the process ends. It returns EQSAT_OK, or anything
 *   else to fail; the call then runs no further callback but `release`, `destroy` and `poll`, and returns
 *   EQSAT_ERROR_CALLBACK. The message names the callback, and ends with the last reason that it gave to
 *   eqsat_callback_fail or got from a failed call. `destroy` may be NULL. It is called once, when nothing has the
 *   callback any more, also if the call that took it fails.
 *
 *   A callback is given the handle of its graph. What it may not do with it fails with EQSAT_ERROR_BUSY:
 *
 *     join, release, destroy   nothing; likewise poll
 *     make                     size, find, equal, lookup, nodes; constant, range and data of its node's children
 *     condition, cost          those for any class; search, extract, to_dot, to_json, save
 *     applier, modify          also add_expr, add_terms, add_node, add_pattern, union
 *     hook                     everything but run, resume and free
 *
 *   A call that reads a graph first draws all consequences of what was added and merged. Inside a callback other
 *   than the hook it cannot, and may miss an equality.
 */

#ifndef EQSAT_H
#define EQSAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The number in the library's soname. It changes only when a program built for the old one could break.
#define EQSAT_ABI_VERSION 1

// What extraction minimises. It belongs to no graph.
typedef struct eqsat_cost eqsat_cost;

// An e-graph: a set of terms, divided into classes of equal ones.
typedef struct eqsat_egraph eqsat_egraph;

// Why a call failed.
typedef struct eqsat_error eqsat_error;

// A flag that stops the calls whose options have it.
typedef struct eqsat_interrupt eqsat_interrupt;

// The matches of one pattern.
typedef struct eqsat_matches eqsat_matches;

// A copy of a graph's nodes in flat arrays.
typedef struct eqsat_nodes eqsat_nodes;

// Settings for making a graph, running, simplifying and exact extraction. Each call reads those that concern it.
typedef struct eqsat_options eqsat_options;

// Rewrites that lead from one term to another. It is stored with shared parts once; calls that need its flat form
// fail with `EQSAT_ERROR_LIMIT` if that has more than 2^24 nodes.
typedef struct eqsat_proof eqsat_proof;

// What a run did, and why it stopped.
typedef struct eqsat_report eqsat_report;

// A list of rules, in the order in which they are applied. It belongs to no graph, and is compiled once.
typedef struct eqsat_rules eqsat_rules;

// A list of terms, which never changes. An item may be an error instead; a call on that item fails with it.
typedef struct eqsat_terms eqsat_terms;

// `EQSAT_OK` or one of `EQSAT_ERROR_*`.
typedef int32_t eqsat_status;

// One of `EQSAT_COST_*`: how a term's cost follows from its parts.
typedef uint32_t eqsat_cost_kind;

// Names a class of one graph and of its copies, for as long as they live. After merges, several ids name one
// class; the canonical one is the oldest.
typedef uint32_t eqsat_id;

// One of `EQSAT_OP_*`: what the text of an operator or leaf stands for. That text has no bars or escapes.
typedef uint32_t eqsat_op_kind;

// Gives the cost of a term from its top node, which is in the class `id`, and the costs of its children. Infinity
// forbids the node; a negative or NaN cost is an error. A cheaper child must never make its parent dearer.
//
// Sharing-aware extraction, JSON and DOT need each node's own cost, and ask for it with `child_costs` all 0.
typedef eqsat_status (*eqsat_cost_fn)(void *user,
                                      struct eqsat_egraph *egraph,
                                      eqsat_id id,
                                      eqsat_op_kind kind,
                                      const char *op,
                                      const eqsat_id *children,
                                      const double *child_costs,
                                      size_t arity,
                                      double *cost);

// Frees the `user` data of a callback.
typedef void (*eqsat_destroy_fn)(void *user);

// Says whether a rule may apply to the class `matched`, where each of `variables`, such as "?x", is bound to the
// class at the same place in `values`. `holds` starts as false. A match that fails is tried again later.
typedef eqsat_status (*eqsat_condition_fn)(void *user,
                                           struct eqsat_egraph *egraph,
                                           eqsat_id matched,
                                           const char *const *variables,
                                           const eqsat_id *values,
                                           size_t count,
                                           bool *holds);

// Computes a rule's right side for a match: it adds what it needs, and writes the class to merge with `matched`.
// `result` starts as `EQSAT_NO_ID`, which merges nothing.
typedef eqsat_status (*eqsat_applier_fn)(void *user,
                                         struct eqsat_egraph *egraph,
                                         eqsat_id matched,
                                         const char *const *variables,
                                         const eqsat_id *values,
                                         size_t count,
                                         eqsat_id *result);

// As `eqsat_condition_fn`, for `match_count` matches at once, of which there is at least one. For each in turn, `ids` has
// the matched class and then one class for each of the `count` variables. `verdicts` has a place for each match,
// which starts as false.
typedef eqsat_status (*eqsat_batch_condition_fn)(void *user,
                                                 struct eqsat_egraph *egraph,
                                                 const char *const *variables,
                                                 size_t count,
                                                 const eqsat_id *ids,
                                                 size_t match_count,
                                                 bool *verdicts);

// One of `EQSAT_OPTIMALITY_*`: whether a result is known to be cheapest, and if not, why not.
typedef uint32_t eqsat_optimality;

// Says whether to go on, with `EQSAT_OK`. Anything else raises its interrupt, and is no failure of the call.
typedef eqsat_status (*eqsat_poll_fn)(void *user);

// One of `EQSAT_STOP_*`: why a run stopped.
typedef uint32_t eqsat_stop_reason;

// One of `EQSAT_SCHEDULER_*`: what decides which rules run in an iteration.
typedef uint32_t eqsat_scheduler;

// Called after each iteration of a run, with the number of iterations in this call. Setting `stop` ends the run.
typedef eqsat_status (*eqsat_hook_fn)(void *user, struct eqsat_egraph *egraph, size_t iterations, bool *stop);

// Called often while simplifying, with the number of finished items, or for FPCore of finished bytes. Setting
// `stop` makes the unfinished items fail with `EQSAT_ERROR_INTERRUPTED`. `eqsat_optimize` gives it a percentage,
// and on `stop` returns the best program so far.
typedef eqsat_status (*eqsat_progress_fn)(void *user, size_t finished, bool *stop);

// What a host's analysis knows about a class: a number, a pointer, or an index into a table of the host's.
// A value never changes, so a graph and its copies share it.
typedef uint64_t eqsat_data;

// Gives what one node tells about its class, from the data of its children. It is called again when they change.
typedef eqsat_status (*eqsat_make_fn)(void *user,
                                      struct eqsat_egraph *egraph,
                                      eqsat_op_kind kind,
                                      const char *op,
                                      const eqsat_id *children,
                                      const eqsat_data *child_data,
                                      size_t arity,
                                      eqsat_data *data);

// Combines two values of one class. If `other` adds anything to `current`, it writes a new value to `joined` and
// sets `changed`. A class's data must change only finitely often.
typedef eqsat_status (*eqsat_join_fn)(void *user,
                                      eqsat_data current,
                                      eqsat_data other,
                                      eqsat_data *joined,
                                      bool *changed);

// Adds to a class what its data implies. It is called for each class that is new, was merged or has new data,
// and a second call on an unchanged class must change nothing.
typedef eqsat_status (*eqsat_modify_fn)(void *user, struct eqsat_egraph *egraph, eqsat_id id, eqsat_data data);

// Called once for each value that `make` gave, or `join` gave as changed, when no graph has it any more.
typedef void (*eqsat_release_fn)(void *user, eqsat_data data);

// One of `EQSAT_STEP_*`: what allows a rewrite of a proof.
typedef uint32_t eqsat_step_kind;

// One of `EQSAT_SYNTAX_*`: how a term is written.
typedef uint32_t eqsat_syntax;

// A node's weight and the costs of all its children.
#define EQSAT_COST_SIZE 0

// A node's weight and the cost of its dearest child.
#define EQSAT_COST_DEPTH 1

// Success.
#define EQSAT_OK 0

// Text that does not parse.
#define EQSAT_ERROR_SYNTAX 1

// A rule that parses but cannot be used.
#define EQSAT_ERROR_RULE 2

// A pointer, id, option or other argument that makes no sense.
#define EQSAT_ERROR_INVALID_ARGUMENT 3

// An input or a result past one of the stated limits.
#define EQSAT_ERROR_LIMIT 4

// The term, proof or name that was asked for does not exist.
#define EQSAT_ERROR_NOT_FOUND 5

// Two values that differ were made equal, or a proof does not hold.
#define EQSAT_ERROR_UNSOUND 6

// A callback failed.
#define EQSAT_ERROR_CALLBACK 7

// A file could not be read or written.
#define EQSAT_ERROR_IO 8

// The system refused an allocation.
#define EQSAT_ERROR_OUT_OF_MEMORY 9

// The call was cut short before it had a result.
#define EQSAT_ERROR_INTERRUPTED 10

// Another thread is using the graph, or a callback tried what it may not do.
#define EQSAT_ERROR_BUSY 11

// A bug in the library. A graph that met one can only be freed.
#define EQSAT_ERROR_INTERNAL 12

// Nothing is cheaper.
#define EQSAT_OPTIMALITY_PROVED 0

// No proof was attempted.
#define EQSAT_OPTIMALITY_HEURISTIC 1

// Part of the graph is too large for the solver.
#define EQSAT_OPTIMALITY_TOO_LARGE 2

// The solver gave up, or the costs overflow.
#define EQSAT_OPTIMALITY_SOLVER_FAILED 3

// The time ran out.
#define EQSAT_OPTIMALITY_TIME_LIMIT 4

// The interrupt was raised.
#define EQSAT_OPTIMALITY_INTERRUPTED 5

// Stands where there is no class or node.
#define EQSAT_NO_ID 4294967295

// Input only: whatever the text would be as a word of an expression.
#define EQSAT_OP_AUTO 0

// An exact number. It comes out as "3" or "-1/2", and may go in as "0.1", "1e-3" or "0xff" too.
#define EQSAT_OP_NUMBER 1

// A known operator or constant, such as "+", "sin" or "PI". As input, a name that is not known with that
// number of children is a symbol.
#define EQSAT_OP_NAME 2

// A variable or an uninterpreted function, even if its text is "1" or "PI".
#define EQSAT_OP_SYMBOL 3

// Bans a rule that has too many matches for a while.
#define EQSAT_SCHEDULER_BACKOFF 0

// Applies every match of every rule.
#define EQSAT_SCHEDULER_SIMPLE 1

// A rule.
#define EQSAT_STEP_RULE 0

// Arithmetic on constants.
#define EQSAT_STEP_FOLD 1

// A merge that the host asked for.
#define EQSAT_STEP_ASSERTION 2

// The simplifier's direct algebra.
#define EQSAT_STEP_ALGEBRA 3

// The same operands of commutative operators in another order or grouping.
#define EQSAT_STEP_REORDER 4

// No rule can change the graph any more.
#define EQSAT_STOP_SATURATED 0

// The limit on iterations was reached.
#define EQSAT_STOP_ITERATION_LIMIT 1

// A match needed a node past the limit.
#define EQSAT_STOP_NODE_LIMIT 2

// The time ran out.
#define EQSAT_STOP_TIME_LIMIT 3

// The limit on memory was reached, or the system had no more.
#define EQSAT_STOP_MEMORY_LIMIT 4

// Two different constants were merged. `eqsat_egraph_explain_conflict` shows how.
#define EQSAT_STOP_UNSOUND 5

// Every goal is met.
#define EQSAT_STOP_GOAL 6

// The hook asked to stop.
#define EQSAT_STOP_HOOK 7

// The interrupt was raised.
#define EQSAT_STOP_INTERRUPTED 8

// An s-expression, such as "(* (+ a b) (+ a b))". Printing a tree of more than 256 MiB is refused.
#define EQSAT_SYNTAX_SEXP 0

// An s-expression that prints each repeated subterm once, under `let`. It is read as the one above is.
#define EQSAT_SYNTAX_SHARED 1

// Infix, such as "(a + b)^2".
#define EQSAT_SYNTAX_INFIX 2

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Evaluates both sides of each rule where its guard holds, and counts the rules that are certainly `wrong`. The
// optional `lines` has a line for each rule, with tabs between its finding, its name and the details. A finding is
// "wrong", "warning", "unchecked", "sampled" or "exhausted". Of the options it reads the interrupt.
eqsat_status eqsat_rules_check(const struct eqsat_rules *rules,
                               const struct eqsat_options *options,
                               char **lines,
                               size_t *wrong,
                               struct eqsat_error **error);

// Makes an equal cost that can be changed apart from `cost`. The two share their callbacks.
eqsat_status eqsat_cost_copy(const struct eqsat_cost *cost, struct eqsat_cost **copy, struct eqsat_error **error);

// Makes equal options that can be changed apart from `options`. The two share their callbacks.
eqsat_status eqsat_options_copy(const struct eqsat_options *options,
                                struct eqsat_options **copy,
                                struct eqsat_error **error);

// Makes an equal list of rules that can be changed apart from `rules`. The two share their callbacks.
eqsat_status eqsat_rules_copy(const struct eqsat_rules *rules,
                              struct eqsat_rules **copy,
                              struct eqsat_error **error);

// Makes a cost under which every node weighs 1.
eqsat_status eqsat_cost_new(eqsat_cost_kind kind, struct eqsat_cost **cost, struct eqsat_error **error);

// Weighs the operator or leaf with the text `op`, or with NULL all that are not named. Infinity forbids it; a
// negative or NaN weight is an error. A file's node costs are multiplied by their weights.
eqsat_status eqsat_cost_set_weight(struct eqsat_cost *cost,
                                   const char *op,
                                   double weight,
                                   struct eqsat_error **error);

// Makes `function` give the cost of every node that its weight does not forbid. NULL removes it.
eqsat_status eqsat_cost_set_function(struct eqsat_cost *cost,
                                     eqsat_cost_fn function,
                                     void *user,
                                     eqsat_destroy_fn destroy,
                                     struct eqsat_error **error);

// Frees a cost.
void eqsat_cost_free(struct eqsat_cost *cost);

// Adds a rule with callbacks. It has either `right` or `applier`, and the other is NULL. `guard_text` and `condition`
// may each be NULL; the condition sees only the matches that pass the guard.
eqsat_status eqsat_rules_add_custom(struct eqsat_rules *rules,
                                    const char *name,
                                    const char *left,
                                    const char *right,
                                    const char *guard_text,
                                    eqsat_condition_fn condition,
                                    eqsat_applier_fn applier,
                                    void *user,
                                    eqsat_destroy_fn destroy,
                                    struct eqsat_error **error);

// As `eqsat_rules_add_custom`, with a condition that judges several matches in one call. That is for a host whose
// callbacks are costly to enter, such as an interpreter.
eqsat_status eqsat_rules_add_batched(struct eqsat_rules *rules,
                                     const char *name,
                                     const char *left,
                                     const char *right,
                                     const char *guard_text,
                                     eqsat_batch_condition_fn condition,
                                     eqsat_applier_fn applier,
                                     void *user,
                                     eqsat_destroy_fn destroy,
                                     struct eqsat_error **error);

// Makes an empty graph. Of the options it reads folding, proofs, "theory", both analyses and the assumptions.
eqsat_status eqsat_egraph_new(const struct eqsat_options *options,
                              struct eqsat_egraph **egraph,
                              struct eqsat_error **error);

// Makes an independent copy, in which all ids mean the same. It shares the analysis and its values.
eqsat_status eqsat_egraph_copy(struct eqsat_egraph *egraph, struct eqsat_egraph **copy, struct eqsat_error **error);

// Frees a graph. While a call is using it, this does nothing and returns `EQSAT_ERROR_BUSY`.
eqsat_status eqsat_egraph_free(struct eqsat_egraph *egraph);

// Adds the term that an s-expression spells, and gives its class. Bad text adds nothing.
eqsat_status eqsat_egraph_add_expr(struct eqsat_egraph *egraph,
                                   const char *text,
                                   eqsat_id *id,
                                   struct eqsat_error **error);

// Adds every node of a list of terms, and writes the class of each item to the caller's array `ids`. If an item
// is an error, the call fails with it and adds nothing.
eqsat_status eqsat_egraph_add_terms(struct eqsat_egraph *egraph,
                                    const struct eqsat_terms *terms,
                                    eqsat_id *ids,
                                    struct eqsat_error **error);

// Adds one node over classes of the graph, and gives its class.
eqsat_status eqsat_egraph_add_node(struct eqsat_egraph *egraph,
                                   eqsat_op_kind kind,
                                   const char *op,
                                   const eqsat_id *children,
                                   size_t arity,
                                   eqsat_id *id,
                                   struct eqsat_error **error);

// Adds a pattern with the class `values[i]` in place of each `variables[i]`, such as "?x", and gives its class.
// An applier can pass on the arrays that it was given.
eqsat_status eqsat_egraph_add_pattern(struct eqsat_egraph *egraph,
                                      const char *pattern,
                                      const char *const *variables,
                                      const eqsat_id *values,
                                      size_t count,
                                      eqsat_id *id,
                                      struct eqsat_error **error);

// Asserts that two classes are equal, and says whether they were apart. Proofs call this step `reason`, which
// may be NULL.
eqsat_status eqsat_egraph_union(struct eqsat_egraph *egraph,
                                eqsat_id a,
                                eqsat_id b,
                                const char *reason,
                                bool *merged,
                                struct eqsat_error **error);

// Assumes a condition such as "(> x 0)" for good. One that contradicts what the graph knows is an error, but
// stays in the graph.
eqsat_status eqsat_egraph_assume(struct eqsat_egraph *egraph, const char *condition, struct eqsat_error **error);

// The status that the failed call returned. NULL gives `EQSAT_OK`.
eqsat_status eqsat_error_kind(const struct eqsat_error *error);

// What went wrong, after `file:line:column: ` as far as that is known. NULL gives "".
const char *eqsat_error_message(const struct eqsat_error *error);

// Says whether the error has a place in a text, and if so gives it. `line` and `column` count from 1, the
// column in characters; `offset` counts bytes from 0.
bool eqsat_error_position(const struct eqsat_error *error, size_t *line, size_t *column, size_t *offset);

// Frees an error.
void eqsat_error_free(struct eqsat_error *error);

// Gives the reason why the running callback fails, which then ends the message of the call's error. It returns
// `EQSAT_ERROR_CALLBACK`, for the callback to return. With NULL, or outside a callback, it does nothing else.
eqsat_status eqsat_callback_fail(const char *message);

// The graph for Graphviz, with classes as clusters and the cheapest terms of `roots` marked. A graph of more than
// `max_nodes` is cut down to the part near the roots, and says so; 0 lifts that limit.
eqsat_status eqsat_egraph_to_dot(struct eqsat_egraph *egraph,
                                 const eqsat_id *roots,
                                 size_t count,
                                 const struct eqsat_cost *cost,
                                 size_t max_nodes,
                                 char **dot,
                                 struct eqsat_error **error);

// The whole graph as egraph-serialize JSON, with these roots and each node's own cost.
eqsat_status eqsat_egraph_to_json(struct eqsat_egraph *egraph,
                                  const eqsat_id *roots,
                                  size_t count,
                                  const struct eqsat_cost *cost,
                                  char **json,
                                  struct eqsat_error **error);

// Writes what `eqsat_egraph_to_json` gives to a file, which is replaced whole or not at all.
eqsat_status eqsat_egraph_save(struct eqsat_egraph *egraph,
                               const eqsat_id *roots,
                               size_t count,
                               const struct eqsat_cost *cost,
                               const char *path,
                               struct eqsat_error **error);

// Adds the nodes and equalities of egraph-serialize JSON to a graph. Bad text adds nothing. The optional `roots`
// gets the classes of its `count` roots, and the optional `cost` gets its node costs, for use with this graph.
eqsat_status eqsat_egraph_add_json(struct eqsat_egraph *egraph,
                                   const char *json,
                                   eqsat_id **roots,
                                   size_t *count,
                                   struct eqsat_cost **cost,
                                   struct eqsat_error **error);

// As `eqsat_egraph_add_json`, from a file.
eqsat_status eqsat_egraph_load(struct eqsat_egraph *egraph,
                               const char *path,
                               eqsat_id **roots,
                               size_t *count,
                               struct eqsat_cost **cost,
                               struct eqsat_error **error);

// The cheapest term of a class as an s-expression, and its cost. Fails with `EQSAT_ERROR_NOT_FOUND` if every term
// has a forbidden node. Each extraction costs the whole graph, so for many classes use `eqsat_egraph_extract_terms`.
eqsat_status eqsat_egraph_extract(struct eqsat_egraph *egraph,
                                  eqsat_id id,
                                  const struct eqsat_cost *cost,
                                  char **text,
                                  double *total,
                                  struct eqsat_error **error);

// The cheapest term of each of `roots`.
eqsat_status eqsat_egraph_extract_terms(struct eqsat_egraph *egraph,
                                        const eqsat_id *roots,
                                        size_t count,
                                        const struct eqsat_cost *cost,
                                        struct eqsat_terms **terms,
                                        struct eqsat_error **error);

// The `k` cheapest distinct terms of a class, or all if it has fewer; cheapest first.
eqsat_status eqsat_egraph_extract_cheapest(struct eqsat_egraph *egraph,
                                           eqsat_id id,
                                           size_t k,
                                           const struct eqsat_cost *cost,
                                           struct eqsat_terms **terms,
                                           struct eqsat_error **error);

// For each node of a class, the cheapest term with that node on top; cheapest first.
eqsat_status eqsat_egraph_extract_variants(struct eqsat_egraph *egraph,
                                           eqsat_id id,
                                           const struct eqsat_cost *cost,
                                           struct eqsat_terms **terms,
                                           struct eqsat_error **error);

// A term for each of `roots`, chosen by a fast heuristic so that they are cheap together. `total` pays once for
// each node, however often it occurs.
eqsat_status eqsat_egraph_extract_dag(struct eqsat_egraph *egraph,
                                      const eqsat_id *roots,
                                      size_t count,
                                      const struct eqsat_cost *cost,
                                      struct eqsat_terms **terms,
                                      double *total,
                                      struct eqsat_error **error);

// Improves on `eqsat_egraph_extract_dag` with an integer program, until the result is proved cheapest or the
// options' time limit or interrupt ends the search. It is never worse than the heuristic's.
eqsat_status eqsat_egraph_extract_ilp(struct eqsat_egraph *egraph,
                                      const eqsat_id *roots,
                                      size_t count,
                                      const struct eqsat_cost *cost,
                                      const struct eqsat_options *options,
                                      struct eqsat_terms **terms,
                                      double *total,
                                      eqsat_optimality *optimality,
                                      struct eqsat_error **error);

// Makes a flag that is not raised.
eqsat_status eqsat_interrupt_new(struct eqsat_interrupt **interrupt, struct eqsat_error **error);

// Makes a flag that `poll` can raise, for a host that handles its signals or events only when it has control. A
// call that watches the flag asks `poll` about every 10 ms, if it runs on the thread that made the flag. The flag
// also counts as raised while the optional `parent` is.
eqsat_status eqsat_interrupt_new_polled(const struct eqsat_interrupt *parent,
                                        eqsat_poll_fn poll,
                                        void *user,
                                        eqsat_destroy_fn destroy,
                                        struct eqsat_interrupt **interrupt,
                                        struct eqsat_error **error);

// Raises or lowers the flag, which stays as it is set. Any thread may call this, and so may a signal handler.
eqsat_status eqsat_interrupt_set(struct eqsat_interrupt *interrupt, bool raised, struct eqsat_error **error);

// Frees a flag. Options that have it keep its last state.
void eqsat_interrupt_free(struct eqsat_interrupt *interrupt);

// The `EQSAT_ABI_VERSION` of the library that was loaded. A binding checks it before any other call.
uint32_t eqsat_abi_version(void);

// The library's release, such as "0.1.0". The text is static.
const char *eqsat_version(void);

// Frees what a call wrote to a `char **` or `eqsat_id **` output.
void eqsat_free(void *buffer);

// Takes the items of `terms` as the outputs of one program, and makes that cheap to compute, with each shared part
// paid for once. Wherever all items have real values and the assumptions hold, the results have the same.
//
// `results` has an item for each of `terms`, and `eqsat_terms_arrays` gives their shared nodes in an order to
// compute them in. `text` is the same program as `(let* (...) (roots A B ...))` or, with the named
// option `emit`, as a function in C or Python. Every output is optional.
//
// It reads the options' assumptions, weights, rounds, threads, limits, interrupt and progress function, and the
// named options `keep-accuracy`, `emit`, `function` and `argument`. A limit or an interrupt is no error: it leaves
// the best program so far, and a `reason` other than `EQSAT_STOP_SATURATED`.
eqsat_status eqsat_optimize(const struct eqsat_terms *terms,
                            const struct eqsat_options *options,
                            struct eqsat_terms **results,
                            char **text,
                            double *cost_before,
                            double *cost_after,
                            eqsat_stop_reason *reason,
                            struct eqsat_error **error);

// Makes options that hold the defaults.
eqsat_status eqsat_options_new(struct eqsat_options **options, struct eqsat_error **error);

// Sets an option by the name and value that the command line gives it, such as "rounds" and "3". The manual lists
// them all. A switch is "on", "off" or "auto"; "until", "weight" and "forbid" add to what is there.
eqsat_status eqsat_options_set(struct eqsat_options *options,
                               const char *name,
                               const char *value,
                               struct eqsat_error **error);

// Makes the simplifier minimize `cost`, as it is now, in place of size. NULL removes it. The simplifier's graphs are
// its own, so a cost function gets NULL for the graph and `EQSAT_NO_ID` for each id, and all runs on one thread.
eqsat_status eqsat_options_set_cost(struct eqsat_options *options,
                                    const struct eqsat_cost *cost,
                                    struct eqsat_error **error);

// Limits the iterations of a run; 0 lifts the limit. The default is 30, and the simplifier chooses its own.
eqsat_status eqsat_options_set_iteration_limit(struct eqsat_options *options,
                                               size_t iterations,
                                               struct eqsat_error **error);

// Limits the nodes of a graph; 0 lifts the limit. The default is 100,000, and the simplifier chooses its own.
eqsat_status eqsat_options_set_node_limit(struct eqsat_options *options, size_t nodes, struct eqsat_error **error);

// Limits time; 0 or infinity lifts the limit. The default is 60 for a run, 10 for `eqsat_egraph_extract_ilp`, and
// no limit for the simplifier, where it counts for each graph.
eqsat_status eqsat_options_set_time_limit(struct eqsat_options *options,
                                          double seconds,
                                          struct eqsat_error **error);

// Limits the memory of a graph and its search; 0, the default, lifts the limit.
eqsat_status eqsat_options_set_memory_limit(struct eqsat_options *options,
                                            size_t bytes,
                                            struct eqsat_error **error);

// Sets the number of threads, with the caller's: 1 by default, 1,024 at most, and 0 for one a core. Results do not
// depend on it. The other threads end before each call does.
eqsat_status eqsat_options_set_threads(struct eqsat_options *options, size_t threads, struct eqsat_error **error);

// Chooses the scheduler. The default is backoff.
eqsat_status eqsat_options_set_scheduler(struct eqsat_options *options,
                                         eqsat_scheduler scheduler,
                                         struct eqsat_error **error);

// Makes backoff ban a rule for `ban_length` iterations when it has more than `match_limit` matches; both double
// with each ban. The defaults are 1,000 matches and 5 iterations, and a limit of 0 never bans. With `rule` NULL
// this holds for every rule without settings of its own. A run fails on a name that none of its rules has.
eqsat_status eqsat_options_set_backoff(struct eqsat_options *options,
                                       const char *rule,
                                       size_t match_limit,
                                       size_t ban_length,
                                       struct eqsat_error **error);

// Whether a new graph, or the simplifier, does arithmetic on constants. On by default.
eqsat_status eqsat_options_set_fold(struct eqsat_options *options, bool fold, struct eqsat_error **error);

// Whether a new graph records what it needs to give proofs. Off by default.
eqsat_status eqsat_options_set_proofs(struct eqsat_options *options, bool proofs, struct eqsat_error **error);

// Whether the simplifier puts a list into one graph. Its terms then share work, but none is assumed to have a
// value, so "(/ x x)" stays. Off by default.
eqsat_status eqsat_options_set_shared_graph(struct eqsat_options *options, bool shared, struct eqsat_error **error);

// Sets what a new graph, or the simplifier, assumes: conditions such as "(> x 0)" and "(<= 0 y 1)". Fails if they
// contradict each other.
eqsat_status eqsat_options_set_assumptions(struct eqsat_options *options,
                                           const char *const *conditions,
                                           size_t count,
                                           struct eqsat_error **error);

// Makes a run stop as soon as both classes of every pair are equal. `pairs` holds `2 * count` ids. With the
// option "until", each second id may be `EQSAT_NO_ID`, which stands for any of its terms.
eqsat_status eqsat_options_set_goals(struct eqsat_options *options,
                                     const eqsat_id *pairs,
                                     size_t count,
                                     struct eqsat_error **error);

// Makes runs, the simplifier and exact extraction stop while `interrupt` is raised. NULL removes it.
eqsat_status eqsat_options_set_interrupt(struct eqsat_options *options,
                                         const struct eqsat_interrupt *interrupt,
                                         struct eqsat_error **error);

// Sets the hook of a graph's runs. NULL removes it.
eqsat_status eqsat_options_set_hook(struct eqsat_options *options,
                                    eqsat_hook_fn hook,
                                    void *user,
                                    eqsat_destroy_fn destroy,
                                    struct eqsat_error **error);

// Sets the function that hears of the simplifier's progress. NULL removes it.
eqsat_status eqsat_options_set_progress(struct eqsat_options *options,
                                        eqsat_progress_fn progress,
                                        void *user,
                                        eqsat_destroy_fn destroy,
                                        struct eqsat_error **error);

// Gives new graphs an analysis of the host's, beside constants and ranges. `modify` and `release` may be NULL.
// After a callback fails the analysis rests, and the next run or `eqsat_egraph_data` shows it the whole graph anew.
eqsat_status eqsat_options_set_analysis(struct eqsat_options *options,
                                        eqsat_make_fn make,
                                        eqsat_join_fn join,
                                        eqsat_modify_fn modify,
                                        eqsat_release_fn release,
                                        void *user,
                                        eqsat_destroy_fn destroy,
                                        struct eqsat_error **error);

// Frees options.
void eqsat_options_free(struct eqsat_options *options);

// Proves that two s-expressions are equal, in a graph that was made with proofs on. Fails with
// `EQSAT_ERROR_NOT_FOUND` unless the graph represents both, in one class.
eqsat_status eqsat_egraph_explain(struct eqsat_egraph *egraph,
                                  const char *from,
                                  const char *to,
                                  struct eqsat_proof **proof,
                                  struct eqsat_error **error);

// As `eqsat_egraph_explain`, for two items of a list.
eqsat_status eqsat_egraph_explain_terms(struct eqsat_egraph *egraph,
                                        const struct eqsat_terms *terms,
                                        size_t from,
                                        size_t to,
                                        struct eqsat_proof **proof,
                                        struct eqsat_error **error);

// After an unsound run with proofs on: the rewrites that joined two different constants, one of which is false.
// Fails with `EQSAT_ERROR_NOT_FOUND` if no class has two.
eqsat_status eqsat_egraph_explain_conflict(struct eqsat_egraph *egraph,
                                           struct eqsat_proof **proof,
                                           struct eqsat_error **error);

// The proof that leads from the input to one of the results of `eqsat_simplify_terms`. Fails with
// `EQSAT_ERROR_INVALID_ARGUMENT` unless that call's options had proofs on.
eqsat_status eqsat_terms_proof(const struct eqsat_terms *results,
                               size_t index,
                               struct eqsat_proof **proof,
                               struct eqsat_error **error);

// The number of rewrites in the flat form, or `UINT64_MAX` if that is more.
eqsat_status eqsat_proof_length(const struct eqsat_proof *proof, uint64_t *rewrites, struct eqsat_error **error);

// Prints the flat form, with a line for each rewrite, or the `shared` form: a tree of lemmas that is never refused.
eqsat_status eqsat_proof_text(const struct eqsat_proof *proof,
                              bool shared,
                              char **text,
                              struct eqsat_error **error);

// The terms of the flat form: the first, and then the one after each rewrite.
eqsat_status eqsat_proof_terms(const struct eqsat_proof *proof,
                               struct eqsat_terms **terms,
                               struct eqsat_error **error);

// One rewrite of the flat form, from 0: what allows it, under which name, whether it is used from right to left,
// and where. `path` has `depth` items, each the child to go down to, from 0.
eqsat_status eqsat_proof_step(const struct eqsat_proof *proof,
                              size_t index,
                              eqsat_step_kind *kind,
                              const char **name,
                              bool *backward,
                              const size_t **path,
                              size_t *depth,
                              struct eqsat_error **error);

// Whether a rewrite of the flat form is claimed only where the proof's first term has a value.
eqsat_status eqsat_proof_step_needs_value(const struct eqsat_proof *proof,
                                          size_t index,
                                          bool *needs_value,
                                          struct eqsat_error **error);

// Replays a proof against rules, without the graph. The first step that does not hold fails with
// `EQSAT_ERROR_UNSOUND`. The optional `trusted` gets a line for each name that had to be taken on trust: assertions,
// and rules with a guard, a callback or several left sides, of which only the patterns are checked.
// Declared folds and `where` values are computed again, unless they ask for facts.
//
// A proof from the simplifier or the prover carries its assumptions. Its algebra is verified and never trusted, or
// fails with `EQSAT_ERROR_LIMIT` if that takes too much work. With built-in rules its guards are evaluated too.
eqsat_status eqsat_proof_check(const struct eqsat_proof *proof,
                               const struct eqsat_rules *rules,
                               char **trusted,
                               struct eqsat_error **error);

// Frees a proof.
void eqsat_proof_free(struct eqsat_proof *proof);

// Runs rules until the two items of `terms` are equal, and gives the rewrites that lead from the first to the
// second. Neither is assumed to have a value. With `egraph` NULL it works in a new graph, made from the options;
// otherwise in that one, which has proofs on. With built-in rules it also tries the simplifier, unless the option
// `algebra` is off. The options' goals and hook are not read.
//
// Without a proof it fails with `EQSAT_ERROR_NOT_FOUND`, `EQSAT_ERROR_INTERRUPTED` or `EQSAT_ERROR_UNSOUND`, whose
// message shows how two constants were joined. The optional `report` is written in these cases too.
eqsat_status eqsat_prove(struct eqsat_egraph *egraph,
                         const struct eqsat_terms *terms,
                         const struct eqsat_rules *rules,
                         const struct eqsat_options *options,
                         struct eqsat_proof **proof,
                         struct eqsat_report **report,
                         struct eqsat_error **error);

// The numbers of nodes and of classes, and the bytes of the graph's arrays. Asking for `bytes` alone takes
// constant time and runs no callback.
eqsat_status eqsat_egraph_size(struct eqsat_egraph *egraph,
                               size_t *nodes,
                               size_t *classes,
                               size_t *bytes,
                               struct eqsat_error **error);

// The canonical id of a class.
eqsat_status eqsat_egraph_find(struct eqsat_egraph *egraph,
                               eqsat_id id,
                               eqsat_id *canonical,
                               struct eqsat_error **error);

// Whether two ids name one class.
eqsat_status eqsat_egraph_equal(struct eqsat_egraph *egraph,
                                eqsat_id a,
                                eqsat_id b,
                                bool *equal,
                                struct eqsat_error **error);

// The class of an s-expression, or `EQSAT_NO_ID` if the graph does not represent it. Nothing is added.
eqsat_status eqsat_egraph_lookup_expr(struct eqsat_egraph *egraph,
                                      const char *text,
                                      eqsat_id *id,
                                      struct eqsat_error **error);

// As `eqsat_egraph_lookup_expr` for each item of a list, into the caller's array `ids`.
eqsat_status eqsat_egraph_lookup_terms(struct eqsat_egraph *egraph,
                                       const struct eqsat_terms *terms,
                                       eqsat_id *ids,
                                       struct eqsat_error **error);

// The constant that a class equals: a number such as "3/2", "TRUE" or "FALSE". It is NULL if none is known.
eqsat_status eqsat_egraph_constant(struct eqsat_egraph *egraph,
                                   eqsat_id id,
                                   char **constant,
                                   struct eqsat_error **error);

// What is known of a class's value: bounds that may be infinite, whether it is never zero, and whether there is a
// value wherever the assumptions hold. `low` is above `high` if there is never one.
eqsat_status eqsat_egraph_range(struct eqsat_egraph *egraph,
                                eqsat_id id,
                                double *low,
                                double *high,
                                bool *nonzero,
                                bool *defined,
                                struct eqsat_error **error);

// The value that the host's analysis has for a class. The graph may release it when it next changes.
eqsat_status eqsat_egraph_data(struct eqsat_egraph *egraph,
                               eqsat_id id,
                               eqsat_data *data,
                               struct eqsat_error **error);

// Copies the nodes of one class, or with `EQSAT_NO_ID` those of the whole graph, sorted by class.
eqsat_status eqsat_egraph_nodes(struct eqsat_egraph *egraph,
                                eqsat_id id,
                                struct eqsat_nodes **nodes,
                                struct eqsat_error **error);

// The nodes as flat arrays. Node `n` is in the class `classes[n]`; that and its children are canonical ids.
eqsat_status eqsat_nodes_arrays(const struct eqsat_nodes *nodes,
                                size_t *operator_count,
                                const eqsat_op_kind **kinds,
                                const char *const **texts,
                                size_t *node_count,
                                const uint32_t **operators,
                                const uint32_t **child_starts,
                                const eqsat_id **children,
                                const eqsat_id **classes,
                                struct eqsat_error **error);

// Frees a copy of nodes.
void eqsat_nodes_free(struct eqsat_nodes *nodes);

// The static name of a stop reason, such as "iter-limit", or NULL if there is no such reason.
const char *eqsat_stop_reason_name(eqsat_stop_reason reason);

// Why the run stopped. The description is the reason's name, and for an unsound run goes on to name the constants.
eqsat_status eqsat_report_stop(const struct eqsat_report *report,
                               eqsat_stop_reason *reason,
                               const char **description,
                               struct eqsat_error **error);

// The numbers of iterations and of rules, the graph's size at the end, and the time of the whole run.
eqsat_status eqsat_report_totals(const struct eqsat_report *report,
                                 size_t *iterations,
                                 size_t *rules,
                                 size_t *nodes,
                                 size_t *classes,
                                 double *seconds,
                                 struct eqsat_error **error);

// One iteration, from 0: the graph's size at its end, its matches, those that changed the graph, and its times.
eqsat_status eqsat_report_iteration(const struct eqsat_report *report,
                                    size_t iteration,
                                    size_t *nodes,
                                    size_t *classes,
                                    size_t *matches,
                                    size_t *applications,
                                    double *search_seconds,
                                    double *apply_seconds,
                                    double *rebuild_seconds,
                                    struct eqsat_error **error);

// One rule, from 0, summed over the `count` iterations that start at `first`: its matches, those that changed the
// graph, its bans and its time.
eqsat_status eqsat_report_rule(const struct eqsat_report *report,
                               size_t rule,
                               size_t first,
                               size_t count,
                               const char **name,
                               size_t *matches,
                               size_t *applications,
                               size_t *bans,
                               double *seconds,
                               struct eqsat_error **error);

// The names of the phases that had not begun when the run stopped, in order. They live as long as the report. Rules
// outside any phase go by the first of them, as in "(commute ...)".
eqsat_status eqsat_report_skipped_phases(const struct eqsat_report *report,
                                         const char *const **names,
                                         size_t *count,
                                         struct eqsat_error **error);

// The report as a table for people, with a row for each rule that matched.
eqsat_status eqsat_report_text(const struct eqsat_report *report, char **text, struct eqsat_error **error);

// Frees a report.
void eqsat_report_free(struct eqsat_report *report);

// Makes an empty list of rules. A call that fails to add to it adds nothing.
eqsat_status eqsat_rules_new(struct eqsat_rules **rules, struct eqsat_error **error);

// Adds one rule from the patterns of its sides. `guard_text`, such as "(!= ?a 0)", may be NULL.
eqsat_status eqsat_rules_add(struct eqsat_rules *rules,
                             const char *name,
                             const char *left,
                             const char *right,
                             const char *guard_text,
                             struct eqsat_error **error);

// Adds the rules of a text in the format of rule files: `name: LEFT => RIGHT if GUARD`.
eqsat_status eqsat_rules_add_text(struct eqsat_rules *rules, const char *text, struct eqsat_error **error);

// Adds the rules of a file, which may be UTF-8 or UTF-16.
eqsat_status eqsat_rules_add_file(struct eqsat_rules *rules, const char *path, struct eqsat_error **error);

// Adds groups of built-in rules, named between commas, as in "arithmetic,powers" or "default,fused". The error for
// an unknown name lists them all.
eqsat_status eqsat_rules_add_builtin(struct eqsat_rules *rules, const char *groups, struct eqsat_error **error);

// The number of rules, of which `<=>` gives two. This compiles them.
eqsat_status eqsat_rules_count(const struct eqsat_rules *rules, size_t *count, struct eqsat_error **error);

// A line for each thing in the rules that loads, but can never work as it was likely meant.
eqsat_status eqsat_rules_warnings(const struct eqsat_rules *rules, char **lines, struct eqsat_error **error);

// Frees a list of rules.
void eqsat_rules_free(struct eqsat_rules *rules);

// Applies rules until the graph is saturated or something stops it. Of the options it reads the limits, threads,
// scheduler, "prune", goals, interrupt and hook. However it ends, the graph can be extracted from and run further.
//
// The rules' declarations must be among those of the graph's theory. Otherwise the graph adopts theirs if that loses
// nothing, and else the call fails.
//
// Every stop is a success, and the optional `report` tells which. Only where `report` is NULL does an unsound run
// fail, with `EQSAT_ERROR_UNSOUND`, so that it cannot go unnoticed.
//
// By default, with nothing but built-in rules, a class that has a constant keeps only its leaves for listing, matching and
// extraction, as its other nodes would fill the graph. Lookups and proofs still find them.
eqsat_status eqsat_egraph_run(struct eqsat_egraph *egraph,
                              const struct eqsat_rules *rules,
                              const struct eqsat_options *options,
                              struct eqsat_report **report,
                              struct eqsat_error **error);

// As `eqsat_egraph_run`, but with the scheduler and bans of this handle's last run, which had the same rules.
// Iterations and time count from the start of this call. On a new graph or copy it is the same as a run.
eqsat_status eqsat_egraph_resume(struct eqsat_egraph *egraph,
                                 const struct eqsat_rules *rules,
                                 const struct eqsat_options *options,
                                 struct eqsat_report **report,
                                 struct eqsat_error **error);

// Finds up to `limit` matches of a pattern. With a limit of 0 it finds all, and more than 2^24 are an error.
//
// The pattern may have runs and operator variables, but only the variables that stand for one class are reported.
eqsat_status eqsat_egraph_search(struct eqsat_egraph *egraph,
                                 const char *pattern,
                                 size_t limit,
                                 struct eqsat_matches **matches,
                                 struct eqsat_error **error);

// The pattern's variables from left to right, and the matches. Match `m` is of the class `classes[m]`, and binds
// variable `v` to `values[m * variable_count + v]`.
eqsat_status eqsat_matches_arrays(const struct eqsat_matches *matches,
                                  size_t *variable_count,
                                  const char *const **variables,
                                  size_t *match_count,
                                  const eqsat_id **classes,
                                  const eqsat_id **values,
                                  struct eqsat_error **error);

// Frees matches.
void eqsat_matches_free(struct eqsat_matches *matches);

// Simplifies one expression, and prints the result in the same syntax. It never costs more than the input.
//
// With nothing but built-in rules, the result has the input's value wherever that is real and the assumptions hold.
// Rules with callbacks are refused. The options' proofs, goals, hook and host's analysis are not read.
eqsat_status eqsat_simplify(const char *text,
                            eqsat_syntax syntax,
                            const struct eqsat_rules *rules,
                            const struct eqsat_options *options,
                            char **result,
                            struct eqsat_error **error);

// As `eqsat_simplify`, for a list. `results` has an item for each of `terms`: its result, or its own error. With
// proofs on in the options, `eqsat_terms_proof` gives each result's proof.
eqsat_status eqsat_simplify_terms(const struct eqsat_terms *terms,
                                  const struct eqsat_rules *rules,
                                  const struct eqsat_options *options,
                                  struct eqsat_terms **results,
                                  struct eqsat_error **error);

// Simplifies each core of an FPCore text under its `:pre`. A core that is unsupported or fails is copied as it is,
// and the optional `notes` has a line that says where and why. `failures` counts those that failed.
eqsat_status eqsat_simplify_fpcore(const char *text,
                                   const struct eqsat_rules *rules,
                                   const struct eqsat_options *options,
                                   char **result,
                                   char **notes,
                                   size_t *failures,
                                   struct eqsat_error **error);

// Reads a list of texts. A bad one does not fail the call, but makes its item an error. A graph or rules with
// other numbers than the reals read the texts again, so for them "0xff" is fine, or "2.0" is not "2".
eqsat_status eqsat_terms_parse(const char *const *texts,
                               size_t count,
                               eqsat_syntax syntax,
                               struct eqsat_terms **terms,
                               struct eqsat_error **error);

// Makes a list from flat arrays, with an item for each of `roots`. A child is the number of an earlier node.
// `kinds` may be NULL, which means `EQSAT_OP_AUTO` throughout.
eqsat_status eqsat_terms_from_arrays(size_t operator_count,
                                     const eqsat_op_kind *kinds,
                                     const char *const *texts,
                                     size_t node_count,
                                     const uint32_t *operators,
                                     const uint32_t *child_starts,
                                     const uint32_t *children,
                                     size_t root_count,
                                     const uint32_t *roots,
                                     struct eqsat_terms **terms,
                                     struct eqsat_error **error);

// The number of items.
eqsat_status eqsat_terms_count(const struct eqsat_terms *terms, size_t *count, struct eqsat_error **error);

// The list as flat arrays, with children before their parents and each distinct subterm once. `roots` has each
// item's node, or `EQSAT_NO_ID` where the item is an error.
eqsat_status eqsat_terms_arrays(const struct eqsat_terms *terms,
                                size_t *operator_count,
                                const eqsat_op_kind **kinds,
                                const char *const **texts,
                                size_t *node_count,
                                const uint32_t **operators,
                                const uint32_t **child_starts,
                                const uint32_t **children,
                                const uint32_t **roots,
                                struct eqsat_error **error);

// Prints one item. In infix, an item that came from infix has the numerals and names of that text. A result of
// `eqsat_simplify_terms` also follows the options `decimals` and `digits`.
eqsat_status eqsat_terms_text(const struct eqsat_terms *terms,
                              size_t index,
                              eqsat_syntax syntax,
                              char **text,
                              struct eqsat_error **error);

// What one item costs as a tree: under the cost that it was extracted with, or else its number of nodes. With
// `cost` NULL, this is the cheapest way to get an item's error.
eqsat_status eqsat_terms_cost(const struct eqsat_terms *terms,
                              size_t index,
                              double *cost,
                              struct eqsat_error **error);

// For a result of `eqsat_simplify_terms`: why its last run stopped, the iterations of all its runs, and the nodes
// of its largest graph.
eqsat_status eqsat_terms_outcome(const struct eqsat_terms *terms,
                                 size_t index,
                                 eqsat_stop_reason *reason,
                                 size_t *iterations,
                                 size_t *nodes,
                                 struct eqsat_error **error);

// For a result of `eqsat_simplify_terms`: advice on its input, such as FPCore's name for `abs`. It is empty if there
// is none.
eqsat_status eqsat_terms_note(const struct eqsat_terms *terms,
                              size_t index,
                              char **note,
                              struct eqsat_error **error);

// Frees a list of terms.
void eqsat_terms_free(struct eqsat_terms *terms);

// The declarations of some rules, apart from a schedule, one on each line. As the option "theory", this text
// makes a graph for them.
eqsat_status eqsat_rules_theory(const struct eqsat_rules *rules, char **text, struct eqsat_error **error);

// As `eqsat_rules_theory`, for the theory that a graph was made with or has adopted from its rules.
eqsat_status eqsat_egraph_theory(struct eqsat_egraph *egraph, char **text, struct eqsat_error **error);

// The value of a declared fact for a class: a number such as "3", "true", "false", a name, a set such as "(set x y)"
// or a list such as "(list 2 3)". It is NULL if none is known. Fails with `EQSAT_ERROR_NOT_FOUND` if the graph's
// theory has no fact of that name.
eqsat_status eqsat_egraph_fact(struct eqsat_egraph *egraph,
                               eqsat_id id,
                               const char *name,
                               char **value,
                               struct eqsat_error **error);

// Leaves a class with only its leaves, if it has any, for listing, matching and extraction. Lookups and proofs still
// find its other nodes. With `EQSAT_NO_ID` it does so for every class that has a constant, which an applier or
// `modify` may not ask for.
eqsat_status eqsat_egraph_prune(struct eqsat_egraph *egraph,
                                eqsat_id id,
                                struct eqsat_error **error);

// Keeps one node from being listed, matched or extracted for good, and says whether the graph has it. A node that
// merges make equal to it is subsumed too, and saved graphs keep that. Lookups and proofs still find it.
eqsat_status eqsat_egraph_subsume(struct eqsat_egraph *egraph,
                                  eqsat_op_kind kind,
                                  const char *op,
                                  const eqsat_id *children,
                                  size_t arity,
                                  bool *found,
                                  struct eqsat_error **error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* EQSAT_H */
