//! The search for one graph's expressions: apply the algebra, run the rules, extract, and start again from the result.
//!
//! Several small graphs reach further than one large one, because each starts without the forms that led nowhere.

use std::collections::BTreeSet;
use std::time::Instant;

use eqsat_engine::memory::check_room;
use eqsat_engine::proof::{Proof, Reason, Step};
use eqsat_engine::{Error, ErrorKind, Report, Result, StopReason, Symbol, Term};

use super::allowance::ROUNDS;
use super::input::has_own_call;
use super::overflow::extract_without_overflow;
use super::ranking::{extract, extract_by_declared_cost, is_by_declared_cost};
use super::trail::{Plan, Stage, Trail};
use super::worker::{MathGraph, Proceed, Seeded, Worker};
use crate::accuracy::growth::Directions;
use crate::algebra::style::Readable;
use crate::numbers::Range;
use crate::syntax::infix::Spelling;
use crate::theory::{Math, Numbers, Options, Rules};

/// The bytes that a round takes for each node of its input: the algebra's forms, their graphs, and the extracted terms.
const ROUND_BYTES_PER_NODE: usize = 4096;

/// One simplified expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simplified {
    /// The best equal term that was found.
    pub term: Term<Math>,
    /// Why the last run stopped.
    pub stop_reason: StopReason,
    /// The [phases](Report::skipped_phases) that no run came to.
    pub skipped_phases: Vec<Symbol>,
    /// The iterations of all runs.
    pub iterations: usize,
    /// The e-nodes of the largest graph.
    pub nodes: usize,
    /// Prints the term as its input was written, and as the options ask.
    pub spelling: Spelling,
    /// Advice on the input, such as FPCore's name for a function that it has under another.
    pub note: Option<String>,
    /// The bits of the [declared cost](Self::declared_cost). A double would keep results from being `Eq`.
    declared_cost: Option<u64>,
    /// With proofs on, the proof or the reason why making it failed.
    pub(super) proof: Option<Result<Box<Proof<Math>>>>,
}

impl Simplified {
    /// What the term costs by the theory's `cost` lines, if those chose it. They may read what only the graph knew.
    pub fn declared_cost(&self) -> Option<f64> {
        self.declared_cost.map(f64::from_bits)
    }

    /// The rewrites from the input as it was given to [`term`](Self::term). Fails unless the simplifier had
    /// [proofs on](super::Simplifier::with_proofs), or if making the proof did.
    pub fn proof(&self) -> Result<&Proof<Math>> {
        let absent =
            || Error::new(ErrorKind::InvalidArgument, "this result has no proof; turn proofs on to get one");
        self.proof.as_ref().ok_or_else(absent)?.as_deref().map_err(Clone::clone)
    }
}

/// Repeats an unsound search with proofs on, and gives the rewrites that joined two constants.
pub(super) fn explain_conflict(
    rules: &Rules,
    options: &Options,
    terms: &[&Term<Math>],
) -> Result<Option<Proof<Math>>> {
    let options = options.for_replay();
    let mut worker = Worker::with_proofs(rules, &options)?;
    match worker.search(terms, false, &mut || true) {
        Err(error) if error.kind() != ErrorKind::Unsound => Err(error),
        _ => Ok(worker.conflict),
    }
}

/// What stays the same through all rounds of a search.
#[derive(Clone, Copy)]
struct Strategy {
    /// The most rounds.
    rounds: usize,
    /// Whether the built-in rules run and terms are ranked by size, so that sizes show whether a round gained.
    is_by_size: bool,
    /// Whether, besides, a form of the algebra's may replace a term before the rules have seen that term.
    algebra_leads: bool,
    /// Whether a form that overflows where its input does not is passed over.
    avoids_overflow: bool,
}

/// What the runs of a search add up to.
struct Tally {
    /// That of the last run.
    stop_reason: StopReason,
    /// The phases that every run skipped. `None` before the first run.
    skipped_phases: Option<Vec<Symbol>>,
    iterations: usize,
    /// The e-nodes of the largest graph.
    nodes: usize,
}

impl Tally {
    fn new() -> Self {
        Self { stop_reason: StopReason::Saturated, skipped_phases: None, iterations: 0, nodes: 0 }
    }

    fn has_run(&self) -> bool {
        self.skipped_phases.is_some()
    }

    /// Takes in all of a round's report but the iterations, which [`Worker::run_round`] counts.
    fn note(&mut self, report: Report) {
        match &mut self.skipped_phases {
            Some(skipped) => skipped.retain(|phase| report.skipped_phases.contains(phase)),
            None => self.skipped_phases = Some(report.skipped_phases),
        }
        self.stop_reason = report.stop_reason;
        self.nodes = self.nodes.max(report.nodes);
    }

