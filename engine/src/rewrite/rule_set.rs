//! Rules compiled once, for any number of graphs and threads.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::prepare::Plans;
use super::query::{ALL_CLASSES, Query};
use super::rhs::CompiledRhs;
use super::schedule::default_steps;
use super::template::Template;
use super::{ClassIndex, Preamble, Rewrite, Snapshot, Step};
use crate::egraph::log::Equation;
use crate::egraph::{OpId, OperatorList, Operators};
use crate::memory::{check_room, filled};
use crate::{Analysis, EGraph, Language, Result, Signature, Symbol};

/// An upper estimate for a rule of usual size: its query, its right side and a copy of its patterns for proofs.
const BYTES_TO_COMPILE_A_RULE: usize = 2048;

#[derive(Debug)]
pub(crate) struct CompiledRule<L> {
    /// It has no atoms if the rule backtracks.
    pub query: Query,
    pub plans: Plans,
    pub method: Method<L>,
}

/// How a rule's matches are found and applied.
#[derive(Debug)]
pub(crate) enum Method<L> {
    /// By a join, and a batch at a time.
    Batched(CompiledRhs),
    /// By a join, and one at a time.
    Single(Template<L>),
    /// By backtracking, and one at a time.
    Backtracking(Template<L>),
}

/// A list of rules, compiled. It belongs to no graph, and a clone shares the work.
///
/// ```
/// use eqsat_engine::{RuleSet, Symbol};
///
/// let rules = RuleSet::<Symbol>::parse(
///     "commute: (+ ?a ?b) => (+ ?b ?a)
///      associate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)",
/// )?;
/// assert_eq!(rules.rules().len(), 3);
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
pub struct RuleSet<L: Language, A: Analysis<L> = ()>(Arc<Parts<L, A>>);

struct Parts<L: Language, A: Analysis<L>> {
    rules: Vec<Rewrite<L, A>>,
    compiled: Vec<CompiledRule<L>>,
    /// There is a phase among them.
    steps: Vec<Step>,
    signature: Signature<L>,
    names: Arc<[Symbol]>,
    equations: Arc<[Equation<L>]>,
    /// Those of the left sides come first.
    operators: OperatorList<L>,
    searched_operators: usize,
    matches_every_class: bool,
    /// The positions of the rules that backtrack.
    backtracking: Vec<usize>,
}

impl<L: Language, A: Analysis<L>> RuleSet<L, A> {
    /// Compiles rules. Each iteration applies them in this order, or those of the current phase if their files have any.
    /// Fails if their files disagree on a variadic operator or the schedule, or that names a phase with no rule.
    pub fn new(rules: impl IntoIterator<Item = Rewrite<L, A>>) -> Result<Self> {
        Self::compile(rules.into_iter().collect(), Preamble::default())
    }

    fn compile(rules: Vec<Rewrite<L, A>>, mut preamble: Preamble<L>) -> Result<Self> {
        check_room(rules.len(), BYTES_TO_COMPILE_A_RULE)?;
        rules.iter().try_for_each(|rule| preamble.extend(&rule.preamble))?;
        let Preamble { signature, schedule } = preamble;
        let can_join =
            |rule: &Rewrite<L, A>| rule.equation.left.iter().all(|(_, left)| left.is_relational(&signature));
        let mut operators = Operators::new();
        let queries = rules.iter().map(|rule| {
            let left = if can_join(rule) { &rule.equation.left[..] } else { &[] };
            Query::new(left, rule.variables(), &mut operators)
        });
        let queries = queries.collect::<Result<Vec<_>>>()?;
        let searched_operators = operators.entries().len();
        let matches_every_class =
            queries.iter().flat_map(|query| &query.atoms).any(|a| a.relation == ALL_CLASSES);

        let (mut compiled, mut backtracking) = (Vec::new(), Vec::new());
        for (rule, query) in rules.iter().zip(queries) {
            let is_simple = rule.computation.is_none() && rule.actions.is_empty() && !rule.subsumes;
            let method = match rule.right() {
                _ if query.atoms.is_empty() => {
                    backtracking.push(compiled.len());
                    Method::Backtracking(Template::of_rule(rule))
                }
                Some(right) if is_simple && right.is_relational(&signature) => {
                    Method::Batched(CompiledRhs::new(right, rule.variables(), &mut operators)?)
                }
                _ => Method::Single(Template::of_rule(rule)),
            };
            compiled.push(CompiledRule { plans: Plans::new(&query), query, method });
        }
        Ok(Self(Arc::new(Parts {
            steps: schedule
                .map_or_else(|| Ok(default_steps(&rules)), |schedule| schedule.steps_for(&rules))?,
            names: rules.iter().map(|rule| rule.equation.name.clone()).collect(),
            equations: rules.iter().map(|rule| rule.equation.clone()).collect(),
            rules,
            compiled,
            signature,
            operators: operators.into_list(),
            searched_operators,
            matches_every_class,
            backtracking,
        })))
    }

