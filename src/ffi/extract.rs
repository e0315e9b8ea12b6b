//! Extraction.

use std::ffi::c_char;

use eqsat_engine::extract::{Extraction, FlatGraph, Optimality, k_cheapest, variants};
use eqsat_engine::{Id, Result};

use super::access::{read, rebuild_nodes};
use super::cost::{CostModel, cost_model, eqsat_cost};
use super::error::{Outcome, eqsat_error, eqsat_status, invalid};
use super::graph::{Access, Graph, check_ids, eqsat_egraph, eqsat_id};
use super::guard::guard;
use super::pointers::{Buffer, Output, put, read_array};
use super::settings::{eqsat_options, settings};
use super::term_list::{Item, TermList, eqsat_terms};
use crate::theory::Math;

/// One of `EQSAT_OPTIMALITY_*`: whether a result is known to be cheapest, and if not, why not.
pub type eqsat_optimality = u32;

/// Nothing is cheaper.
pub const EQSAT_OPTIMALITY_PROVED: eqsat_optimality = 0;
/// No proof was attempted.
pub const EQSAT_OPTIMALITY_HEURISTIC: eqsat_optimality = 1;
/// Part of the graph is too large for the solver.
pub const EQSAT_OPTIMALITY_TOO_LARGE: eqsat_optimality = 2;
/// The solver gave up, or the costs overflow.
pub const EQSAT_OPTIMALITY_SOLVER_FAILED: eqsat_optimality = 3;
/// The time ran out.
pub const EQSAT_OPTIMALITY_TIME_LIMIT: eqsat_optimality = 4;
/// The interrupt was raised.
pub const EQSAT_OPTIMALITY_INTERRUPTED: eqsat_optimality = 5;

/// Reads a graph with some of its classes and a cost.
pub(super) unsafe fn read_costed<T>(
    egraph: *mut eqsat_egraph,
    roots: &[eqsat_id],
    cost: *const eqsat_cost,
    body: impl FnOnce(&Graph, &[Id], &CostModel) -> Result<T>,
) -> Outcome<T> {
    let model = cost_model(cost)?;
    let refresh = if model.calls_back() { Graph::rebuild } else { rebuild_nodes };
    read(egraph, Access::Read, refresh, |graph| body(graph, &check_ids(graph, roots)?, &model))
}

/// The terms of a sharing-aware extraction, each with its cost as a tree.
fn shared_terms(flat: &FlatGraph<Math>, extraction: &Extraction<Math>) -> Result<TermList> {
    let mut tree_costs = vec![0.0; flat.class_count()];
    for node in extraction.chosen_nodes().iter().map(|&node| node as usize) {
        let children =
            &flat.children()[flat.child_starts()[node] as usize..flat.child_starts()[node + 1] as usize];
        let below: f64 = children.iter().map(|&child| tree_costs[child as usize]).sum();
        tree_costs[flat.node_classes()[node] as usize] =
            (flat.node_costs()[node] + below).clamp(f64::MIN, f64::MAX);
    }
    let mut list = TermList::default();
    for (op, children) in extraction.nodes() {
        list.nodes.push(op.clone(), children)?;
    }
    for (&root, &class) in extraction.roots().iter().zip(flat.roots()) {
        list.items.push(Ok(Item { root, cost: Some(tree_costs[class as usize]), ..Item::default() }));
    }
    Ok(list)
}

unsafe fn extract_shared(
    egraph: *mut eqsat_egraph,
    roots: &[eqsat_id],
    cost: *const eqsat_cost,
    (terms, total): (*mut *mut eqsat_terms, *mut f64),
    extract: impl FnOnce(&FlatGraph<Math>) -> Result<Extraction<Math>>,
) -> Outcome<Optimality> {
    let output = Output::required(terms, "terms")?;
    let flat = read_costed(egraph, roots, cost, |graph, roots, model| {
        if model.is_depth() {
            return Err(invalid(
                "sharing-aware extraction adds up the costs of nodes, so it cannot minimise depth",
            ));
        }
        model.flatten(graph, roots)
    })?;
    let extraction = extract(&flat)?;
    output.give(shared_terms(&flat, &extraction)?.into());
    put(total, extraction.dag_cost());
    Ok(extraction.optimality())
}

