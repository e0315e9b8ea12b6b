//! Each class's nodes by position, which is how Herbie reads a graph.

use eqsat::{Id, NodeId};

use crate::folding::EGraph;

/// A node and its number of children, which Herbie asks for first.
pub type Listed = (NodeId, u32);

/// Valid until the graph next changes.
#[derive(Debug)]
pub struct Listing {
    /// The nodes of the class with canonical id `i` are `nodes[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    nodes: Vec<Listed>,
}

impl Listing {
    pub fn new(egraph: &EGraph) -> Self {
        let mut members: Vec<(Id, Listed)> = Vec::with_capacity(egraph.node_count());
        let mut starts = vec![0_u32; egraph.id_limit() + 1];
        egraph.all_nodes().for_each(|node| {
            members.push((node.class, (node.id, node.children.len() as u32)));
            starts[node.class.index()] += 1;
        });
        (1..starts.len()).for_each(|class| starts[class] += starts[class - 1]);
        let mut nodes: Vec<Listed> = members.iter().map(|&(_, node)| node).collect();
        for &(class, node) in members.iter().rev() {
            starts[class.index()] -= 1;
            nodes[starts[class.index()] as usize] = node;
        }
        Self { starts, nodes }
    }

    /// Empty unless `id` is canonical.
    #[inline]
    pub fn nodes(&self, id: u32) -> &[Listed] {
        match self.starts.get(id as usize..) {
            Some(&[start, end, ..]) => &self.nodes[start as usize..end as usize],
            _ => &[],
        }
    }
}
