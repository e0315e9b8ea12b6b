//! The one value in which every front end keeps its rules.
//!
//! [`Rules`] is a list of parts, each some built-in groups or some of the caller's rules, with the [`Theory`] that
//! their texts declare. All else is derived from the parts lazily, and memoized until the list changes.
//!
//! A part keeps its source text, because a later declaration changes what an earlier rule means. For example, after
//! `ones: (not 0) => -1` is added, adding the text `numbers bits 8` reads that rule again, as `(not 0) => 255`.

mod definitions;
mod derived;
mod terms;
mod warnings;
mod written;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use eqsat_engine::dialect::Action;
use eqsat_engine::{Error, ErrorKind, Limits, Pattern, Result, Rewrite, RuleSet};

use super::{ContainsMath, Math, MathAnalysis, Numbers, Options, RuleGroups, Theory};
use derived::Derived;
use written::Written;

/// A schedule says itself how often its phases run, so by default a run gets this many iterations for it.
const ITERATIONS_OF_A_SCHEDULE: usize = 1000;

/// Groups of built-in rules and the caller's own, in the order in which they are applied. It is compiled on first
/// use, and clones share that work. A call that fails to add to it adds nothing.
///
/// ```
/// use eqsat::math::{Options, RuleGroups, Rules, Simplifier};
///
/// let mut rules = Rules::from(RuleGroups::default());
/// rules.add_text("twice: (twice ?a) => (* 2 ?a)")?;
/// let simplifier = Simplifier::with(rules, Options::default());
/// assert_eq!(simplifier.simplify("(- (twice x) x)")?.term.to_string(), "x");
/// # Ok::<(), eqsat::Error>(())
/// ```
pub struct Rules<A: ContainsMath = MathAnalysis> {
    parts: Vec<Part<A>>,
    /// The declarations of all the texts, under which every rule was read.
    theory: Arc<Theory>,
    derived: Arc<Derived<A>>,
}

enum Part<A: ContainsMath> {
    BuiltIn(RuleGroups),
    /// The caller's rules, with the text to read them from again under another theory or for another analysis.
    Text(Written, Arc<[Rewrite<Math, A>]>),
    /// The caller's rules that came with no text. They may run the caller's code, and cannot be read again.
    Code(Arc<[Rewrite<Math, A>]>),
}

impl<A: ContainsMath> Part<A> {
    fn read(written: &Written, theory: &Arc<Theory>) -> Result<Self> {
        Ok(Self::Text(written.clone(), written.read(theory)?.into()))
    }

    fn written(&self) -> Option<&Written> {
        if let Self::Text(written, _) = self { Some(written) } else { None }
    }

    /// The caller's rules in this part.
    fn own_rewrites(&self) -> &[Rewrite<Math, A>] {
        match self {
            Self::BuiltIn(_) => &[],
            Self::Text(_, rules) | Self::Code(rules) => rules,
        }
    }
}

/// The patterns of a rule's left side, and then those of its right side and its actions.
fn sides<A: ContainsMath>(rule: &Rewrite<Math, A>) -> impl Iterator<Item = &Pattern<Math>> {
    rule.left_patterns()
        .iter()
        .map(|(_, pattern)| pattern)
        .chain(rule.right())
        .chain(rule.actions().iter().flat_map(Action::sides))
}

impl<A: ContainsMath> Rules<A> {
    /// No rules.
    pub fn new() -> Self {
        Self::of(Vec::new(), Arc::default())
    }

    fn of(parts: Vec<Part<A>>, theory: Arc<Theory>) -> Self {
        Self { parts, theory, derived: Arc::new(Derived::new()) }
    }

    fn push(&mut self, part: Part<A>) -> &mut Self {
        self.parts.push(part);
        // What was derived is out of date here, though not for the clones that share it.
        self.derived = Arc::new(Derived::new());
        self
    }

    fn add_file(&mut self, name: Option<String>, text: &str) -> Result<&mut Self> {
        let file = Written::File { name, text: text.into() };
        if !Theory::is_declared_in(text).map_err(|error| file.place(error))? {
            return Ok(self.push(Part::read(&file, &self.theory)?));
        }
        let texts = self.parts.iter().filter_map(Part::written).chain([&file]);
        let theory = Arc::new(Theory::of_files(texts.filter_map(Written::as_file))?);
        // The new declarations hold for the earlier rules too. These ones change how a rule's text is read.
        let numbers =
            (theory.numbers() != self.theory.numbers()).then(|| format!("numbers {}", theory.numbers()));
        let new_reading =
            numbers.or_else(|| theory.signature().lines().nth(self.theory.signature().operators().len()));
        let read_again = |part: &Part<A>| match part {
            Part::Text(written, _) => Part::read(written, &theory),
            Part::Code(rules) if new_reading.is_some() => {
                let (rule, line) =
                    (rules.first().map_or("", Rewrite::name), new_reading.as_deref().unwrap_or_default());
                let message =
                    format!("rule `{rule}` has code and cannot be read again, so add `{line}` before it");
                Err(file.place(Error::new(ErrorKind::Rule, message)))
            }
            _ => Ok(part.clone()),
        };
        let parts =
            self.parts.iter().map(read_again).chain([Part::read(&file, &theory)]).collect::<Result<_>>()?;
        let rules = Self::of(parts, theory);
        rules.check_numbers().map_err(|error| file.place(error))?;
        *self = rules;
        Ok(self)
    }

