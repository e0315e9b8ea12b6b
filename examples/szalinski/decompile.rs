//! Saturates a model, extracts the shortest program, and accepts it only if it unrolls to the same solid.

use std::time::Duration;

use eqsat::run::EveryRule;
use eqsat::{Extractor, Limits, Result, Runner, StopReason, Term};

use crate::analysis::{CadAnalysis, Graph};
use crate::compare::same_solid;
use crate::cost::Atoms;
use crate::denoise::denoise;
use crate::language::Cad;
use crate::printer::count_atoms;
use crate::rules;
use crate::unroll::unroll;

pub const DEFAULT_TOLERANCE: f64 = 0.01;

/// How far a solver may miss a number, as fractions of the tolerance, in the order in which they are tried. A
/// scale or a long arm magnifies a miss, so only the check at the end can tell which is small enough.
const SLACKS: [f64; 3] = [1.0 / 2.0, 1.0 / 8.0, 1.0 / 64.0];

const MAX_ITERATIONS: usize = 120;
const MAX_TIME: Duration = Duration::from_secs(20);
const MAX_BYTES: usize = 1 << 30;

pub struct Decompiled {
    pub program: Term<Cad>,
    /// What kept the search from its end, if anything did.
    pub shortfall: Option<String>,
}

/// A short program for a flat model, with no point more than `tolerance` from its place. Numbers stay as they
/// are unless changing them makes the program shorter.
pub fn decompile(model: &Term<Cad>, tolerance: f64) -> Result<Decompiled> {
    let is_faithful = |result: &Decompiled| {
        unroll(&result.program).is_ok_and(|unrolled| same_solid(model, &unrolled, tolerance))
    };
    let mut best = saturate(model, 0.0)?;
    if !is_faithful(&best) {
        best = Decompiled { program: model.clone(), shortfall: Some("the result failed its check".into()) };
    }
    for slack in SLACKS.map(|fraction| fraction * tolerance).into_iter().filter(|&slack| slack > 0.0) {
        let result = saturate(&denoise(model, slack / 2.0)?, slack)?;
        if count_atoms(&result.program) >= count_atoms(&best.program) {
            break;
        } else if is_faithful(&result) {
            return Ok(result);
        }
    }
    Ok(best)
}

/// The shortest program that the rules find when each number may be missed by `slack`. It is not checked.
pub fn saturate(model: &Term<Cad>, slack: f64) -> Result<Decompiled> {
    let mut egraph = Graph::new(CadAnalysis::new(slack));
    let root = egraph.add_term(model)?;
    let runner = |nodes: usize| {
        let limits = Limits::NONE.with_iterations(MAX_ITERATIONS).with_time(MAX_TIME).with_memory(MAX_BYTES);
        Runner::new().with_scheduler(EveryRule).with_limits(limits.with_nodes(nodes))
    };
    // The identities go first, so that the rules that choose among the forms of a solid see them all. A long
    // chain of transforms has very many, so they get only a part of the room.
    runner(10_000 + 8 * model.node_count()).run(&mut egraph, &rules::identities()?)?;
    let report = runner(200_000 + 32 * model.node_count()).run(&mut egraph, &rules::structure()?)?;
    let shortfall = (report.stop_reason != StopReason::Saturated)
        .then(|| format!("the search reached its {}", report.stop_reason.name()));
    Ok(Decompiled { program: Extractor::new(&egraph, Atoms)?.term(root)?, shortfall })
}
