//! How a run went, for a person or as JSON.

use eqsat::math::{Math, Rules};
use eqsat::{Proof, Report, Result, Symbol};
use serde_json::{Value, json};

use crate::console::{Console, Status};
use crate::notation::Notation;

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

/// Checks a proof and prints it, or gives it as JSON. One that the checker refuses is still shown.
pub fn show_proof(
    proof: &Proof<Math>,
    rules: &Rules,
    notation: &Notation,
    console: &mut Console,
) -> Result<Value> {
    if !console.json {
        console.line(notation.write_proof(proof));
    }
    let trusted = rules.check_proof(proof).inspect_err(|error| console.fail(Status::Negative, error));
    if !console.json {
        return Ok(Value::Null);
    }
    let mut answer = notation.json_proof(proof)?;
    answer["needs_value"] = proof.assumes_value().into();
    answer["checked"] = trusted.is_ok().into();
    answer["trusted"] =
        trusted.ok().map(|reasons| Value::from_iter(reasons.iter().map(ToString::to_string))).into();
    Ok(answer)
}

/// The part of a JSON answer that describes the run. With `in_full` it has each rule's figures too.
pub fn json_report(report: &Report, in_full: bool) -> Value {
    let mut answer = json!({
        "stop_reason": report.stop_reason.name(),
        "iterations": report.iterations.len(),
        "nodes": report.nodes,
        "classes": report.classes,
    });
    add_skipped_phases(&mut answer, &report.skipped_phases);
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

/// Names the phases that did not run, if there are any.
pub fn add_skipped_phases(answer: &mut Value, phases: &[Symbol]) {
    if !phases.is_empty() {
        answer["skipped_phases"] = phases.iter().map(Symbol::as_str).collect();
    }
}
