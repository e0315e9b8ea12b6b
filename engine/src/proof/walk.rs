//! Short proofs, which apply the log's rules to the caller's own terms.
//!
//! The walk takes its term along the path of the proof forest that leads to the goal. It skips congruence edges.
//! Before it applies a rule, it rewrites just the subterms that must become the operators of the rule's pattern;
//! a variable matches whatever is there. That avoids most detours of the log, but can go in a circle. So where a
//! walk meets a goal that it is already working on, or nests too deeply, that goal is proved by `replay` instead.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arrange::Arrangement;
use super::draft::{ChainId, Draft, DraftStep, unrecorded};
use super::forest::Hop;
use super::replay::{Goal, Replayer};
use super::terms::TermId;
use crate::egraph::{Instance, OpId};
use crate::{Id, NodeId, Result};

/// How many paths may be in progress at once, each for a rule on the one before. Without a bound, a walk could
/// go ever deeper into a cycle of the graph and never meet the same goal twice.
const MAX_NESTING: usize = 48;

/// The walk is recursive in nature, but keeps its calls on the heap as tasks. A task returns a chain by pushing it
/// on [`Walker::results`], and takes one by popping it. The current term is the end of the innermost open chain.
#[derive(Clone, Copy, Debug)]
enum Task {
    /// Returns a chain between two terms.
    Equate(TermId, TermId),
    /// Returns a chain from a term to one that fits a part of the innermost rule.
    Fit(TermId, usize),
    /// Closes the innermost chain, which ends at an instance of this part, and returns it.
    Fitted(usize),
    /// Closes the innermost chain, which equates two terms, and returns it.
    Equated(TermId, TermId),
    /// Gives the current term the operator and the child classes of a row.
    Reach(NodeId),
    /// Ends the `Reach` of this live row that started from this term.
    Reached(TermId, NodeId),
    /// Gives the children of the current term the order of a model's, if its operator is variadic.
    Arrange(Model),
    /// The same, once the children that repeat each other are the same terms.
    Reorder(Model),
    /// Makes the current term's children those of this term.
    EquateChildren(TermId),
    /// Makes the current term's children fit those of a part.
    FitChildren(usize),
    /// Takes a chain for each child of the current term, and makes one step of them.
    Congruence,
    /// Takes a chain that starts at the current term, and adds its steps.
    Append,
    /// Starts on a rule whose side the current term's top node fits.
    Enter(Hop),
    /// Rewrites by the innermost rule, and leaves it.
    Apply(Hop),
}

/// A node that has the same row as the current term.
#[derive(Clone, Copy, Debug)]
enum Model {
    Term(TermId),
    /// A part of the innermost rule.
    Part(usize),
}

struct OpenChain {
    first_step: usize,
    term: TermId,
}

struct OpenRule {
    instance: Rc<Instance>,
    /// The term that each part stands for, once that is known.
    bound: Vec<Option<TermId>>,
}

#[derive(Default)]
pub(super) struct Walker {
    /// The shortest chain so far between two terms.
    known: FxHashMap<(TermId, TermId), ChainId>,
    replayer: Replayer,
    tasks: Vec<Task>,
    results: Vec<ChainId>,
    chains: Vec<OpenChain>,
    steps: Vec<DraftStep>,
    rules: Vec<OpenRule>,
    reaching: FxHashSet<(TermId, NodeId)>,
}

impl Walker {
    /// Joins two terms of one class, or gives up once the draft's work passes `work_limit`.
    pub fn walk(
        &mut self,
        draft: &mut Draft<'_>,
        from: TermId,
        to: TermId,
        work_limit: usize,
    ) -> Result<Option<ChainId>> {
        self.run(draft, from, to, work_limit, MAX_NESTING)
    }

    /// Joins two terms of one class by replaying the log wherever their top nodes differ. This always ends.
    pub fn replay(&mut self, draft: &mut Draft<'_>, from: TermId, to: TermId) -> Result<ChainId> {
        self.run(draft, from, to, usize::MAX, 0)?.ok_or_else(unrecorded)
    }

    /// Offers a chain for later walks to use.
    pub fn remember(&mut self, draft: &Draft<'_>, chain: ChainId) {
        let Some(ends) = draft.ends(chain) else { return };
        let known = self.known.entry(ends).or_insert(chain);
        if draft.cost(chain) < draft.cost(*known) {
            *known = chain;
        }
    }

    fn run(
        &mut self,
        draft: &mut Draft<'_>,
        from: TermId,
        to: TermId,
        work_limit: usize,
        max_nesting: usize,
    ) -> Result<Option<ChainId>> {
        self.tasks.clear();
        self.results.clear();
        self.chains.clear();
        self.steps.clear();
        self.rules.clear();
        self.reaching.clear();
        self.tasks.push(Task::Equate(from, to));
        while let Some(task) = self.tasks.pop() {
            draft.work += 1;
            if draft.work > work_limit {
                return Ok(None);
            }
            self.perform(draft, task, max_nesting)?;
        }
        Ok(self.results.pop())
    }

