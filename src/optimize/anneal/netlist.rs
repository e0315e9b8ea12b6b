//! A program whose nodes can be rewritten in place, at a cost that is known at once.
//!
//! A gate keeps its value for life, and is found by it. So a part of a new form that the program already computes, in
//! whatever way, is free.

use rustc_hash::FxHashMap;

use crate::numbers::PrimeField;
use crate::numbers::{Operator, Rational};
use crate::optimize::context::Context;
use crate::optimize::costs::Prices;
use crate::optimize::dag::{Dag, Edge, Op, is_moderate};
use crate::optimize::domain::{Divisor, Domain, Domains};

/// The gap between the ranks of two levels, into which the gates of later rewrites must fit.
const RANK_GAP: u64 = 1 << 24;
/// The most gates whose ranks one rewrite may lower. It bounds both time and recursion.
const MAX_LOWERED: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Add,
    Mul,
    Div,
    Number,
    /// The node of the same number in the source, which is not rewritten.
    Fixed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub kind: Kind,
    pub operands: [Edge; 2],
    /// References from roots and from gates in use.
    pub uses: u32,
    /// The fingerprint in the first field.
    value: u64,
    /// The inverse of `value`, or 0 until it is asked for.
    inverse: u64,
    /// Above the ranks of the operands, which is what rules out cycles.
    rank: u64,
}

impl Gate {
    pub fn is_arithmetic(&self) -> bool {
        matches!(self.kind, Kind::Add | Kind::Mul | Kind::Div)
    }
}

pub(super) struct Netlist<'a> {
    source: &'a Dag,
    prices: &'a Prices,
    pub field: PrimeField,
    pub gates: Vec<Gate>,
    /// The value of each gate that is a number.
    numbers: Vec<Rational>,
    /// For each gate, where it has a value at least. `None` if all gates have one wherever any output has.
    domains: Option<Domains>,
    /// The gates in use, by the magnitudes of their values.
    by_value: FxHashMap<u64, u32>,
    /// The gates that are out of use, whose places new ones may take.
    vacant: Vec<u32>,
    /// The gate for which another form is being built.
    target: usize,
    /// The new gates of that form, operands first.
    trial: Vec<u32>,
    /// The gates that the last [`release`](Self::release) put out of use.
    released: Vec<u32>,
    /// Scratch space for [`count_uses`](Self::count_uses).
    stack: Vec<Edge>,
}

impl<'a> Netlist<'a> {
    pub fn new(context: &'a Context<'_>, source: &'a Dag) -> Self {
        let (prices, fingerprinter) = (&context.prices, &context.fingerprinter);
        let (values, mut uses, field) =
            (fingerprinter.values(source), source.uses(), fingerprinter.fields[0]);
        // 0 and 1 are always at hand.
        uses[..2].iter_mut().for_each(|uses| *uses += 1);
        let gate = |(node, op, arguments): (usize, &Op, &[Edge])| {
            let kind = match op.operator() {
                Some(Operator::Add) => Kind::Add,
                Some(Operator::Mul) => Kind::Mul,
                Some(Operator::Div) => Kind::Div,
                _ if op.math.as_number().is_some() => Kind::Number,
                _ => Kind::Fixed,
            };
            let operands = arguments.try_into().unwrap_or_default();
            Gate { kind, operands, uses: uses[node], value: values[node][0], inverse: 0, rank: 0 }
        };
        let (used, vacant): (Vec<u32>, _) =
            (0..source.len() as u32).partition(|&node| uses[node as usize] > 0);
        let domains = Domains::new(context, source, &values);
        let has_poles = used.iter().any(|&node| !domains.of_nodes[node as usize].is_everywhere());
        Self {
            domains: has_poles.then_some(domains),
            gates: source.nodes().map(gate).collect(),
            numbers: (0..source.len())
                .map(|n| source.as_number(Edge::to(n)).unwrap_or(Rational::ZERO))
                .collect(),
            by_value: used
                .iter()
                .rev()
                .map(|&node| (field.magnitude(values[node as usize][0]), node))
                .collect(),
            source,
            prices,
            field,
            vacant,
            target: 0,
            trial: Vec::new(),
            released: Vec::new(),
            stack: Vec::new(),
        }
    }

    pub fn into_dag(mut self) -> Dag {
        let (mut dag, mut images) = (Dag::new(), vec![Edge::ZERO; self.gates.len()]);
        for gate in self.sorted() {
            let arguments: Vec<Edge> = self.operands(gate).iter().map(|edge| edge.image(&images)).collect();
            images[gate] = match self.gates[gate].kind {
                Kind::Add => dag.apply(Operator::Add, &arguments),
                Kind::Mul => dag.apply(Operator::Mul, &arguments),
                Kind::Div => dag.apply(Operator::Div, &arguments),
                Kind::Number => dag.number(&self.numbers[gate]),
                Kind::Fixed => dag.push(self.source.op(gate), &arguments),
            };
        }
        dag.roots = self.source.roots.iter().map(|root| root.image(&images)).collect();
        dag
    }