    /// Compiles a rule file that has no guards. [`Rewrite::parse_all`] has the format.
    pub fn parse(text: &str) -> Result<Self> {
        // The preamble is read apart, since a text may have no rule to carry it.
        Self::compile(Rewrite::parse_unguarded(text)?, Preamble::of_text(text, &L::parse)?)
    }

    /// The rules, in order.
    pub fn rules(&self) -> &[Rewrite<L, A>] {
        &self.0.rules
    }

    pub(crate) fn compiled(&self) -> &[CompiledRule<L>] {
        &self.0.compiled
    }

    /// The variadic operators of the rules' files. A run gives its graph these.
    pub fn signature(&self) -> &Signature<L> {
        &self.0.signature
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    /// Gives a graph the variadic operators of these rules, and returns the rules as they are under all that it has.
    pub(crate) fn agree_with(&self, egraph: &mut EGraph<L, A>) -> Result<Cow<'_, Self>> {
        egraph.adopt_signature(self.signature())?;
        if self.signature().includes(egraph.signature()) {
            return Ok(Cow::Borrowed(self));
        }
        let mut recompiled = Self::compile(self.rules().to_vec(), egraph.signature().clone().into())?;
        if let Some(parts) = Arc::get_mut(&mut recompiled.0) {
            // A graph's log knows rules by the address of their equations.
            parts.equations = Arc::clone(&self.0.equations);
        }
        Ok(Cow::Owned(recompiled))
    }

    /// The copy of a graph that the rules which backtrack search, if there are any.
    pub(crate) fn index_of(&self, egraph: &EGraph<L, A>, byte_limit: usize) -> Result<Option<ClassIndex>> {
        if self.0.backtracking.is_empty() {
            return Ok(None);
        }
        let mut rules = self.0.backtracking.iter().map(|&rule| &self.rules()[rule]);
        let with_parents = rules.clone().any(|rule| rule.equation.left.len() > 1);
        let mut index = ClassIndex::new(egraph.store(), with_parents, byte_limit)?;
        if rules.any(|rule| !rule.constants_needed.is_empty()) {
            index.constants = filled(false, egraph.id_limit())?;
            for class in egraph.classes() {
                index.constants[class.index()] = egraph.analysis.constant(egraph.data(class)).is_some();
            }
        }
        Ok(Some(index))
    }

    pub(crate) fn names(&self) -> &Arc<[Symbol]> {
        &self.0.names
    }

    /// Readies a graph and a snapshot for these rules. `ops` gets the graph's id for each of their operators.
    /// With proofs on, returns the number of the first rule in the graph's log.
    pub(crate) fn bind(
        &self,
        egraph: &mut EGraph<L, A>,
        snapshot: &mut Snapshot,
        ops: &mut Vec<OpId>,
    ) -> Result<Option<u32>> {
        ops.clear();
        egraph.operators.intern_all(&self.0.operators, ops)?;
        let operators = &self.0.operators.entries;
        let searched =
            ops.iter().zip(&operators[..self.0.searched_operators]).map(|(&id, op)| (Some(id), op.1));
        snapshot.select(searched, self.0.matches_every_class, egraph.store());
        Ok(egraph.has_proofs().then(|| egraph.reasons.enter_rules(&self.0.equations)))
    }
}

impl<L: Language, A: Analysis<L>> Clone for RuleSet<L, A> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<L: Language, A: Analysis<L>> fmt::Debug for RuleSet<L, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rules()).finish()
    }
}
