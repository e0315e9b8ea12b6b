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