    /// Tasks are pushed in the reverse of the order in which they run.
    fn perform(&mut self, draft: &mut Draft<'_>, task: Task, max_nesting: usize) -> Result<()> {
        match task {
            Task::Equate(from, to) if from == to => self.results.push(ChainId::EMPTY),
            Task::Equate(from, to) => match self.known.get(&(from, to)) {
                Some(&chain) => self.results.push(chain),
                None => {
                    self.open(from);
                    self.tasks.extend([Task::Equated(from, to), Task::EquateChildren(to)]);
                    self.tasks.extend(draft.terms.laws(to).map(|_| Task::Arrange(Model::Term(to))));
                    self.tasks.push(Task::Reach(draft.terms.row(to)));
                }
            },
            Task::Equated(from, to) => {
                let chain = self.close(draft)?;
                self.known.insert((from, to), chain);
            }
            Task::Fit(term, part) => self.fit(draft, term, part)?,
            Task::Fitted(part) => {
                self.rule().bound[part] = Some(self.term());
                self.close(draft)?;
            }
            Task::Reach(row) => self.reach(draft, row, max_nesting)?,
            Task::Reached(term, row) => drop(self.reaching.remove(&(term, row))),
            Task::Arrange(model) => {
                let (children, firsts) =
                    (draft.terms.children(self.term()), self.arrangement(draft, model)?.1.firsts);
                self.tasks.extend([Task::Reorder(model), Task::Congruence]);
                self.tasks.extend(
                    children
                        .iter()
                        .zip(firsts)
                        .rev()
                        .map(|(&child, first)| Task::Equate(child, children[first])),
                );
            }
            Task::Reorder(model) => {
                let (op, arrangement) = self.arrangement(draft, model)?;
                let step = draft.reorder(self.term(), op, &arrangement.sources)?;
                self.extend(step);
            }
            Task::EquateChildren(goal) => {
                let pairs = draft.terms.children(self.term()).iter().zip(draft.terms.children(goal));
                self.tasks.push(Task::Congruence);
                self.tasks.extend(pairs.rev().map(|(&from, &to)| Task::Equate(from, to)));
            }
            Task::FitChildren(part) => {
                let instance = Rc::clone(&self.rule().instance);
                let (_, parts) = instance.operator(part).ok_or_else(unrecorded)?;
                let pairs = draft.terms.children(self.term()).iter().zip(parts);
                self.tasks.push(Task::Congruence);
                self.tasks.extend(pairs.rev().map(|(&term, &part)| Task::Fit(term, part)));
            }
            Task::Congruence => {
                let first = self.results.len() - draft.terms.children(self.term()).len();
                let step = draft.congruence(self.term(), &self.results[first..])?;
                self.results.truncate(first);
                self.extend(step);
            }
            Task::Append => {
                let chain = self.results.pop().ok_or_else(unrecorded)?;
                self.extend(draft.steps(chain));
            }
            Task::Enter(hop) => {
                let instance = draft.instance(hop.edge).ok_or_else(unrecorded)?;
                let root = instance.roots[usize::from(hop.backward)];
                self.tasks.push(Task::Apply(hop));
                match instance.operator(root) {
                    Some(_) => self.fit_children(draft, root, instance.parts[root].row),
                    None => self.tasks.extend([Task::Append, Task::Fit(self.term(), root)]),
                }
                draft.work += instance.parts.len();
                self.rules.push(OpenRule { bound: vec![None; instance.parts.len()], instance });
            }
            Task::Apply(hop) => {
                let to = self
                    .rules
                    .pop()
                    .ok_or_else(unrecorded)?
                    .instantiate(draft, usize::from(!hop.backward))?;
                self.extend([draft.rewrite(self.term(), to, hop.edge, hop.backward)]);
            }
        }
        Ok(())
    }

    fn fit(&mut self, draft: &mut Draft<'_>, term: TermId, part: usize) -> Result<()> {
        let OpenRule { instance, bound } = self.rule();
        let row = instance.parts[part].row;
        if bound[part].is_none() && instance.operator(part).is_none() {
            bound[part] = Some(if instance.is_pinned { draft.original(row)? } else { term });
        }
        if let Some(value) = bound[part] {
            self.tasks.push(Task::Equate(term, value));
        } else {
            self.open(term);
            self.tasks.push(Task::Fitted(part));
            self.fit_children(draft, part, row);
            self.tasks.push(Task::Reach(row));
        }
        Ok(())
    }

    /// Schedules the fitting of the children, for when the current term has reached the part's `row`.
    fn fit_children(&mut self, draft: &Draft<'_>, part: usize, row: NodeId) {
        self.tasks.push(Task::FitChildren(part));
        self.tasks.extend(draft.forest.laws(row).map(|_| Task::Arrange(Model::Part(part))));
    }

