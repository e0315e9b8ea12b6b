//! The patterns of a rule with the values of one match filled in, and each run written out.
//!
//! Nothing is added to the graph yet. So a rule can be refused for what it would build, and a proof can record it.

use std::ops::Range;

use super::Match;
use super::template::{Kind, Template};
use crate::term::{MAX_CHILDREN, Nodes, too_many_children};
use crate::{Analysis, EGraph, Id, Language, Result};

/// A node of an [`Expansion`], without its children, or the value of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<L> {
    /// A class of the graph.
    Class(Id),
    /// An operator or a leaf.
    Op(L),
}

/// What each variable of a rule stands for, by slot.
#[derive(Clone, Debug)]
pub struct Values<L> {
    pieces: Vec<Piece<L>>,
    /// Where the pieces of each slot end.
    ends: Vec<usize>,
}

impl<L> Default for Values<L> {
    fn default() -> Self {
        Self { pieces: Vec::new(), ends: Vec::new() }
    }
}

impl<L> Values<L> {
    /// Gives the next variable its value, which is one piece unless it is a run.
    pub fn push(&mut self, value: impl IntoIterator<Item = Piece<L>>) {
        self.pieces.extend(value);
        self.ends.push(self.pieces.len());
    }

    /// The value of the variable in a slot.
    pub fn get(&self, slot: usize) -> &[Piece<L>] {
        &self.pieces[slot.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[slot]]
    }
}

/// A part whose children are being expanded.
#[derive(Clone, Copy, Debug)]
struct Frame {
    part: usize,
    /// Where its children start in [`Expansion::finished`].
    first_child: usize,
    /// The member of its runs that the innermost repeat has come to.
    element: usize,
}

/// Some trees, whose leaves may be classes. Nodes are numbered from 0, and children come before their parents.
#[derive(Clone, Debug)]
pub struct Expansion<L> {
    pub(super) values: Values<L>,
    /// For each operator variable, its slot and the number of children that it was matched with.
    matched_arities: Vec<(usize, usize)>,
    nodes: Nodes<Piece<L>>,
    frames: Vec<Frame>,
    /// The nodes that have no parent yet.
    finished: Vec<usize>,
}

impl<L> Default for Expansion<L> {
    fn default() -> Self {
        let (values, matched_arities, nodes, frames, finished) = Default::default();
        Self { values, matched_arities, nodes, frames, finished }
    }
}

impl<L: Language> Expansion<L> {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.ops().len()
    }

    /// A node, and the numbers of its children.
    pub fn node(&self, node: usize) -> (&Piece<L>, &[usize]) {
        (&self.nodes.ops()[node], self.nodes.children(node))
    }

    /// Forgets all nodes, and gives the variables of the left side their values.
    pub(super) fn bind<A: Analysis<L>>(&mut self, egraph: &EGraph<L, A>, found: &Match<'_>) {
        self.nodes.clear();
        self.values.pieces.clear();
        self.values.ends.clear();
        self.matched_arities.clear();
        found.values().iter().for_each(|&class| self.values.push([Piece::Class(class)]));
        let Some(captures) = found.captures() else { return };
        captures.runs.iter().for_each(|(_, run)| self.values.push(run.iter().copied().map(Piece::Class)));
        for (_, op) in &captures.operators {
            let (op, arity) = &egraph.operators.entries()[op.index()];
            self.matched_arities.push((self.values.ends.len(), *arity));
            self.values.push([Piece::Op(op.clone())]);
        }
    }

    /// Adds the tree for the pattern that starts at `root`, and returns its nodes, of which the last is its top. There
    /// is none if two runs under one `...` differ in length, or an operator cannot have as many children as it gets.
    pub(super) fn expand(&mut self, template: &Template<L>, root: usize) -> Result<Option<Range<usize>>> {
        let (parts, first_node) = (&template.parts, self.node_count());
        self.frames.clear();
        self.finished.clear();
        let mut at = root;
        loop {
            let element = self.frames.last().map_or(0, |frame| frame.element);
            let frame = Frame { part: at, first_child: self.finished.len(), element };
            at += 1;
            match &parts[frame.part].kind {
                &Kind::Variable(slot) => self.finish(self.values.get(slot)[0].clone(), frame)?,
                &Kind::Element(slot) => self.finish(self.values.get(slot)[element].clone(), frame)?,
                Kind::Op(_) | Kind::Call(_) => self.frames.push(frame),
                Kind::Repeat(runs) => match self.common_length(runs) {
                    None => return Ok(None),
                    Some(0) => at = parts[frame.part].end,
                    Some(_) => self.frames.push(Frame { element: 0, ..frame }),
                },
            }

            while let Some(frame) = self.frames.pop_if(|frame| parts[frame.part].end == at) {
                match &parts[frame.part].kind {
                    Kind::Repeat(runs) if frame.element + 1 < self.values.get(runs[0]).len() => {
                        self.frames.push(Frame { element: frame.element + 1, ..frame });
                        at = frame.part + 1;
                    }
                    Kind::Repeat(_) => {}
                    kind => {
                        let arity = self.finished.len() - frame.first_child;
                        let Some(op) = self.operator(template, kind, arity) else { return Ok(None) };
                        self.finish(Piece::Op(op), frame)?;
                    }
                }
            }
            if self.frames.is_empty() {
                return Ok(Some(first_node..self.node_count()));
            }
        }
    }

    fn common_length(&self, runs: &[usize]) -> Option<usize> {
        let length = self.values.get(runs[0]).len();
        runs.iter().all(|&run| self.values.get(run).len() == length).then_some(length)
    }

    /// The operator of a part, as it is with `arity` children.
    fn operator(&self, template: &Template<L>, kind: &Kind, arity: usize) -> Option<L> {
        let (op, own_arity) = match *kind {
            Kind::Op(op) => (&template.operators[op].0, template.operators[op].1),
            Kind::Call(slot) => {
                let Piece::Op(op) = &self.values.get(slot)[0] else { return None };
                let matched = self.matched_arities.iter().find(|&&(other, _)| other == slot);
                (op, matched.map_or(0, |&(_, arity)| arity))
            }
            Kind::Variable(_) | Kind::Element(_) | Kind::Repeat(_) => return None,
        };
        if arity == own_arity { Some(op.clone()) } else { op.with_arity(arity) }
    }

    /// Adds a node over the children that were finished since `frame` began.
    #[inline]
    fn finish(&mut self, piece: Piece<L>, frame: Frame) -> Result<()> {
        if self.node_count() > MAX_CHILDREN {
            return Err(too_many_children());
        }
        self.nodes.reserve(self.finished.len() - frame.first_child)?;
        let node = self.nodes.push(piece, self.finished.drain(frame.first_child..));
        self.finished.try_reserve(1)?;
        self.finished.push(node);
        Ok(())
    }
}
