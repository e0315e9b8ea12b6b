//! Herbie's recorded calls, from the public data beside the checkout, against what egg-herbie made of them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::handle::library_path;

/// What egg-herbie gives on a trace.
struct Recorded {
    trace: &'static str,
    cost: f64,
    nodes: f64,
    rewrites_per_proof: f64,
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn shared() -> Option<PathBuf> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    if !shared.exists() {
        assert_ne!(std::env::var("CI").as_deref(), Ok("true"), "{} is missing", shared.display());
        writeln!(std::io::stderr(), "skipped: {} is missing", shared.display()).ok()?;
    }
    shared.exists().then_some(shared)
}

fn compare(recorded: &Recorded) {
    let Some(shared) = shared() else { return };
    let arguments = [library_path(), shared.join(format!("herbie/{}.trace", recorded.trace))];
    let replay = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("replay-{}", recorded.trace));
    output_of(Command::new("cc").arg(shared.join("tools/replay.c")).arg("-o").arg(&replay).arg("-ldl"));
    let totals: serde_json::Value = output_of(Command::new(replay).args(&arguments)).parse().unwrap();
    let total = |key: &str| totals[key].as_f64().unwrap();
    assert!(
        total("cost") <= recorded.cost && total("unextractable") == 0.0 && total("unsound") == 0.0,
        "{totals}"
    );
    assert!((0.8..=1.25).contains(&(total("nodes") / recorded.nodes)), "{totals}");
    assert!(total("proved") >= 0.95 * total("asked"), "{totals}");

    let summary =
        output_of(Command::new("python3").arg(shared.join("tools/check_dropin.py")).args(&arguments));
    let numbers: Vec<f64> = summary.split(' ').filter_map(|word| word.parse().ok()).collect();
    let [_graphs, proofs, rewrites, faults] = numbers[..] else { panic!("{summary}") };
    assert!(faults == 0.0 && rewrites / proofs <= recorded.rewrites_per_proof, "{summary}");
}

#[test]
fn hamming() {
    compare(&Recorded {
        trace: "hamming",
        cost: 35_234.0,
        nodes: 1_230_672.0,
        rewrites_per_proof: 2069.0 / 351.0,
    });
}

#[test]
fn numerics() {
    compare(&Recorded {
        trace: "numerics",
        cost: 104_606.0,
        nodes: 1_663_821.0,
        rewrites_per_proof: 1995.0 / 475.0,
    });
}

#[test]
fn herbie22() {
    compare(&Recorded {
        trace: "herbie22",
        cost: 3783.0,
        nodes: 327_790.0,
        rewrites_per_proof: 751.0 / 64.0,
    });
}
