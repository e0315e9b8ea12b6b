//! Rules compiled once, for any number of graphs and threads.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::prepare::Plans;
use super::query::{ALL_CLASSES, Query};
use super::rhs::CompiledRhs;
use super::{Rewrite, Snapshot};
use crate::egraph::log::Equation;
use crate::egraph::{OpId, OperatorList, Operators};
use crate::memory::check_room;
use crate::{Analysis, EGraph, Language, Result, Symbol};

/// An upper estimate for a rule of usual size: its query, its right side and a copy of its patterns for proofs.
const BYTES_TO_COMPILE_A_RULE: usize = 2048;

#[derive(Debug)]
pub(crate) struct CompiledRule {
    pub query: Query,
    pub plans: Plans,
    /// `None` for a rule that is applied one match at a time.
    pub rhs: Option<CompiledRhs>,
}

/// The positions of the rules that run together, and the most iterations that they get.
pub(crate) type PhaseRules = (Range<usize>, Option<usize>);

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
    compiled: Vec<CompiledRule>,
    /// Never empty.
    phases: Vec<PhaseRules>,
    names: Arc<[Symbol]>,
    equations: Arc<[Equation<L>]>,
    /// Those of the left sides come first.
    operators: OperatorList<L>,
    searched_operators: usize,
    matches_every_class: bool,
}

impl<L: Language, A: Analysis<L>> RuleSet<L, A> {
    /// Compiles rules. Each iteration applies them in this order, or those of the current phase if their files have any.
    pub fn new(rules: impl IntoIterator<Item = Rewrite<L, A>>) -> Result<Self> {
        let rules: Vec<_> = rules.into_iter().collect();
        check_room(rules.len(), BYTES_TO_COMPILE_A_RULE)?;
        let mut operators = Operators::new();
        let queries =
            rules.iter().map(|rule| Query::new(&rule.equation.left, rule.variables(), &mut operators));
        let queries = queries.collect::<Result<Vec<_>>>()?;
        let searched_operators = operators.entries().len();
        let matches_every_class =
            queries.iter().flat_map(|query| &query.atoms).any(|a| a.relation == ALL_CLASSES);
        let mut compiled = Vec::new();
        for (rule, query) in rules.iter().zip(queries) {
            let rhs = rule
                .right()
                .filter(|_| rule.is_batched())
                .map(|right| CompiledRhs::new(right, rule.variables(), &mut operators));
            compiled.push(CompiledRule { plans: Plans::new(&query), query, rhs: rhs.transpose()? });
        }
        let names = rules.iter().map(|rule| rule.equation.name.clone()).collect();
        let equations = rules.iter().map(|rule| rule.equation.clone()).collect();
        let parts = Parts {
            phases: phases_of(&rules),
            rules,
            compiled,
            names,
            equations,
            operators: operators.into_list(),
            searched_operators,
            matches_every_class,
        };
        Ok(Self(Arc::new(parts)))
    }

    /// Compiles a rule file that has no guards. [`Rewrite::parse_all`] has the format.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Rewrite::parse_unguarded(text)?)
    }

    /// The rules, in order.
    pub fn rules(&self) -> &[Rewrite<L, A>] {
        &self.0.rules
    }

    pub(crate) fn compiled(&self) -> &[CompiledRule] {
        &self.0.compiled
    }

    pub(crate) fn phases(&self) -> &[PhaseRules] {
        &self.0.phases
    }

    /// The names of the phases from this position on. Rules outside any phase go by the first of them, as in
    /// `(commute ...)`, unless there is no other phase.
    pub(crate) fn phase_names_from(&self, first: usize) -> Vec<Symbol> {
        let name = |(rules, _): &PhaseRules| {
            let rule = self.rules().get(rules.start)?;
            match &rule.phase {
                Some(phase) => Some(phase.name.clone()),
                None => (self.phases().len() > 1).then(|| Symbol::new(&format!("({} ...)", rule.name()))),
            }
        };
        self.phases().iter().skip(first).filter_map(name).collect()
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

fn phases_of<L: Language, A: Analysis<L>>(rules: &[Rewrite<L, A>]) -> Vec<PhaseRules> {
    let mut phases: Vec<PhaseRules> = Vec::new();
    for rules in rules.chunk_by(|a, b| a.phase.as_ref().map(Arc::as_ptr) == b.phase.as_ref().map(Arc::as_ptr))
    {
        let start = phases.last().map_or(0, |(earlier, _)| earlier.end);
        phases.push((start..start + rules.len(), rules[0].phase.as_ref().and_then(|phase| phase.iterations)));
    }
    phases.extend(rules.is_empty().then_some((0..0, None)));
    phases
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
