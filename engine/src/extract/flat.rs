//! A whole graph as flat arrays, with a cost for each node.

use std::collections::HashMap;
use std::ops::Range;

use super::cost::check_cost;
use crate::memory::filled;
use crate::term::{check_arity, excerpt};
use crate::{Analysis, EGraph, ENode, Error, ErrorKind, Id, Language, NodeId, Result};

/// A copy of a graph in flat arrays, with a cost for each node and a list of roots: what hosts read,
/// sharing-aware extraction searches, files hold and pictures show.
///
/// Classes are numbered from 0, and nodes are sorted by class. Unlike an [`EGraph`], it can hold
/// equal nodes in different classes, as the files of other programs do.
///
/// ```
/// use eqsat_engine::extract::FlatGraph;
/// use eqsat_engine::{EGraph, Symbol};
///
/// let mut egraph = EGraph::<Symbol>::default();
/// let root = egraph.add_expr("(* (+ a b) (+ a b))")?;
/// let flat = FlatGraph::new(&egraph, &[root], |_| Ok(1.0))?;
/// assert_eq!((flat.child_starts(), flat.children()), (&[0, 0, 0, 2, 4][..], &[0, 1, 2, 2][..]));
/// let best = flat.extract_dag()?;
/// assert_eq!((best.tree_cost(), best.dag_cost()), (7.0, 4.0));
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FlatGraph<L> {
    operators: Vec<L>,
    node_operators: Vec<u32>,
    node_classes: Vec<u32>,
    node_costs: Vec<f64>,
    child_starts: Vec<u32>,
    children: Vec<u32>,
    /// Every class has at least one node.
    class_starts: Vec<u32>,
    roots: Vec<u32>,
    /// A graph has ids if it was copied from an e-graph, and names if it was read from a file.
    class_ids: Vec<Id>,
    class_names: Vec<String>,
}

