//! One rewrite rule.

use std::fmt;
use std::sync::Arc;

use super::condition::Condition;
use super::firing::FiringBuffers;
use super::rule_syntax::{Located, RightSide, parse_left};
use super::template::Template;
use super::variables::Misuse;
use super::{Action, Computation, Match, MatchBatch, Preamble, Variables, pitfalls};
use crate::egraph::log::Equation;
use crate::term::{Lexer, Parser, ReadAtom, excerpt};
use crate::{Analysis, EGraph, Error, ErrorKind, Id, Language, Pattern, Result, Signature, Symbol};

type DynamicRight<L, A> = Arc<dyn Fn(&mut EGraph<L, A>, &Match<'_>) -> Result<Option<Id>> + Send + Sync>;

/// The patterns of a left side, each with the variable that names its class.
pub(super) type Left<L> = Vec<(Option<Symbol>, Pattern<L>)>;

/// A `phase` line. Neighbouring rules that share one, or have none, run together.
#[derive(Debug)]
pub(super) struct Phase {
    pub name: Symbol,
    pub iterations: Option<usize>,
}

/// A rule: wherever its left side matches and its conditions hold, its right side joins the matched class.
///
/// A left side is a pattern, or several joined by `and`. The first is the one rewritten, and the others must
/// match somewhere in the graph with the same variables. `?name = pattern` binds a pattern's class. The right side may go
/// on with actions, joined by `and`: `add PATTERN` adds a term, and `A = B` merges two.
///
/// ```
/// use eqsat_engine::{Rewrite, Symbol};
///
/// let commute = Rewrite::<Symbol>::new("commute", "(+ ?a ?b)", "(+ ?b ?a)")?;
/// let distinct = commute.when(|_, found| Ok(found.get("?a")? != found.get("?b")?));
/// let transitive = Rewrite::<Symbol>::new("transitive", "?p = (< ?a ?b) and ?p = (< ?b ?c)", "(< ?a ?c)")?;
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
pub struct Rewrite<L: Language, A: Analysis<L> = ()> {
    pub(crate) equation: Equation<L>,
    pub(super) variables: Variables,
    pub(super) actions: Vec<Action<Pattern<L>>>,
    pub(crate) conditions: Vec<Condition<L, A>>,
    pub(super) guard_constants: Vec<L>,
    pub(crate) equalities: Vec<[Pattern<L>; 2]>,
    /// If this is present, there is no right side and no action.
    dynamic_right: Option<DynamicRight<L, A>>,
    /// Present exactly when there are computed variables.
    pub(crate) computation: Option<Computation<L, A>>,
    /// The slots of the variables from whose constants those are computed.
    pub(super) constants_read: Vec<usize>,
    /// The slots of the variables without whose constants the conditions fail.
    pub(crate) constants_needed: Vec<usize>,
    pub(crate) subsumes: bool,
    pub(super) phase: Option<Arc<Phase>>,
    pub(crate) preamble: Preamble<L>,
    is_once: bool,
    pub(super) warnings: Vec<Error>,
}

impl<L: Language, A: Analysis<L>> Rewrite<L, A> {
    /// A rule from the texts of its two sides.
    pub fn new(name: &str, left: &str, right: &str) -> Result<Self> {
        Self::new_under(&Signature::default(), name, left, right)
    }

    /// As [`new`](Self::new), where some operators are variadic. A run gives its graph that signature.
    ///
    /// ```
    /// use eqsat_engine::{Laws, Rewrite, Signature, Symbol};
    ///
    /// let mut signature = Signature::default();
    /// signature.declare(&Symbol::new("+"), Laws::MULTISET.associative())?;
    /// let cancel = Rewrite::<Symbol>::new_under(&signature, "cancel", "(+ ?a (neg ?a) ?xs...)", "(+ ?xs...)")?;
    /// let in_short_sums = cancel.when(|_, found| Ok(found.run("?xs")?.len() < 100));
    /// # Ok::<(), eqsat_engine::Error>(())
    /// ```
    pub fn new_under(signature: &Signature<L>, name: &str, left: &str, right: &str) -> Result<Self> {
        Self::from_texts(&signature.clone().into(), name, left, Some(right), &L::parse)
    }

    /// A rule from the texts of its sides, which `read` reads in place of [`Language::parse`]. With no right side it
    /// does nothing until it gets an [applier](Self::with_applier).
    #[doc(hidden)]
    pub fn from_texts(
        preamble: &Preamble<L>,
        name: &str,
        left: &str,
        right: Option<&str>,
        read: ReadAtom<'_, L>,
    ) -> Result<Self> {
        let signature = &preamble.signature;
        let patterns = parse_whole(left, |parser| parse_left(parser, signature, read));
        let patterns = patterns.map_err(|error| error.context(format!("left side of rule `{name}`")))?;
        let rule = Self::from_left(name, patterns, preamble).map_err(|misuse| misuse.in_rule(name))?;
        let rule = rule.with_pitfalls("left side", left, None);
        let Some(text) = right else { return Ok(rule.with_applier(|_, _| Ok(None))) };

        let right = parse_whole(text, |parser| RightSide::read(parser, signature, read));
        let right = right.map_err(|error| error.context(format!("right side of rule `{name}`")))?;
        let lost =
            right.term.as_ref().and_then(|right| pitfalls::lost_question_mark(rule.left(), &right.pattern));
        let rule = rule.with_right(&right).map_err(|(misuse, _)| misuse.in_rule(name))?;
        Ok(rule.with_pitfalls("right side", text, lost.map(|message| (0, message))))
    }

    /// A rule from two patterns.
    pub fn from_patterns(name: &str, left: Pattern<L>, right: Pattern<L>) -> Result<Self> {
        let right = RightSide::of(Located { pattern: right, start: Lexer::new("") });
        Self::from_left(name, vec![(None, left)], &Preamble::default())
            .and_then(|rule| rule.with_right(&right).map_err(|(misuse, _)| misuse))
            .map_err(|misuse| misuse.in_rule(name))
    }

    /// A rule whose right side is computed. `apply` adds what it needs, and returns the class to merge with
    /// the matched one, if any. An error from it ends the run.
    pub fn dynamic(
        name: &str,
        left: &str,
        apply: impl Fn(&mut EGraph<L, A>, &Match<'_>) -> Result<Option<Id>> + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self::from_texts(&Preamble::default(), name, left, None, &L::parse)?.with_applier(apply))
    }

    /// This rule with its right side computed as in [`dynamic`](Self::dynamic). Its conditions stay.
    #[must_use]
    pub fn with_applier(
        mut self,
        apply: impl Fn(&mut EGraph<L, A>, &Match<'_>) -> Result<Option<Id>> + Send + Sync + 'static,
    ) -> Self {
        (self.equation.right, self.computation) = (None, None);
        (self.actions, self.constants_read) = Default::default();
        self.variables.drop_computed();
        self.dynamic_right = Some(Arc::new(apply));
        self
    }

    /// Adds the right side for one match, and returns its class. It checks no condition and merges nothing.
    pub fn build(&self, egraph: &mut EGraph<L, A>, found: &Match<'_>) -> Result<Option<Id>> {
        if let Some(apply) = &self.dynamic_right {
            return apply(egraph, found);
        }
        if self.computation.is_none() {
            return self.right().map_or(Ok(None), |right| found.try_instantiate(egraph, right));
        }
        let template = Template::of_rule(self);
        let ((expansion, true), Some(right)) = (self.bind(egraph, found)?, template.roots.right) else {
            return Ok(None);
        };
        FiringBuffers::of_expansion(expansion).add_pattern(egraph, &template, right)
    }

    /// Adds a condition. A match that fails it does not count as one, and is tried again in later iterations.
    /// Conditions run on the thread that started the run, and an error from one ends the run.
    #[must_use]
    pub fn when(
        self,
        holds: impl Fn(&EGraph<L, A>, &Match<'_>) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        self.when_batch(move |egraph, matches, verdicts| {
            for (found, verdict) in matches.iter().zip(verdicts) {
                *verdict = holds(egraph, &found)?;
            }
            Ok(())
        })
    }

    /// As [`when`](Self::when), where a call is costly, as one into an interpreter is. `judge` gets several matches and
    /// a verdict for each, which starts as false.
    #[must_use]
    pub fn when_batch(
        mut self,
        judge: impl Fn(&EGraph<L, A>, MatchBatch<'_>, &mut [bool]) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.conditions.push(Condition(Arc::new(judge)));
        self
    }

    /// Adds the condition that two patterns are equal. Both are added to the graph for each match, so that
    /// other rules can go on to prove it.
    pub fn when_equal(self, a: &str, b: &str) -> Result<Self> {
        let context = |error: Error| error.context(format!("condition of rule `{}`", self.name()));
        let [first, second] = [a, b].map(|text| self.preamble.signature.parse_pattern(text).map_err(context));
        let (sides, name) = ([first?, second?], self.equation.name.clone());
        let rule = self.with_equality(sides).map_err(|(misuse, _)| misuse.in_rule(name.as_str()))?;
        Ok(rule.with_pitfalls("condition", a, None).with_pitfalls("condition", b, None))
    }

    /// Adds to the rule's [`warnings`](Self::warnings). The rule's name goes in front of the message.
    #[must_use]
    pub fn with_warning(mut self, warning: Error) -> Self {
        self.warnings.push(warning.context(format_args!("rule `{}`", excerpt(self.name()))));
        self
    }

    /// What in the rule's text is unlikely to work as its writer meant, each with its place in that text. Of the two
    /// rules that `<=>` gives, the first has them.
    ///
    /// ```
    /// use eqsat_engine::{Rewrite, Symbol};
    ///
    /// let rule = Rewrite::<Symbol>::new("first", "(list ?a ?rest...)", "?a")?;
    /// assert!(rule.warnings()[0].to_string().starts_with("1:10: rule `first`: left side: `?rest...` matches exactly one"));
    /// # Ok::<(), eqsat_engine::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Declares that the rule's own code need not see a match twice, because its outcome will not change as the
    /// graph learns. A run then shows it a match again only after a merge has changed one of its nodes.
    #[must_use]
    pub fn once(self) -> Self {
        Self { is_once: true, ..self }
    }

    /// Makes the rule [subsume](EGraph::subsume) the top node of each match that it has merged, unless that is the
    /// top node of its right side too. Fails if the left side is a bare variable.
    pub fn subsuming(self) -> Result<Self> {
        if self.left().as_variable().is_some() {
            let message =
                format!("rule `{}` has no node to subsume: its left side is a variable", self.name());
            return Err(Error::new(ErrorKind::Rule, message));
        }
        Ok(Self { subsumes: true, ..self })
    }

    /// The rule's name.
    pub fn name(&self) -> &str {
        self.equation.name.as_str()
    }

    /// The pattern that is rewritten.
    pub fn left(&self) -> &Pattern<L> {
        &self.equation.left[0].1
    }

    /// The right side, unless the rule is dynamic or has only actions. It may have variables that `where` clauses compute.
    pub fn right(&self) -> Option<&Pattern<L>> {
        self.equation.right.as_ref()
    }

    /// The variables that the left side binds to one class, in the order of [`Match::values`].
    pub fn variables(&self) -> &[Symbol] {
        self.variables.classes()
    }

    /// Whether its own code builds its right side.
    pub(crate) fn is_dynamic(&self) -> bool {
        self.dynamic_right.is_some()
    }

    /// Whether a match that was tried before may have another outcome now.
    pub(crate) fn revisits_matches(&self) -> bool {
        self.runs_code() && !self.is_once
    }

    /// Whether there is more to the rule than its two sides.
    pub fn runs_code(&self) -> bool {
        !self.conditions.is_empty() || !self.equalities.is_empty() || self.dynamic_right.is_some()
    }

    /// Adds the warnings for one `part` of the rule: those that its tokens give, and maybe one `more`.
    fn with_pitfalls(self, part: &str, text: &str, more: Option<(usize, String)>) -> Self {
        let lexer = Lexer::new(text);
        let found =
            pitfalls::in_tokens(lexer.clone(), text.len(), self.has_idle_dots()).into_iter().chain(more);
        found.fold(self, |rule, (offset, message)| {
            rule.with_warning(Error::new(ErrorKind::Rule, message).context(part).at(lexer.locate(offset)))
        })
    }

    /// Each of its patterns.
    pub(super) fn patterns(&self) -> impl Iterator<Item = &Pattern<L>> {
        let left = self.equation.left.iter().map(|(_, pattern)| pattern);
        left.chain(self.right())
            .chain(self.actions.iter().flat_map(Action::sides))
            .chain(self.equalities.iter().flatten())
    }

    /// Whether dots in its text may have been meant to repeat something, and do not.
    pub(super) fn has_idle_dots(&self) -> bool {
        self.variables.are_plain()
            || self.patterns().flat_map(Pattern::operators).any(|op| op.to_string() == "...")
    }

    /// A rule that does nothing yet.
    pub(super) fn from_left(name: &str, left: Left<L>, preamble: &Preamble<L>) -> Result<Self, Misuse> {
        Ok(Self {
            variables: Variables::of_left(&left, &preamble.signature)?,
            equation: Equation { name: Symbol::new(name), left, right: None },
            actions: Vec::new(),
            conditions: Vec::new(),
            equalities: Vec::new(),
            dynamic_right: None,
            computation: None,
            constants_read: Vec::new(),
            constants_needed: Vec::new(),
            subsumes: false,
            guard_constants: Vec::new(),
            phase: None,
            preamble: preamble.clone(),
            is_once: false,
            warnings: Vec::new(),
        })
    }

    /// A mistake comes with the cursor at the pattern that has it.
    pub(super) fn with_right<'a>(mut self, right: &RightSide<'a, L>) -> Result<Self, (Misuse, Lexer<'a>)> {
        for Located { pattern, start } in right.patterns() {
            self.variables
                .check_pattern(pattern, "on its right side")
                .map_err(|misuse| (misuse, start.clone()))?;
        }
        self.equation.right = right.term.as_ref().map(|term| term.pattern.clone());
        self.actions = right.actions.iter().map(|action| action.map(|side| side.pattern.clone())).collect();
        Ok(self)
    }

    /// A mistake comes with the number of the side that has it.
    pub(super) fn with_equality(mut self, sides: [Pattern<L>; 2]) -> Result<Self, (Misuse, usize)> {
        let computed = &self.variables.names()[self.variables.matched_count()..];
        for (number, side) in sides.iter().enumerate() {
            self.variables.check_pattern(side, "in a condition").map_err(|misuse| (misuse, number))?;
            if let Some(name) = side.variables().find(|name| computed.contains(name)) {
                let complaint = format!("computes {name}, so `if A = B` cannot use it");
                return Err((Misuse { token: name.clone(), complaint }, number));
            }
        }
        self.equalities.push(sides);
        Ok(self)
    }
}

fn parse_whole<'a, T>(text: &'a str, parse: impl FnOnce(&mut Parser<'a>) -> Result<T>) -> Result<T> {
    let mut parser = Parser::new(text);
    parse(&mut parser).and_then(|parsed| parser.expect_end().map(|()| parsed))
}

impl<L: Language, A: Analysis<L>> Clone for Rewrite<L, A> {
    fn clone(&self) -> Self {
        Self {
            equation: self.equation.clone(),
            variables: self.variables.clone(),
            actions: self.actions.clone(),
            conditions: self.conditions.clone(),
            equalities: self.equalities.clone(),
            dynamic_right: self.dynamic_right.clone(),
            computation: self.computation.clone(),
            constants_read: self.constants_read.clone(),
            constants_needed: self.constants_needed.clone(),
            subsumes: self.subsumes,
            guard_constants: self.guard_constants.clone(),
            phase: self.phase.clone(),
            preamble: self.preamble.clone(),
            is_once: self.is_once,
            warnings: self.warnings.clone(),
        }
    }
}

impl<L: Language, A: Analysis<L>> fmt::Debug for Rewrite<L, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} => ", self.name(), self.left())?;
        match self.right() {
            Some(right) => write!(f, "{right}"),
            None => f.write_str("..."),
        }
    }
}
