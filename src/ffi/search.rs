//! Searching a graph for a pattern.

use std::ffi::c_char;

use eqsat_engine::Symbol;

use super::access::{read, rebuild_nodes};
use super::error::{eqsat_error, eqsat_status};
use super::graph::{Access, Graph, eqsat_egraph, eqsat_id};
use super::guard::guard;
use super::handle::{borrow, free, handle_type};
use super::pointers::{Output, TextArray, put, read_text};

/// The matches of one pattern.
pub struct eqsat_matches {
    variables: TextArray,
    classes: Vec<eqsat_id>,
    values: Vec<eqsat_id>,
}
handle_type!(eqsat_matches, 4);

/// Finds up to `limit` matches of a pattern. With a limit of 0 it finds all, and more than 2^24 are an error.
///
/// The pattern may have runs and operator variables, but only the variables that stand for one class are reported.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_search(
    egraph: *mut eqsat_egraph,
    pattern: *const c_char,
    limit: usize,
    matches: *mut *mut eqsat_matches,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(matches, "matches")?;
        let text = read_text(pattern, "pattern")?;
        let pattern = read(egraph, Access::Inspect, |_| Ok(()), |graph| graph.parse_pattern(text))?;
        let search = |graph: &Graph| graph.search_without_rebuilding(&pattern, (limit > 0).then_some(limit));
        let found = read(egraph, Access::Read, rebuild_nodes, search)?;
        let (mut classes, mut values) = (Vec::new(), Vec::new());
        classes.try_reserve_exact(found.len())?;
        values.try_reserve_exact(found.len() * found.variables().len())?;
        for one in found.iter() {
            classes.push(one.class().into());
            values.extend(one.values().iter().map(|&value| u32::from(value)));
        }
        let variables = found.variables().iter().map(Symbol::as_str).collect();
        output.give(eqsat_matches { variables, classes, values });
        Ok(())
    })
}

/// The pattern's variables from left to right, and the matches. Match `m` is of the class `classes[m]`, and binds
/// variable `v` to `values[m * variable_count + v]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_matches_arrays(
    matches: *const eqsat_matches,
    variable_count: *mut usize,
    variables: *mut *const *const c_char,
    match_count: *mut usize,
    classes: *mut *const eqsat_id,
    values: *mut *const eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let matches = borrow(matches)?;
        put(variable_count, matches.variables.pointers().len());
        put(variables, matches.variables.pointers().as_ptr());
        put(match_count, matches.classes.len());
        put(classes, matches.classes.as_ptr());
        put(values, matches.values.as_ptr());
        Ok(())
    })
}

/// Frees matches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_matches_free(matches: *mut eqsat_matches) {
    free(matches);
}
