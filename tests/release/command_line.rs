//! `commands.jsonl` has commands that use every flag and print every JSON key, with what its release answered.

use std::mem::discriminant;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::record::Record;

/// The keys whose values a script compares with fixed ones. Terms, costs and counts may improve.
const VERDICTS: [&str; 5] = ["stop_reason", "proved", "optimality", "checked", "finding"];

#[derive(Deserialize)]
struct Command {
    arguments: Vec<String>,
    status: i32,
    output: Option<Value>,
}

/// The path of the first part of `then` that `now` lacks, or has with another type.
fn first_loss(then: &Value, now: &Value) -> Option<String> {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => then.iter().find_map(|(key, then)| {
            let loss = match now.get(key) {
                None => Some(" is missing".to_owned()),
                Some(now) if VERDICTS.contains(&key.as_str()) && now != then => {
                    Some(format!(" was {then}, and is {now}"))
                }
                Some(now) => first_loss(then, now),
            };
            Some(format!(".{key}{}", loss?))
        }),
        // A list may grow or shrink, as a proof does, but each form of item must still occur.
        (Value::Array(then), Value::Array(now)) => then.iter().find_map(|then| {
            let losses: Option<Vec<String>> = now.iter().map(|now| first_loss(then, now)).collect();
            Some(format!("[]{}", losses?.first().map_or(" is empty", String::as_str)))
        }),
        // `null` stands for what is not known, and more may become known.
        (Value::Null, _) => None,
        _ => (discriminant(then) != discriminant(now)).then(|| format!(" was {then}, and is {now}")),
    }
}

/// The simplifier chooses its limits on iterations and nodes, so a better search may end at another of them.
fn blur_own_stops(answer: &mut Value) {
    for result in answer["results"].as_array_mut().into_iter().flatten() {
        if matches!(result.get("stop_reason").and_then(Value::as_str), Some("iter-limit" | "node-limit")) {
            result["stop_reason"] = "saturated".into();
        }
    }
}

fn breaks_of(record: Record) -> Vec<String> {
    let shell = record.shell();
    let mut breaks = Vec::new();
    for line in record.read("commands.jsonl").lines() {
        let command: Command = serde_json::from_str(line).unwrap();
        let outcome = shell.eqsat(&command.arguments.iter().map(String::as_str).collect::<Vec<_>>());
        let problem = if outcome.status == command.status {
            command.output.and_then(|mut then| {
                let mut now = outcome.json();
                if command.arguments[0] == "simplify" {
                    [&mut then, &mut now].into_iter().for_each(blur_own_stops);
                }
                first_loss(&then, &now)
            })
        } else {
            Some(format!("status {}, not {}: {}", outcome.status, command.status, outcome.errors))
        };
        breaks.extend(problem.map(|problem| format!("eqsat {}: {problem}", command.arguments.join(" "))));
    }
    breaks
}

#[test]
fn released_commands_keep_their_status_and_keys() {
    let breaks = Record::ALL.map(breaks_of).concat();
    assert!(breaks.is_empty(), "{}", breaks.join("\n"));
}

#[test]
fn additions_pass_and_losses_do_not() {
    let then = json!({"proved": true, "steps": [{"rule": "a"}], "low": null});
    let more = json!({"proved": true, "steps": [{"rule": "b", "new": 1}, {"rule": "c"}], "low": 0, "new": 1});
    assert_eq!(first_loss(&then, &more), None);
    for (key, value, loss) in [
        ("proved", json!(false), ".proved was true, and is false"),
        ("steps", json!([{"name": "a"}]), ".steps[].rule is missing"),
        ("steps", json!([{"rule": 1}]), ".steps[].rule was \"a\", and is 1"),
        ("steps", json!([]), ".steps[] is empty"),
    ] {
        let mut now = then.clone();
        now[key] = value;
        assert_eq!(first_loss(&then, &now).as_deref(), Some(loss));
    }
}
