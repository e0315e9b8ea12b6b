//! Theories and their facts, and the calls that hide nodes as a theory's rules do.

use std::ffi::c_char;

use super::access::{read, read_class, write};
use super::error::{Outcome, eqsat_error, eqsat_status};
use super::graph::{Access, EQSAT_NO_ID, Graph, check_ids, eqsat_egraph, eqsat_id};
use super::guard::guard;
use super::handle::borrow;
use super::operator::{eqsat_op_kind, read_operator};
use super::pointers::{Buffer, Output, put, read_array, read_text};
use super::rule_list::eqsat_rules;
use crate::theory::{Numbers, prune_constants};

/// The domain in which text for a graph is read.
pub(super) unsafe fn numbers_of(egraph: *mut eqsat_egraph) -> Outcome<Numbers> {
    read(egraph, Access::Inspect, |_| Ok(()), |graph| Ok(graph.analysis.math.numbers()))
}

/// Changes a graph, which is rebuilt first unless an applier or `modify` is calling.
unsafe fn write_rebuilt<T>(
    egraph: *mut eqsat_egraph,
    body: impl FnOnce(&mut Graph) -> eqsat_engine::Result<T>,
) -> Outcome<T> {
    read(egraph, Access::Write, Graph::rebuild, |_| Ok(()))?;
    write(egraph, Access::Write, body)
}

/// The declarations of some rules, apart from a schedule, one on each line. As the option "theory", this text
/// makes a graph for them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_theory(
    rules: *const eqsat_rules,
    text: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(text, "text")?;
        output.give_buffer(Buffer::text(&borrow(rules)?.0.current().theory().to_string())?);
        Ok(())
    })
}

/// As `eqsat_rules_theory`, for the theory that a graph was made with or has adopted from its rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_theory(
    egraph: *mut eqsat_egraph,
    text: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(text, "text")?;
        let print = |graph: &Graph| Buffer::text(&graph.analysis.math.theory().to_string());
        output.give_buffer(read(egraph, Access::Inspect, |_| Ok(()), print)?);
        Ok(())
    })
}

/// The value of a declared fact for a class: a number such as "3", "true", "false", a name, a set such as "(set x y)"
/// or a list such as "(list 2 3)". It is NULL if none is known. Fails with `EQSAT_ERROR_NOT_FOUND` if the graph's
/// theory has no fact of that name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_fact(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    name: *const c_char,
    value: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, name) = (Output::required(value, "value")?, read_text(name, "name")?);
        output.give_buffer(read_class(egraph, id, Graph::rebuild, |graph, id| {
            graph.fact(name, id)?.map_or(Ok(Buffer::null()), |value| Buffer::text(&value.to_string()))
        })?);
        Ok(())
    })
}

/// Leaves a class with only its leaves, if it has any, for listing, matching and extraction. Lookups and proofs still
/// find its other nodes. With `EQSAT_NO_ID` it does so for every class that has a constant, which an applier or
/// `modify` may not ask for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_prune(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || match id {
        EQSAT_NO_ID => {
            write(egraph, Access::Rebuild, |graph| graph.rebuild().map(|()| prune_constants(graph)))
        }
        _ => write_rebuilt(egraph, |graph| graph.prune_to_leaves(graph.id(id)?).map(drop)),
    })
}

/// Keeps one node from being listed, matched or extracted for good, and says whether the graph has it. A node that
/// merges make equal to it is subsumed too, and saved graphs keep that. Lookups and proofs still find it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_subsume(
    egraph: *mut eqsat_egraph,
    kind: eqsat_op_kind,
    op: *const c_char,
    children: *const eqsat_id,
    arity: usize,
    found: *mut bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (op, children) = (read_text(op, "op")?, read_array(children, arity, "children")?);
        let subsume = |graph: &mut Graph| {
            let op = read_operator(kind, op, arity, graph.analysis.math.numbers())?;
            graph.subsume(&op, &check_ids(graph, children)?)
        };
        put(found, write_rebuilt(egraph, subsume)?);
        Ok(())
    })
}