    /// Refuses built-in rules beside a number domain other than the reals.
    fn check_numbers(&self) -> Result<()> {
        let numbers = self.theory.numbers();
        if numbers == Numbers::Real || !self.has_built_in() {
            return Ok(());
        }
        let message =
            format!("the built-in rules are about real numbers, so they cannot go with `numbers {numbers}`");
        Err(Error::new(ErrorKind::Rule, message))
    }

    /// Adds groups of built-in rules.
    pub fn add_groups(&mut self, groups: RuleGroups) -> &mut Self {
        self.push(Part::BuiltIn(groups))
    }

    /// Adds the rules and declarations of a text in the format of rule files. It may use the declarations of earlier
    /// texts, and must agree with them.
    pub fn add_text(&mut self, text: &str) -> Result<&mut Self> {
        self.add_file(None, text)
    }

    /// As [`add_text`](Self::add_text), for a text that errors and warnings call `name`.
    pub fn add_named_text(&mut self, name: &str, text: &str) -> Result<&mut Self> {
        self.add_file(Some(name.into()), text)
    }

    /// Adds one rule from the texts of its parts.
    pub fn add_rule(
        &mut self,
        name: &str,
        left: &str,
        right: &str,
        guard: Option<&str>,
    ) -> Result<&mut Self> {
        let [name, left, right] = [name, left, right].map(str::to_owned);
        let rule = Written::Rule { name, left, right, guard: guard.map(str::to_owned) };
        Ok(self.push(Part::read(&rule, &self.theory)?))
    }

    /// Adds a rule that may have code of its own. [`Theory::rule`] reads one under the declarations so far.
    pub fn add_rewrite(&mut self, rewrite: Rewrite<Math, A>) -> &mut Self {
        self.push(Part::Code([rewrite].into()))
    }

    /// What the texts declare.
    pub fn theory(&self) -> &Arc<Theory> {
        &self.theory
    }

    /// The limits of a run where the caller sets none.
    pub(crate) fn default_limits(&self) -> Limits {
        let usual = Limits::default();
        if self.theory.has_schedule() { usual.with_iterations(ITERATIONS_OF_A_SCHEDULE) } else { usual }
    }

    /// Whether some rule subsumes what it matches.
    pub(crate) fn subsumes(&self) -> bool {
        self.own_rewrites().any(|rule| rule.subsumes())
    }

    /// The built-in groups among these rules whose laws hold, and so may guide the algebra. None do if a fold
    /// redefines an operator or one is made variadic, though their rules about other operators still run.
    pub fn groups(&self) -> RuleGroups {
        let is_standard = self.theory.redefined().is_empty() && self.theory.made_variadic().next().is_none();
        if is_standard { self.added_groups() } else { RuleGroups::NONE }
    }

    fn added_groups(&self) -> RuleGroups {
        let groups = self.parts.iter().filter_map(|part| match part {
            Part::BuiltIn(groups) => Some(groups.iter()),
            Part::Text(..) | Part::Code(_) => None,
        });
        groups.flatten().collect()
    }

    /// Whether there are built-in rules, which give the operators their meaning over the reals.
    pub fn has_built_in(&self) -> bool {
        self.added_groups() != RuleGroups::NONE
    }

    /// Whether there are built-in rules and no others.
    pub fn is_only_built_in(&self) -> bool {
        self.has_built_in() && self.parts.iter().all(|part| matches!(part, Part::BuiltIn(_)))
    }

    /// Whether a run is known to read constants or ranges: for guards, facts, costs, assumptions or pruning.
    pub fn needs_analysis(&self, options: &Options) -> bool {
        let has_guard = |part: &Part<A>| match part {
            Part::Text(_, rules) => rules.iter().any(|rule| rule.has_conditions()),
            Part::BuiltIn(_) | Part::Code(_) => false,
        };
        self.has_built_in()
            || self.parts.iter().any(has_guard)
            || self.theory.fact_names().len() > 0
            || self.theory.has_costs()
            || options.prune.unwrap_or(self.theory.prunes_constants())
            || !options.assumptions.is_empty()
    }

    fn own_rewrites(&self) -> impl Iterator<Item = &Rewrite<Math, A>> {
        self.parts.iter().flat_map(Part::own_rewrites)
    }
}

impl<A: ContainsMath> From<RuleGroups> for Rules<A> {
    fn from(groups: RuleGroups) -> Self {
        Self::of(vec![Part::BuiltIn(groups)], Arc::default())
    }
}

impl<A: ContainsMath> From<RuleSet<Math, A>> for Rules<A> {
    fn from(compiled: RuleSet<Math, A>) -> Self {
        let rules = Self::of(vec![Part::Code(compiled.rules().into())], Arc::default());
        rules.derived.compiled.get_or_init(|| Box::new(compiled));
        rules
    }
}

impl<A: ContainsMath> FromStr for Rules<A> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new().add_text(text).cloned()
    }
}

impl<A: ContainsMath> Default for Rules<A> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: ContainsMath> Clone for Part<A> {
    fn clone(&self) -> Self {
        match self {
            Self::BuiltIn(groups) => Self::BuiltIn(*groups),
            Self::Text(written, rules) => Self::Text(written.clone(), Arc::clone(rules)),
            Self::Code(rules) => Self::Code(Arc::clone(rules)),
        }
    }
}

impl<A: ContainsMath> Clone for Rules<A> {
    fn clone(&self) -> Self {
        Self {
            parts: self.parts.clone(),
            theory: Arc::clone(&self.theory),
            derived: Arc::clone(&self.derived),
        }
    }
}

impl<A: ContainsMath> fmt::Debug for Rules<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.added_groups().iter()).entries(self.own_rewrites()).finish()
    }
}
