//! E-matching by backtracking, for left sides with variadic operators or operator variables.
//!
//! The relational join needs a relation of fixed width for each operator, which these do not have. Here a match is a
//! constraint problem. Each *goal* asks for one part of a pattern to be placed, and has some alternatives. The search
//! always takes up the goal with the fewest, and undoes its work from a trail when it backs up.
//!
//! Take `(+ ?a (neg ?a) ?xs...)` on a sum of a thousand terms. Entering the node makes three goals. That for `(neg ?a)`
//! has an alternative for each child whose class has a `neg`, and fails the node at once if there is none. Placing it
//! binds `?a`, so the goal for `?a` is then a binary search among the sorted children. The run takes what is left. No
//! permutation is ever tried.
//!
//! | file | job |
//! |---|---|
//! | `index` | the copy of the graph that is searched |
//! | `goal` | the kinds of goal, and which is taken up next |
//! | `place` | the alternatives of each goal |
//! | `bindings` | the values of the variables so far, and the trail |

mod bindings;
mod goal;
mod index;
mod place;

use std::ops::Range;

use super::template::{Kind, Part, Template};
use super::{Captures, Match, Role, Variables};
use crate::egraph::OpId;
use crate::{Analysis, EGraph, Id, Language};
use bindings::{Bindings, Mark};
use goal::{Goal, Task};
use index::Head;

pub(crate) use index::ClassIndex;

/// [`Backtracker::advance`] returns after about this many steps, so that limits are checked often.
const STEPS_PER_CALL: usize = 1 << 13;

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Advance {
    /// It is at a match, whose newest row has this stamp.
    Found(u32),
    /// It has worked for a while.
    Paused,
    Done,
}

/// A goal that was taken up, with the state from which each of its alternatives starts.
struct Choice {
    goal: Goal,
    /// The number of the next alternative.
    next: usize,
    /// Where the other goals that were pending are in [`Backtracker::saved_goals`].
    pending: Range<usize>,
    mark: Mark,
    /// For a member of a run, whether the search has ever gone on to the next.
    has_fitted: bool,
}

/// What came of one alternative.
enum Attempt {
    Fits,
    Fails,
    /// There was none left.
    Exhausted,
}

/// A search in progress for the matches of one left side.
pub(crate) struct Backtracker<'a> {
    index: &'a ClassIndex,
    parts: &'a [Part],
    variables: &'a Variables,
    /// The head of each of the template's operators.
    heads: Vec<Head>,
    /// The slots of the variables that only a class with a constant can fill.
    constants_needed: &'a [usize],
    /// The slot that holds the matched class.
    root_slot: usize,
    bindings: Bindings,
    pending: Vec<Goal>,
    choices: Vec<Choice>,
    saved_goals: Vec<Goal>,
    /// Whether all goals that were taken up are met, so that the next step is forward.
    is_consistent: bool,
    /// The work so far. A step is one alternative, or one child that is looked at.
    pub steps: usize,
    next_pause: usize,
}

/// One match of a [`Backtracker`], which owns its ids.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub class: Id,
    pub values: Vec<Id>,
    pub captures: Captures,
}

impl Found {
    pub fn as_match<'a>(&'a self, variables: &'a Variables) -> Match<'a> {
        Match::new(self.class, variables.classes(), &self.values).with_captures(&self.captures)
    }

    pub fn id_count(&self) -> usize {
        1 + self.values.len() + self.captures.runs.iter().map(|(_, run)| run.len()).sum::<usize>()
    }

    pub fn all_ids(&self, test: impl Fn(Id) -> bool) -> bool {
        let all = |ids: &[Id]| ids.iter().all(|&id| test(id));
        test(self.class) && all(&self.values) && self.captures.runs.iter().all(|(_, run)| all(run))
    }

    pub fn map_ids(&mut self, new: impl Fn(Id) -> Id) {
        let map = |ids: &mut [Id]| ids.iter_mut().for_each(|id| *id = new(*id));
        self.class = new(self.class);
        map(&mut self.values);
        self.captures.runs.iter_mut().for_each(|(_, run)| map(run));
    }

    pub fn memory_bytes(&self) -> usize {
        let run_bytes = self.captures.runs.iter().map(|run| size_of_val(run) + size_of_val(&run.1[..]));
        size_of::<Self>() + size_of_val(&self.values[..]) + run_bytes.sum::<usize>()
    }
}

