//! What extraction needs of a graph: classes, their nodes' costs and children, and roots.

use std::ops::Range;

use super::lists::Lists;
#[cfg(feature = "ilp")]
use super::marks::Marks;

/// Stands for "no node" in a choice, and for "not numbered yet".
pub(super) const NONE: usize = usize::MAX;

/// One way to compute a class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub class: usize,
    /// Never NaN or minus infinity. An infinite cost forbids the node.
    pub cost: f64,
    /// The node's number in the graph that the caller gave, which every smaller problem keeps.
    pub origin: usize,
}

/// Asks for one node in each class that the roots need, with no cycle, at the least total cost.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    /// Sorted by class.
    pub nodes: Vec<Node>,
    /// For each node, its child classes.
    pub children: Lists,
    /// For each class, the nodes that have it as a child, once for each time they do.
    pub parents: Lists,
    pub roots: Vec<usize>,
    /// The most that negative costs can take off a solution; 0 if there are none. Reductions and bounds take it that
    /// using less never costs more, so they need this to be 0.
    pub rebate: f64,
    class_starts: Vec<usize>,
}

/// The nodes that a choice needs for the roots, as origins, and the sum of their costs.
#[derive(Clone, Debug, Default)]
pub(super) struct Solution {
    pub origins: Vec<usize>,
    pub cost: f64,
}

impl Solution {
    /// Adds the solution of a problem that has no class in common with this one.
    pub fn absorb(&mut self, other: Solution) {
        self.origins.extend(other.origins);
        self.cost += other.cost;
    }

    /// Takes `other` if it is cheaper.
    pub fn keep_cheaper(&mut self, other: Solution) {
        if other.cost < self.cost {
            *self = other;
        }
    }
}

impl Problem {
    pub fn new(class_count: usize, nodes: Vec<Node>, children: Lists, roots: Vec<usize>) -> Self {
        debug_assert!(nodes.is_sorted_by_key(|node| node.class));
        let mut class_starts = vec![0; class_count + 1];
        nodes.iter().for_each(|node| class_starts[node.class + 1] += 1);
        for class in 0..class_count {
            class_starts[class + 1] += class_starts[class];
        }
        let uses = children.iter().enumerate().flat_map(|(node, list)| list.iter().map(move |&c| (c, node)));
        let parents = Lists::grouped(class_count, uses);
        let best_rebate = |members: &[Node]| members.iter().map(|node| -node.cost).fold(0.0, f64::max);
        let rebate = nodes.chunk_by(|a, b| a.class == b.class).map(best_rebate).sum();
        Self { nodes, children, parents, roots, rebate, class_starts }
    }

    pub fn class_count(&self) -> usize {
        self.class_starts.len() - 1
    }

    pub fn nodes_of(&self, class: usize) -> Range<usize> {
        self.class_starts[class]..self.class_starts[class + 1]
    }

    /// Nodes plus edges: the work of one pass over the problem.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.children.item_count()
    }

    /// The classes that the roots reach through `choice`, parents before the children they discover.
    pub fn needed_classes(&self, choice: &[usize]) -> Vec<usize> {
        let mut seen = vec![false; self.class_count()];
        let mut first_visit = |class: &usize| !std::mem::replace(&mut seen[*class], true);
        let mut needed: Vec<usize> = self.roots.iter().copied().filter(&mut first_visit).collect();
        let mut next = 0;
        while let Some(&class) = needed.get(next) {
            needed.extend(self.children[choice[class]].iter().copied().filter(&mut first_visit));
            next += 1;
        }
        needed
    }

    pub fn solution(&self, choice: &[usize]) -> Solution {
        let nodes = self.needed_classes(choice).into_iter().map(|class| self.nodes[choice[class]]);
        let (origins, costs): (Vec<_>, Vec<_>) = nodes.map(|node| (node.origin, node.cost)).unzip();
        Solution { origins, cost: costs.iter().sum() }
    }

    /// Sets `region` to the `size` classes nearest to `centre`, above or below it, that have a choice.
    #[cfg(feature = "ilp")]
    pub fn mark_region(&self, centre: usize, size: usize, region: &mut Marks) {
        region.clear();
        region.insert(centre);
        let mut classes = vec![centre];
        let mut next = 0;
        while let Some(&class) = classes.get(next).filter(|_| classes.len() < size) {
            let below = self.nodes_of(class).flat_map(|node| self.children[node].iter().copied());
            let above = self.parents[class].iter().map(|&parent| self.nodes[parent].class);
            let fresh =
                below.chain(above).filter(|&near| self.nodes_of(near).len() > 1 && region.insert(near));
            classes.extend(fresh.take(size - classes.len()));
            next += 1;
        }
    }

    /// The part that the roots reach through the nodes that `keep` accepts.
    pub fn retain(&self, keep: impl Fn(usize) -> bool) -> Problem {
        self.subproblem(&self.roots, keep, |_, _| true, &mut vec![NONE; self.class_count()])
    }

    /// The part that `roots` reach through the accepted nodes and `(class, child)` edges. Its lists
    /// of children and roots are sorted sets.
    ///
    /// `numbers` receives each class's new number. Parts with no class in common may share it, which
    /// keeps a split into many parts linear.
    pub fn subproblem(
        &self,
        roots: &[usize],
        keep_node: impl Fn(usize) -> bool,
        keep_edge: impl Fn(usize, usize) -> bool,
        numbers: &mut [usize],
    ) -> Problem {
        let mut classes = Vec::new();
        let mut number_all = |classes: &mut Vec<usize>, list: &mut Vec<usize>| {
            for class in list.iter_mut() {
                if numbers[*class] == NONE {
                    numbers[*class] = classes.len();
                    classes.push(*class);
                }
                *class = numbers[*class];
            }
            list.sort_unstable();
            list.dedup();
        };
        let mut roots = roots.to_vec();
        number_all(&mut classes, &mut roots);

        let (mut nodes, mut children, mut list) = (Vec::new(), Lists::new(), Vec::new());
        let mut next = 0;
        while let Some(&class) = classes.get(next) {
            for node in self.nodes_of(class).filter(|&node| keep_node(node)) {
                list.extend(self.children[node].iter().filter(|&&child| keep_edge(class, child)));
                number_all(&mut classes, &mut list);
                children.push(list.drain(..));
                nodes.push(Node { class: next, ..self.nodes[node] });
            }
            next += 1;
        }
        Problem::new(classes.len(), nodes, children, roots)
    }
}
