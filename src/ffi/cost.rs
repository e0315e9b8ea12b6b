//! Costs: weights, depth, a file's costs and the host's own function.

use std::ffi::{c_char, c_void};
use std::mem::replace;
use std::ptr;
use std::sync::Arc;

use eqsat_engine::export::{Loaded, NodeCosts};
use eqsat_engine::extract::{FlatGraph, Weights};
use eqsat_engine::{CostFunction, ENode, Extractor, Id, Result};

use super::access::lend_to_read;
use super::callback::{Callback, UserData, call_host, callback, eqsat_destroy_fn};
use super::error::{eqsat_error, eqsat_status, invalid, unknown};
use super::graph::{EQSAT_NO_ID, Graph, Hosted, eqsat_egraph, eqsat_id, raw_ids};
use super::guard::guard;
use super::handle::{Versioned, borrow, borrow_optional, free, handle_type};
use super::operator::{eqsat_op_kind, write_operator};
use super::pointers::{Output, read_optional_text};
use crate::theory::{CostOfNode, Costs, DeclaredCost, Math};

/// One of `EQSAT_COST_*`: how a term's cost follows from its parts.
pub type eqsat_cost_kind = u32;

/// A node's weight and the costs of all its children.
pub const EQSAT_COST_SIZE: eqsat_cost_kind = 0;
/// A node's weight and the cost of its dearest child.
pub const EQSAT_COST_DEPTH: eqsat_cost_kind = 1;

/// Gives the cost of a term from its top node, which is in the class `id`, and the costs of its children. Infinity
/// forbids the node; a negative or NaN cost is an error. A cheaper child must never make its parent dearer.
///
/// Sharing-aware extraction, JSON and DOT need each node's own cost, and ask for it with `child_costs` all 0.
pub type eqsat_cost_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        id: eqsat_id,
        kind: eqsat_op_kind,
        op: *const c_char,
        children: *const eqsat_id,
        child_costs: *const f64,
        arity: usize,
        cost: *mut f64,
    ) -> eqsat_status,
>;

/// What extraction minimises. It belongs to no graph.
pub struct eqsat_cost(pub(super) Versioned<CostModel>);
handle_type!(eqsat_cost, 10);

#[derive(Clone, Default)]
pub(super) struct CostModel {
    /// Whether the caller gave no cost, so that the `cost` lines of the graph's theory count.
    is_absent: bool,
    is_depth: bool,
    weights: Weights,
    /// A file's graph and where it was put, for its costs.
    file: Option<Arc<(FlatGraph<Math>, Loaded)>>,
    function: Option<Callback<eqsat_cost_fn>>,
}

impl eqsat_cost {
    pub(super) fn of_file(file: FlatGraph<Math>, loaded: Loaded) -> Self {
        Self(Versioned::new(CostModel { file: Some(Arc::new((file, loaded))), ..CostModel::default() }))
    }
}

/// The cost that the caller means, which for NULL is that of the graph's theory, or else tree size.
pub(super) unsafe fn cost_model(cost: *const eqsat_cost) -> Result<Arc<CostModel>> {
    Ok(borrow_optional(cost)?.map_or_else(
        || Arc::new(CostModel { is_absent: true, ..CostModel::default() }),
        |cost| cost.0.current(),
    ))
}

impl CostModel {
    pub(super) fn is_depth(&self) -> bool {
        self.is_depth && self.function.is_none()
    }

    fn is_declared_in(&self, graph: &Graph) -> bool {
        self.is_absent && graph.analysis.math.theory().has_costs()
    }

    pub(super) fn calls_back(&self) -> bool {
        self.function.is_some()
    }

    /// The same cost, for terms outside any graph of the host's.
    pub(super) fn of_terms(&self) -> Result<Costs> {
        if self.file.is_some() {
            return Err(invalid(
                "a file's costs belong to the nodes of its graph, so only extraction can use them",
            ));
        }
        let function = self.function.clone().map(|function| -> CostOfNode {
            let ids = |arity| vec![EQSAT_NO_ID; arity];
            Arc::new(move |op, children| {
                let node = (EQSAT_NO_ID, op, &ids(children.len())[..]);
                ask_cost(&function, node, children, |call| call_host(&ROLE, || call(ptr::null_mut())))
            })
        });
        Ok(Costs { weights: self.weights.clone(), is_depth: self.is_depth, function })
    }

    pub(super) fn pricer(&self, graph: &Graph) -> Pricer<'_> {
        Pricer {
            model: self,
            file_costs: self.file.as_deref().map(|(file, loaded)| loaded.node_costs(file, graph)),
        }
    }

    pub(super) fn extractor<'a>(&self, graph: &'a Graph) -> Result<Extractor<'a, Math, Hosted, f64>> {
        // Plain weights are cheap to ask for, which allows a faster search.
        match self {
            Self { is_depth: false, weights, file: None, function: None, .. }
                if !self.is_declared_in(graph) =>
            {
                Extractor::new(graph, weights)
            }
            _ => Extractor::new(graph, self.pricer(graph)),
        }
    }

    /// A node's cost in a file, times its weight. Either may forbid it.
    fn weigh(&self, costs: &NodeCosts, node: ENode<'_, Math>) -> f64 {
        let (weight, cost) = (self.weights.of(node.op), costs.of(node.id));
        if weight.is_finite() && cost.is_finite() {
            (weight * cost).clamp(f64::MIN, f64::MAX)
        } else {
            f64::INFINITY
        }
    }

    /// Copies a graph with each node's own cost.
    pub(super) fn flatten(&self, graph: &Graph, roots: &[Id]) -> Result<FlatGraph<Math>> {
        let (mut pricer, mut zeros) = (self.pricer(graph), Vec::new());
        if let Some(costs) = pricer.signed_costs() {
            return FlatGraph::with_signed_costs(graph, roots, |node| Ok(self.weigh(costs, node)));
        }
        FlatGraph::new(graph, roots, |node| {
            zeros.resize(node.children.len(), 0.0);
            Ok(pricer.cost(graph, node, &zeros)?.unwrap_or(f64::INFINITY))
        })
    }
}

