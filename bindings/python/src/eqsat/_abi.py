"""The declarations of eqsat.h, without their prefix. A test holds them against the header."""

from __future__ import annotations

from collections.abc import Callable
from ctypes import (
    CFUNCTYPE,
    c_bool,
    c_char_p,
    c_double,
    c_int32,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
    py_object,
)
from ctypes import POINTER as P
from functools import partial
from typing import Any, NoReturn

from ._library import Library

COST_SIZE = 0
COST_DEPTH = 1
NO_ID = 4294967295
OK = 0
ERROR_SYNTAX = 1
ERROR_RULE = 2
ERROR_INVALID_ARGUMENT = 3
ERROR_LIMIT = 4
ERROR_NOT_FOUND = 5
ERROR_UNSOUND = 6
ERROR_CALLBACK = 7
ERROR_IO = 8
ERROR_OUT_OF_MEMORY = 9
ERROR_INTERRUPTED = 10
ERROR_BUSY = 11
ERROR_INTERNAL = 12
OPTIMALITY_PROVED = 0
OPTIMALITY_HEURISTIC = 1
OPTIMALITY_TOO_LARGE = 2
OPTIMALITY_SOLVER_FAILED = 3
OPTIMALITY_TIME_LIMIT = 4
OPTIMALITY_INTERRUPTED = 5
OP_AUTO = 0
OP_NUMBER = 1
OP_NAME = 2
OP_SYMBOL = 3
SCHEDULER_BACKOFF = 0
SCHEDULER_SIMPLE = 1
STEP_RULE = 0
STEP_FOLD = 1
STEP_ASSERTION = 2
STEP_ALGEBRA = 3
STEP_REORDER = 4
SYNTAX_SEXP = 0
SYNTAX_SHARED = 1
SYNTAX_INFIX = 2

Function = Callable[..., Any]

library = Library()
declared: dict[str, Function] = {}


def _declare(name: str, result: Any, *parameters: Any) -> Function:
    function = library.function(f"eqsat_{name}")
    function.restype, function.argtypes = result, parameters
    declared[f"eqsat_{name}"] = function
    return function


def _fallible(name: str, *parameters: Any) -> Function:
    """Declares a function that returns a status, and takes a place for an error after `parameters`."""
    return _declare(name, c_int32, *parameters, P(c_void_p))


def frameless_method(function: Function) -> Any:
    """Makes a method of a built-in function. It has no frame in which a signal handler could raise."""
    return property(partial(partial, function))


class Handle(c_void_p):
    """An owning pointer, NULL until a call fills it. As an argument it stays alive for the whole call."""

    #: What its callbacks get as `user`. The library only borrows that, so cycles can be collected.
    keeps: object = None

    def __init_subclass__(cls, free: str, status: Any = None) -> None:
        # An exception in a finalizer is dropped, so one with a frame could lose a Ctrl-C.
        cls.__del__ = frameless_method(_declare(free, status, c_void_p))  # type: ignore[attr-defined]

    def __reduce__(self) -> NoReturn:
        # ctypes would store the bare address, and the copy would free it a second time.
        raise TypeError("this object holds memory of the library's, so it does not pickle")


class Buffer(Handle, free="free"):
    """A `char *` or `eqsat_id *` that the library allocated."""


class Cost(Handle, free="cost_free"):
    """An `eqsat_cost *`."""


class EGraph(Handle, free="egraph_free", status=c_int32):
    """An `eqsat_egraph *`."""


class Interrupt(Handle, free="interrupt_free"):
    """An `eqsat_interrupt *`."""


class Matches(Handle, free="matches_free"):
    """An `eqsat_matches *`."""


class Nodes(Handle, free="nodes_free"):
    """An `eqsat_nodes *`."""


class Options(Handle, free="options_free"):
    """An `eqsat_options *`."""


class Proof(Handle, free="proof_free"):
    """An `eqsat_proof *`."""


class Report(Handle, free="report_free"):
    """An `eqsat_report *`."""


class Rules(Handle, free="rules_free"):
    """An `eqsat_rules *`."""


class Terms(Handle, free="terms_free"):
    """An `eqsat_terms *`."""


