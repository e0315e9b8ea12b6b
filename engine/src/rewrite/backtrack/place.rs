//! The alternatives of each kind of goal.

use super::goal::{Bag, Earlier, Goal, Task};
use super::index::Span;
use super::{Attempt, Backtracker};
use crate::Id;
use crate::rewrite::template::{Kind, children, siblings};

impl From<bool> for Attempt {
    fn from(fits: bool) -> Self {
        if fits { Self::Fits } else { Self::Fails }
    }
}

impl Backtracker<'_> {
    /// Tries the alternative numbered `next`, or a later one, and moves `next` past it.
    pub(super) fn attempt(&mut self, goal: Goal, next: &mut usize) -> Attempt {
        let Goal { task, part, element } = goal;
        let alternative = std::mem::replace(next, *next + 1);
        match task {
            Task::Anywhere(slot) => self.place_anywhere(part, slot, alternative),
            Task::InClass(class) => match self.index.in_class(class, self.head(part)).get(alternative) {
                Some(&entry) => self.enter(part, element, entry).into(),
                None => Attempt::Exhausted,
            },
            Task::Pick { bag, .. } => {
                let Some(position) = self.next_candidate(goal, bag, alternative) else {
                    return Attempt::Exhausted;
                };
                *next = position + 1;
                self.bindings.take(bag.first_flag + position);
                self.place(part, element, self.index.children(bag.children)[position]).into()
            }
            Task::Split { children, end } => {
                let length = self
                    .known_length(part)
                    .map_or(Some(alternative), |known| (alternative == 0).then_some(known));
                let Some(length) = length.filter(|&length| length <= children.len()) else {
                    return Attempt::Exhausted;
                };
                let (own, later) = children.split_at(length);
                (self.place_run(part, own) && self.place_in_order(self.parts[part].end, end, 0, later)).into()
            }
            // The remaining kinds have one alternative.
            _ if alternative > 0 => Attempt::Exhausted,
            Task::Each { children, next_flag, earlier } => {
                self.place_member(goal, children, next_flag, earlier).into()
            }
            Task::Rest { bag, length } => self.place_rest(part, bag, length).into(),
            Task::PickEach { bag, length } => {
                if element < length {
                    self.pending.push(Goal {
                        task: Task::Pick { bag, candidates: length },
                        part: part + 1,
                        element,
                    });
                    self.pending.push(Goal { element: element + 1, ..goal });
                }
                Attempt::Fits
            }
        }
    }

    fn place_anywhere(&mut self, part: usize, slot: usize, alternative: usize) -> Attempt {
        if let Some(class) = self.bindings.value(slot) {
            return if alternative == 0 { self.place(part, 0, Id(class)).into() } else { Attempt::Exhausted };
        }
        if let Kind::Variable(_) = self.parts[part].kind {
            if !self.index.ids().contains(&alternative) {
                return Attempt::Exhausted;
            }
            let class = Id(alternative as u32);
            let stamps = self
                .index
                .in_class(class, None)
                .iter()
                .map(|&entry| self.index.entries[entry as usize].stamp);
            let Some(stamp) = stamps.min() else { return Attempt::Fails };
            self.bindings.latest_stamp = self.bindings.latest_stamp.max(stamp);
            return self.place(part, 0, class).into();
        }
        let head = self.head(part);
        let entries = self.anchored_entries(part).unwrap_or_else(|| self.index.with_head(head));
        let Some(&number) = entries.get(alternative) else { return Attempt::Exhausted };
        let (entry, is_repeat) =
            (self.index.entries[number as usize], entries[..alternative].last() == Some(&number));
        let fits = !is_repeat && head.is_none_or(|head| head == entry.head);
        (fits && self.bind(slot, entry.class) && self.enter(part, 0, number)).into()
    }

    /// A quick test that a class passes if a part can be placed in it.
    fn may_fit(&self, part: usize, class: Id) -> bool {
        match self.parts[part].kind {
            Kind::Variable(slot) => self.may_fill(slot, class),
            Kind::Op(_) | Kind::Call(_) => !self.index.in_class(class, self.head(part)).is_empty(),
            Kind::Element(_) | Kind::Repeat(_) => true,
        }
    }

    fn may_fill(&self, slot: usize, class: Id) -> bool {
        !self.constants_needed.contains(&slot) || self.index.constants[class.index()]
    }

    fn bind(&mut self, slot: usize, class: Id) -> bool {
        self.may_fill(slot, class) && self.bindings.bind(slot, class.0)
    }

    /// Places a part that is no repeat in a class. For an operator, that leaves a goal.
    fn place(&mut self, part: usize, element: usize, class: Id) -> bool {
        match self.parts[part].kind {
            Kind::Variable(slot) => self.bind(slot, class),
            Kind::Element(slot) => self.bindings.bind_member(slot, element, class.0),
            _ => {
                self.pending.push(Goal { task: Task::InClass(class), part, element });
                self.may_fit(part, class)
            }
        }
    }

    /// Places an operator on an entry that has it, and its operands on the children.
    fn enter(&mut self, part: usize, element: usize, number: u32) -> bool {
        let entry = self.index.entries[number as usize];
        self.bindings.latest_stamp = self.bindings.latest_stamp.max(entry.stamp);
        if let Kind::Call(slot) = self.parts[part].kind {
            // If the variable is bound, then to another entry with this operator.
            self.bindings.bind(slot, number);
        }
        let (operand_count, repeat_count) = self.count_operands(part + 1, self.parts[part].end);
        let Some(spare) = entry.children.len().checked_sub(operand_count) else { return false };
        match (repeat_count, entry.is_commutative) {
            (0, _) if spare > 0 => false,
            (_, false) => self.place_in_order(part + 1, self.parts[part].end, element, entry.children),
            (0 | 1, true) => self.open_bag(part, element, entry.children, spare),
            // Only an operator variable can get here.
            (_, true) => false,
        }
    }

    /// The numbers of single operands and of repeats, among the siblings from `first` up to `end`.
    fn count_operands(&self, first: usize, end: usize) -> (usize, usize) {
        let operands = siblings(self.parts, first, end);
        let repeat_count = operands.clone().filter(|&part| !self.runs(part).is_empty()).count();
        (operands.count() - repeat_count, repeat_count)
    }

    /// Places the siblings from `first` up to `end` on children, in order.
    fn place_in_order(&mut self, first: usize, end: usize, element: usize, mut children: Span) -> bool {
        for part in siblings(self.parts, first, end) {
            let is_repeat = !self.runs(part).is_empty();
            let length = match is_repeat.then(|| self.count_operands(self.parts[part].end, end)) {
                None => (children.len() > 0).then_some(1),
                Some((later_operands, 0)) => children.len().checked_sub(later_operands),
                Some(_) => {
                    self.pending.push(Goal { task: Task::Split { children, end }, part, element });
                    return true;
                }
            };
            let Some(length) = length else { return false };
            let own;
            (own, children) = children.split_at(length);
            let fits = if is_repeat {
                self.place_run(part, own)
            } else {
                self.place(part, element, self.index.children(own)[0])
            };
            if !fits {
                return false;
            }
        }
        children.len() == 0
    }

    /// Places a repeat on children, in order.
    fn place_run(&mut self, repeat: usize, children: Span) -> bool {
        self.steps += children.len() / 8;
        if let Kind::Element(slot) = self.parts[repeat + 1].kind {
            return self.bindings.bind_run(slot, self.index.children(children).iter().map(|child| child.0));
        }
        let task = Task::Each { children, next_flag: None, earlier: None };
        self.pending.push(Goal { task, part: repeat, element: 0 });
        self.bind_lengths(repeat, children.len())
    }

    fn bind_lengths(&mut self, repeat: usize, length: usize) -> bool {
        self.runs(repeat).iter().all(|&slot| self.bindings.bind_length(slot, length))
    }

    /// Places the next member of a repeat on the first of `children` that is not taken, if one is left.
    fn place_member(
        &mut self,
        goal: Goal,
        children: Span,
        next_flag: Option<usize>,
        earlier: Option<Earlier>,
    ) -> bool {
        let choice = self.choices.len() - 1;
        if let Some(earlier) = earlier {
            self.choices[earlier.last].has_fitted = true;
        }
        let is_free =
            |&position: &usize| next_flag.is_none_or(|flag| !self.bindings.is_taken(flag + position));
        let Some(position) = (0..children.len()).find(is_free) else {
            self.choices[choice].has_fitted = true;
            return true;
        };
        let task = Task::Each {
            children: children.split_at(position + 1).1,
            next_flag: next_flag.map(|flag| flag + position + 1),
            earlier: Some(Earlier { first: earlier.map_or(choice, |earlier| earlier.first), last: choice }),
        };
        self.pending.push(Goal { task, element: goal.element + 1, ..goal });
        self.place(goal.part + 1, goal.element, self.index.children(children)[position])
    }

    /// Makes a goal of each operand of a commutative node. `spare` children are left for its repeat, if it has one.
    fn open_bag(&mut self, part: usize, element: usize, span: Span, spare: usize) -> bool {
        let bag = Bag { children: span, first_flag: self.bindings.add_flags(span.len()) };
        for operand in children(self.parts, part) {
            self.steps += span.len();
            let fitting =
                |part| self.index.children(span).iter().filter(|&&child| self.may_fit(part, child)).count();
            let (task, fits) = if self.runs(operand).is_empty() {
                let candidates = fitting(operand);
                (Task::Pick { bag, candidates }, candidates > 0)
            } else {
                (Task::Rest { bag, length: spare }, fitting(operand + 1) >= spare)
            };
            if !fits {
                return false;
            }
            self.pending.push(Goal { task, part: operand, element });
        }
        true
    }

    /// The first child from `first` on that an operand may take. Of equal children, only the first that is free counts.
    fn next_candidate(&mut self, goal: Goal, bag: Bag, first: usize) -> Option<usize> {
        let children = self.index.children(bag.children);
        let positions = match self.known_class(goal.part, goal.element) {
            Some(class) => {
                first.max(children.partition_point(|&child| child < class))
                    ..children.partition_point(|&child| child <= class)
            }
            None => first..children.len(),
        };
        let is_free = |position: usize| !self.bindings.is_taken(bag.first_flag + position);
        let found = positions.clone().find(|&position| {
            let has_free_twin =
                position > 0 && children[position - 1] == children[position] && is_free(position - 1);
            is_free(position) && !has_free_twin && self.may_fit(goal.part, children[position])
        });
        self.steps += found.unwrap_or(positions.end).saturating_sub(positions.start);
        found
    }

    /// Places a repeat on the `length` children of a bag that are not taken.
    fn place_rest(&mut self, repeat: usize, bag: Bag, length: usize) -> bool {
        self.steps += length / 8;
        let task = match (self.known_length(repeat), &self.parts[repeat + 1].kind) {
            (Some(_), _) => Task::PickEach { bag, length },
            (None, &Kind::Element(slot)) => {
                let children = self.index.children(bag.children).iter().map(|child| child.0);
                self.bindings.bind_untaken(slot, children, bag.first_flag);
                return true;
            }
            (None, _) => {
                Task::Each { children: bag.children, next_flag: Some(bag.first_flag), earlier: None }
            }
        };
        self.pending.push(Goal { task, part: repeat, element: 0 });
        self.bind_lengths(repeat, length)
    }
}
