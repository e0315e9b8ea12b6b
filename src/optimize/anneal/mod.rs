//! Simulated annealing on a whole program, where each rewrite is judged by its exact effect on the shared cost.
//!
//! The program is held as a `netlist` of *gates*, which count their uses. A *sweep* draws one of the `moves` for each
//! gate. A move that adds nothing to the cost is taken, and one that adds something is taken by chance, less often as
//! the *heat* falls. Now and then, `resubstitute` computes gates from others that happen to have the right values.
//!
//! For example, `(a + b) + c` and `b + c` take 3 additions. Regrouping the first as `a + (b + c)` finds the gate for
//! `b + c` in use already, and frees that for `a + b`. So 2 are left, and the move is taken.

mod moves;
mod netlist;
mod parts;
mod resubstitute;

use self::moves::Moves;
use self::netlist::Netlist;
use self::resubstitute::resubstitute;
use super::context::Context;
use super::dag::{Dag, Edge};
use crate::numbers::Random;

/// The share of the sweeps after which the heat has fallen to zero.
const WARM_SHARE: f64 = 0.8;
/// A stage sorts the gates and then sweeps them. Sorting takes about as long as one sweep.
const SWEEPS_IN_A_STAGE: usize = 4;
/// Resubstitution takes about as long as a stage, and finds little that is new after just one.
const STAGES_FOR_EACH_RESUBSTITUTION: usize = 4;

/// An equal program, usually cheaper, after `sweeps` attempts to rewrite each node. `first_heat` is the chance, at
/// the start, that a rewrite may add one operation; its square is that for two, and so on.
pub(super) fn anneal(context: &Context<'_>, dag: &Dag, sweeps: usize, first_heat: f64, seed: u64) -> Dag {
    let mut netlist = Netlist::new(context, dag);
    let (mut random, stages) = (Random::new(seed), sweeps.div_ceil(SWEEPS_IN_A_STAGE));
    for stage in (0..stages).take_while(|_| !context.is_stopped()) {
        let order = netlist.sorted();
        if stage % STAGES_FOR_EACH_RESUBSTITUTION == 0 {
            resubstitute(&mut netlist, &order, &|| context.is_stopped());
        }
        let heat = first_heat * (1.0 - (stage + 1) as f64 / (WARM_SHARE * stages as f64));
        for _ in (0..SWEEPS_IN_A_STAGE).take_while(|_| !context.is_stopped()) {
            sweep(&mut netlist, &mut random, heat, context.prices.step());
        }
    }
    // The netlist told values apart in one field. The other one checks it.
    let annealed = netlist.into_dag();
    let agrees = context.fingerprinter.agree(dag, &annealed);
    debug_assert!(agrees, "a rewrite changed a value");
    if agrees { annealed } else { dag.clone() }
}

/// Tries one random rewrite of each gate. Each may add `step` to the cost with the chance `heat`, twice as much with
/// the square of that chance, and so on.
fn sweep(netlist: &mut Netlist<'_>, random: &mut Random, heat: f64, step: f64) {
    for target in 0..netlist.gates.len() {
        if netlist.gates[target].uses > 0 && netlist.gates[target].is_arithmetic() {
            netlist.begin(target);
            let form = Moves { netlist, random }.propose(Edge::to(target));
            let mut allowance = 0.0;
            while form.is_some() && random.chance(heat) {
                allowance += step;
            }
            netlist.finish(form, allowance);
        }
    }
}
