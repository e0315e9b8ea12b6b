//! Resubstitution: computing a gate from any two others whose sum or product it happens to be.

use super::netlist::{Kind, Netlist};
use crate::optimize::dag::Edge;

/// The filter's bits for each gate. Nearly every lookup misses, and one in this many gets past the filter.
const FILTER_BITS: usize = 128;
/// How many of a gate's neighbours are tried as its first operand, which keeps the time linear.
const WINDOW: usize = 512;
/// The gates between two calls of `stop`.
const GATES_BETWEEN_STOPS: usize = 1024;

/// Gives each gate in `order` any form that costs no more, with one operand near it in that order and the other
/// anywhere.
pub(super) fn resubstitute(netlist: &mut Netlist<'_>, order: &[usize], stop: &dyn Fn() -> bool) {
    let field = netlist.field;
    let values: Vec<[u64; 2]> =
        order.iter().map(|&gate| [netlist.value(Edge::to(gate)), netlist.inverse(Edge::to(gate))]).collect();
    // A Bloom filter with one hash, which spares most lookups of values that no gate has.
    let mut filter = vec![0_u64; (order.len() * FILTER_BITS / 64).next_power_of_two()];
    let mask = filter.len() * 64 - 1;
    let bit_of = |value| field.magnitude(value) as usize & mask;
    values.iter().map(|&[value, _]| bit_of(value)).for_each(|bit| filter[bit / 64] |= 1 << (bit % 64));
    let may_exist = |value| filter[bit_of(value) / 64] >> (bit_of(value) % 64) & 1 == 1;

    for (position, &target) in order.iter().enumerate().rev() {
        // An earlier rewrite may have freed a gate, and given its place to another.
        let is_current = |netlist: &Netlist<'_>, position: usize| {
            let edge = Edge::to(order[position]);
            netlist.gate(edge).uses > 0 && netlist.value(edge) == values[position][0]
        };
        if !is_current(netlist, position) || !netlist.gates[target].is_arithmetic() {
            continue;
        }
        if position % GATES_BETWEEN_STOPS == 0 && stop() {
            break;
        }
        let (wanted, start) = (values[position][0], position.saturating_sub(WINDOW / 2));
        let start = start.min(order.len().saturating_sub(WINDOW));
        for (other, &[value, inverse]) in values.iter().enumerate().skip(start).take(WINDOW) {
            // What the second operand must be if the target is `other + rest`, `-other + rest` or `other * rest`.
            let rests = [field.sub(wanted, value), field.add(wanted, value), field.mul(wanted, inverse)];
            if !(may_exist(rests[0]) | may_exist(rests[1]) | may_exist(rests[2])) {
                continue;
            }
            let first = Edge::to(order[other]);
            for (rest, (kind, first)) in
                rests.into_iter().zip([(Kind::Add, first), (Kind::Add, -first), (Kind::Mul, first)])
            {
                netlist.begin(target);
                let second = netlist
                    .find(rest)
                    .filter(|_| other != position && value != 0 && is_current(netlist, other));
                let form = second.map(|second| netlist.make(kind, first, second));
                netlist.finish(form, 0.0);
            }
        }
    }
}