cost_fn = CFUNCTYPE(
    c_int32,
    py_object,
    c_void_p,
    c_uint32,
    c_uint32,
    c_char_p,
    P(c_uint32),
    P(c_double),
    c_size_t,
    P(c_double),
)
destroy_fn = CFUNCTYPE(None, py_object)
hook_fn = CFUNCTYPE(c_int32, py_object, c_void_p, c_size_t, P(c_bool))
poll_fn = CFUNCTYPE(c_int32, py_object)
progress_fn = CFUNCTYPE(c_int32, py_object, c_size_t, P(c_bool))
make_fn = CFUNCTYPE(
    c_int32, py_object, c_void_p, c_uint32, c_char_p, P(c_uint32), P(c_uint64), c_size_t, P(c_uint64)
)
join_fn = CFUNCTYPE(c_int32, py_object, c_uint64, c_uint64, P(c_uint64), P(c_bool))
modify_fn = CFUNCTYPE(c_int32, py_object, c_void_p, c_uint32, c_uint64)
release_fn = CFUNCTYPE(None, py_object, c_uint64)
condition_fn = CFUNCTYPE(
    c_int32, py_object, c_void_p, c_uint32, P(c_char_p), P(c_uint32), c_size_t, P(c_bool)
)
batch_condition_fn = CFUNCTYPE(
    c_int32, py_object, c_void_p, P(c_char_p), c_size_t, P(c_uint32), c_size_t, P(c_bool)
)
applier_fn = CFUNCTYPE(
    c_int32, py_object, c_void_p, c_uint32, P(c_char_p), P(c_uint32), c_size_t, P(c_uint32)
)

abi_version = _declare("abi_version", c_uint32)

callback_fail = _declare("callback_fail", c_int32, c_char_p)

cost_new = _fallible("cost_new", c_uint32, P(Cost))
cost_copy = _fallible("cost_copy", Cost, P(Cost))
cost_set_weight = _fallible("cost_set_weight", Cost, c_char_p, c_double)
cost_set_function = _fallible("cost_set_function", Cost, cost_fn, py_object, destroy_fn)

egraph_new = _fallible("egraph_new", Options, P(EGraph))
egraph_copy = _fallible("egraph_copy", EGraph, P(EGraph))
egraph_add_expr = _fallible("egraph_add_expr", EGraph, c_char_p, P(c_uint32))
egraph_add_terms = _fallible("egraph_add_terms", EGraph, Terms, P(c_uint32))
egraph_add_node = _fallible("egraph_add_node", EGraph, c_uint32, c_char_p, P(c_uint32), c_size_t, P(c_uint32))
egraph_add_pattern = _fallible(
    "egraph_add_pattern", EGraph, c_char_p, P(c_char_p), P(c_uint32), c_size_t, P(c_uint32)
)
egraph_union = _fallible("egraph_union", EGraph, c_uint32, c_uint32, c_char_p, P(c_bool))
egraph_assume = _fallible("egraph_assume", EGraph, c_char_p)
egraph_to_dot = _fallible("egraph_to_dot", EGraph, P(c_uint32), c_size_t, Cost, c_size_t, P(Buffer))
egraph_to_json = _fallible("egraph_to_json", EGraph, P(c_uint32), c_size_t, Cost, P(Buffer))
egraph_save = _fallible("egraph_save", EGraph, P(c_uint32), c_size_t, Cost, c_char_p)
egraph_add_json = _fallible("egraph_add_json", EGraph, c_char_p, P(Buffer), P(c_size_t), P(Cost))
egraph_load = _fallible("egraph_load", EGraph, c_char_p, P(Buffer), P(c_size_t), P(Cost))
egraph_extract = _fallible("egraph_extract", EGraph, c_uint32, Cost, P(Buffer), P(c_double))
egraph_extract_terms = _fallible("egraph_extract_terms", EGraph, P(c_uint32), c_size_t, Cost, P(Terms))
egraph_extract_cheapest = _fallible("egraph_extract_cheapest", EGraph, c_uint32, c_size_t, Cost, P(Terms))
egraph_extract_variants = _fallible("egraph_extract_variants", EGraph, c_uint32, Cost, P(Terms))
egraph_extract_dag = _fallible(
    "egraph_extract_dag", EGraph, P(c_uint32), c_size_t, Cost, P(Terms), P(c_double)
)
egraph_extract_ilp = _fallible(
    "egraph_extract_ilp", EGraph, P(c_uint32), c_size_t, Cost, Options, P(Terms), P(c_double), P(c_uint32)
)
egraph_explain = _fallible("egraph_explain", EGraph, c_char_p, c_char_p, P(Proof))
egraph_explain_terms = _fallible("egraph_explain_terms", EGraph, Terms, c_size_t, c_size_t, P(Proof))
egraph_explain_conflict = _fallible("egraph_explain_conflict", EGraph, P(Proof))
egraph_size = _fallible("egraph_size", EGraph, P(c_size_t), P(c_size_t), P(c_size_t))
egraph_find = _fallible("egraph_find", EGraph, c_uint32, P(c_uint32))
egraph_equal = _fallible("egraph_equal", EGraph, c_uint32, c_uint32, P(c_bool))
egraph_lookup_expr = _fallible("egraph_lookup_expr", EGraph, c_char_p, P(c_uint32))
egraph_lookup_terms = _fallible("egraph_lookup_terms", EGraph, Terms, P(c_uint32))
egraph_theory = _fallible("egraph_theory", EGraph, P(Buffer))
egraph_fact = _fallible("egraph_fact", EGraph, c_uint32, c_char_p, P(Buffer))
egraph_prune = _fallible("egraph_prune", EGraph, c_uint32)
egraph_subsume = _fallible("egraph_subsume", EGraph, c_uint32, c_char_p, P(c_uint32), c_size_t, P(c_bool))
egraph_constant = _fallible("egraph_constant", EGraph, c_uint32, P(Buffer))
egraph_range = _fallible("egraph_range", EGraph, c_uint32, P(c_double), P(c_double), P(c_bool), P(c_bool))
egraph_data = _fallible("egraph_data", EGraph, c_uint32, P(c_uint64))
egraph_nodes = _fallible("egraph_nodes", EGraph, c_uint32, P(Nodes))
egraph_run = _fallible("egraph_run", EGraph, Rules, Options, P(Report))
egraph_resume = _fallible("egraph_resume", EGraph, Rules, Options, P(Report))
egraph_search = _fallible("egraph_search", EGraph, c_char_p, c_size_t, P(Matches))