impl<L: Language> FlatGraph<L> {
    /// Copies every class of `egraph`. An infinite `cost` forbids a node, and a negative or NaN one is
    /// an error.
    pub fn new<A: Analysis<L>>(
        egraph: &EGraph<L, A>,
        roots: &[Id],
        mut cost: impl FnMut(ENode<'_, L>) -> Result<f64>,
    ) -> Result<Self> {
        Self::with_signed_costs(egraph, roots, |node| check_cost(node.op, cost(node)?))
    }

    /// As [`new`](Self::new), but a finite cost may be negative, as in a file.
    pub fn with_signed_costs<A: Analysis<L>>(
        egraph: &EGraph<L, A>,
        roots: &[Id],
        mut cost: impl FnMut(ENode<'_, L>) -> Result<f64>,
    ) -> Result<Self> {
        let mut class_ids = Vec::new();
        class_ids.try_reserve_exact(egraph.class_count())?;
        class_ids.extend(egraph.classes());
        let mut numbers = filled(0, egraph.id_limit())?;
        class_ids.iter().zip(0..).for_each(|(class, number)| numbers[class.index()] = number);
        let number = |class: Id| numbers[egraph.find(class).index()];
        let roots = roots.iter().map(|&root| egraph.id(root.into()).map(number)).collect::<Result<_>>()?;

        // Each node as its class, whether it was pruned, and itself; so the oldest comes first.
        let mut nodes = Vec::new();
        let store = egraph.store();
        nodes.try_reserve_exact(store.rows().len())?;
        let live_rows = (0..).map(NodeId).zip(store.rows()).filter(|(_, row)| !row.is_dead());
        nodes.extend(live_rows.map(|(node, row)| (number(row.class), !store.is_visible(node), node)));
        nodes.sort_unstable();

        let mut builder = FlatBuilder::new();
        for members in nodes.chunk_by(|a, b| a.0 == b.0) {
            // Pruned nodes are left out, unless their class would be empty without them. Subsumed ones stay, or
            // rules would bring them back.
            for &(class, is_pruned, node) in
                members.iter().filter(|member| member.1 == members[0].1 || store.is_subsumed(member.2))
            {
                let node = egraph.node(node);
                let cost = if is_pruned { f64::INFINITY } else { cost(node)? };
                let cost = if cost.is_finite() { cost } else { check_cost(node.op, cost)? };
                builder.push(class, node.op, node.children.iter().map(|&child| number(child)), cost)?;
            }
        }
        Ok(Self { class_ids, ..builder.finish_with_names(Vec::new(), roots) })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_classes.len()
    }

    /// The number of classes.
    pub fn class_count(&self) -> usize {
        self.class_starts.len() - 1
    }

    /// The distinct operators and literals.
    pub fn operators(&self) -> &[L] {
        &self.operators
    }

    /// For each node, its position in [`operators`](Self::operators).
    pub fn node_operators(&self) -> &[u32] {
        &self.node_operators
    }

    /// For each node, its class. These never decrease.
    pub fn node_classes(&self) -> &[u32] {
        &self.node_classes
    }

    /// For each node, its own cost; infinite if it is forbidden.
    pub fn node_costs(&self) -> &[f64] {
        &self.node_costs
    }

    /// Node `n` has the children from `child_starts()[n]` up to `child_starts()[n + 1]`.
    pub fn child_starts(&self) -> &[u32] {
        &self.child_starts
    }

    /// The child classes of all nodes, end to end.
    pub fn children(&self) -> &[u32] {
        &self.children
    }

    /// The classes to extract.
    pub fn roots(&self) -> &[u32] {
        &self.roots
    }

    /// Chooses other classes to extract.
    pub fn set_roots(&mut self, roots: &[u32]) -> Result<()> {
        if let Some(root) = roots.iter().find(|&&root| root as usize >= self.class_count()) {
            let message = format!("there is no class number {root} among the graph's {}", self.class_count());
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        self.roots = roots.to_vec();
        Ok(())
    }

    /// For each class, its id in the e-graph that was copied. Empty for a graph that was read from a file.
    pub fn class_ids(&self) -> &[Id] {
        &self.class_ids
    }

    /// For each class, its name in the file that was read. Empty for a copy of an e-graph.
    pub fn class_names(&self) -> &[String] {
        &self.class_names
    }

    /// What files and pictures call a class.
    pub(crate) fn name_of(&self, class: usize) -> String {
        self.class_ids.get(class).map_or_else(|| self.class_names[class].clone(), Id::to_string)
    }

    /// What messages call a class.
    pub(crate) fn class_label(&self, class: usize) -> String {
        format!("`{}`", excerpt(&self.name_of(class)))
    }

    pub(crate) fn class_of(&self, node: usize) -> usize {
        self.node_classes[node] as usize
    }

    pub(crate) fn operator_of(&self, node: usize) -> &L {
        &self.operators[self.node_operators[node] as usize]
    }

    pub(crate) fn nodes_of(&self, class: usize) -> Range<usize> {
        self.class_starts[class] as usize..self.class_starts[class + 1] as usize
    }

    pub(crate) fn child_classes(
        &self,
        node: usize,
    ) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator {
        let range = self.child_starts[node] as usize..self.child_starts[node + 1] as usize;
        self.children[range].iter().map(|&child| child as usize)
    }
}

/// Collects a [`FlatGraph`] class by class.
pub struct FlatBuilder<L> {
    graph: FlatGraph<L>,
    operator_numbers: HashMap<L, u32>,
}

impl<L: Language> Default for FlatBuilder<L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Language> FlatBuilder<L> {
    /// A builder with no class.
    pub fn new() -> Self {
        let graph = FlatGraph {
            operators: Vec::new(),
            node_operators: Vec::new(),
            node_classes: Vec::new(),
            node_costs: Vec::new(),
            child_starts: vec![0],
            children: Vec::new(),
            class_starts: Vec::new(),
            roots: Vec::new(),
            class_ids: Vec::new(),
            class_names: Vec::new(),
        };
        Self { graph, operator_numbers: HashMap::new() }
    }

    /// Adds a node to the latest class, or to the next one. Classes are numbered from 0.
    pub fn push(
        &mut self,
        class: u32,
        op: &L,
        children: impl ExactSizeIterator<Item = u32>,
        cost: f64,
    ) -> Result<()> {
        let graph = &mut self.graph;
        check_arity(op, children.len())?;
        let too_many =
            |_| Error::new(ErrorKind::Limit, "the graph's nodes have more than 2^32 children in all");
        let child_end = u32::try_from(graph.children.len() + children.len()).map_err(too_many)?;
        graph.children.try_reserve(children.len())?;
        graph.node_costs.try_reserve(1)?;
        graph.operators.try_reserve(1)?;
        self.operator_numbers.try_reserve(1)?;
        // One for this node's class, and one for the end of the last class.
        graph.class_starts.try_reserve(2)?;
        for column in [&mut graph.node_operators, &mut graph.node_classes, &mut graph.child_starts] {
            column.try_reserve(1)?;
        }

        if class as usize == graph.class_starts.len() {
            graph.class_starts.push(graph.node_count() as u32);
        }
        debug_assert_eq!(class as usize + 1, graph.class_starts.len());
        let operator = self.operator_numbers.get(op).copied().unwrap_or_else(|| {
            self.operator_numbers.insert(op.clone(), graph.operators.len() as u32);
            graph.operators.push(op.clone());
            graph.operators.len() as u32 - 1
        });
        graph.node_operators.push(operator);
        graph.node_classes.push(class);
        // Adding 0 removes -0, which would not sort as 0 by its bits.
        graph.node_costs.push(cost + 0.0);
        graph.children.extend(children);
        graph.child_starts.push(child_end);
        Ok(())
    }

    /// The graph, with a name for each class or with none. Every child and root must be a class that has a node.
    pub fn finish_with_names(mut self, class_names: Vec<String>, roots: Vec<u32>) -> FlatGraph<L> {
        self.graph.class_starts.push(self.graph.node_count() as u32);
        FlatGraph { class_names, roots, ..self.graph }
    }
}
