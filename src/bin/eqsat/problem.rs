//! What goes into a graph before a run, kept so that an unsound run can be repeated with proofs.

use eqsat::export::Loaded;
use eqsat::extract::FlatGraph;
use eqsat::math::{Assumptions, Math, MathAnalysis, prune_constants};
use eqsat::proof::Proof;
use eqsat::{Analysis, EGraph, Id, Report, Result, RuleSet, Term};
use serde_json::{Value, json};

use crate::console::Console;
use crate::engine::Engine;
use crate::notation::Notation;
use crate::progress::run_with_progress;
use crate::rules::Rules;

/// How much more time and memory than the first run its repetition may take, since it records proofs.
const PROOF_OVERHEAD: u32 = 4;

#[derive(Default)]
pub struct Problem {
    pub assumptions: Assumptions,
    pub saved: Option<FlatGraph<Math>>,
    pub terms: Vec<Term<Math>>,
    pub equalities: Vec<[Term<Math>; 2]>,
    /// The built-in rules would fill the graph with forms of 0 and 1. A user's rules may need those forms.
    pub prunes_constants: bool,
}

/// A graph that holds a [`Problem`].
pub struct Posed<A: Analysis<Math>> {
    pub egraph: EGraph<Math, A>,
    /// The roots of the saved graph, and then the class of each term.
    pub roots: Vec<Id>,
    pub loaded: Option<Loaded>,
}

impl Problem {
    /// A problem with no terms yet.
    pub fn new(rules: &Rules, assumptions: Assumptions) -> Self {
        Self { assumptions, prunes_constants: rules.are_built_in(), ..Self::default() }
    }

    /// What to do to the graph between iterations.
    pub fn tidy(&self, egraph: &mut EGraph<Math, MathAnalysis>) {
        if self.prunes_constants {
            prune_constants(egraph);
        }
    }

    /// Adds everything but the assumptions, which need an analysis.
    pub fn pose<A: Analysis<Math>>(&self, mut egraph: EGraph<Math, A>) -> Result<Posed<A>> {
        let loaded = self.saved.as_ref().map(|saved| saved.add_to(&mut egraph)).transpose()?;
        let mut roots = loaded.as_ref().map_or(Vec::new(), |loaded| loaded.roots().to_vec());
        for term in &self.terms {
            roots.push(egraph.add_term(term)?);
        }
        for [a, b] in &self.equalities {
            let (a, b) = (egraph.add_term(a)?, egraph.add_term(b)?);
            egraph.union_because(a, b, "--equal")?;
        }
        Ok(Posed { egraph, roots, loaded })
    }

    pub fn pose_with_math(&self, engine: &Engine, with_proofs: bool) -> Result<Posed<MathAnalysis>> {
        let analysis = MathAnalysis::new(engine.folds());
        let mut egraph = if with_proofs { EGraph::with_proofs(analysis) } else { EGraph::new(analysis) };
        self.assumptions.apply(&mut egraph)?;
        self.pose(egraph)
    }

    /// The chain that joins two constants. Runs are deterministic, so the first need not have paid for proofs.
    pub fn find_conflict(
        &self,
        rules: &RuleSet<Math, MathAnalysis>,
        engine: &Engine,
    ) -> Result<Option<Proof<Math>>> {
        let mut egraph = self.pose_with_math(engine, true)?.egraph;
        let mut runner = engine.runner();
        runner.limits.time = runner.limits.time.map(|time| time.saturating_mul(PROOF_OVERHEAD));
        runner.limits.memory =
            runner.limits.memory.map(|bytes| bytes.saturating_mul(PROOF_OVERHEAD as usize));
        run_with_progress(&mut runner, &mut egraph, rules, |egraph| self.tidy(egraph))?;
        egraph.explain_conflict()
    }
}

/// Prints the chain under the message about an unsound run, and gives it as JSON.
pub fn show_conflict(
    chain: Result<Option<Proof<Math>>>,
    notation: &Notation,
    console: &mut Console,
) -> Value {
    let shown = chain.and_then(|chain| {
        let Some(chain) = chain else { return Ok(Value::Null) };
        console.aside(format_args!("One of these steps is false:\n{}", notation.write_proof(&chain)));
        if console.json { notation.json_proof(&chain) } else { Ok(Value::Null) }
    });
    shown.unwrap_or_else(|error| {
        console.note(error.context("cannot show the chain of rules"));
        Value::Null
    })
}

/// The part of a JSON answer that describes the run. With `in_full` it has each rule's figures too.
pub fn json_report(report: &Report, in_full: bool) -> Value {
    let mut answer = json!({
        "stop_reason": report.stop_reason.name(),
        "iterations": report.iterations.len(),
        "nodes": report.nodes,
        "classes": report.classes,
    });
    if in_full {
        let rules = report.rules().into_iter().zip(report.rule_names()).map(|(rule, name)| {
            json!({
                "name": name.as_str(),
                "matches": rule.matches,
                "applications": rule.applications,
                "bans": rule.bans,
                "seconds": rule.time.as_secs_f64(),
            })
        });
        answer["rules"] = rules.collect();
        answer["seconds"] = report.time.as_secs_f64().into();
    }
    answer
}
