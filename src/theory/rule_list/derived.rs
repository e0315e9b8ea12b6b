//! What follows from a list of rules: its compiled form, and the variants of it that other layers run.

use std::sync::Arc;

use eqsat_engine::{Error, ErrorKind, Pattern, Result, Rewrite, RuleSet};
use once_cell::race::OnceBox;

use super::definitions::variadic_rules;
use super::{Part, Rules, sides};
use crate::theory::{ContainsMath, Math, MathAnalysis, RuleGroups};

/// What follows from the parts, each worked out when it is first needed. No thread ever waits for another to do
/// that, since in a forked child it would wait for ever.
pub(super) struct Derived<A: ContainsMath> {
    pub compiled: OnceBox<RuleSet<Math, A>>,
    own: OnceBox<Rules<A>>,
    for_simplifier: OnceBox<Rules>,
    with_alternatives: OnceBox<Rules<A>>,
}

impl<A: ContainsMath> Derived<A> {
    /// Nothing worked out yet.
    pub fn new() -> Self {
        Self {
            compiled: OnceBox::new(),
            own: OnceBox::new(),
            for_simplifier: OnceBox::new(),
            with_alternatives: OnceBox::new(),
        }
    }
}

impl<A: ContainsMath> Rules<A> {
    /// The rules as the engine runs them.
    pub fn compiled(&self) -> Result<&RuleSet<Math, A>> {
        self.derived.compiled.get_or_try_init(|| self.compile().map(Box::new))
    }

    fn compile(&self) -> Result<RuleSet<Math, A>> {
        self.check_numbers()?;
        if let [Part::BuiltIn(groups)] = self.parts[..] {
            return A::built_in_rules(groups);
        }
        let mut rewrites = Vec::new();
        // A group that was added twice runs once, at its first place.
        let mut seen = RuleGroups::NONE;
        for part in &self.parts {
            match part {
                Part::BuiltIn(groups) => {
                    let unseen = groups.iter().filter(|&group| !seen.contains(group)).collect();
                    let built_in = A::built_in_rules(unseen)?;
                    rewrites.extend(built_in.rules().iter().filter(|rule| self.still_holds(rule)).cloned());
                    seen = groups.iter().fold(seen, RuleGroups::with);
                }
                Part::Text(_, rules) | Part::Code(rules) => rewrites.extend_from_slice(rules),
            }
        }
        if self.has_built_in() {
            rewrites.extend(variadic_rules(&self.theory, self.own_rewrites()));
        }
        RuleSet::new(rewrites)
    }

    /// Whether a built-in rule has no operator that a fold redefines.
    fn still_holds(&self, rule: &Rewrite<Math, A>) -> bool {
        !sides(rule).flat_map(Pattern::operators).any(|op| self.theory.redefines(op))
    }

    /// These rules without the built-in ones.
    pub(crate) fn own(&self) -> &Self {
        let own = || self.parts.iter().filter(|part| !matches!(part, Part::BuiltIn(_))).cloned().collect();
        self.derived.own.get_or_init(|| Box::new(Self::of(own(), Arc::clone(&self.theory))))
    }

    /// These rules and, if the laws of some built-in group hold, those that write an operator by means of others.
    pub(crate) fn with_alternatives(&self) -> Result<&Self> {
        const TEXT: &str = include_str!("../rules/alternatives.rules");
        if self.groups() == RuleGroups::NONE {
            return Ok(self);
        }
        self.derived.with_alternatives.get_or_try_init(|| self.clone().add_text(TEXT).cloned().map(Box::new))
    }

    /// The same rules for the plain analysis, which the simplifier's graphs have. Fails on a rule with code of its own.
    pub fn for_simplifier(&self) -> Result<&Rules> {
        let refuse = |rule: &Rewrite<Math, A>| {
            let message = format!("rule `{}` has a callback, so it can run only on a graph", rule.name());
            Err(Error::new(ErrorKind::InvalidArgument, message))
        };
        self.derived.for_simplifier.get_or_try_init(|| self.for_plain_analysis(refuse).map(Box::new))
    }

    /// The same rules for the plain analysis, in which one with code of its own keeps its name and never fires.
    pub fn without_callbacks(&self) -> Result<Rules> {
        self.for_plain_analysis(|rule| Rewrite::dynamic(rule.name(), "?a", |_, _| Ok(None)))
    }

    /// Reads each text again for the plain analysis, and asks `replace` for each rule that has no text.
    fn for_plain_analysis(
        &self,
        replace: impl Fn(&Rewrite<Math, A>) -> Result<Rewrite<Math, MathAnalysis>>,
    ) -> Result<Rules> {
        let convert = |part: &Part<A>| match part {
            Part::BuiltIn(groups) => Ok(Part::BuiltIn(*groups)),
            Part::Text(written, _) => Part::read(written, &self.theory),
            Part::Code(rules) => Ok(Part::Code(rules.iter().map(&replace).collect::<Result<_>>()?)),
        };
        Ok(Rules::of(self.parts.iter().map(convert).collect::<Result<_>>()?, Arc::clone(&self.theory)))
    }
}