    /// The operator of a model, and how the children of the current term line up with the model's.
    fn arrangement(&mut self, draft: &Draft<'_>, model: Model) -> Result<(OpId, Arrangement)> {
        let terms = &draft.terms;
        let classes_under =
            |term| Vec::from_iter(terms.children(term).iter().map(|&child| terms.class(child)));
        let (op, wanted): (OpId, Vec<Id>) = match model {
            Model::Term(term) => (terms.op(term), classes_under(term)),
            Model::Part(part) => {
                let instance = &self.rule().instance;
                let (op, parts) = instance.operator(part).ok_or_else(unrecorded)?;
                (op, parts.iter().map(|&child| terms.class_of_row(instance.parts[child].row)).collect())
            }
        };
        let laws = terms.laws(self.term()).ok_or_else(unrecorded)?;
        Ok((op, Arrangement::new(laws, &classes_under(self.term()), &wanted)?))
    }

    fn reach(&mut self, draft: &mut Draft<'_>, row: NodeId, max_nesting: usize) -> Result<()> {
        let (term, start) = (self.term(), draft.terms.row(self.term()));
        let target = draft.terms.live_row(draft.forest, row)?;
        if start == target {
            return Ok(());
        }
        if self.reaching.len() >= max_nesting || !self.reaching.insert((term, target)) {
            for goal in [Goal::Normalize(term), Goal::Rows(start, row)] {
                let chain = self.replayer.prove(draft, goal)?;
                self.extend(draft.steps(chain));
            }
            return Ok(());
        }
        self.tasks.push(Task::Reached(term, target));
        let (hops, is_complete) = route(draft, start, row)?;
        self.tasks.extend((!is_complete).then_some(Task::Reach(row)));
        self.tasks.extend(hops.into_iter().rev().map(Task::Enter));
        Ok(())
    }

    fn rule(&mut self) -> &mut OpenRule {
        self.rules.last_mut().expect("a part is fitted only between `Enter` and `Apply`")
    }

    fn term(&self) -> TermId {
        self.chains[self.chains.len() - 1].term
    }

    fn open(&mut self, term: TermId) {
        self.chains.push(OpenChain { first_step: self.steps.len(), term });
    }

    fn extend(&mut self, steps: impl IntoIterator<Item = DraftStep>) {
        let innermost = self.chains.len() - 1;
        for step in steps {
            self.chains[innermost].term = step.to;
            self.steps.push(step);
        }
    }

    fn close(&mut self, draft: &mut Draft<'_>) -> Result<ChainId> {
        let first_step = self.chains.pop().ok_or_else(unrecorded)?.first_step;
        let chain = draft.chain(&self.steps[first_step..])?;
        self.steps.truncate(first_step);
        self.results.push(chain);
        Ok(chain)
    }
}

impl OpenRule {
    /// The term of a side. A variable that the other side lacks stands for the term that it had in the run.
    fn instantiate(mut self, draft: &mut Draft<'_>, side: usize) -> Result<TermId> {
        let (root, mut children) = (self.instance.roots[side], Vec::new());
        for (index, part) in self.instance.parts[..=root].iter().enumerate() {
            if self.bound[index].is_some() {
                continue;
            }
            self.bound[index] = Some(match self.instance.operator(index) {
                None => draft.original(part.row)?,
                Some((op, parts)) => {
                    children.clear();
                    children.extend(parts.iter().filter_map(|&child| self.bound[child]));
                    draft.terms.make(op, &children)?
                }
            });
        }
        self.bound[root].ok_or_else(unrecorded)
    }
}

/// The rules that lead from a live row to `goal`, and whether they go all the way. They stop short at a rule
/// that leaves just a subterm, as where that subterm's row lies is not known yet.
fn route(draft: &mut Draft<'_>, start: NodeId, goal: NodeId) -> Result<(Vec<Hop>, bool)> {
    let path = draft.forest.path(start, goal).ok_or_else(unrecorded)?;
    draft.work += path.len();
    let mut rows = vec![start];
    for hop in &path {
        rows.push(draft.terms.live_row(draft.forest, hop.to)?);
    }
    let last_visits: FxHashMap<NodeId, usize> = rows.iter().copied().zip(0..).collect();
    let (mut hops, mut position) = (Vec::new(), last_visits[&start]);
    while let Some(&hop) = path.get(position) {
        // Both ends of a congruence have one live row, so the jump to the last visit has passed them all.
        let instance = draft.instance(hop.edge).ok_or_else(unrecorded)?;
        if instance.is_bare(usize::from(hop.backward)) {
            hops.clear();
        }
        hops.push((hop, instance.is_bare(usize::from(!hop.backward))));
        position = last_visits[&rows[position + 1]];
    }
    let cut = hops.iter().position(|&(_, leaves_a_subterm)| leaves_a_subterm);
    hops.truncate(cut.map_or(hops.len(), |cut| cut + 1));
    Ok((hops.into_iter().map(|(hop, _)| hop).collect(), cut.is_none()))
}