    /// The gates in use, operands first. Spreads their ranks out again on the way.
    pub fn sorted(&mut self) -> Vec<usize> {
        self.gates.iter_mut().for_each(|gate| gate.rank = 0);
        let mut order = Vec::with_capacity(self.gates.len());
        let roots = self.source.roots.iter().rev().chain([&Edge::ONE, &Edge::ZERO]);
        let mut stack: Vec<(usize, bool)> = roots.map(|root| (root.node(), false)).collect();
        while let Some((gate, is_entered)) = stack.pop() {
            if is_entered {
                self.gates[gate].rank = self.highest_operand(gate) + RANK_GAP;
                order.push(gate);
            } else if self.gates[gate].rank == 0 {
                stack.push((gate, true));
                stack.extend(self.operands(gate).iter().rev().map(|operand| (operand.node(), false)));
            }
        }
        order
    }

    fn operands(&self, gate: usize) -> &[Edge] {
        match self.gates[gate].kind {
            Kind::Number => &[],
            Kind::Fixed => self.source.arguments(gate),
            _ => &self.gates[gate].operands,
        }
    }

    fn highest_operand(&self, gate: usize) -> u64 {
        self.operands(gate).iter().map(|operand| self.gates[operand.node()].rank).max().unwrap_or(0)
    }

    fn price(&self, gate: usize) -> f64 {
        match self.gates[gate].kind {
            Kind::Add => self.prices.add,
            Kind::Mul => self.prices.mul,
            Kind::Div => self.prices.div,
            Kind::Number => 0.0,
            Kind::Fixed => self.prices.of(self.source, gate),
        }
    }

    pub fn gate(&self, edge: Edge) -> &Gate {
        &self.gates[edge.node()]
    }

    pub fn value(&self, edge: Edge) -> u64 {
        self.field.negated_if(self.gate(edge).value, edge.is_negated())
    }

    /// The inverse of an edge's value. Inverting is slow, so it is remembered, and taken from the operands' if possible.
    pub fn inverse(&mut self, edge: Edge) -> u64 {
        let gate = *self.gate(edge);
        if gate.inverse == 0 {
            let [a, b] = gate.operands;
            let known = |edge: Edge| self.field.negated_if(self.gate(edge).inverse, edge.is_negated());
            let from_operands = match gate.kind {
                Kind::Mul => self.field.mul(known(a), known(b)),
                Kind::Div => self.field.mul(known(a), self.value(b)),
                _ => 0,
            };
            self.gates[edge.node()].inverse =
                if from_operands == 0 { self.field.inverse(gate.value) } else { from_operands };
        }
        self.field.negated_if(self.gate(edge).inverse, edge.is_negated())
    }

    pub fn as_number(&self, edge: Edge) -> Option<Rational> {
        if self.gate(edge).kind != Kind::Number {
            return None;
        }
        let number = &self.numbers[edge.node()];
        Some(if edge.is_negated() { -number } else { number.clone() })
    }

    /// The gate in use that has this value or its negation, unless it is the target.
    pub fn find(&self, value: u64) -> Option<Edge> {
        let gate = *self.by_value.get(&self.field.magnitude(value))? as usize;
        (gate != self.target).then(|| Edge::to(gate).negated_if(self.gates[gate].value != value))
    }

    /// Begins a new form for a gate. [`finish`](Self::finish) must follow.
    pub fn begin(&mut self, target: usize) {
        self.target = target;
    }

