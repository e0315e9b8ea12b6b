//! Reading a graph.

use std::ffi::c_char;

use eqsat_engine::{Id, Result};

use super::access::{Refresh, read, read_class, rebuild_nodes};
use super::analysis::{catch_up, host_data};
use super::arrays::NodeArrays;
use super::error::{Outcome, eqsat_error, eqsat_status};
use super::graph::{Access, EQSAT_NO_ID, Graph, eqsat_data, eqsat_egraph, eqsat_id};
use super::guard::guard;
use super::handle::{borrow, free, handle_type};
use super::operator::eqsat_op_kind;
use super::pointers::{Buffer, Output, put, put_all, read_text};
use super::term_list::eqsat_terms;
use super::theory::numbers_of;

/// A copy of a graph's nodes in flat arrays.
pub struct eqsat_nodes {
    arrays: NodeArrays,
    classes: Vec<eqsat_id>,
}
handle_type!(eqsat_nodes, 3);

unsafe fn inspect<T>(egraph: *mut eqsat_egraph, body: impl FnOnce(&Graph) -> Result<T>) -> Outcome<T> {
    read(egraph, Access::Inspect, rebuild_nodes, body)
}

fn id_or_none(class: Option<Id>) -> eqsat_id {
    class.map_or(EQSAT_NO_ID, Into::into)
}

/// The numbers of nodes and of classes, and the bytes of the graph's arrays. Asking for `bytes` alone takes
/// constant time and runs no callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_size(
    egraph: *mut eqsat_egraph,
    nodes: *mut usize,
    classes: *mut usize,
    bytes: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let refresh: Refresh = if nodes.is_null() && classes.is_null() { |_| Ok(()) } else { rebuild_nodes };
        let measure = |graph: &Graph| Ok((graph.node_count(), graph.class_count(), graph.memory_bytes()));
        let size = read(egraph, Access::Inspect, refresh, measure)?;
        put(nodes, size.0);
        put(classes, size.1);
        put(bytes, size.2);
        Ok(())
    })
}

/// The canonical id of a class.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_find(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    canonical: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(canonical, inspect(egraph, |graph| Ok(graph.find(graph.id(id)?)))?.into());
        Ok(())
    })
}

/// Whether two ids name one class.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_equal(
    egraph: *mut eqsat_egraph,
    a: eqsat_id,
    b: eqsat_id,
    equal: *mut bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(equal, inspect(egraph, |graph| Ok(graph.are_equal(graph.id(a)?, graph.id(b)?)))?);
        Ok(())
    })
}

/// The class of an s-expression, or `EQSAT_NO_ID` if the graph does not represent it. Nothing is added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_lookup_expr(
    egraph: *mut eqsat_egraph,
    text: *const c_char,
    id: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let term = numbers_of(egraph)?.parse(read_text(text, "text")?)?;
        put(id, id_or_none(inspect(egraph, |graph| Ok(graph.lookup_term(&term)))?));
        Ok(())
    })
}

/// As `eqsat_egraph_lookup_expr` for each item of a list, into the caller's array `ids`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_lookup_terms(
    egraph: *mut eqsat_egraph,
    terms: *const eqsat_terms,
    ids: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let terms = borrow(terms)?.list().in_numbers(numbers_of(egraph)?)?;
        let classes = inspect(egraph, |graph| {
            if !graph.signature().is_empty() {
                return Ok(terms.whole_terms()?.iter().map(|term| graph.lookup_term(term)).collect());
            }
            terms.fold(|op, children: &[Option<Id>]| {
                Ok(children
                    .iter()
                    .copied()
                    .collect::<Option<Vec<_>>>()
                    .and_then(|found| graph.lookup(op, &found)))
            })
        })?;
        put_all(ids, &classes.into_iter().map(id_or_none).collect::<Vec<_>>());
        Ok(())
    })
}

/// The constant that a class equals: a number such as "3/2", "TRUE" or "FALSE". It is NULL if none is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_constant(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    constant: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(constant, "constant")?;
        output.give_buffer(read_class(egraph, id, Graph::rebuild, |graph, id| {
            graph
                .data(id)
                .facts()
                .constant()
                .map_or(Ok(Buffer::null()), |value| Buffer::text(&value.to_string()))
        })?);
        Ok(())
    })
}

/// What is known of a class's value: bounds that may be infinite, whether it is never zero, and whether there is a
/// value wherever the assumptions hold. `low` is above `high` if there is never one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_range(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    low: *mut f64,
    high: *mut f64,
    nonzero: *mut bool,
    defined: *mut bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let facts = read_class(egraph, id, Graph::rebuild, |graph, id| Ok(graph.data(id).facts().clone()))?;
        put(low, facts.range().low());
        put(high, facts.range().high());
        put(nonzero, facts.range().is_nonzero());
        put(defined, facts.is_defined());
        Ok(())
    })
}

/// The value that the host's analysis has for a class. The graph may release it when it next changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_data(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    data: *mut eqsat_data,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(data, read_class(egraph, id, |graph| graph.rebuild().and_then(|()| catch_up(graph)), host_data)?);
        Ok(())
    })
}

/// Copies the nodes of one class, or with `EQSAT_NO_ID` those of the whole graph, sorted by class.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_nodes(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    nodes: *mut *mut eqsat_nodes,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(nodes, "nodes")?;
        output.give(inspect(egraph, |graph| {
            let mut listed = Vec::new();
            if id == EQSAT_NO_ID {
                listed.try_reserve_exact(graph.node_count())?;
                listed.extend(graph.all_nodes().map(|node| (node.class, node.id)));
            } else {
                listed.extend(graph.nodes(graph.id(id)?).map(|node| (node.class, node.id)));
            }
            listed.sort_unstable();
            let rows = listed.iter().map(|&(_, node)| {
                let node = graph.node(node);
                (node.op, node.children.iter().map(|&child| graph.find(child).into()))
            });
            let mut classes = Vec::new();
            classes.try_reserve_exact(listed.len())?;
            classes.extend(listed.iter().map(|&(class, _)| eqsat_id::from(class)));
            Ok(eqsat_nodes { arrays: NodeArrays::new(rows)?, classes })
        })?);
        Ok(())
    })
}

/// The nodes as flat arrays. Node `n` is in the class `classes[n]`; that and its children are canonical ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_nodes_arrays(
    nodes: *const eqsat_nodes,
    operator_count: *mut usize,
    kinds: *mut *const eqsat_op_kind,
    texts: *mut *const *const c_char,
    node_count: *mut usize,
    operators: *mut *const u32,
    child_starts: *mut *const u32,
    children: *mut *const eqsat_id,
    classes: *mut *const eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let nodes = borrow(nodes)?;
        nodes.arrays.put_operators(operator_count, kinds, texts);
        nodes.arrays.put_nodes(node_count, operators, child_starts, children);
        put(classes, nodes.classes.as_ptr());
        Ok(())
    })
}

/// Frees a copy of nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_nodes_free(nodes: *mut eqsat_nodes) {
    free(nodes);
}
