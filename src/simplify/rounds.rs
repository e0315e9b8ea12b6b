//! The search for one graph's expressions: apply the algebra, run the rules, extract, and start again from the result.
//!
//! Several small graphs reach further than one large one, because each starts without the forms that led nowhere.

use std::collections::BTreeSet;
use std::time::Instant;

use eqsat_engine::memory::check_room;
use eqsat_engine::proof::{Proof, Reason, Step};
use eqsat_engine::{Error, ErrorKind, Result, StopReason, Symbol, Term};

use super::budget::ROUNDS;
use super::input::has_own_call;
use super::overflow::extract_without_overflow;
use super::ranking::extract;
use super::trail::{Plan, Stage, Trail};
use super::worker::{MathGraph, Proceed, Seeded, Worker};
use crate::accuracy::growth::Directions;
use crate::algebra::style::Readable;
use crate::numbers::Range;
use crate::syntax::infix::Spelling;
use crate::theory::{Math, Numbers, Options, Rules};

/// What a round takes for each node of its input: the algebra's forms, their graphs, and the extracted terms.
const ROUND_BYTES_PER_NODE: usize = 4096;

/// One simplified expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simplified {
    /// The best equal term that was found.
    pub term: Term<Math>,
    /// Why the last run stopped.
    pub stop_reason: StopReason,
    /// The [phases](eqsat_engine::Report::skipped_phases) that no run came to.
    pub skipped_phases: Vec<Symbol>,
    /// The iterations of all runs.
    pub iterations: usize,
    /// The e-nodes of the largest graph.
    pub nodes: usize,
    /// Prints the term as its input was written, and as the options ask.
    pub spelling: Spelling,
    /// Advice on the input, such as FPCore's name for a function that it has under another.
    pub note: Option<String>,
    /// Present with proofs on.
    pub(super) proof: Option<Result<Box<Proof<Math>>>>,
}

impl Simplified {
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
    let mut worker = Worker::with_graphs(rules, &options, 1, true)?;
    match worker.search(terms, false, &mut || true) {
        Err(error) if error.kind() != ErrorKind::Unsound => Err(error),
        _ => Ok(worker.conflict),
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
        self.search(terms, false, proceed).map_err(|error| {
            let replay = || explain_conflict(self.given_rules, self.options, terms).ok().flatten();
            match (error.kind() == ErrorKind::Unsound).then(replay).flatten().map(|proof| rule_names(&proof))
            {
                Some(names) if !names.is_empty() => {
                    Error::new(error.kind(), format!("{}, by {}", error.message(), names.join(", ")))
                }
                _ => error,
            }
        })
    }

    /// `assumes_values` says whether each term may be taken to have a value.
    fn search(
        &mut self,
        terms: &[&Term<Math>],
        assumes_values: bool,
        proceed: Proceed<'_>,
    ) -> Result<Vec<Simplified>> {
        check_room(terms.iter().map(|term| term.node_count()).sum(), ROUND_BYTES_PER_NODE)?;
        let readable = Readable::new(terms, self.numerals);
        // The algebra discards the written form only if the caller has no goal, and no rule about it.
        let keeps_written = !self.options.until.is_empty() || self.own_rules_apply(terms, proceed)?;
        let free_algebra = self.algebra.filter(|_| !keeps_written);
        let reordered = |&term: &&Term<Math>| free_algebra?.reordered(term);
        let mut terms: Vec<_> =
            terms.iter().map(|term| reordered(term).unwrap_or_else(|| (*term).clone())).collect();
        let has_built_in = self.rules.has_built_in();
        // The caller's rules may give a call any form, such as a derivative, and the call says nothing of its growth.
        let avoids_overflow = has_built_in
            && !self.options.reals_only
            && self.blank.analysis.numbers() == Numbers::Real
            && !terms.iter().any(|term| has_own_call(self.given_rules, term));
        let rounds = self.options.rounds.map_or(if has_built_in { ROUNDS } else { 1 }, usize::from);
        let (mut stop_reason, mut iterations, mut nodes) = (StopReason::Saturated, 0, 0);
        let (mut variables, mut last_sizes, mut is_first_run) = (Vec::new(), None, true);
        let mut skipped_phases: Option<Vec<Symbol>> = None;
        self.trail = Trail { stages: Vec::new(), assumes_values, numerals: self.numerals };
        for round in 0..rounds {
            self.record(&terms, &variables);
            let Seeded { mut egraph, roots, forms, has_rivals } =
                self.seed(&terms, &variables, assumes_values, proceed)?;
            let sizes: Vec<u64> = forms.iter().map(Term::tree_size).collect();
            let is_by_size = has_built_in && self.options.costs.is_none();
            let algebra_leads = is_by_size && free_algebra.is_some();
            let bounded = narrowed_variables(&egraph);
            let directions = Directions::new(&terms, &bounded);
            // The rules would spend their nodes on a term that can no longer win.
            let is_halved = |(term, &size): (&Term<Math>, &u64)| size < term.tree_size() / 2;
            if algebra_leads
                && !egraph.analysis.is_contradictory()
                && round + 1 < rounds
                && terms.iter().zip(&sizes).all(is_halved)
                && !(avoids_overflow
                    && terms.iter().zip(&forms).any(|(term, form)| directions.is_spoiled(term, form)))
            {
                nodes = nodes.max(egraph.node_count());
                (terms, variables) = (forms, bounded);
                continue;
            }
            // If neither the built-in rules nor the algebra gained anything, this round would repeat the last.
            if is_by_size && last_sizes.replace(sizes.clone()) == Some(sizes) {
                break;
            }
            let plan = Plan { is_first_run: std::mem::take(&mut is_first_run), algebra_leads };
            self.trail.stages.last_mut().into_iter().for_each(|stage| stage.plan = Some(plan));
            let report = self.run_round(plan, &mut egraph, &roots, &mut iterations, proceed)?;

            let costs = self.options.costs.as_ref();
            let best = if avoids_overflow {
                extract_without_overflow(&egraph, &roots, &terms, &directions, costs, &readable)?
            } else {
                extract(&egraph, &roots, costs, &readable)?
            };
            let is_settled = best.iter().all(|term| term.node_count() == 1)
                || (algebra_leads && !has_rivals && best == forms);
            let is_final = best == terms || (is_by_size && is_settled);
            terms = best;
            variables = narrowed_variables(&egraph);
            let skipped = skipped_phases.get_or_insert_with(|| report.skipped_phases.clone());
            skipped.retain(|phase| report.skipped_phases.contains(phase));
            (stop_reason, nodes) = (report.stop_reason, nodes.max(report.nodes));
            if is_final || matches!(stop_reason, StopReason::TimeLimit | StopReason::Goal) {
                break;
            }
        }
        self.record(&terms, &[]);
        let finish = |term| Simplified {
            term,
            stop_reason: stop_reason.clone(),
            skipped_phases: skipped_phases.clone().unwrap_or_default(),
            iterations,
            nodes,
            spelling: Spelling::default(),
            note: None,
            proof: None,
        };
        Ok(terms.into_iter().map(finish).collect())
    }

    fn record(&mut self, terms: &[Term<Math>], variables: &[(Math, Range)]) {
        if self.options.proofs {
            self.trail.stages.push(Stage {
                terms: terms.to_vec(),
                variables: variables.to_vec(),
                plan: None,
            });
        }
    }
}

/// What a graph knows of its variables, which may stem from parts of the input that the result no longer has.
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
