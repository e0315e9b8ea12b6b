//! Draws a graph in Graphviz's DOT language.

use super::view::View;
use crate::extract::{Extraction, FlatGraph};
use crate::memory::check_room;
use crate::term::excerpt;
use crate::{Error, ErrorKind, Language, Result};

/// The most edges drawn from one node.
const MAX_EDGES: usize = 24;
/// More than the text of any node, of its edges, or of the frame around its class.
const BYTES_FOR_A_NODE: usize = 4096;
/// An upper estimate, for each node and each edge, of the flags and the queue that [`View`] needs.
const BYTES_TO_CHOOSE_A_VIEW: usize = 48;
const MARKED_NODE: &str = ", fillcolor=\"#ffd98a\", color=\"#b45309\", penwidth=2";
const MARKED_EDGE: &str = "color=\"#b45309\", penwidth=2";
const PREAMBLE: &str = r##"digraph egraph {
  graph [compound=true, newrank=true, bgcolor=white, fontname=Helvetica, fontsize=11, nodesep=0.45, ranksep=0.8]
  node [shape=box, style="rounded,filled", fillcolor=white, color="#374151", fontname=Helvetica, width=0.45, height=0.4]
  edge [color="#6b7280", fontcolor="#4b5563", arrowsize=0.7, fontname=Helvetica, fontsize=9, labeldistance=1.3]
"##;

/// What [`FlatGraph::to_dot`] draws.
#[derive(Debug)]
#[non_exhaustive]
pub struct DotOptions<'a, L> {
    /// A larger graph is cut down to this many nodes near its roots; 150 by default.
    pub max_nodes: Option<usize>,
    /// An extraction from the same graph, whose nodes are coloured and are the last to be cut.
    pub marked: Option<&'a Extraction<L>>,
}

impl<'a, L> DotOptions<'a, L> {
    /// These options, with another limit on the nodes drawn. `None` lifts it.
    #[must_use]
    pub fn with_max_nodes(self, limit: impl Into<Option<usize>>) -> Self {
        Self { max_nodes: limit.into(), ..self }
    }

    /// These options, with an extraction to mark.
    #[must_use]
    pub fn with_marked(self, extraction: &'a Extraction<L>) -> Self {
        Self { marked: Some(extraction), ..self }
    }
}

impl<L> Default for DotOptions<'_, L> {
    fn default() -> Self {
        Self { max_nodes: Some(150), marked: None }
    }
}

impl<L: Language> FlatGraph<L> {
    /// The graph for Graphviz, with each class as a cluster. If nodes are left out, a caption says so.
    pub fn to_dot(&self, options: &DotOptions<'_, L>) -> Result<String> {
        check_room(self.node_count() + self.children().len(), BYTES_TO_CHOOSE_A_VIEW)?;
        let mut marked = vec![false; self.node_count()];
        for &node in options.marked.map_or(&[][..], Extraction::chosen_nodes) {
            let foreign =
                || Error::new(ErrorKind::InvalidArgument, "the marked extraction is of another graph");
            *marked.get_mut(node as usize).ok_or_else(foreign)? = true;
        }
        let view = View::new(self, &marked, options.max_nodes.unwrap_or(usize::MAX));
        let mut picture = Picture { graph: self, marked: &marked, view: &view, dot: PREAMBLE.to_owned() };
        picture.caption();
        let mut is_root = vec![false; self.class_count()];
        self.roots().iter().for_each(|&root| is_root[root as usize] = true);
        (0..self.class_count()).try_for_each(|class| picture.cluster(class, is_root[class]))?;
        // Edges come last: one inside a cluster would pull the node at its other end in.
        (0..self.node_count()).filter(|&node| view.shows(node)).try_for_each(|node| picture.edges(node))?;
        Ok(picture.dot + "}\n")
    }
}

struct Picture<'a, L> {
    graph: &'a FlatGraph<L>,
    marked: &'a [bool],
    view: &'a View,
    dot: String,
}

impl<L: Language> Picture<'_, L> {
    fn caption(&mut self) {
        let (shown, all) = (self.view.node_count(), self.graph.node_count());
        if shown < all {
            let which = if self.graph.roots().is_empty() { "" } else { ", nearest the roots" };
            self.dot += &format!("  labelloc=t\n  label=\"Showing {shown} of {all} nodes{which}\"\n");
        }
    }

    fn cluster(&mut self, class: usize, is_root: bool) -> Result<()> {
        if self.view.anchor(class).is_none() {
            return Ok(());
        }
        self.dot.try_reserve(BYTES_FOR_A_NODE)?;
        let name = escaped(&self.graph.name_of(class));
        let role = if is_root { "root" } else { "class" };
        self.dot += &format!("  subgraph cluster_{class} {{\n    label=\"{role} {name}\"\n    rank=same\n");
        self.dot += "    graph [style=\"rounded,dashed,filled\", fillcolor=\"#f3f4f6\", color=\"#6b7280\", \
                     fontcolor=\"#6b7280\", fontsize=9, labeljust=l]\n";
        let mut hidden = 0;
        for node in self.graph.nodes_of(class) {
            if !self.view.shows(node) {
                hidden += 1;
                continue;
            }
            self.dot.try_reserve(BYTES_FOR_A_NODE)?;
            let style = match self.graph.node_costs()[node] {
                f64::INFINITY => ", color=\"#9ca3af\", fontcolor=\"#9ca3af\"",
                _ if self.marked[node] => MARKED_NODE,
                _ => "",
            };
            let label = escaped(&self.graph.operator_of(node).to_string());
            self.dot += &format!("    n{node} [label=\"{label}\"{style}]\n");
        }
        if hidden > 0 {
            self.dot += &format!(
                "    more{class} [shape=plain, style=\"\", fontsize=10, label=\"+{hidden} more\"]\n"
            );
        }
        self.dot += "  }\n";
        Ok(())
    }

    fn edges(&mut self, node: usize) -> Result<()> {
        self.dot.try_reserve(BYTES_FOR_A_NODE)?;
        let arity = self.graph.child_classes(node).len();
        let mut undrawn = arity;
        for (position, child) in self.graph.child_classes(node).enumerate().take(MAX_EDGES) {
            let Some(anchor) = self.view.anchor(child) else { continue };
            undrawn -= 1;
            let mut style = Vec::new();
            // Graphviz cannot end an edge on the cluster that it starts in, so that edge is a loop.
            let head = if child == self.graph.class_of(node) { node } else { anchor };
            if head != node {
                style.push(format!("lhead=cluster_{child}"));
            }
            if arity > 1 {
                style.push(format!("taillabel={}", position + 1));
            }
            if self.marked[node] {
                style.push(MARKED_EDGE.to_owned());
            }
            self.dot += &format!("  n{node} -> n{head} [{}]\n", style.join(", "));
        }
        if undrawn > 0 {
            self.dot += &format!(
                "  cut{node} [shape=plain, style=\"\", fontsize=10, label=\"{undrawn} not shown\"]\n"
            );
            self.dot += &format!("  n{node} -> cut{node} [style=dotted]\n");
        }
        Ok(())
    }
}

/// The inside of a DOT string that shows the start of `text` as it is. Graphviz would otherwise act
/// on backslashes and entities, and pass control characters into SVG, where they are not allowed.
fn escaped(text: &str) -> String {
    let mut label = String::new();
    for character in excerpt(text).chars() {
        match character {
            '"' | '\\' => label.extend(['\\', character]),
            '&' => label.push_str("&amp;"),
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                label.push('\\');
                label.extend(character.escape_default());
            }
            _ => label.push(character),
        }
    }
    label
}