error_kind = _declare("error_kind", c_int32, c_void_p)
error_message = _declare("error_message", c_char_p, c_void_p)
error_position = _declare("error_position", c_bool, c_void_p, P(c_size_t), P(c_size_t), P(c_size_t))
error_free = _declare("error_free", None, c_void_p)

interrupt_new = _fallible("interrupt_new", P(Interrupt))
interrupt_new_polled = _fallible(
    "interrupt_new_polled", Interrupt, poll_fn, py_object, destroy_fn, P(Interrupt)
)
interrupt_set = _fallible("interrupt_set", Interrupt, c_bool)

matches_arrays = _fallible(
    "matches_arrays", Matches, P(c_size_t), P(P(c_char_p)), P(c_size_t), P(P(c_uint32)), P(P(c_uint32))
)

nodes_arrays = _fallible(
    "nodes_arrays",
    Nodes,
    P(c_size_t),
    P(P(c_uint32)),
    P(P(c_char_p)),
    P(c_size_t),
    P(P(c_uint32)),
    P(P(c_uint32)),
    P(P(c_uint32)),
    P(P(c_uint32)),
)

options_new = _fallible("options_new", P(Options))
options_copy = _fallible("options_copy", Options, P(Options))
options_set = _fallible("options_set", Options, c_char_p, c_char_p)
options_set_cost = _fallible("options_set_cost", Options, Cost)
options_set_iteration_limit = _fallible("options_set_iteration_limit", Options, c_size_t)
options_set_node_limit = _fallible("options_set_node_limit", Options, c_size_t)
options_set_time_limit = _fallible("options_set_time_limit", Options, c_double)
options_set_memory_limit = _fallible("options_set_memory_limit", Options, c_size_t)
options_set_threads = _fallible("options_set_threads", Options, c_size_t)
options_set_scheduler = _fallible("options_set_scheduler", Options, c_uint32)
options_set_backoff = _fallible("options_set_backoff", Options, c_char_p, c_size_t, c_size_t)
options_set_fold = _fallible("options_set_fold", Options, c_bool)
options_set_proofs = _fallible("options_set_proofs", Options, c_bool)
options_set_shared_graph = _fallible("options_set_shared_graph", Options, c_bool)
options_set_assumptions = _fallible("options_set_assumptions", Options, P(c_char_p), c_size_t)
options_set_goals = _fallible("options_set_goals", Options, P(c_uint32), c_size_t)
options_set_interrupt = _fallible("options_set_interrupt", Options, Interrupt)
options_set_hook = _fallible("options_set_hook", Options, hook_fn, py_object, destroy_fn)
options_set_progress = _fallible("options_set_progress", Options, progress_fn, py_object, destroy_fn)
options_set_analysis = _fallible(
    "options_set_analysis", Options, make_fn, join_fn, modify_fn, release_fn, py_object, destroy_fn
)

