//! The exported symbols.
//!
//! # Safety
//! All share one contract. A pointer is NULL or valid for what its name says, text ends with a NUL, a handle is
//! used by one thread at a time, and whatever is destroyed came from this library and is not used again.
#![allow(clippy::missing_safety_doc)]

use std::ffi::{c_char, c_void};
use std::ptr::null_mut;

use eqsat::Result;

use crate::boundary::{array, c_string, give, give_text, guard, null, term, text, with_graph, write_ids};
use crate::history::{NO_STOP_REASON, Settings};
use crate::rule_cache::{Rules, rules_for};
use crate::{Graph, Iteration};

/// In place of an id or a cost, after an error.
const NONE: u32 = u32::MAX;

const USUAL_RULE_BYTES: usize = 96;

/// A rule, with `?x` for variables.
#[repr(C)]
#[derive(Debug)]
pub struct Rule {
    /// The name that proofs give it.
    pub name: *const c_char,
    /// The pattern to find.
    pub left: *const c_char,
    /// The pattern that equals it.
    pub right: *const c_char,
}

/// Exports functions whose first parameter is a graph, each with its neutral result and its fallible body.
macro_rules! graph_calls {
    ($(
        $(#[$doc:meta])*
        fn $name:ident($graph:ident $(, $parameter:ident: $type:ty)*) -> $result:ty, else $neutral:expr => $body:expr;
    )*) => {$(
        $(#[$doc])*
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($graph: *mut Graph $(, $parameter: $type)*) -> $result {
            // SAFETY: the module's contract, which also covers the body's use of the other pointers.
            unsafe { with_graph(stringify!($name), $graph, $neutral, |$graph| $body) }
        }
    )*};
}

graph_calls! {
    /// A copy with the same ids, roots and proofs, that has not run.
    fn egraph_copy(graph) -> *mut Graph, else null_mut() => Ok(Box::into_raw(Box::new(graph.copy())));

    /// Adds a node, and returns its canonical class.
    fn egraph_add_node(graph, op: *const c_char, children: *const u32, count: u32) -> u32, else NONE =>
        Ok(graph.add_node(text("the operator", op)?, array("the array of children", children, count)?)?.into());

    /// Adds an s-expression as a root, and returns its canonical class.
    fn egraph_add_expr(graph, expr: *const c_char) -> u32, else NONE => {
        let root = graph.add_term(&term("the expression", expr)?)?.into();
        graph.add_root(root).map(|()| root)
    };

    /// Makes a class one whose cost each iteration records.
    fn egraph_add_root(graph, id: u32) -> (), else () => graph.add_root(id);

    /// 0 for saturation, 1 for the iteration limit, 2 for the node limit, 3 for unsoundness, and otherwise 4.
    fn egraph_get_stop_reason(graph) -> u32, else NO_STOP_REASON => Ok(graph.stop_reason());

    /// Whether two different constants were merged.
    fn egraph_is_unsound_detected(graph) -> bool, else false => Ok(graph.egraph().analysis.is_unsound);

    /// The cost of a root's best term after an iteration, or after the last sound one if that is earlier.
    fn egraph_get_cost(graph, root: u32, iteration: u32) -> u32, else NONE =>
        graph.best(root, iteration).map(|(terms, root)| terms.cost(root));

    /// The term whose cost [`egraph_get_cost`] gives.
    fn egraph_get_simplest(graph, root: u32, iteration: u32) -> *mut c_char, else null_mut() =>
        graph.best(root, iteration).and_then(|(terms, root)| give_text(&terms.term(root).to_text()?));

    /// The best term of each node of a class whose operator is not that of `original`, with spaces between.
    fn egraph_get_variants(graph, id: u32, original: *const c_char) -> *mut c_char, else null_mut() =>
        give_text(&graph.variants(id, &term("the original", original)?)?);

    /// How often the rules of a name changed the graph in its run.
    fn egraph_get_times_applied(graph, name: *const c_char) -> u32, else 0 => {
        let name = text("the rule's name", name)?;
        Ok(graph.history().map_or(0, |history| history.times_applied(name)).try_into().unwrap_or(u32::MAX))
    };

    /// The number of nodes at the start of the last iteration, or 0 before a run.
    fn egraph_get_size(graph) -> u32, else 0 =>
        Ok(graph.history().and_then(|history| history.iterations.last()).map_or(0, |last| last.nodes));

    /// The canonical id of a class.
    fn egraph_find(graph, id: u32) -> u32, else NONE => Ok(graph.find(id)?.into());

    /// The number of classes.
    fn egraph_size(graph) -> u32, else 0 => Ok(graph.egraph().class_count() as u32);

    /// Writes the canonical id of each class, ascending.
    fn egraph_get_eclasses(graph, ids: *mut u32) -> (), else () => write_ids(ids, graph.egraph().classes());

    /// The number of nodes in a class.
    fn egraph_eclass_size(graph, id: u32) -> u32, else 0 => Ok(graph.nodes(id)?.len() as u32);

    /// The number of children of a class's node.
    fn egraph_enode_size(graph, id: u32, index: u32) -> u32, else 0 =>
        Ok(graph.node(id, index)?.1);

    /// The operator of a class's node. Writes its canonical children.
    fn egraph_get_node(graph, id: u32, index: u32, children: *mut u32) -> *mut c_char, else null_mut() => {
        let node = graph.egraph().node(graph.node(id, index)?.0);
        write_ids(children, node.children.iter().copied())?;
        give_text(&node.op.text())
    };

    /// Each class's id and nodes, as in `((0 x)(1 1)(2(+ 0 1)))`.
    fn egraph_serialize(graph) -> *mut c_char, else null_mut() => give_text(&graph.serialize()?);

    /// Adds two s-expressions, and gives the proof that they are equal.
    fn egraph_get_proof(graph, from: *const c_char, to: *const c_char) -> *mut c_char, else null_mut() =>
        give_text(&graph.proof(&term("the first term", from)?, &term("the second term", to)?)?);
}

/// An empty graph, which records proofs.
#[unsafe(no_mangle)]
pub extern "C" fn egraph_create() -> *mut Graph {
    guard("egraph_create", null_mut(), || Ok(Box::into_raw(Box::new(Graph::new()))))
}

/// Frees a graph, on any thread. Takes NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn egraph_destroy(graph: *mut Graph) {
    guard("egraph_destroy", (), || {
        // SAFETY: by the module's contract this is a box that the library gave out.
        (!graph.is_null()).then(|| unsafe { Box::from_raw(graph) }.destroy());
        Ok(())
    });
}

/// Runs rules, unless this handle has run before, and prunes the graph. Returns the iterations, at least one,
/// and writes their number and what [`destroy_egraphiters`] frees. After an error in the graph or the rules
/// there is one iteration of zeros, and the graph has not run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn egraph_run(
    graph: *mut Graph,
    rules: *const *const Rule,
    rule_count: u32,
    iteration_count: *mut u32,
    allocation: *mut *mut c_void,
    iteration_limit: u32,
    node_limit: u32,
    simple_scheduler: u8,
) -> *const Iteration {
    let settings = Settings { iteration_limit, node_limit, simple_scheduler: simple_scheduler != 0 };
    // SAFETY: the module's contract.
    let (mut iteration_count, mut allocation) = unsafe { (iteration_count.as_mut(), allocation.as_mut()) };
    let (count, given) = guard("egraph_run", (0, null_mut()), || {
        if iteration_count.is_none() || allocation.is_none() {
            return Err(null("a place for the results"));
        }
        // SAFETY: the module's contract.
        let iterations = unsafe {
            with_graph("egraph_run", graph, Vec::new(), |graph| {
                Ok(graph.run(&read_rules(rules, rule_count)?, settings)?.to_vec())
            })
        };
        Ok((iterations.len().max(1) as u32, give(&iterations, Iteration::default())?))
    });
    iteration_count.iter_mut().for_each(|place| **place = count);
    allocation.iter_mut().for_each(|place| **place = given.cast());
    given
}

