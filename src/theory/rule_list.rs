//! The one value in which every front end keeps its rules.

use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use eqsat_engine::term::PatternOp;
use eqsat_engine::{EGraph, Error, ErrorKind, Pattern, Result, Rewrite, RuleSet, Term};
use once_cell::race::OnceBox;

use super::definitions::{partial_functions, variadic_rules};
use super::written::Written;
use super::{ContainsMath, Math, MathAnalysis, Numbers, Options, RuleGroups, Theory, variadic};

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
    /// The caller's rules, with the text to read them from again for another analysis.
    Own(Option<Written>, Arc<[Rewrite<Math, A>]>),
}

/// What follows from the parts, each worked out when it is first needed. No thread ever waits for another to do
/// that, since in a forked child it would wait for ever.
struct Derived<A: ContainsMath> {
    compiled: OnceBox<RuleSet<Math, A>>,
    own: OnceBox<Rules<A>>,
    plain: OnceBox<Rules>,
    with_alternatives: OnceBox<Rules<A>>,
}

impl<A: ContainsMath> Part<A> {
    fn read(written: &Written, theory: &Arc<Theory>) -> Result<Self> {
        Ok(Self::Own(Some(written.clone()), written.read(theory)?.into()))
    }

    fn written(&self) -> Option<&Written> {
        if let Self::Own(written, _) = self { written.as_ref() } else { None }
    }
}

impl<A: ContainsMath> Rules<A> {
    /// No rules.
    pub fn new() -> Self {
        Self::of(Vec::new(), Arc::default())
    }

    fn of(parts: Vec<Part<A>>, theory: Arc<Theory>) -> Self {
        let (compiled, own, plain, with_alternatives) = Default::default();
        Self { parts, theory, derived: Arc::new(Derived { compiled, own, plain, with_alternatives }) }
    }

    fn push(&mut self, part: Part<A>) -> &mut Self {
        self.parts.push(part);
        *self = Self::of(std::mem::take(&mut self.parts), Arc::clone(&self.theory));
        self
    }

