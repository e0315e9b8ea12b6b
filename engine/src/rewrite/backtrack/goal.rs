//! The goals of a search, and the order in which they are taken up.

use std::cmp::Reverse;

use super::Backtracker;
use super::index::{Head, Span};
use crate::Id;
use crate::rewrite::template::{Kind, children};

/// One part of a pattern that is still to be placed.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub task: Task,
    pub part: usize,
    /// Inside a run, the member that the part is for.
    pub element: usize,
}

/// The children of a commutative node, which ascend.
#[derive(Clone, Copy)]
pub(super) struct Bag {
    pub children: Span,
    /// Where the flags that say which of them are taken start.
    pub first_flag: usize,
}

/// The choices at which the earlier members of a run were taken up.
#[derive(Clone, Copy)]
pub(super) struct Earlier {
    pub first: usize,
    pub last: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// A whole pattern, in any class. That class goes to this slot.
    Anywhere(usize),
    /// An operator, on some node of this class.
    InClass(Id),
    /// An operand, on one of the children of a bag. So many of them may fit it.
    Pick { bag: Bag, candidates: usize },
    /// A repeat that another follows, and the operands after it up to the part `end`, on children in order.
    Split { children: Span, end: usize },
    /// A repeat, one member at a time. With `next_flag`, the children that are taken are passed over.
    Each { children: Span, next_flag: Option<usize>, earlier: Option<Earlier> },
    /// A repeat, on the `length` children of a bag that the other operands leave.
    Rest { bag: Bag, length: usize },
    /// The same, where some of its runs have their members already, and so their order.
    PickEach { bag: Bag, length: usize },
}

/// The kinds of goal, in the order in which they are taken up.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// It can fail, and so cut the search short.
    Constrained,
    /// A variable that any child would fit. Another goal may yet bind it.
    Free,
    /// A pattern that shares nothing with those placed so far.
    Unrelated,
    /// A repeat that is under way. Repeats come last, so that all which they share is known.
    Begun,
    Ordered,
    /// A repeat in a bag. An ordered one may have decided in which order its runs have their members.
    Unordered,
}

impl<'a> Backtracker<'a> {
    pub(super) fn take_next_goal(&mut self) -> Option<Goal> {
        // Of two with as many alternatives, the larger pattern is the likelier to fail.
        let rank = |goal: &Goal| (self.urgency(goal), Reverse(self.parts[goal.part].end - goal.part));
        let best = match self.pending.len() {
            1 => 0,
            count => (0..count).min_by_key(|&goal| rank(&self.pending[goal]))?,
        };
        Some(self.pending.remove(best))
    }

    /// The kind of a goal, and about how many alternatives it has.
    fn urgency(&self, goal: &Goal) -> (Urgency, usize) {
        match goal.task {
            Task::Anywhere(slot) if self.bindings.value(slot).is_some() => (Urgency::Constrained, 0),
            Task::Anywhere(_) => match (&self.parts[goal.part].kind, self.anchored_entries(goal.part)) {
                (Kind::Variable(_), _) => (Urgency::Unrelated, usize::MAX),
                (_, Some(entries)) => (Urgency::Constrained, entries.len()),
                (_, None) => (Urgency::Unrelated, self.index.with_head(self.head(goal.part)).len()),
            },
            Task::InClass(class) => {
                (Urgency::Constrained, self.index.in_class(class, self.head(goal.part)).len())
            }
            Task::Pick { .. } if self.known_class(goal.part, goal.element).is_some() => {
                (Urgency::Constrained, 0)
            }
            Task::Pick { candidates, .. } => match self.parts[goal.part].kind {
                Kind::Variable(slot) if !self.constants_needed.contains(&slot) => (Urgency::Free, candidates),
                Kind::Element(_) => (Urgency::Free, candidates),
                _ => (Urgency::Constrained, candidates),
            },
            Task::Split { .. } if self.known_length(goal.part).is_some() => (Urgency::Constrained, 0),
            Task::Split { children, .. } => (Urgency::Constrained, children.len()),
            Task::Each { earlier: Some(_), .. }
            | Task::Each { next_flag: Some(_), .. }
            | Task::PickEach { .. } => (Urgency::Begun, 0),
            Task::Each { .. } => (Urgency::Ordered, 0),
            Task::Rest { .. } => (Urgency::Unordered, usize::MAX - self.runs(goal.part).len()),
        }
    }

    /// The operator that a part asks for, or `None` if any will do.
    pub(super) fn head(&self, part: usize) -> Option<Head> {
        match self.parts[part].kind {
            Kind::Op(op) => Some(self.heads[op]),
            Kind::Call(slot) => {
                self.bindings.value(slot).map(|entry| self.index.entries[entry as usize].head)
            }
            Kind::Variable(_) | Kind::Element(_) | Kind::Repeat(_) => None,
        }
    }

    /// The class of a part that is a bound variable.
    pub(super) fn known_class(&self, part: usize, element: usize) -> Option<Id> {
        match self.parts[part].kind {
            Kind::Variable(slot) => self.bindings.value(slot).map(Id),
            Kind::Element(slot) => self.bindings.member(slot, element).map(Id),
            Kind::Op(_) | Kind::Call(_) | Kind::Repeat(_) => None,
        }
    }

    /// The runs of a part, which has none unless it is a repeat.
    pub(super) fn runs(&self, part: usize) -> &'a [usize] {
        if let Kind::Repeat(runs) = &self.parts[part].kind { runs } else { &[] }
    }

    /// The length that some run of a repeat has already.
    pub(super) fn known_length(&self, part: usize) -> Option<usize> {
        self.runs(part).iter().find_map(|&slot| self.bindings.run(slot)).map(<[u32]>::len)
    }

    /// The entries that have a bound child of a whole pattern as theirs, for the child that has the fewest.
    pub(super) fn anchored_entries(&self, part: usize) -> Option<&'a [u32]> {
        let known = children(self.parts, part).filter_map(|child| self.known_class(child, 0));
        known.map(|class| self.index.parents(class)).min_by_key(|parents| parents.len())
    }
}
