//! The classes of a match or a node whose variables include runs or operators.
//!
//! Elsewhere a variable is simply the position of its class. Here each variable points at one of the frame's *items*, and
//! that of a run moves from member to member as a `...` or a `filter` goes through it.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use eqsat_engine::dialect::{Role, Variables};
use eqsat_engine::{EGraph, Id, Match, Symbol};
use smallvec::SmallVec;

use super::classes::{Classes, InGraph};
use super::declared::Patience;
use crate::theory::guard::RangeTest;
use crate::theory::{ContainsMath, Facts, Math};

/// The items are also variables, numbered from this one on. Unlike a run's, they always stand for the same item.
const FIRST_PINNED: usize = 1 << 30;

/// Says whether ranges prove a test, given the class of each variable.
type Prover<'a> = dyn Fn(&RangeTest, &mut dyn Iterator<Item = Option<Id>>) -> bool + 'a;

struct Item<'a> {
    facts: Cow<'a, Facts>,
    /// Canonical. `None` for what is in no graph.
    class: Option<Id>,
}

#[derive(Clone, Default)]
struct Slot {
    item: Cell<usize>,
    /// For a run, where it is in [`Frame::members`].
    run: Range<usize>,
}

#[derive(Default)]
pub(super) struct Frame<'a> {
    items: SmallVec<[Item<'a>; 6]>,
    /// By variable. While there are none, each variable is the item at its position.
    slots: SmallVec<[Slot; 6]>,
    /// Pinned variables.
    members: SmallVec<[usize; 8]>,
    /// Only the frame of a match can ask ranges.
    prover: Option<&'a Prover<'a>>,
    patience: Option<&'a Patience>,
}

impl<'a> Frame<'a> {
    /// A frame whose items are the first `count` of some classes.
    pub fn of_classes<C: Classes + ?Sized>(classes: &'a C, count: usize) -> Self {
        let mut frame = Self { patience: classes.patience(), ..Self::default() };
        for position in 0..count {
            frame.add_from(classes, position);
        }
        frame
    }

    /// The frame of a line about every leaf, whose one variable is a leaf with these facts.
    pub fn of_leaf(facts: &'a Facts, patience: Option<&'a Patience>) -> Self {
        let mut frame = Self { patience, ..Self::default() };
        frame.add(Cow::Borrowed(facts), None);
        frame
    }

    /// Gives `body` the frame of a match of a rule with these variables. Its computed runs are still empty.
    pub fn with_match<A: ContainsMath, R>(
        egraph: &EGraph<Math, A>,
        found: &Match<'_>,
        variables: &Variables,
        body: impl FnOnce(&mut Frame<'_>) -> R,
    ) -> R {
        let members = found.runs().flat_map(|(_, run)| run);
        let ids: SmallVec<[Id; 16]> = found.values().iter().chain(members).copied().collect();
        let classes = InGraph { egraph, ids: &ids };
        let prover = |test: &RangeTest, classes: &mut dyn Iterator<Item = Option<Id>>| {
            // The test reads no variable that lacks a class.
            test.holds(egraph, &Vec::from_iter(classes.map(|class| class.unwrap_or(found.class()))))
        };
        let mut frame = Frame { prover: Some(&prover), ..Frame::of_classes(&classes, ids.len()) };
        frame.clear_slots(variables.names().len());
        let (mut next, mut runs) = (0, found.runs());
        for (slot, name) in variables.names().iter().enumerate() {
            match variables.role(slot) {
                Role::Class => {
                    frame.bind(slot, next);
                    next += 1;
                }
                Role::Run => {
                    let length = runs.next().map_or(0, |(_, run)| run.len());
                    frame.bind_run(slot, next..next + length);
                    next += length;
                }
                Role::Operator => {
                    let item = frame.add_name(found.operator(egraph, name.as_str()).ok());
                    frame.bind(slot, item);
                }
                Role::Computed | Role::ComputedRun => {}
            }
        }
        body(&mut frame)
    }

    /// Adds an item, and returns its position.
    pub fn add(&mut self, facts: Cow<'a, Facts>, class: Option<Id>) -> usize {
        self.items.push(Item { facts, class });
        self.items.len() - 1
    }

    pub fn add_from<C: Classes + ?Sized>(&mut self, classes: &'a C, variable: usize) -> usize {
        let facts = match classes.leaf(variable) {
            // A graph that keeps no facts has found the leaf among its nodes.
            Some(Cow::Owned(leaf)) => Cow::Owned(Facts::of_leaf(leaf)),
            _ => Cow::Borrowed(classes.facts(variable)),
        };
        self.add(facts, classes.class(variable))
    }

    /// Adds the name of an operator, which for a constant is that constant, or something of which nothing is known.
    pub fn add_name(&mut self, op: Option<&Math>) -> usize {
        let name = |op: &Math| match op {
            Math::Symbol(_) => op.clone(),
            _ if op.is_constant() => op.clone(),
            _ => Math::Symbol(Symbol::new(&op.to_string())),
        };
        self.add(Cow::Owned(op.map_or(Facts::NONE, |op| Facts::of_leaf(name(op)))), None)
    }

    /// Makes so many variables, none of which is bound yet.
    pub fn clear_slots(&mut self, count: usize) {
        self.slots.clear();
        self.slots.resize(count, Slot::default());
        self.members.clear();
    }

    pub fn bind(&self, slot: usize, item: usize) {
        self.slots[slot].item.set(item);
    }

    pub fn bind_run(&mut self, slot: usize, items: impl IntoIterator<Item = usize>) {
        // A run that is bound again is the last one, whose room can be reused.
        let old = std::mem::take(&mut self.slots[slot].run);
        self.members.truncate(if old.is_empty() { self.members.len() } else { old.start });
        let start = self.members.len();
        self.members.extend(items.into_iter().map(|item| FIRST_PINNED + item));
        self.slots[slot].run = start..self.members.len();
    }

    /// The position of the item that a variable stands for now.
    #[inline]
    pub fn item_of(&self, variable: usize) -> usize {
        match variable.checked_sub(FIRST_PINNED) {
            Some(item) => item,
            None => self.slots.get(variable).map_or(variable, |slot| slot.item.get()),
        }
    }
}

impl Classes for Frame<'_> {
    #[inline]
    fn facts(&self, variable: usize) -> &Facts {
        &self.items[self.item_of(variable)].facts
    }

    fn class(&self, variable: usize) -> Option<Id> {
        self.items[self.item_of(variable)].class
    }

    fn are_same(&self, a: usize, b: usize) -> bool {
        match (self.class(a), self.class(b)) {
            (Some(a), Some(b)) => a == b,
            _ => {
                self.item_of(a) == self.item_of(b)
                    || self.leaf(a).is_some_and(|leaf| self.leaf(b) == Some(leaf))
            }
        }
    }

    fn proves(&self, test: &RangeTest) -> bool {
        let mut classes = self.slots.iter().map(|slot| self.items.get(slot.item.get())?.class);
        self.prover.is_some_and(|prover| prover(test, &mut classes))
    }

    fn patience(&self) -> Option<&Patience> {
        self.patience
    }

    fn members(&self, run: usize) -> &[usize] {
        &self.members[self.slots[run].run.clone()]
    }

    fn pinned(&self, variable: usize) -> usize {
        FIRST_PINNED + self.item_of(variable)
    }

    fn select(&self, run: usize, pinned: usize) {
        self.bind(run, self.item_of(pinned));
    }
}