    /// A result with these totals. Its spelling, note and proof are filled in later.
    fn result(&self, term: Term<Math>, declared_cost: Option<f64>) -> Simplified {
        Simplified {
            term,
            stop_reason: self.stop_reason.clone(),
            skipped_phases: self.skipped_phases.clone().unwrap_or_default(),
            iterations: self.iterations,
            nodes: self.nodes,
            spelling: Spelling::default(),
            note: None,
            declared_cost: declared_cost.map(f64::to_bits),
            proof: None,
        }
    }
}

impl Worker<'_> {
    /// Simplifies a term that has a graph to itself, and so may be assumed to have a value.
    pub(super) fn alone(&mut self, term: &Term<Math>, proceed: Proceed<'_>) -> Result<Simplified> {
        self.started = Instant::now();
        if self.blank.analysis.numbers() != Numbers::Real {
            return Ok(self.search_or_blame(&[term], proceed)?.swap_remove(0));
        }
        let mut results = match self.search(&[term], true, proceed) {
            // Anything follows from assuming a value for a term that has none, such as (/ 1 0).
            Err(error) if error.kind() == ErrorKind::Unsound => self.search_or_blame(&[term], proceed),
            outcome => outcome,
        }?;
        Ok(results.swap_remove(0))
    }

    /// Simplifies terms in one graph, where one's domain must not narrow another's.
    pub(super) fn together(
        &mut self,
        terms: &[&Term<Math>],
        proceed: Proceed<'_>,
    ) -> Result<Vec<Simplified>> {
        self.started = Instant::now();
        self.search_or_blame(terms, proceed)
    }

    /// Searches with no value assumed, where only a wrong rule can make the graph unsound, and names the suspects.
    fn search_or_blame(&mut self, terms: &[&Term<Math>], proceed: Proceed<'_>) -> Result<Vec<Simplified>> {
        let error = match self.search(terms, false, proceed) {
            Err(error) if error.kind() == ErrorKind::Unsound => error,
            outcome => return outcome,
        };
        let Ok(Some(conflict)) = explain_conflict(self.given_rules, self.options, terms) else {
            return Err(error);
        };
        let names = rule_names(&conflict);
        if names.is_empty() {
            return Err(error);
        }
        Err(Error::new(error.kind(), format!("{}, by {}", error.message(), names.join(", "))))
    }

    /// Simplifies `inputs` together, in rounds. `assumes_values` says whether each may be taken to have a value.
    fn search(
        &mut self,
        inputs: &[&Term<Math>],
        assumes_values: bool,
        proceed: Proceed<'_>,
    ) -> Result<Vec<Simplified>> {
        check_room(inputs.iter().map(|input| input.node_count()).sum(), ROUND_BYTES_PER_NODE)?;
        let readable = Readable::new(inputs, self.numerals);
        // A goal or a rule of the caller's may be about the input just as it was written.
        let keeps_written = !self.options.until.is_empty() || self.own_rules_apply(inputs, proceed)?;
        let mut terms = self.starting_terms(inputs, keeps_written);
        let Strategy { rounds, is_by_size, algebra_leads, avoids_overflow } =
            self.strategy(&terms, keeps_written);

        let mut variables = Vec::new();
        let mut last_sizes = None;
        let mut declared_costs = Vec::new();
        let mut tally = Tally::new();
        self.trail = Trail { stages: Vec::new(), assumes_values, numerals: self.numerals };
        for round in 0..rounds {
            // Make a graph of the terms and the algebra's forms of them.
            self.record_stage(&terms, &variables);
            let Seeded { mut egraph, roots, forms, has_rivals } =
                self.seed(&terms, &variables, assumes_values, proceed)?;
            let sizes: Vec<u64> = forms.iter().map(Term::tree_size).collect();
            let seeded_variables = narrowed_variables(&egraph);
            let directions = Directions::new(&terms, &seeded_variables);

            // If the algebra halved every term, start again from its forms. The rules would spend their nodes on
            // terms that can no longer win.
            let may_skip_rules = algebra_leads && round + 1 < rounds && !egraph.analysis.is_contradictory();
            let is_halved = |(term, &size): (&Term<Math>, &u64)| size < term.tree_size() / 2;
            let overflows = |(term, form)| avoids_overflow && directions.is_spoiled(term, form);
            if may_skip_rules
                && terms.iter().zip(&sizes).all(is_halved)
                && !terms.iter().zip(&forms).any(overflows)
            {
                tally.nodes = tally.nodes.max(egraph.node_count());
                terms = forms;
                variables = seeded_variables;
                continue;
            }

            // If neither the built-in rules nor the algebra gained anything, this round would repeat the last.
            if is_by_size && last_sizes.as_ref() == Some(&sizes) {
                break;
            }
            last_sizes = Some(sizes);

            // Run the rules.
            let plan = Plan { is_first_run: !tally.has_run(), algebra_leads };
            self.record_plan(plan);
            let report = self.run_round(plan, &mut egraph, &roots, &mut tally.iterations, proceed)?;
            tally.note(report);

            // Extract the best terms.
            let costs = self.options.costs.as_ref();
            let best = if is_by_declared_cost(self.rules, self.options) {
                let best;
                (best, declared_costs) = extract_by_declared_cost(&egraph, &roots, &readable)?;
                best
            } else if avoids_overflow {
                extract_without_overflow(&egraph, &roots, &terms, &directions, costs, &readable)?
            } else {
                extract(&egraph, &roots, costs, &readable)?
            };

            // Start again from them, unless another round has nothing to gain.
            let are_leaves = best.iter().all(|term| term.node_count() == 1);
            let is_settled = are_leaves || (algebra_leads && !has_rivals && best == forms);
            let is_final = best == terms || (is_by_size && is_settled);
            terms = best;
            variables = narrowed_variables(&egraph);
            if is_final || matches!(tally.stop_reason, StopReason::TimeLimit | StopReason::Goal) {
                break;
            }
        }
        self.record_stage(&terms, &[]);
        Ok(terms
            .into_iter()
            .enumerate()
            .map(|(place, term)| tally.result(term, declared_costs.get(place).copied()))
            .collect())
    }

    /// The inputs, with their sums in the algebra's order unless they must stay as they were written.
    fn starting_terms(&self, inputs: &[&Term<Math>], keeps_written: bool) -> Vec<Term<Math>> {
        let algebra = self.algebra.filter(|_| !keeps_written);
        let reordered = |input| algebra?.reordered(input);
        inputs.iter().map(|&input| reordered(input).unwrap_or_else(|| input.clone())).collect()
    }

    fn strategy(&self, terms: &[Term<Math>], keeps_written: bool) -> Strategy {
        let has_built_in = self.rules.has_built_in();
        let is_by_size = has_built_in && self.options.costs.is_none() && !self.rules.theory().has_costs();
        // The caller's rules may give a call any form, such as a derivative, and the call says nothing of its growth.
        let avoids_overflow = has_built_in
            && !self.options.reals_only
            && self.blank.analysis.numbers() == Numbers::Real
            && !terms.iter().any(|term| has_own_call(self.given_rules, term));
        Strategy {
            rounds: self.options.rounds.map_or(if has_built_in { ROUNDS } else { 1 }, usize::from),
            is_by_size,
            algebra_leads: is_by_size && self.algebra.is_some() && !keeps_written,
            avoids_overflow,
        }
    }

    /// With proofs on, adds to the trail what a round starts from.
    fn record_stage(&mut self, terms: &[Term<Math>], variables: &[(Math, Range)]) {
        if self.options.proofs {
            self.trail.stages.push(Stage {
                terms: terms.to_vec(),
                variables: variables.to_vec(),
                plan: None,
            });
        }
    }

    /// With proofs on, adds to the trail that the current round runs the rules.
    fn record_plan(&mut self, plan: Plan) {
        if let Some(stage) = self.trail.stages.last_mut() {
            stage.plan = Some(plan);
        }
    }
}

/// The range of each variable that a graph has bounded. The next round is told them, since they may stem from parts of
/// the input that its terms no longer have.
fn narrowed_variables(egraph: &MathGraph) -> Vec<(Math, Range)> {
    let variables = egraph.leaves().filter(|leaf| matches!(leaf.op, Math::Symbol(_)));
    let ranges = variables.map(|node| (node.op.clone(), egraph.data(node.class).range()));
    ranges.filter(|&(_, range)| range != Range::ALL).collect()
}

/// The rules that a proof uses, quoted and in alphabetical order.
fn rule_names(proof: &Proof<Math>) -> Vec<String> {
    let names = proof.chains().iter().flat_map(|chain| &chain.steps).filter_map(|step| match step {
        Step::Rewrite { reason: Reason::Rule(name), .. } => Some(format!("`{name}`")),
        _ => None,
    });
    names.collect::<BTreeSet<_>>().into_iter().collect()
}
