//! One rewrite rule.

use std::fmt;
use std::sync::Arc;

use super::condition::Condition;
use super::{Computation, Match, MatchBatch, pitfalls};
use crate::egraph::log::Equation;
use crate::term::{Lexer, Parser, PatternOp, Token, excerpt};
use crate::{Analysis, Atom, EGraph, Error, ErrorKind, Id, Language, Pattern, Result, Symbol};

/// The most patterns on one left side.
const MAX_LEFT_PATTERNS: usize = 32;

type DynamicRight<L, A> = Arc<dyn Fn(&mut EGraph<L, A>, &Match<'_>) -> Result<Option<Id>> + Send + Sync>;

/// What stands in for [`Language::parse`].
pub(crate) type ReadAtom<'r, L> = &'r dyn Fn(Atom<'_>, usize) -> Result<L, String>;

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
/// match somewhere in the graph with the same variables. `?name = pattern` binds a pattern's class.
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
    variables: Vec<Symbol>,
    pub(crate) conditions: Vec<Condition<L, A>>,
    pub(super) guard_constants: Vec<L>,
    pub(crate) equalities: Vec<[Pattern<L>; 2]>,
    /// Present exactly when the equation has no right side.
    dynamic_right: Option<DynamicRight<L, A>>,
    /// Present exactly when the equation has computed variables.
    pub(crate) computation: Option<Computation<L, A>>,
    pub(crate) subsumes: bool,
    pub(super) phase: Option<Arc<Phase>>,
    is_once: bool,
    pub(super) warnings: Vec<Error>,
}

impl<L: Language, A: Analysis<L>> Rewrite<L, A> {
    /// A rule from the texts of its two sides.
    pub fn new(name: &str, left: &str, right: &str) -> Result<Self> {
        Self::new_with(name, left, right, &L::parse)
    }

    /// As [`new`](Self::new), with `read` in place of [`Language::parse`].
    pub fn new_with(name: &str, left: &str, right: &str, read: ReadAtom<'_, L>) -> Result<Self> {
        let rule = Self::from_left_text(name, left, read)?;
        let pattern = parse_whole(right, |parser| parser.pattern_with(read));
        let pattern = pattern.map_err(|error| error.context(format!("right side of rule `{name}`")))?;
        let lost = pitfalls::lost_question_mark(rule.left(), &pattern).map(|message| (0, message));
        Ok(rule.with_right(pattern)?.with_pitfalls("right side", right, lost))
    }

    /// A rule from two patterns.
    pub fn from_patterns(name: &str, left: Pattern<L>, right: Pattern<L>) -> Result<Self> {
        Self::from_left(name, vec![(None, left)]).with_right(right)
    }

    /// A rule whose right side is computed. `apply` adds what it needs, and returns the class to merge with
    /// the matched one, if any. An error from it ends the run.
    pub fn dynamic(
        name: &str,
        left: &str,
        apply: impl Fn(&mut EGraph<L, A>, &Match<'_>) -> Result<Option<Id>> + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self::from_left_text(name, left, &L::parse)?.with_applier(apply))
    }

    /// This rule with its right side computed as in [`dynamic`](Self::dynamic). Its conditions stay.
    #[must_use]
    pub fn with_applier(
        mut self,
        apply: impl Fn(&mut EGraph<L, A>, &Match<'_>) -> Result<Option<Id>> + Send + Sync + 'static,
    ) -> Self {
        (self.equation.right, self.computation) = (None, None);
        (self.equation.computed, self.equation.constants) = Default::default();
        self.dynamic_right = Some(Arc::new(apply));
        self
    }

    /// Adds the right side for one match, and returns its class. It checks no condition and merges nothing.
    pub fn build(&self, egraph: &mut EGraph<L, A>, found: &Match<'_>) -> Result<Option<Id>> {
        match &self.dynamic_right {
            Some(apply) => apply(egraph, found),
            None if self.computation.is_some() => {
                let top = self.add_right(egraph, found, &mut Vec::new())?;
                Ok(top.map(|(class, _)| class))
            }
            None => self.right().map(|right| found.instantiate(egraph, right)).transpose(),
        }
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
        let sides = [Pattern::parse(a).map_err(context)?, Pattern::parse(b).map_err(context)?];
        Ok(self.with_equality(sides)?.with_pitfalls("condition", a, None).with_pitfalls("condition", b, None))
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
        if self.left().operators().next().is_none() {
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

    /// The right side, unless the rule is dynamic. It may have variables that `where` clauses compute.
    pub fn right(&self) -> Option<&Pattern<L>> {
        self.equation.right.as_ref()
    }

    /// The variables that the left side binds, in the order of [`Match::values`].
    pub fn variables(&self) -> &[Symbol] {
        &self.variables
    }

    /// Whether a match that was tried before may have another outcome now.
    pub(crate) fn revisits_matches(&self) -> bool {
        self.runs_code() && !self.is_once
    }

    /// Whether there is more to the rule than its two sides.
    pub fn runs_code(&self) -> bool {
        !self.conditions.is_empty() || !self.equalities.is_empty() || self.dynamic_right.is_some()
    }

    /// A rule that has only the left side so far, which `read` reads in place of [`Language::parse`].
    #[doc(hidden)]
    pub fn from_left_text(name: &str, text: &str, read: ReadAtom<'_, L>) -> Result<Self> {
        let left = parse_whole(text, |parser| parse_left(parser, read));
        let left = left.map_err(|error| error.context(format!("left side of rule `{name}`")))?;
        Ok(Self::from_left(name, left).with_pitfalls("left side", text, None))
    }

    /// Adds the warnings for one `part` of the rule: those that its tokens give, and maybe one `more`.
    fn with_pitfalls(self, part: &str, text: &str, more: Option<(usize, String)>) -> Self {
        let lexer = Lexer::new(text);
        let found = pitfalls::in_tokens(lexer.clone(), text.len()).into_iter().chain(more);
        found.fold(self, |rule, (offset, message)| {
            rule.with_warning(Error::new(ErrorKind::Rule, message).context(part).at(lexer.locate(offset)))
        })
    }

    pub(super) fn from_left(name: &str, left: Left<L>) -> Self {
        let mut variables: Vec<Symbol> = Vec::new();
        for name in left.iter().flat_map(|(binder, pattern)| binder.iter().chain(pattern.variables())) {
            if !variables.contains(name) {
                variables.push(name.clone());
            }
        }
        let equation = Equation {
            name: Symbol::new(name),
            left,
            right: None,
            computed: Vec::new(),
            constants: Vec::new(),
        };
        Self {
            equation,
            variables,
            conditions: Vec::new(),
            equalities: Vec::new(),
            dynamic_right: None,
            computation: None,
            subsumes: false,
            guard_constants: Vec::new(),
            phase: None,
            is_once: false,
            warnings: Vec::new(),
        }
    }

    pub(super) fn with_right(mut self, right: Pattern<L>) -> Result<Self> {
        self.check_bound(&right, "on its right side")?;
        self.equation.right = Some(right);
        Ok(self)
    }

    pub(super) fn with_equality(mut self, sides: [Pattern<L>; 2]) -> Result<Self> {
        sides.iter().try_for_each(|side| self.check_bound(side, "in a condition"))?;
        if let Some(name) =
            sides.iter().flat_map(Pattern::variables).find(|name| !self.variables.contains(name))
        {
            let message = format!("rule `{}` computes {name}, so `if A = B` cannot use it", self.name());
            return Err(Error::new(ErrorKind::Rule, message));
        }
        self.equalities.push(sides);
        Ok(self)
    }

    /// The first variable of `pattern` that neither the left side nor a `where` clause binds.
    pub(super) fn first_unbound<'p>(&self, pattern: &'p Pattern<impl Language>) -> Option<&'p Symbol> {
        pattern
            .variables()
            .find(|name| !self.variables.contains(name) && !self.equation.computed.contains(name))
    }

    pub(super) fn check_bound(&self, pattern: &Pattern<impl Language>, place: &str) -> Result<()> {
        let Some(variable) = self.first_unbound(pattern) else { return Ok(()) };
        let message =
            format!("rule `{}` uses {variable} {place}, but its left side does not bind it", self.name());
        Err(Error::new(ErrorKind::Rule, message))
    }
}

fn parse_whole<T>(text: &str, parse: impl FnOnce(&mut Parser<'_>) -> Result<T>) -> Result<T> {
    let mut parser = Parser::new(text);
    parse(&mut parser).and_then(|parsed| parser.expect_end().map(|()| parsed))
}

pub(super) fn parse_left<L: Language>(parser: &mut Parser<'_>, read: ReadAtom<'_, L>) -> Result<Left<L>> {
    let bare_variable = |pattern: &Pattern<L>| match pattern.term().op(pattern.term().root()) {
        PatternOp::Variable(name) => Some(name.clone()),
        PatternOp::Op(_) => None,
    };
    let mut left = Vec::new();
    loop {
        let offset = parser.lexer.offset();
        let (mut binder, mut pattern) = (None, parser.pattern_with(read)?);
        if let Some(name) = bare_variable(&pattern)
            && parser.lexer.take(&Token::Bare("="))
        {
            (binder, pattern) = (Some(name), parser.pattern_with(read)?);
            if bare_variable(&pattern).is_some() {
                return Err(parser.lexer.error(offset, "this gives a variable two names; use one of them"));
            }
        }
        left.push((binder, pattern));
        if left.len() > MAX_LEFT_PATTERNS {
            let message = format!("a left side may have {MAX_LEFT_PATTERNS} patterns at most");
            return Err(Error::new(ErrorKind::Limit, message).at(parser.lexer.locate(offset)));
        }
        if !parser.lexer.take(&Token::Bare("and")) {
            return Ok(left);
        }
    }
}

impl<L: Language, A: Analysis<L>> Clone for Rewrite<L, A> {
    fn clone(&self) -> Self {
        Self {
            equation: self.equation.clone(),
            variables: self.variables.clone(),
            conditions: self.conditions.clone(),
            equalities: self.equalities.clone(),
            dynamic_right: self.dynamic_right.clone(),
            computation: self.computation.clone(),
            subsumes: self.subsumes,
            guard_constants: self.guard_constants.clone(),
            phase: self.phase.clone(),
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
