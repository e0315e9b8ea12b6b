//! Turns a flat graph back into an e-graph that can be run further.

use std::collections::HashMap;

use crate::extract::{CostFunction, FlatGraph};
use crate::{Analysis, EGraph, ENode, Error, ErrorKind, Id, Language, NodeId, Result};

/// Where [`FlatGraph::add_to`] put a graph's classes.
#[derive(Clone, Debug)]
pub struct Loaded {
    roots: Vec<Id>,
    classes: Vec<Option<Id>>,
}

impl Loaded {
    /// The class of each root.
    pub fn roots(&self) -> &[Id] {
        &self.roots
    }

    /// The id of each class of the flat graph, or `None` for one that has no finite term.
    pub fn classes(&self) -> &[Option<Id>] {
        &self.classes
    }

    /// The costs of `flat`, the graph that was loaded, for the nodes that `egraph` has now.
    ///
    /// Nodes that have become one have the least of their costs. A node that is new costs what the
    /// cheapest with its operator did, or 1.
    pub fn node_costs<L: Language, A: Analysis<L>>(
        &self,
        flat: &FlatGraph<L>,
        egraph: &EGraph<L, A>,
    ) -> NodeCosts {
        let mut by_node: HashMap<(&L, Vec<Id>), f64> = HashMap::new();
        let mut by_operator: HashMap<&L, f64> = HashMap::new();
        for (node, &cost) in flat.node_costs().iter().enumerate() {
            let (op, lower) = (flat.operator_of(node), |least: &mut f64| *least = least.min(cost));
            if let Some(children) = self.children(flat, node, egraph) {
                lower(by_node.entry((op, children)).or_insert(cost));
            }
            if cost.is_finite() {
                lower(by_operator.entry(op).or_insert(cost));
            }
        }
        let cost = |node: ENode<'_, L>| {
            let children = node.children.iter().map(|&child| egraph.find(child)).collect();
            (node.id, by_node.get(&(node.op, children)).or(by_operator.get(node.op)).copied().unwrap_or(1.0))
        };
        let costs: HashMap<NodeId, f64> = egraph.all_nodes().map(cost).collect();
        NodeCosts { has_negative: costs.values().any(|&cost| cost < 0.0), costs }
    }

    /// The canonical children of a node of `flat`, if they are all in `egraph`.
    fn children<L: Language, A: Analysis<L>>(
        &self,
        flat: &FlatGraph<L>,
        node: usize,
        egraph: &EGraph<L, A>,
    ) -> Option<Vec<Id>> {
        let canonical = |id: Id| Some(egraph.find(egraph.id(id.into()).ok()?));
        let children = flat.child_classes(node).map(|child| canonical((*self.classes.get(child)?)?));
        let mut children: Vec<Id> = children.collect::<Option<_>>()?;
        egraph.signature().laws(flat.operator_of(node)).inspect(|laws| laws.arrange(&mut children));
        Some(children)
    }
}

/// A cost for each node of an e-graph, good until that graph next changes. A term costs their sum.
#[derive(Clone, Debug)]
pub struct NodeCosts {
    costs: HashMap<NodeId, f64>,
    has_negative: bool,
}

impl NodeCosts {
    /// The cost of one node; infinite if it is forbidden.
    pub fn of(&self, node: NodeId) -> f64 {
        self.costs.get(&node).copied().unwrap_or(1.0)
    }

    /// Whether some node has a negative cost.
    pub fn has_negative(&self) -> bool {
        self.has_negative
    }
}

impl<L: Language, A: Analysis<L>> CostFunction<L, A> for &NodeCosts {
    type Cost = f64;

    fn cost(&mut self, _: &EGraph<L, A>, node: ENode<'_, L>, children: &[f64]) -> Result<Option<f64>> {
        Ok(crate::extract::weighted_sum(self.of(node.id), children))
    }

    fn signed_cost(&self, node: ENode<'_, L>) -> Option<f64> {
        self.has_negative.then(|| self.of(node.id))
    }
}

impl<L: Language> FlatGraph<L> {
    /// Adds the nodes and equalities of this graph to `egraph`, and rebuilds it.
    ///
    /// An e-graph holds a node once, so classes that have an equal node are merged. Forbidden nodes
    /// are [subsumed](EGraph::subsume). A class with no finite term is left out; if it is a root, that
    /// is an error and nothing is added.
    pub fn add_to<A: Analysis<L>>(&self, egraph: &mut EGraph<L, A>) -> Result<Loaded> {
        let first_nodes = self.first_nodes()?;
        let mut has_term = vec![false; self.class_count()];
        first_nodes.iter().for_each(|&node| has_term[self.class_of(node)] = true);
        if let Some(&root) = self.roots().iter().find(|&&root| !has_term[root as usize]) {
            let message = format!("the root class {} has no finite term", self.class_label(root as usize));
            return Err(Error::new(ErrorKind::NotFound, message));
        }

        let mut loaded = Loaded { roots: Vec::new(), classes: vec![None; self.class_count()] };
        // The first nodes give every class an id, after which the cycles can be closed.
        for node in first_nodes.into_iter().chain(0..self.node_count()) {
            if let Some(children) = loaded.children(self, node, egraph) {
                let added = egraph.add_unspliced(self.operator_of(node), &children)?;
                let class = *loaded.classes[self.class_of(node)].get_or_insert(added);
                egraph.union_because(class, added, "loaded")?;
            }
        }
        egraph.rebuild()?;
        if self.node_costs().contains(&f64::INFINITY) {
            let costs = loaded.node_costs(self, egraph);
            let nodes = egraph.all_nodes().map(|node| node.id);
            let forbidden: Vec<NodeId> = nodes.filter(|&node| costs.of(node) == f64::INFINITY).collect();
            forbidden.into_iter().for_each(|node| egraph.subsume_row(node));
        }
        loaded.classes.iter_mut().flatten().for_each(|class| *class = egraph.find(*class));
        loaded.roots = self.roots().iter().filter_map(|&root| loaded.classes[root as usize]).collect();
        Ok(loaded)
    }
}
