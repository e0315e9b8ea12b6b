//! Applies a rule to one match. This serves every rule whose right side cannot be built for a whole batch: one with
//! `where` clauses, actions, variadic operators or code of its own, and one that subsumes.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::template::Template;
use super::{Action, Expansion, Match, Piece, Rewrite};
use crate::egraph::log::NO_ROW;
use crate::egraph::{Instance, OpId};
use crate::term::{MAX_SPLICED, too_much_spliced};
use crate::{Analysis, EGraph, Id, Language, NodeId, Result};

/// Where a node of the expansion is in the graph. A [`Piece::Class`] has just its class.
#[derive(Clone, Copy, Debug)]
struct Place {
    class: Id,
    row: NodeId,
    op: OpId,
}

/// The nodes of one tree of the expansion, of which the last is its top.
type Tree = Range<usize>;

/// A rule, as a run applies it.
pub(crate) struct Firing<'a, L: Language, A: Analysis<L>> {
    pub rule: &'a Rewrite<L, A>,
    pub template: &'a Template<L>,
    /// The rule's number in the graph's log, if proofs are on.
    pub logged_as: Option<u32>,
}

/// Working space, kept to spare each match its allocations.
#[derive(Debug)]
pub(crate) struct FiringBuffers<L> {
    expansion: Expansion<L>,
    /// For the nodes of the expansion that have been looked up or added.
    places: Vec<Place>,
    children: Vec<Id>,
}

impl<L> Default for FiringBuffers<L> {
    fn default() -> Self {
        Self { expansion: Expansion::default(), places: Vec::new(), children: Vec::new() }
    }
}

impl<L: Language, A: Analysis<L>> Firing<'_, L, A> {
    /// Applies the rule, and says whether that changed the graph. `stale` is the match with the ids that the search
    /// found, which its rows still have, and `found` is the same with canonical ids.
    pub fn fire(
        &self,
        egraph: &mut EGraph<L, A>,
        [stale, found]: [&Match<'_>; 2],
        buffers: &mut FiringBuffers<L>,
    ) -> Result<bool> {
        let Self { rule, template, .. } = *self;
        buffers.places.clear();
        buffers.expansion.bind(egraph, stale);
        if !rule.compute_into(egraph, found, &mut buffers.expansion.values) {
            return Ok(false);
        }
        let mut left = 0..0;
        if self.logged_as.is_some() || rule.subsumes {
            // This fails only if a rule's own code has rebuilt the graph. The match then comes again, with new rows.
            let Some(tree) = buffers.look_up(egraph, template, template.roots.left[0].1)? else {
                return Ok(false);
            };
            left = tree;
        }
        if rule.is_dynamic() {
            return self.call_code(egraph, found, left, buffers);
        }

        // Every tree is expanded before any is added, so a match that cannot be built adds nothing.
        let mut trees = SmallVec::<[Tree; 2]>::new();
        for root in template.roots.built() {
            let Some(tree) = buffers.expansion.expand(template, root)? else { return Ok(false) };
            trees.push(tree);
        }
        let rows_before = egraph.store().rows().len();
        buffers.add_nodes(egraph)?;
        let mut changes = egraph.store().rows().len() > rows_before && !template.roots.actions.is_empty();

        let mut trees = trees.into_iter();
        let mut next_tree = || trees.next().expect("each built root has a tree");
        let right = template.roots.right.map(|_| next_tree());
        if let Some(right) = &right {
            let describe =
                |egraph: &_| buffers.instance(egraph, [left.clone(), right.clone()], &rule.constants_read);
            changes |= self.merge(egraph, [found.class(), buffers.top(right).class], describe);
        }
        for action in &template.roots.actions {
            let sides = action.map(|_| next_tree());
            if let Action::Merge(sides) = sides {
                let classes = sides.each_ref().map(|side| buffers.top(side).class);
                changes |= self.merge(egraph, classes, |egraph| {
                    let mut instance = buffers.instance(egraph, sides, &[]);
                    instance.is_pinned = true;
                    instance
                });
            }
        }
        if rule.subsumes {
            let (matched, built) =
                (buffers.top(&left).row, right.map_or(NO_ROW, |right| buffers.top(&right).row));
            if built == NO_ROW || !egraph.store().stands_for(matched, built) {
                changes |= egraph.store().is_visible(matched);
                egraph.subsume_row(matched);
            }
        }
        Ok(changes)
    }

    /// Has the rule's own code build the right side, and merges that with the matched class.
    fn call_code(
        &self,
        egraph: &mut EGraph<L, A>,
        found: &Match<'_>,
        left: Tree,
        buffers: &FiringBuffers<L>,
    ) -> Result<bool> {
        let Some(result) = self.rule.build(egraph, found)? else { return Ok(false) };
        egraph.id(result.0).map_err(|error| error.context(format!("rule `{}`", self.rule.name())))?;
        Ok(self.merge(egraph, [found.class(), result], |egraph| {
            let mut instance = buffers.instance(egraph, [left, 0..0], &[]);
            instance.roots[1] = instance.add_variable(egraph.store().row_meant_by(result).unwrap_or(NO_ROW));
            instance.is_pinned = true;
            instance
        }))
    }

    /// Merges two classes, and says whether they were apart. With proofs on, `describe` gives the step first.
    fn merge(
        &self,
        egraph: &mut EGraph<L, A>,
        [a, b]: [Id; 2],
        describe: impl FnOnce(&EGraph<L, A>) -> Instance,
    ) -> bool {
        if egraph.are_equal(a, b) {
            return false;
        }
        let instance = self.logged_as.map(|_| describe(egraph));
        egraph.change_store(|store| {
            if let (Some(log), Some(instance)) = (&mut store.log, instance) {
                log.record(self.logged_as, instance);
            }
            store.union(a, b)
        })
    }
}