    fn add_file(&mut self, name: Option<String>, text: &str) -> Result<&mut Self> {
        let file = Written::File { name, text: text.into() };
        if !Theory::is_declared_in(text).map_err(|error| file.place(error))? {
            return Ok(self.push(Part::read(&file, &self.theory)?));
        }
        let texts = self.parts.iter().filter_map(Part::written).chain([&file]);
        let theory = Arc::new(Theory::of_files(texts.filter_map(Written::as_file))?);
        // The new declarations hold for the earlier rules too.
        let read_again = |part: &Part<A>| match part {
            Part::Own(Some(written), _) => Part::read(written, &theory),
            Part::Own(None, rules) if theory.numbers() != self.theory.numbers() => {
                let (rule, numbers) = (rules.first().map_or("", Rewrite::name), theory.numbers());
                let message = format!(
                    "rule `{rule}` has code and cannot be read again, so add `numbers {numbers}` before it"
                );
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
        self.push(Part::Own(None, [rewrite].into()))
    }

    /// What the texts declare.
    pub fn theory(&self) -> &Arc<Theory> {
        &self.theory
    }

    /// Whether some rule subsumes what it matches.
    pub(crate) fn subsumes(&self) -> bool {
        self.own_rewrites().any(|rule| rule.subsumes())
    }

    /// The built-in groups among these rules whose laws hold, and so may guide the algebra. None do if a fold
    /// redefines an operator, though their rules about other operators still run.
    pub fn groups(&self) -> RuleGroups {
        if self.theory.redefined().is_empty() { self.added_groups() } else { RuleGroups::NONE }
    }

    fn added_groups(&self) -> RuleGroups {
        let groups = self.parts.iter().filter_map(|part| match part {
            Part::BuiltIn(groups) => Some(groups.iter()),
            Part::Own(..) => None,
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

    /// Whether a run is known to read constants or ranges: for guards, facts, assumptions or pruning.
    pub fn needs_analysis(&self, options: &Options) -> bool {
        let has_guard = |part: &Part<A>| matches!(part, Part::Own(Some(_), rules) if rules.iter().any(|rule| rule.has_conditions()));
        self.has_built_in()
            || self.parts.iter().any(has_guard)
            || self.theory.fact_names().len() > 0
            || options.prune.unwrap_or(self.theory.prunes_constants())
            || !options.assumptions.is_empty()
    }

    fn own_rewrites(&self) -> impl Iterator<Item = &Rewrite<Math, A>> {
        self.parts.iter().flat_map(|part| match part {
            Part::BuiltIn(_) => &[],
            Part::Own(_, rules) => &rules[..],
        })
    }

    /// What in the caller's rules loads, but can never work as it was likely meant.
    pub fn warnings(&self) -> Vec<Error> {
        let mut warnings = self.theory.warnings().to_vec();
        if self.has_built_in() {
            warnings.extend(self.theory.redefined().iter().map(|operator| {
                let message = format!("a fold redefines `{operator}`, so the built-in rules about it and the algebra are left out");
                Error::new(ErrorKind::Rule, message)
            }));
        }
        for part in &self.parts {
            let Part::Own(written, rules) = part else { continue };
            let place = |warning: &Error| {
                written.iter().fold(warning.clone(), |warning, written| written.place(warning))
            };
            let file = written.as_ref().and_then(Written::as_file);
            let of_numerals = file.and_then(|(_, text)| self.theory.numbers().warning_for(text));
            warnings.extend(of_numerals.iter().chain(rules.iter().flat_map(Rewrite::warnings)).map(place));
        }
        warnings
    }

    /// The rules as the engine runs them.
    pub fn compiled(&self) -> Result<&RuleSet<Math, A>> {
        self.derived.compiled.get_or_try_init(|| {
            self.check_numbers()?;
            if let [Part::BuiltIn(groups)] = self.parts[..] {
                return compile_groups(groups).map(Box::new);
            }
            let (mut rewrites, mut seen) = (Vec::new(), RuleGroups::NONE);
            for part in &self.parts {
                match part {
                    Part::BuiltIn(groups) => {
                        let unseen = groups.iter().filter(|&group| !seen.contains(group)).collect();
                        let built_in = compile_groups(unseen)?;
                        rewrites
                            .extend(built_in.rules().iter().filter(|rule| self.still_holds(rule)).cloned());
                        seen = groups.iter().fold(seen, RuleGroups::with);
                    }
                    Part::Own(_, rules) => rewrites.extend_from_slice(rules),
                }
            }
            if self.has_built_in() {
                rewrites.extend(variadic_rules(self.own_rewrites()));
            }
            RuleSet::new(rewrites).map(Box::new)
        })
    }

    /// Whether a built-in rule has no operator that a fold redefines.
    fn still_holds(&self, rule: &Rewrite<Math, A>) -> bool {
        let patterns = rule.left_patterns().iter().map(|(_, pattern)| pattern).chain(rule.right());
        !patterns.flat_map(Pattern::operators).any(|op| self.theory.redefines(op))
    }

    /// Tells a graph, before its terms are added, which of the functions that these rules define may lack a value.
    pub(crate) fn declare_partial<B: ContainsMath>(&self, egraph: &mut EGraph<Math, B>) {
        if self.has_built_in()
            && let Some(math) = egraph.analysis.math_mut()
        {
            math.set_partial(partial_functions(&self.theory, self.own_rewrites()));
        }
    }

    /// These rules without the built-in ones.
    pub(crate) fn own(&self) -> &Self {
        let own = || self.parts.iter().filter(|part| matches!(part, Part::Own(..))).cloned().collect();
        self.derived.own.get_or_init(|| Box::new(Self::of(own(), Arc::clone(&self.theory))))
    }

    /// These rules and, if the laws of some built-in group hold, those that write an operator by means of others.
    pub(crate) fn with_alternatives(&self) -> Result<&Self> {
        const TEXT: &str = include_str!("rules/alternatives.rules");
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
        self.derived.plain.get_or_try_init(|| self.for_plain_analysis(refuse).map(Box::new))
    }

    /// The same rules for the plain analysis, in which one with code of its own keeps its name and never fires.
    pub fn without_callbacks(&self) -> Result<Rules> {
        self.for_plain_analysis(|rule| Rewrite::dynamic(rule.name(), "?a", |_, _| Ok(None)))
    }

    fn for_plain_analysis(
        &self,
        replace: impl Fn(&Rewrite<Math, A>) -> Result<Rewrite<Math, MathAnalysis>>,
    ) -> Result<Rules> {
        let convert = |part: &Part<A>| match part {
            Part::BuiltIn(groups) => Ok(Part::BuiltIn(*groups)),
            Part::Own(Some(written), _) => Part::read(written, &self.theory),
            Part::Own(None, rules) => Ok(Part::Own(None, rules.iter().map(&replace).collect::<Result<_>>()?)),
        };
        Ok(Rules::of(self.parts.iter().map(convert).collect::<Result<_>>()?, Arc::clone(&self.theory)))
    }

    /// A term as these rules need it, or `None` if it is that already.
    ///
    /// The built-in rules know `(+ a b c)` only as two sums, and alone they refuse `(sin a b)`. An operator with a
    /// number of arguments that the caller's rules mention stays as it is. Outside the reals, the term is
    /// [converted](Numbers::convert).
    pub fn prepare(&self, term: &Term<Math>) -> Result<Option<Term<Math>>> {
        self.spell_out(term, self.is_only_built_in())
    }

    pub(crate) fn spell_out(&self, term: &Term<Math>, is_strict: bool) -> Result<Option<Term<Math>>> {
        if self.theory.numbers() != Numbers::Real {
            return self.theory.numbers().convert_term(term).map(Some);
        }
        if !self.has_built_in() {
            return Ok(None);
        }
        variadic::spell_out_except(term, |op, arity| self.mentions(op, arity), is_strict)
    }

    /// Whether one of the caller's rules has this operator with this many arguments.
    pub(crate) fn mentions(&self, op: &Math, arity: usize) -> bool {
        let patterns = self
            .own_rewrites()
            .flat_map(|rule| rule.left_patterns().iter().map(|(_, pattern)| pattern).chain(rule.right()));
        patterns.flat_map(|pattern| pattern.term().nodes()).any(|(mentioned, children)| {
            matches!(mentioned, PatternOp::Op(mentioned) if mentioned == op) && children.len() == arity
        })
    }
}

/// Built-in rules for any analysis. Those for the plain one are compiled once for the whole process.
fn compile_groups<A: ContainsMath>(groups: RuleGroups) -> Result<RuleSet<Math, A>> {
    let plain: fn(RuleGroups) -> Result<RuleSet<Math, MathAnalysis>> = RuleGroups::rules;
    (&plain as &dyn Any).downcast_ref().copied().unwrap_or(RuleGroups::compile as fn(_) -> _)(groups)
}

impl<A: ContainsMath> From<RuleGroups> for Rules<A> {
    fn from(groups: RuleGroups) -> Self {
        Self::of(vec![Part::BuiltIn(groups)], Arc::default())
    }
}

impl<A: ContainsMath> From<RuleSet<Math, A>> for Rules<A> {
    fn from(compiled: RuleSet<Math, A>) -> Self {
        let rules = Self::of(vec![Part::Own(None, compiled.rules().into())], Arc::default());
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
            Self::Own(written, rules) => Self::Own(written.clone(), Arc::clone(rules)),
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
