//! A rule with a length chosen for each of its runs. That leaves a fixed list of unknowns, to which a point gives values.

use eqsat_engine::dialect::{Role, Variables};
use eqsat_engine::{Captures, Id, Match, Symbol};

/// Runs are tried at each length up to this one.
const MAX_RUN_LENGTH: usize = 3;

pub(super) struct Case<'r> {
    variables: &'r Variables,
    /// The slot of each unknown: first the variables for one class, and then the members of each run.
    slots: Vec<usize>,
}

impl<'r> Case<'r> {
    /// The cases that are tried. Runs that are repeated together need one length, and others should also differ.
    pub fn all(variables: &'r Variables) -> Vec<Self> {
        let runs: Vec<usize> =
            (0..variables.matched_count()).filter(|&slot| variables.role(slot) == Role::Run).collect();
        let case = |first_length: usize, step: usize| {
            let lengths = (0..).map(|run| (first_length + run * step) % (MAX_RUN_LENGTH + 1));
            let members =
                runs.iter().zip(lengths).flat_map(|(&slot, length)| std::iter::repeat_n(slot, length));
            Self { variables, slots: (0..variables.classes().len()).chain(members).collect() }
        };
        let (lengths, steps) =
            (if runs.is_empty() { 0 } else { MAX_RUN_LENGTH }, usize::from(runs.len() > 1));
        (0..=steps)
            .flat_map(|step| (0..=lengths).map(move |length| (length, step)))
            .map(|(length, step)| case(length, step))
            .collect()
    }

    /// The variable of each unknown. A run has its name once for each member.
    pub fn names(&self) -> Vec<Symbol> {
        self.slots.iter().map(|&slot| self.variables.names()[slot].clone()).collect()
    }

    /// A name for each unknown that no other has: `?a`, and `?xs[0]` for a member of a run.
    pub fn distinct_names(&self) -> Vec<Symbol> {
        let name = |(position, &slot): (usize, &usize)| match (
            self.variables.role(slot),
            &self.variables.names()[slot],
        ) {
            (Role::Run, name) => {
                let member = self.slots[..position].iter().filter(|&&earlier| earlier == slot).count();
                Symbol::new(&format!("{name}[{member}]"))
            }
            (_, name) => name.clone(),
        };
        self.slots.iter().enumerate().map(name).collect()
    }

    /// The runs of a match that has a class for each unknown.
    pub fn captures(&self, classes: &[Id]) -> Captures {
        let run = |slot: usize| {
            let members = self.slots.iter().zip(classes).filter(|&(&own, _)| own == slot);
            (self.variables.names()[slot].clone(), members.map(|(_, &class)| class).collect())
        };
        Captures::of_runs((self.variables.classes().len()..self.variables.matched_count()).map(run).collect())
    }

    /// That match.
    pub fn as_match<'m>(&'m self, matched: Id, classes: &'m [Id], captures: &'m Captures) -> Match<'m> {
        let found = Match::new(matched, self.variables.classes(), &classes[..self.variables.classes().len()]);
        if self.variables.are_plain() { found } else { found.with_captures(captures) }
    }

    /// Says what a point is, as in `?a = 1, ?xs... = 2 3, `.
    pub fn describe(&self, point: &[impl ToString]) -> String {
        let describe = |slot: usize| {
            let values = self
                .slots
                .iter()
                .zip(point)
                .filter(|&(&own, _)| own == slot)
                .map(|(_, value)| value.to_string());
            let (name, values) = (&self.variables.names()[slot], Vec::from_iter(values).join(" "));
            match self.variables.role(slot) {
                Role::Run if values.is_empty() => format!("an empty {name}..., "),
                Role::Run => format!("{name}... = {values}, "),
                _ => format!("{name} = {values}, "),
            }
        };
        (0..self.variables.matched_count()).map(describe).collect()
    }
}