/// The cheapest term of a class as an s-expression, and its cost. Fails with `EQSAT_ERROR_NOT_FOUND` if every term
/// has a forbidden node. Each extraction costs the whole graph, so for many classes use `eqsat_egraph_extract_terms`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_extract(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    cost: *const eqsat_cost,
    text: *mut *mut c_char,
    total: *mut f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(text, "text")?;
        let (best, least) = read_costed(egraph, &[id], cost, |graph, roots, model| {
            let extractor = model.extractor(graph)?;
            Ok((extractor.term(roots[0])?, *extractor.cost(roots[0])?))
        })?;
        output.give_buffer(Buffer::text(&best.to_text()?)?);
        put(total, least);
        Ok(())
    })
}

/// The cheapest term of each of `roots`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_extract_terms(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
    terms: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(terms, "terms")?;
        let list = read_costed(egraph, read_array(roots, count, "roots")?, cost, |graph, roots, model| {
            let extractor = model.extractor(graph)?;
            TermList::from_costed(
                roots.iter().map(|&root| Ok((*extractor.cost(root)?, extractor.term(root)?))),
            )
        })?;
        output.give(list.into());
        Ok(())
    })
}

/// The `k` cheapest distinct terms of a class, or all if it has fewer; cheapest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_extract_cheapest(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    k: usize,
    cost: *const eqsat_cost,
    terms: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(terms, "terms")?;
        let found = read_costed(egraph, &[id], cost, |graph, roots, model| {
            k_cheapest(graph, model.pricer(graph), roots[0], k)
        })?;
        output.give(TermList::from_costed(found.into_iter().map(Ok))?.into());
        Ok(())
    })
}

/// For each node of a class, the cheapest term with that node on top; cheapest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_extract_variants(
    egraph: *mut eqsat_egraph,
    id: eqsat_id,
    cost: *const eqsat_cost,
    terms: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(terms, "terms")?;
        let found = read_costed(egraph, &[id], cost, |graph, roots, model| {
            variants(graph, model.pricer(graph), roots[0])
        })?;
        output.give(TermList::from_costed(found.into_iter().map(Ok))?.into());
        Ok(())
    })
}

/// A term for each of `roots`, chosen by a fast heuristic so that they are cheap together. `total` pays once for
/// each node, however often it occurs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_extract_dag(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
    terms: *mut *mut eqsat_terms,
    total: *mut f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        extract_shared(
            egraph,
            read_array(roots, count, "roots")?,
            cost,
            (terms, total),
            FlatGraph::extract_dag,
        )
        .map(drop)
    })
}

/// Improves on `eqsat_egraph_extract_dag` with an integer program, until the result is proved cheapest or the
/// options' time limit or interrupt ends the search. It is never worse than the heuristic's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_extract_ilp(
    egraph: *mut eqsat_egraph,
    roots: *const eqsat_id,
    count: usize,
    cost: *const eqsat_cost,
    options: *const eqsat_options,
    terms: *mut *mut eqsat_terms,
    total: *mut f64,
    optimality: *mut eqsat_optimality,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (roots, options) = (read_array(roots, count, "roots")?, settings(options)?.ilp_options());
        #[deny(clippy::wildcard_enum_match_arm)]
        let code =
            match extract_shared(egraph, roots, cost, (terms, total), |flat| flat.extract_ilp(&options))? {
                Optimality::Proved => EQSAT_OPTIMALITY_PROVED,
                Optimality::Heuristic => EQSAT_OPTIMALITY_HEURISTIC,
                Optimality::TooLarge => EQSAT_OPTIMALITY_TOO_LARGE,
                Optimality::SolverFailed => EQSAT_OPTIMALITY_SOLVER_FAILED,
                Optimality::TimeLimit => EQSAT_OPTIMALITY_TIME_LIMIT,
                Optimality::Interrupted => EQSAT_OPTIMALITY_INTERRUPTED,
                _ => unreachable!("clippy refuses a variant that has no arm"),
            };
        put(optimality, code);
        Ok(())
    })
}
