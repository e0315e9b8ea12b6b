//! Matches the patterns of a rule against the terms of a step, as they are written.
//!
//! A proof reorders a term before a rule applies to it, so no law of a variadic operator is used here. The only choice is
//! where one run of children ends and the next begins.

use crate::rewrite::template::{Kind, Template, siblings};
use crate::{Language, TermBuilder};

/// The most ways of dividing children among runs that are tried for one step.
const MAX_DIVISIONS: usize = 1 << 16;

/// Some parts that must fit some terms, in order.
#[derive(Clone, Copy)]
struct Row<'t> {
    /// The parts are the siblings from this one up to `end`.
    first: usize,
    end: usize,
    terms: &'t [usize],
    /// Inside a run, the member that they are for.
    element: usize,
    /// If the first part is a repeat, the least length that is still to be tried for it.
    least_length: usize,
}

/// What the variables stand for, by slot: one term, or one for each member of a run. An operator variable stands for a
/// term that has the operator.
pub(super) type Bound = Vec<Option<Vec<Option<usize>>>>;

#[derive(Clone)]
struct Attempt<'t> {
    /// The last comes first.
    rows: Vec<Row<'t>>,
    bound: Bound,
}

pub(super) struct Matcher<'t, L> {
    template: &'t Template<L>,
    terms: &'t TermBuilder<L>,
    /// Other divisions, for when the current one fails.
    attempts: Vec<Attempt<'t>>,
    divisions_left: usize,
}

impl<'t, L: Language> Matcher<'t, L> {
    /// A search for the ways in which the patterns that start at `roots` fit as many `sides`.
    pub fn new(
        template: &'t Template<L>,
        slots: usize,
        roots: &[usize],
        terms: &'t TermBuilder<L>,
        sides: &'t [usize],
    ) -> Self {
        let row = |(&first, side): (&usize, _)| {
            let end = template.parts[first].end;
            Row { first, end, terms: std::slice::from_ref(side), element: 0, least_length: 0 }
        };
        let rows = roots.iter().zip(sides).rev().map(row).collect();
        Self {
            template,
            terms,
            attempts: vec![Attempt { rows, bound: vec![None; slots] }],
            divisions_left: MAX_DIVISIONS,
        }
    }

    /// Whether the search ended before it had tried every division.
    pub fn gave_up(&self) -> bool {
        !self.attempts.is_empty()
    }

    /// Says whether the first part of a row fits, and leaves the rest of the work to `attempt`.
    fn step(&mut self, row: Row<'t>, attempt: &mut Attempt<'t>) -> bool {
        if row.first == row.end {
            return row.terms.is_empty();
        }
        let (template, part) = (self.template, &self.template.parts[row.first]);
        if let Kind::Repeat(runs) = &part.kind {
            return self.divide(row, runs, attempt);
        }
        let Some((&term, later)) = row.terms.split_first() else { return false };
        let (op, children) = (self.terms.op(term), self.terms.children(term));
        attempt.rows.push(Row { first: part.end, terms: later, ..row });
        let mut bind = |slot: usize, member: usize| {
            *attempt.bound[slot].get_or_insert_with(|| vec![None])[member].get_or_insert(term)
        };
        let wanted = match part.kind {
            Kind::Variable(slot) => return bind(slot, 0) == term,
            Kind::Element(slot) => return bind(slot, row.element) == term,
            Kind::Call(slot) => self.terms.op(bind(slot, 0)),
            Kind::Op(wanted) => &template.operators[wanted].0,
            Kind::Repeat(_) => return false,
        };
        let operands = Row { first: row.first + 1, end: part.end, terms: children, ..row };
        attempt.rows.push(operands);
        let has_own_arity = matches!(part.kind, Kind::Op(own) if template.operators[own].1 == children.len());
        wanted == op || (!has_own_arity && wanted.with_arity(children.len()).as_ref() == Some(op))
    }

    /// Gives the repeat at the start of a row its length, and keeps any other for later.
    fn divide(&mut self, row: Row<'t>, runs: &[usize], attempt: &mut Attempt<'t>) -> bool {
        let parts = &self.template.parts;
        let later = siblings(parts, parts[row.first].end, row.end);
        let later_operands =
            later.clone().filter(|&part| !matches!(parts[part].kind, Kind::Repeat(_))).count();
        let Some(most) = row.terms.len().checked_sub(later_operands) else { return false };
        let length = match runs.iter().find_map(|&slot| attempt.bound[slot].as_ref()) {
            Some(members) => members.len(),
            None if later.count() == later_operands => most,
            None => {
                if row.least_length < most {
                    let mut longer = attempt.clone();
                    longer.rows.push(Row { least_length: row.least_length + 1, ..row });
                    self.attempts.push(longer);
                }
                row.least_length
            }
        };
        let Some((own, rest)) = row.terms.split_at_checked(length) else { return false };
        attempt.rows.push(Row { first: parts[row.first].end, terms: rest, least_length: 0, ..row });
        for (element, term) in own.iter().enumerate().rev() {
            let (first, end) = (row.first + 1, parts[row.first].end);
            attempt.rows.push(Row {
                first,
                end,
                terms: std::slice::from_ref(term),
                element,
                least_length: 0,
            });
        }
        runs.iter().all(|&slot| attempt.bound[slot].get_or_insert_with(|| vec![None; length]).len() == length)
    }
}

impl<L: Language> Iterator for Matcher<'_, L> {
    type Item = Bound;

    fn next(&mut self) -> Option<Bound> {
        'attempts: loop {
            self.divisions_left = self.divisions_left.checked_sub(1)?;
            let mut attempt = self.attempts.pop()?;
            while let Some(row) = attempt.rows.pop() {
                if !self.step(row, &mut attempt) {
                    continue 'attempts;
                }
            }
            return Some(attempt.bound);
        }
    }
}