impl<'a> Backtracker<'a> {
    /// Begins a search of `index`, which is a copy of `egraph`.
    pub fn new<L: Language, A: Analysis<L>>(
        index: &'a ClassIndex,
        egraph: &EGraph<L, A>,
        template: &'a Template<L>,
        variables: &'a Variables,
        constants_needed: &'a [usize],
    ) -> Self {
        let head_of = |(op, arity): &(L, usize)| match egraph.signature().position(op) {
            Some(family) => Head::of_family(family),
            None => {
                egraph.operators.lookup(op, *arity).map_or(Head::ABSENT, |op| Head::of(op, egraph.store()))
            }
        };
        // A pattern that no variable names gets a slot of its own for its class, after those of the variables.
        let slot_of =
            |(number, &(binder, part)): (usize, &(Option<usize>, usize))| match template.parts[part].kind {
                Kind::Variable(slot) => slot,
                _ => binder.unwrap_or(variables.names().len() + number),
            };
        let left = &template.roots.left;
        let goal_of =
            |pattern @ (_, &(_, part))| Goal { task: Task::Anywhere(slot_of(pattern)), part, element: 0 };
        Self {
            index,
            parts: &template.parts,
            variables,
            heads: template.operators.iter().map(head_of).collect(),
            constants_needed,
            root_slot: slot_of((0, &left[0])),
            bindings: Bindings::new(variables.names().len() + left.len()),
            pending: left.iter().enumerate().map(goal_of).collect(),
            choices: Vec::new(),
            saved_goals: Vec::new(),
            is_consistent: true,
            steps: 0,
            next_pause: STEPS_PER_CALL,
        }
    }

    /// Goes on to the next match.
    pub fn advance(&mut self) -> Advance {
        loop {
            if self.steps >= self.next_pause {
                self.next_pause = self.steps + STEPS_PER_CALL;
                return Advance::Paused;
            }
            if std::mem::take(&mut self.is_consistent) {
                let Some(goal) = self.take_next_goal() else {
                    return Advance::Found(self.bindings.latest_stamp);
                };
                let first = self.saved_goals.len();
                self.saved_goals.extend(&self.pending);
                let (pending, mark) = (first..self.saved_goals.len(), self.bindings.mark());
                self.choices.push(Choice { goal, next: 0, pending, mark, has_fitted: false });
            }

            let Some(depth) = self.choices.len().checked_sub(1) else { return Advance::Done };
            let Choice { goal, mut next, ref pending, mark, has_fitted } = self.choices[depth];
            self.bindings.undo_to(mark);
            self.saved_goals.truncate(pending.end);
            self.pending.clear();
            self.pending.extend(&self.saved_goals[pending.start..]);
            self.steps += 1 + self.pending.len() / 8;
            let attempt = self.attempt(goal, &mut next);
            self.choices[depth].next = next;
            match (attempt, goal.task) {
                (Attempt::Fits, _) => self.is_consistent = true,
                (Attempt::Fails, _) => {}
                // Whether a member of a run fits does not depend on how the earlier members did. So if it never has,
                // their other alternatives are passed over, of which there can be exponentially many.
                (Attempt::Exhausted, Task::Each { earlier: Some(earlier), .. }) if !has_fitted => {
                    self.choices.truncate(earlier.first);
                }
                (Attempt::Exhausted, _) => self.choices.truncate(depth),
            }
        }
    }

    /// Room for the matches of this search.
    pub fn blank_match(&self) -> Found {
        let mut found = Found { class: Id(0), values: Vec::new(), captures: Captures::default() };
        for (slot, name) in self.variables.names().iter().enumerate() {
            match self.variables.role(slot) {
                Role::Class => found.values.push(Id(0)),
                Role::Run => found.captures.runs.push((name.clone(), Vec::new())),
                Role::Operator => found.captures.operators.push((name.clone(), OpId::DEAD)),
                Role::Computed | Role::ComputedRun => {}
            }
        }
        found
    }

    /// Writes the match at which [`advance`](Self::advance) stopped over a [blank](Self::blank_match) or an earlier one.
    pub fn write(&self, found: &mut Found) {
        let value = |slot| self.bindings.value(slot).expect("a match binds every variable");
        found.class = Id(value(self.root_slot));
        // The slots are those of the classes, then of the runs, and then of the operators.
        let mut slot = 0;
        for class in &mut found.values {
            *class = Id(value(slot));
            slot += 1;
        }
        for (_, run) in &mut found.captures.runs {
            run.clear();
            run.extend(self.bindings.run(slot).unwrap_or_default().iter().copied().map(Id));
            slot += 1;
        }
        for (_, op) in &mut found.captures.operators {
            *op = self.index.entries[value(slot) as usize].op;
            slot += 1;
        }
    }
}
