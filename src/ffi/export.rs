//! Graphs as JSON and as pictures.

use std::ffi::c_char;
use std::path::Path;

use eqsat_engine::Error;
use eqsat_engine::export::{self, DotOptions};
use eqsat_engine::extract::FlatGraph;

use super::access::write;
use super::cost::eqsat_cost;
use super::error::{Outcome, eqsat_error, eqsat_status};
use super::extract::read_costed;
use super::graph::{Access, eqsat_egraph, eqsat_id};
use super::guard::guard;
use super::pointers::{Buffer, Output, put, read_array, read_path, read_text};
use super::theory::numbers_of;
use crate::theory::Math;

unsafe fn flatten(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
) -> Outcome<FlatGraph<Math>> {
    read_costed(egraph, read_array(roots, count, "roots")?, cost, |graph, roots, model| {
        model.flatten(graph, roots)
    })
}

unsafe fn add_file(
    egraph: *mut eqsat_egraph,
    json: &str,
    source: Option<&Path>,
    roots: *mut *mut eqsat_id,
    count: *mut usize,
    cost: *mut *mut eqsat_cost,
) -> Outcome {
    let numbers = numbers_of(egraph)?;
    let place = |error| source.iter().map(|path| path.display().to_string()).fold(error, Error::in_source);
    let file = FlatGraph::from_json_with(json, |atom, arity| numbers.read(atom, arity)).map_err(place)?;
    let loaded = write(egraph, Access::Rebuild, |graph| file.add_to(graph))?;
    let ids: Vec<eqsat_id> = loaded.roots().iter().map(|&root| root.into()).collect();
    if let Some(output) = Output::optional(roots) {
        output.give_buffer(Buffer::new(&ids)?);
    }
    put(count, ids.len());
    if let Some(output) = Output::optional(cost) {
        output.give(eqsat_cost::of_file(file, loaded));
    }
    Ok(())
}

/// The graph for Graphviz, with classes as clusters and the cheapest terms of `roots` marked. A graph of more than
/// `max_nodes` is cut down to the part near the roots, and says so; 0 lifts that limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_to_dot(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
    max_nodes: usize,
    dot: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(dot, "dot")?;
        let flat = flatten(egraph, roots, count, cost)?;
        let marked = (count > 0).then(|| flat.extract_tree()).transpose()?;
        let mut options = DotOptions::default().with_max_nodes((max_nodes > 0).then_some(max_nodes));
        options.marked = marked.as_ref();
        output.give_buffer(Buffer::text(&flat.to_dot(&options)?)?);
        Ok(())
    })
}

/// The whole graph as egraph-serialize JSON, with these roots and each node's own cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_to_json(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
    json: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(json, "json")?;
        output.give_buffer(Buffer::text(&flatten(egraph, roots, count, cost)?.to_json()?)?);
        Ok(())
    })
}

/// Writes what `eqsat_egraph_to_json` gives to a file, which is replaced whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_save(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
    path: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let path = read_path(path)?;
        Ok(flatten(egraph, roots, count, cost)?.save(path)?)
    })
}

/// Adds the nodes and equalities of egraph-serialize JSON to a graph. Bad text adds nothing. The optional `roots`
/// gets the classes of its `count` roots, and the optional `cost` gets its node costs, for use with this graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_add_json(
    egraph: *mut eqsat_egraph,
    json: *const c_char,
    roots: *mut *mut eqsat_id,
    count: *mut usize,
    cost: *mut *mut eqsat_cost,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || add_file(egraph, read_text(json, "json")?, None, roots, count, cost))
}

/// As `eqsat_egraph_add_json`, from a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_load(
    egraph: *mut eqsat_egraph,
    path: *const c_char,
    roots: *mut *mut eqsat_id,
    count: *mut usize,
    cost: *mut *mut eqsat_cost,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let path = read_path(path)?;
        add_file(egraph, &export::read_text(path)?, Some(path), roots, count, cost)
    })
}