/// # Safety
/// The module's contract.
unsafe fn read_rules(rules: *const *const Rule, count: u32) -> Result<Rules> {
    let mut all_text = Vec::with_capacity(count.min(1024) as usize * USUAL_RULE_BYTES);
    // SAFETY: the caller's promise covers the array, each rule, and each of its strings.
    unsafe {
        for (index, rule) in array("the array of rules", rules, count)?.iter().enumerate() {
            let rule = rule.as_ref().ok_or_else(|| null(&format!("rule {index}")))?;
            for field in [rule.name, rule.left, rule.right] {
                let field = c_string(field).ok_or_else(|| null(&format!("a string of rule {index}")))?;
                all_text.extend_from_slice(field.to_bytes_with_nul());
            }
        }
    }
    rules_for(all_text)
}

/// Frees the iterations of a run. Takes NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn destroy_egraphiters(allocation: *mut c_void) {
    // SAFETY: by the module's contract this came from `give`.
    unsafe { libc::free(allocation) }
}

/// Frees a string that this library returned. Takes NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn destroy_string(string: *mut c_char) {
    // SAFETY: by the module's contract this came from `give`.
    unsafe { libc::free(string.cast()) }
}

/// The bytes of a string, without its NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn string_length(string: *const c_char) -> u32 {
    // SAFETY: the module's contract.
    let string = unsafe { c_string(string) };
    guard("string_length", 0, || {
        Ok(string.ok_or_else(|| null("the string"))?.count_bytes().try_into().unwrap_or(u32::MAX))
    })
}