const ROLE: &str = "the cost function";

/// Asks the host's function for the cost of a node, given as its class, operator and children. `lend` makes the call
/// with the graph's handle.
fn ask_cost(
    function: &Callback<eqsat_cost_fn>,
    (class, op, children): (eqsat_id, &Math, &[eqsat_id]),
    costs: &[f64],
    lend: impl FnOnce(&mut dyn FnMut(*mut eqsat_egraph) -> eqsat_status) -> Result<()>,
) -> Result<Option<f64>> {
    // A function that gives no cost is then refused like one that gives NaN.
    let ((kind, text), mut cost) = (write_operator(op)?, f64::NAN);
    if let (Some(function), user) = &**function {
        // SAFETY: the arrays outlive the call, and have one item for each child.
        lend(&mut |egraph| unsafe {
            let (ids, arity) = (children.as_ptr(), children.len());
            function(
                user.pointer(),
                egraph,
                class,
                kind,
                text.as_ptr(),
                ids,
                costs.as_ptr(),
                arity,
                &mut cost,
            )
        })?;
    }
    Ok((cost != f64::INFINITY).then_some(cost))
}

/// A cost model, ready for one graph as it is now.
pub(super) struct Pricer<'a> {
    model: &'a CostModel,
    file_costs: Option<NodeCosts>,
}

impl Pricer<'_> {
    /// A file's costs, if some are negative and the host's function does not replace them.
    fn signed_costs(&self) -> Option<&NodeCosts> {
        self.file_costs.as_ref().filter(|costs| costs.has_negative() && self.model.function.is_none())
    }
}

impl CostFunction<Math, Hosted> for Pricer<'_> {
    type Cost = f64;

    const IS_EXPENSIVE: bool = true;

    fn cost(&mut self, graph: &Graph, node: ENode<'_, Math>, children: &[f64]) -> Result<Option<f64>> {
        if self.model.is_declared_in(graph) {
            return DeclaredCost.cost(graph, node, children);
        }
        let weight = self.model.weights.of(node.op);
        let factor = self.file_costs.as_ref().map_or(1.0, |costs| costs.of(node.id));
        if weight.is_infinite() || factor.is_infinite() {
            return Ok(None);
        }
        if let Some(function) = &self.model.function {
            let node = (node.class.into(), node.op, &raw_ids(graph, node.children)[..]);
            return ask_cost(function, node, children, |call| lend_to_read(graph, &ROLE, call));
        }
        let below = if self.model.is_depth {
            children.iter().copied().fold(0.0, f64::max)
        } else {
            children.iter().sum()
        };
        let own = (weight * factor).clamp(f64::MIN, f64::MAX);
        Ok(Some((own + below).clamp(f64::MIN, f64::MAX)))
    }

    fn signed_cost(&self, node: ENode<'_, Math>) -> Option<f64> {
        self.signed_costs().map(|costs| self.model.weigh(costs, node))
    }
}

/// Makes a cost under which every node weighs 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_cost_new(
    kind: eqsat_cost_kind,
    cost: *mut *mut eqsat_cost,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let is_depth = match kind {
            EQSAT_COST_SIZE => false,
            EQSAT_COST_DEPTH => true,
            _ => return Err(unknown("eqsat_cost_kind", kind).into()),
        };
        Output::required(cost, "cost")?
            .give(eqsat_cost(Versioned::new(CostModel { is_depth, ..CostModel::default() })));
        Ok(())
    })
}

/// Weighs the operator or leaf with the text `op`, or with NULL all that are not named. Infinity forbids it; a
/// negative or NaN weight is an error. A file's node costs are multiplied by their weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_cost_set_weight(
    cost: *mut eqsat_cost,
    op: *const c_char,
    weight: f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let op = read_optional_text(op, "op")?;
        Ok(borrow(cost)?.0.update(|model| match op {
            Some(op) => model.weights.set(&Math::printed_name(op), weight).map(drop),
            None => model.weights.set_default(weight).map(drop),
        })?)
    })
}

/// Makes `function` give the cost of every node that its weight does not forbid. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_cost_set_function(
    cost: *mut eqsat_cost,
    function: eqsat_cost_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let function = callback(function.map(Some), UserData::new(user, destroy));
        borrow(cost)?.0.update(|model| replace(&mut model.function, function));
        Ok(())
    })
}

/// Frees a cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_cost_free(cost: *mut eqsat_cost) {
    free(cost);
}
