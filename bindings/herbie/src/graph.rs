//! What a handle holds, and what each call does with it.

use std::cell::OnceCell;
use std::fmt::Write;
use std::sync::Arc;

use eqsat::term::spell;
use eqsat::{Error, ErrorKind, Id, Result, Term};
use rustc_hash::FxHashMap;

use crate::costs::BestTerms;
use crate::folding::{EGraph, Folding};
use crate::history::{History, Iteration, NO_STOP_REASON, Settings};
use crate::language::Op;
use crate::listing::{Listed, Listing};
use crate::proof_text::proof_text;
use crate::rule_cache::Rules;
use crate::spare;

/// An e-graph with its roots and the history of its one run. It is rebuilt between calls.
#[derive(Debug)]
pub struct Graph {
    /// Shared with copies until one of them changes it.
    egraph: Arc<EGraph>,
    roots: Vec<Id>,
    run: Option<Run>,
    listing: OnceCell<Listing>,
    /// Whether a call panicked, which may have left the graph half changed.
    pub(crate) is_poisoned: bool,
}

#[derive(Debug)]
struct Run {
    /// For each class that has a root, the position of its first one.
    first_roots: FxHashMap<Id, usize>,
    history: History,
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// Prunes the classes that have a leaf, which nothing else in them can beat.
fn keep_only_leaves(egraph: &mut EGraph) {
    let mut has_leaf = vec![false; egraph.id_limit()];
    egraph.leaves().for_each(|leaf| has_leaf[leaf.class.index()] = true);
    egraph.prune(|_, node| has_leaf[node.class.index()] & !node.children.is_empty());
}

impl Graph {
    pub(crate) fn new() -> Self {
        Self::around(Arc::new(spare::in_kept_memory(EGraph::with_proofs(Folding::default()))), Vec::new())
    }

    fn around(egraph: Arc<EGraph>, roots: Vec<Id>) -> Self {
        Self { egraph, roots, run: None, listing: OnceCell::new(), is_poisoned: false }
    }

    pub(crate) fn copy(&self) -> Self {
        Self::around(Arc::clone(&self.egraph), self.roots.clone())
    }

    pub(crate) fn destroy(self) {
        Arc::into_inner(self.egraph).into_iter().for_each(spare::keep);
    }

    pub(crate) fn egraph(&self) -> &EGraph {
        &self.egraph
    }

    fn egraph_mut(&mut self) -> Result<&mut EGraph> {
        self.listing.take();
        if Arc::strong_count(&self.egraph) > 1 {
            self.egraph = Arc::new(spare::in_kept_memory(self.egraph.try_clone()?));
        }
        Ok(Arc::make_mut(&mut self.egraph))
    }

    /// Herbie compares the ids that it gets, so a term folds as soon as it is added.
    fn settle(&mut self, added: Id) -> Result<Id> {
        self.egraph_mut()?.rebuild()?;
        Ok(self.egraph.find(added))
    }

    pub(crate) fn add_node(&mut self, op: &str, children: &[u32]) -> Result<Id> {
        let children = children.iter().map(|&child| self.egraph.id(child)).collect::<Result<Vec<_>>>()?;
        let added = self.egraph_mut()?.add(&Op::new(op, children.len()), &children)?;
        self.settle(added)
    }

    pub(crate) fn add_term(&mut self, term: &Term<Op>) -> Result<Id> {
        let added = self.egraph_mut()?.add_term(term)?;
        self.settle(added)
    }

    pub(crate) fn add_root(&mut self, id: u32) -> Result<()> {
        self.roots.push(self.egraph.id(id)?);
        Ok(())
    }

    /// Runs the rules, unless this handle has run before.
    pub(crate) fn run(&mut self, rules: &Rules, settings: Settings) -> Result<&[Iteration]> {
        let run = match self.run.take() {
            Some(run) => run,
            None => {
                let roots = self.roots.clone();
                let history = History::run(self.egraph_mut()?, &roots, rules, settings)?;
                let roots = roots.iter().enumerate().rev();
                Run {
                    first_roots: roots.map(|(position, &root)| (self.egraph.find(root), position)).collect(),
                    history,
                }
            }
        };
        let pruned = self.egraph_mut().map(keep_only_leaves);
        let run = self.run.insert(run);
        pruned.map(|()| &run.history.iterations[..])
    }

    pub(crate) fn history(&self) -> Option<&History> {
        self.run.as_ref().map(|run| &run.history)
    }

    pub(crate) fn stop_reason(&self) -> u32 {
        self.history().map_or(NO_STOP_REASON, History::stop_reason)
    }

    /// The best terms after an iteration, and the position among them of the first root in a class.
    pub(crate) fn best(&self, root: u32, iteration: u32) -> Result<(&BestTerms, usize)> {
        let class = self.find(root)?;
        let Run { first_roots, history } =
            self.run.as_ref().ok_or_else(|| invalid("this graph has not run".into()))?;
        let position = first_roots
            .get(&class)
            .copied()
            .ok_or_else(|| invalid(format!("class {root} was not a root during the run")))?;
        Ok((history.best_terms(iteration), position))
    }

    #[inline(always)]
    pub(crate) fn find(&self, id: u32) -> Result<Id> {
        Ok(self.egraph.find(self.egraph.id(id)?))
    }

    #[inline(always)]
    pub(crate) fn nodes(&self, class: u32) -> Result<&[Listed]> {
        let listing = self.listing.get_or_init(|| Listing::new(&self.egraph));
        match listing.nodes(class) {
            [] => Ok(listing.nodes(self.find(class)?.into())),
            nodes => Ok(nodes),
        }
    }

    #[inline(always)]
    pub(crate) fn node(&self, class: u32, index: u32) -> Result<Listed> {
        let nodes = self.nodes(class)?;
        match nodes.get(index as usize) {
            Some(&node) => Ok(node),
            None => Err(invalid(format!("class {class} has no node {index}; it has {}", nodes.len()))),
        }
    }

    pub(crate) fn proof(&mut self, from: &Term<Op>, to: &Term<Op>) -> Result<String> {
        self.add_term(from)?;
        self.add_term(to)?;
        proof_text(&self.egraph_mut()?.explain(from, to)?)
    }

    /// The best term under each node of a class that has another operator than `original`.
    pub(crate) fn variants(&self, class: u32, original: &Term<Op>) -> Result<String> {
        let top = (original.op(original.root()), original.children(original.root()).len());
        let nodes = self.nodes(class)?.iter().map(|&(node, _)| self.egraph.node(node));
        let nodes: Vec<_> = nodes.filter(|node| (node.op, node.children.len()) != top).collect();
        let children: Vec<Id> = nodes.iter().flat_map(|node| node.children).copied().collect();
        let (mut best, mut used) = (BestTerms::new(&self.egraph, &children)?, 0);
        let variants = nodes.iter().map(|node| {
            used += node.children.len();
            best.joined_by(node.op, used - node.children.len()..used)?.to_text()
        });
        Ok(variants.collect::<Result<Vec<_>>>()?.join(" "))
    }

    pub(crate) fn serialize(&self) -> Result<String> {
        let mut text = String::from("(");
        for class in self.egraph.classes() {
            let _ = write!(text, "({class}");
            for node in self.nodes(class.into())?.iter().map(|&(node, _)| self.egraph.node(node)) {
                text.extend([
                    if node.children.is_empty() { " " } else { "(" },
                    &spell(node.op, node.children.len()),
                ]);
                text.extend(node.children.iter().map(|child| format!(" {child}")));
                text.extend((!node.children.is_empty()).then_some(')'));
            }
            text.push(')');
        }
        Ok(text + ")")
    }
}
