//! Picks the part of a large graph that a picture shows.

use std::collections::VecDeque;

use crate::Language;
use crate::extract::FlatGraph;

/// How many nodes each class gets before any class gets more, so that one large class does not
/// crowd out all that lies below it.
const FAIR_SHARE: usize = 4;

pub(super) struct View {
    shown: Vec<bool>,
    /// For each class, the shown node that edges into the class point at.
    anchors: Vec<Option<usize>>,
    node_count: usize,
}

impl View {
    /// Takes up to `most` nodes, breadth first from the roots: the marked ones, then a fair share
    /// of each class, then the rest, and last those that no root reaches.
    pub fn new<L: Language>(graph: &FlatGraph<L>, marked: &[bool], most: usize) -> Self {
        let mut view = Self {
            shown: vec![false; marked.len()],
            anchors: vec![None; graph.class_count()],
            node_count: 0,
        };
        let roots: Vec<usize> = graph.roots().iter().map(|&root| root as usize).collect();
        view.spread(graph, &roots, most, |node, _| marked[node]);
        view.spread(graph, &roots, most, |node, rank| marked[node] || rank < FAIR_SHARE);
        view.spread(graph, &roots, most, |_, _| true);
        view.spread(graph, &Vec::from_iter(0..graph.class_count()), most, |_, _| true);
        view
    }

    /// Shows the nodes that `wanted` accepts, given their rank in their class, and goes on below them.
    fn spread<L: Language>(
        &mut self,
        graph: &FlatGraph<L>,
        starts: &[usize],
        most: usize,
        wanted: impl Fn(usize, usize) -> bool,
    ) {
        let mut visited = vec![false; graph.class_count()];
        let mut queue = VecDeque::from_iter(starts.iter().copied());
        while let Some(class) = queue.pop_front() {
            if std::mem::replace(&mut visited[class], true) {
                continue;
            }
            for (_, node) in graph.nodes_of(class).enumerate().filter(|&(rank, node)| wanted(node, rank)) {
                if self.node_count == most {
                    return;
                }
                self.node_count += usize::from(!std::mem::replace(&mut self.shown[node], true));
                self.anchors[class].get_or_insert(node);
                queue.extend(graph.child_classes(node));
            }
        }
    }

    pub fn shows(&self, node: usize) -> bool {
        self.shown[node]
    }

    pub fn anchor(&self, class: usize) -> Option<usize> {
        self.anchors[class]
    }

    pub fn node_count(&self) -> usize {
        self.node_count
    }
}