terms_proof = _fallible("terms_proof", Terms, c_size_t, P(Proof))
proof_length = _fallible("proof_length", Proof, P(c_uint64))
proof_text = _fallible("proof_text", Proof, c_bool, P(Buffer))
proof_terms = _fallible("proof_terms", Proof, P(Terms))
proof_step = _fallible(
    "proof_step", Proof, c_size_t, P(c_uint32), P(c_char_p), P(c_bool), P(P(c_size_t)), P(c_size_t)
)
proof_step_needs_value = _fallible("proof_step_needs_value", Proof, c_size_t, P(c_bool))
proof_check = _fallible("proof_check", Proof, Rules, P(Buffer))

prove = _fallible("prove", EGraph, Terms, Rules, Options, P(Proof), P(Report))

report_stop = _fallible("report_stop", Report, P(c_uint32), P(c_char_p))
report_totals = _fallible(
    "report_totals", Report, P(c_size_t), P(c_size_t), P(c_size_t), P(c_size_t), P(c_double)
)
report_iteration = _fallible(
    "report_iteration",
    Report,
    c_size_t,
    P(c_size_t),
    P(c_size_t),
    P(c_size_t),
    P(c_size_t),
    P(c_double),
    P(c_double),
    P(c_double),
)
report_rule = _fallible(
    "report_rule",
    Report,
    c_size_t,
    c_size_t,
    c_size_t,
    P(c_char_p),
    P(c_size_t),
    P(c_size_t),
    P(c_size_t),
    P(c_double),
)
report_skipped_phases = _fallible("report_skipped_phases", Report, P(P(c_char_p)), P(c_size_t))
report_text = _fallible("report_text", Report, P(Buffer))

rules_new = _fallible("rules_new", P(Rules))
rules_copy = _fallible("rules_copy", Rules, P(Rules))
rules_add = _fallible("rules_add", Rules, c_char_p, c_char_p, c_char_p, c_char_p)
_RULE_TEXTS = (Rules, c_char_p, c_char_p, c_char_p, c_char_p)
rules_add_custom = _fallible(
    "rules_add_custom", *_RULE_TEXTS, condition_fn, applier_fn, py_object, destroy_fn
)
rules_add_batched = _fallible(
    "rules_add_batched", *_RULE_TEXTS, batch_condition_fn, applier_fn, py_object, destroy_fn
)
rules_add_text = _fallible("rules_add_text", Rules, c_char_p)
rules_add_file = _fallible("rules_add_file", Rules, c_char_p)
rules_add_builtin = _fallible("rules_add_builtin", Rules, c_char_p)
rules_theory = _fallible("rules_theory", Rules, P(Buffer))
rules_warnings = _fallible("rules_warnings", Rules, P(Buffer))
rules_check = _fallible("rules_check", Rules, Options, P(Buffer), P(c_size_t))
rules_count = _fallible("rules_count", Rules, P(c_size_t))

simplify = _fallible("simplify", c_char_p, c_uint32, Rules, Options, P(Buffer))
simplify_terms = _fallible("simplify_terms", Terms, Rules, Options, P(Terms))
simplify_fpcore = _fallible("simplify_fpcore", c_char_p, Rules, Options, P(Buffer), P(Buffer), P(c_size_t))
optimize = _fallible("optimize", Terms, Options, P(Terms), P(Buffer), P(c_double), P(c_double), P(c_uint32))

stop_reason_name = _declare("stop_reason_name", c_char_p, c_uint32)

terms_parse = _fallible("terms_parse", P(c_char_p), c_size_t, c_uint32, P(Terms))
terms_from_arrays = _fallible(
    "terms_from_arrays",
    c_size_t,
    P(c_uint32),
    P(c_char_p),
    c_size_t,
    P(c_uint32),
    P(c_uint32),
    P(c_uint32),
    c_size_t,
    P(c_uint32),
    P(Terms),
)
terms_count = _fallible("terms_count", Terms, P(c_size_t))
terms_arrays = _fallible(
    "terms_arrays",
    Terms,
    P(c_size_t),
    P(P(c_uint32)),
    P(P(c_char_p)),
    P(c_size_t),
    P(P(c_uint32)),
    P(P(c_uint32)),
    P(P(c_uint32)),
    P(P(c_uint32)),
)
terms_text = _fallible("terms_text", Terms, c_size_t, c_uint32, P(Buffer))
terms_cost = _fallible("terms_cost", Terms, c_size_t, P(c_double))
terms_note = _fallible("terms_note", Terms, c_size_t, P(Buffer))
terms_outcome = _fallible("terms_outcome", Terms, c_size_t, P(c_uint32), P(c_size_t), P(c_size_t))

version = _declare("version", c_char_p)