    /// A gate for a sum, product or quotient: one that exists, or else a new one on trial.
    pub fn make(&mut self, kind: Kind, a: Edge, b: Edge) -> Edge {
        let second = if kind == Kind::Div { self.inverse(b) } else { self.value(b) };
        let combine = if kind == Kind::Add { PrimeField::add } else { PrimeField::mul };
        let value = combine(&self.field, self.value(a), second);
        if let Some(known) = self.find(value) {
            return known;
        }
        let fold = match kind {
            Kind::Add => Rational::checked_add,
            Kind::Mul => Rational::checked_mul,
            _ => Rational::checked_div,
        };
        let number = self.as_number(a).and_then(|a| fold(&a, &self.as_number(b)?));
        let number = number.filter(is_moderate);
        let kind = if number.is_some() { Kind::Number } else { kind };
        let gate = Gate { kind, operands: [a, b], uses: 0, value, inverse: 0, rank: u64::MAX };
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.gates.push(gate);
            self.numbers.push(Rational::ZERO);
            self.gates.len() as u32 - 1
        });
        self.gates[slot as usize] = gate;
        if let Some(number) = number {
            self.numbers[slot as usize] = number;
        }
        self.trial.push(slot);
        Edge::to(slot as usize)
    }

    /// Gives the target the new `form` if that adds at most `allowance` to the cost.
    pub fn finish(&mut self, form: Option<Edge>, allowance: f64) {
        let is_new = |form: &Edge| self.gate(*form).uses == 0 && self.gate(*form).is_arithmetic();
        if let Some(form) = form.filter(is_new) {
            self.rewrite(form, allowance);
        }
        while let Some(slot) = self.trial.pop() {
            let gate = &self.gates[slot as usize];
            if gate.uses == 0 {
                self.vacant.push(slot);
            } else {
                self.by_value.entry(self.field.magnitude(gate.value)).or_insert(slot);
            }
        }
    }

    /// Gives the target the operation of `form`, unless that closes a cycle, adds more than `allowance` to the cost, or
    /// shrinks its domain.
    fn rewrite(&mut self, form: Edge, allowance: f64) {
        let (old, new) = (self.gates[self.target], *self.gate(form));
        // The forms of a target are equal to it up to sign, unless a divisor has vanished by chance.
        if self.field.magnitude(new.value) != self.field.magnitude(old.value) {
            return;
        }
        let ([a, b], negated) = (new.operands, new.value != old.value);
        let operands = [a.negated_if(negated), b.negated_if(negated && new.kind == Kind::Add)];
        // This comes first, since a form that closes a cycle would release all that lies below the target.
        let mut budget = MAX_LOWERED;
        if !operands.iter().all(|edge| self.lower_rank(edge.node(), &mut budget)) {
            return;
        }
        let added = self.price(form.node()) + self.acquire(operands);
        let change = added - self.price(self.target) - self.release(old.operands);
        if change > allowance || !self.keeps_domain(form) {
            self.acquire(old.operands);
            self.release(operands);
            return;
        }
        self.gates[self.target] = Gate { kind: new.kind, operands, ..old };
        while let Some(slot) = self.released.pop() {
            let magnitude = self.field.magnitude(self.gates[slot as usize].value);
            if self.by_value.get(&magnitude) == Some(&slot) {
                self.by_value.remove(&magnitude);
            }
            self.vacant.push(slot);
        }
    }

    /// Whether a new form has a value wherever the target has. If so, the target takes its domain.
    fn keeps_domain(&mut self, form: Edge) -> bool {
        let Some(Domains { of_nodes: domains, granted }) = &mut self.domains else { return true };
        let describe = |gate: usize| {
            let Gate { kind, operands, value, .. } = &self.gates[gate];
            let factors = match kind {
                Kind::Number => Some(&[][..]),
                Kind::Mul => Some(&operands[..]),
                Kind::Div => Some(&operands[..1]),
                Kind::Add | Kind::Fixed => None,
            };
            Divisor { name: self.field.magnitude(*value), factors }
        };
        domains.resize(self.gates.len(), Domain::default());
        // The gates on trial are listed with operands first. Those that the form needs are in use by now.
        let new_gates = self.trial.iter().map(|&slot| slot as usize);
        for gate in new_gates.filter(|&gate| self.gates[gate].uses > 0).chain([form.node()]) {
            let Gate { kind, operands: [a, b], .. } = self.gates[gate];
            let inherited = || domains[a.node()].intersect(&domains[b.node()]);
            domains[gate] = match kind {
                Kind::Number => Domain::default(),
                Kind::Div => inherited().intersect(&Domain::where_nonzero(b, describe).given(granted)),
                _ => inherited(),
            };
        }
        let is_kept = domains[form.node()].covers(&domains[self.target]);
        if is_kept {
            domains.swap(form.node(), self.target);
        }
        is_kept
    }

    /// Refers to the operands once more, and returns the price of the gates that come into use.
    fn acquire(&mut self, operands: [Edge; 2]) -> f64 {
        self.count_uses(operands, 1)
    }

    /// Undoes [`acquire`](Self::acquire), and lists in `released` the gates that fall out of use.
    fn release(&mut self, operands: [Edge; 2]) -> f64 {
        self.released.clear();
        self.count_uses(operands, -1)
    }

    /// Adds `step` to the uses of the operands, and in turn to those of the operands of each gate that comes into use or
    /// falls out of it. Returns the price of those gates.
    #[inline]
    fn count_uses(&mut self, operands: [Edge; 2], step: i32) -> f64 {
        let (mut stack, mut price) = (std::mem::take(&mut self.stack), 0.0);
        stack.extend(operands);
        while let Some(gate) = stack.pop().map(Edge::node) {
            let before = self.gates[gate].uses;
            self.gates[gate].uses = before.wrapping_add_signed(step);
            if before == 0 || self.gates[gate].uses == 0 {
                price += self.price(gate);
                self.operands(gate).iter().for_each(|&operand| stack.push(operand));
                if step < 0 {
                    self.released.push(gate as u32);
                }
            }
        }
        self.stack = stack;
        price
    }

    /// Brings a gate below the target in rank. Fails if it depends on the target, or takes too long to tell.
    fn lower_rank(&mut self, gate: usize, budget: &mut usize) -> bool {
        let ceiling = self.gates[self.target].rank;
        if self.gates[gate].rank < ceiling {
            return true;
        }
        if gate == self.target || *budget == 0 {
            return false;
        }
        *budget -= 1;
        if !(0..self.operands(gate).len()).all(|n| self.lower_rank(self.operands(gate)[n].node(), budget)) {
            return false;
        }
        let floor = self.highest_operand(gate);
        // A low place in the gap leaves room for the gates above this one.
        let rank = floor + (ceiling - floor).div_ceil(4);
        if rank < ceiling {
            self.gates[gate].rank = rank;
        }
        rank < ceiling
    }
}