impl<L: Language> FiringBuffers<L> {
    fn top(&self, tree: &Tree) -> Place {
        self.places[tree.end - 1]
    }

    /// Adds the term for one pattern of a match, and returns its class.
    pub(super) fn add_pattern<A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        template: &Template<L>,
        root: usize,
    ) -> Result<Option<Id>> {
        let Some(tree) = self.expansion.expand(template, root)? else { return Ok(None) };
        self.add_nodes(egraph).map(|_| Some(self.top(&tree).class))
    }

    /// Buffers that hold the values of a match.
    pub(super) fn of_expansion(expansion: Expansion<L>) -> Self {
        Self { expansion, ..Self::default() }
    }

    /// Expands a pattern of the left side, and finds the rows that it matched.
    fn look_up<A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        template: &Template<L>,
        root: usize,
    ) -> Result<Option<Tree>> {
        let tree = self.expansion.expand(template, root)?;
        let is_found = tree.is_some()
            && self
                .place_nodes(egraph, |egraph, (op, _), children| Ok(egraph.lookup_stale_row(op, children)))?;
        Ok(tree.filter(|_| is_found))
    }

    fn add_nodes<A: Analysis<L>>(&mut self, egraph: &mut EGraph<L, A>) -> Result<bool> {
        // Splicing can make each node far longer than it is written, and no limit of a run is checked in between.
        let most_children = egraph.store().wide_len() + MAX_SPLICED;
        self.place_nodes(egraph, |egraph, (_, op), children| {
            if egraph.store().wide_len() > most_children {
                return Err(too_much_spliced());
            }
            egraph.find_or_add_interned(op, children).map(Some)
        })
    }

    /// Finds the place of each node that has none yet, and says whether `row_of` gave a row for every one.
    fn place_nodes<A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        row_of: impl Fn(&mut EGraph<L, A>, (&L, OpId), &[Id]) -> Result<Option<NodeId>>,
    ) -> Result<bool> {
        self.places.try_reserve(self.expansion.node_count() - self.places.len())?;
        for node in self.places.len()..self.expansion.node_count() {
            let place = match self.expansion.node(node) {
                (&Piece::Class(class), _) => Place { class, row: NO_ROW, op: OpId::DEAD },
                (Piece::Op(operator), children) => {
                    self.children.clear();
                    self.children.extend(children.iter().map(|&child| self.places[child].class));
                    let op = egraph.intern(operator, children.len())?;
                    let Some(row) = row_of(egraph, (operator, op), &self.children)? else { return Ok(false) };
                    Place { class: egraph.store().rows()[row.index()].class, row, op }
                }
            };
            self.places.push(place);
        }
        Ok(true)
    }

    /// The step from one tree to another. A proof rewrites the variables in the slots `constants` to their constants
    /// first, so that what was computed from those can be checked.
    fn instance<A: Analysis<L>>(
        &self,
        egraph: &EGraph<L, A>,
        trees: [Tree; 2],
        constants: &[usize],
    ) -> Instance {
        let (mut instance, mut part_of_class) = (Instance::default(), FxHashMap::default());
        for piece in constants.iter().flat_map(|&slot| self.expansion.values.get(slot)) {
            if let &Piece::Class(class) = piece
                && let Some(leaf) = constant_row(egraph, class)
            {
                let op = egraph.store().rows()[leaf.index()].op;
                part_of_class
                    .entry(egraph.find(class))
                    .or_insert_with(|| instance.add_operator(leaf, op, &[]));
            }
        }
        let first_rows = egraph.store().log.as_ref().map_or(&[][..], |log| &log.first_rows);
        let mut parts = vec![0; self.places.len()];
        for (side, tree) in trees.into_iter().enumerate() {
            for node in tree {
                let Place { class, row, op } = self.places[node];
                parts[node] = if row == NO_ROW {
                    let variable = || instance.add_variable(first_rows[class.index()]);
                    *part_of_class.entry(egraph.find(class)).or_insert_with(variable)
                } else {
                    let children: Vec<usize> =
                        self.expansion.node(node).1.iter().map(|&child| parts[child]).collect();
                    instance.add_operator(row, op, &children)
                };
                instance.roots[side] = parts[node];
            }
        }
        instance
    }
}

/// The row of a class's constant. One that the class has only just learned may not have joined it yet.
fn constant_row<L: Language, A: Analysis<L>>(egraph: &EGraph<L, A>, class: Id) -> Option<NodeId> {
    let leaf = egraph.lookup_row(&egraph.analysis.constant(egraph.data(class))?, &[])?;
    egraph.are_equal(egraph.node(leaf).class, class).then_some(leaf)
}
