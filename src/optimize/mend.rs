//! Mends the parts of a new form that are ruined in doubles, with those of the form that it was made from.
//!
//! The screen gives the points at which an output is ruined. The new form is then copied, operands first, and computed
//! at those points on the way. The first node that is far from its twin in the old form is at fault, and gets the old
//! form's operation. What uses it then sees the right value, and stays as it is.

use super::context::Context;
use super::dag::{Dag, Edge};
use super::domain::identities;
use super::fingerprint::ByValue;
use crate::accuracy::{Fault, LANES, Lanes, Screen, Tape, Witnesses};
use crate::numbers::Format;
use crate::numbers::Operator::{Add, Neg, Sub};

/// A pass mends the faults at [`LANES`] points. A form that needs more passes than this is given up.
const MAX_PASSES: usize = 6;
/// A node is at fault if it is this far from its twin, relative to the larger of 1 and the twin. This is well below
/// what the screen allows an output.
const FAULTY: f64 = 1e-7;
/// The relative errors that the operands of a mended node may have. Each is tried in turn, until the node is right.
/// The last leaves it with the very value that it has in the old form.
const OPERAND_TOLERANCES: [f64; 3] = [1e-7, 1e-13, 0.0];

/// One bit for each witness: a point at which some output is ruined.
type Mask = u32;
const _: () = assert!(Mask::BITS as usize == LANES);

/// `new` with its faults mended, or else `old`. Both must have the outputs of the screen's input.
pub(super) fn mend(context: &Context<'_>, screen: &Screen, mut new: Dag, old: &Dag) -> Dag {
    for _ in 0..MAX_PASSES {
        let faults = screen.faults(tape_of(&new));
        if faults.is_empty() {
            return new;
        }
        if context.is_stopped() {
            break;
        }
        match mend_faults(context, screen, &new, old, &faults) {
            Some(mended) => new = mended,
            // The old form has the same faults. They are left to the check of the final program.
            None => return new,
        }
    }
    old.clone()
}

/// One pass, which mends `new` at up to [`LANES`] of the faults' points. `None` if it agrees with `old` there.
fn mend_faults(
    context: &Context<'_>,
    screen: &Screen,
    new: &Dag,
    old: &Dag,
    faults: &[Fault],
) -> Option<Dag> {
    let mut points: Vec<usize> = faults.iter().map(|fault| fault.point).collect();
    points.sort_unstable();
    points.dedup();
    points.truncate(LANES);
    let mut output_masks = vec![0; new.roots.len()];
    for fault in faults {
        if let Ok(lane) = points.binary_search(&fault.point) {
            output_masks[fault.output] |= 1 << lane;
        }
    }

    let witnesses = screen.witnesses(&points);
    let mut mender = Mender {
        old,
        wanted: Computed::all_of(old, &witnesses),
        dag: Dag::new(),
        computed: Computed::new(&witnesses),
        copies: vec![None; old.len()],
        attempts: vec![0; old.len()],
    };
    let (twins, masks, uses) = (twins(context, new, old), node_masks(new, &output_masks), new.uses());
    let mut images = vec![Edge::ZERO; new.len()];
    for (node, op, arguments) in new.nodes().filter(|&(node, ..)| uses[node] > 0) {
        let arguments: Vec<Edge> = arguments.iter().map(|argument| argument.image(&images)).collect();
        images[node] = mender.dag.push(op, &arguments);
        if let Some(twin) = twins[node] {
            let copy = mender.adopt(twin.node(), images[node].negated_if(twin.is_negated()), masks[node]);
            images[node] = copy.negated_if(twin.is_negated());
        }
    }
    // An output may have no twin, if it is equal by an identity that fingerprints do not know.
    let mut roots = Vec::new();
    for ((root, old_root), mask) in new.roots.iter().zip(&old.roots).zip(output_masks) {
        let unsigned = root.image(&images).negated_if(old_root.is_negated());
        roots.push(mender.corrected(old_root.node(), unsigned, mask).negated_if(old_root.is_negated()));
    }
    mender.dag.roots = roots;
    mender.attempts.iter().any(|&attempts| attempts > 0).then_some(mender.dag)
}

/// For each node of `new`, an edge of `old` with the same value and domain.
fn twins(context: &Context<'_>, new: &Dag, old: &Dag) -> Vec<Option<Edge>> {
    let (mut by_identity, uses) = (ByValue::new(context.fingerprinter), old.uses());
    for (node, identity) in identities(context, old).into_iter().enumerate() {
        if uses[node] > 0 {
            by_identity.get_or_insert(identity, Edge::to(node));
        }
    }
    identities(context, new).into_iter().map(|identity| by_identity.get(identity)).collect()
}

/// For each node, the witnesses at which it feeds a ruined output.
fn node_masks(dag: &Dag, output_masks: &[Mask]) -> Vec<Mask> {
    let mut masks = vec![0; dag.len()];
    dag.roots.iter().zip(output_masks).for_each(|(root, mask)| masks[root.node()] |= mask);
    for (node, _, arguments) in dag.nodes().rev() {
        arguments.iter().for_each(|argument| masks[argument.node()] |= masks[node]);
    }
    masks
}

struct Mender<'a> {
    old: &'a Dag,
    /// The values of `old`.
    wanted: Computed<'a>,
    /// The mended program so far, and its values.
    dag: Dag,
    computed: Computed<'a>,
    /// For each node of `old`, an edge of `dag` with its value and domain.
    copies: Vec<Option<Edge>>,
    /// For each node of `old`, how many of the [`OPERAND_TOLERANCES`] it has been restored with. None is used twice,
    /// which keeps the time linear.
    attempts: Vec<usize>,
}

impl Mender<'_> {
    /// The edge to use for a node of `old`, of which `edge` is a twin.
    fn adopt(&mut self, node: usize, edge: Edge, mask: Mask) -> Edge {
        let restored = self.copies[node].filter(|_| self.attempts[node] > 0);
        let copy = self.corrected(node, restored.unwrap_or(edge), mask);
        self.copies[node] = Some(copy);
        copy
    }

    /// `edge` if it is close to a node of `old` at the witnesses in `mask`, and otherwise that node, restored.
    fn corrected(&mut self, node: usize, mut edge: Edge, mask: Mask) -> Edge {
        for attempt in 1..=OPERAND_TOLERANCES.len() {
            if self.is_close(edge, node, mask, |size| FAULTY * size.max(1.0)) {
                break;
            }
            edge = self.restore(node, attempt, mask);
        }
        edge
    }

    /// Copies a node of `old`, and below it each node that has no copy within the tolerance of this `attempt`.
    fn restore(&mut self, top: usize, attempt: usize, mask: Mask) -> Edge {
        let (old, tolerance) = (self.old, OPERAND_TOLERANCES[attempt - 1]);
        let (mut waiting, mut needed) = (vec![top], Vec::new());
        while let Some(node) = waiting.pop() {
            let copy = self.copies[node].filter(|_| node != top);
            let is_good = copy.is_some_and(|copy| self.is_close(copy, node, mask, |size| tolerance * size));
            if !is_good && self.attempts[node] < attempt {
                self.attempts[node] = attempt;
                needed.push(node);
                waiting.extend(old.arguments(node).iter().map(|argument| argument.node()));
            }
        }
        needed.sort_unstable();
        for node in needed {
            let arguments: Vec<Edge> = old.arguments(node).iter().map(|&edge| self.copy_of(edge)).collect();
            self.copies[node] = Some(self.dag.push(old.op(node), &arguments));
        }
        self.copy_of(Edge::to(top))
    }

    fn copy_of(&self, edge: Edge) -> Edge {
        self.copies[edge.node()].expect("operands are copied first").negated_if(edge.is_negated())
    }

    /// Whether `edge` is close to a node of `old` at the witnesses in `mask`.
    /// `allowed` gives the distance that is tolerated from a value of some size.
    fn is_close(&mut self, edge: Edge, node: usize, mask: Mask, allowed: impl Fn(f64) -> f64) -> bool {
        if mask == 0 {
            return true;
        }
        self.computed.catch_up(&self.dag);
        let (got, wanted) = (self.computed.value(edge), self.wanted.value(Edge::to(node)));
        (0..LANES).filter(|lane| mask >> lane & 1 == 1).all(|lane| {
            let (got, wanted) = (got[lane], wanted[lane]);
            let is_near = wanted.is_finite() && (got - wanted).abs() <= allowed(wanted.abs());
            // A NaN that reaches no output stands in a branch that is not taken.
            is_near || got == wanted || wanted.is_nan()
        })
    }
}

/// The values of a growing program at the witnesses.
struct Computed<'a> {
    witnesses: &'a Witnesses<'a>,
    tape: Tape,
    /// For each node so far, its number on the tape.
    numbers: Vec<usize>,
    values: Vec<Lanes>,
}

impl<'a> Computed<'a> {
    fn new(witnesses: &'a Witnesses<'a>) -> Self {
        Self { witnesses, tape: Tape::default(), numbers: Vec::new(), values: Vec::new() }
    }

    fn all_of(dag: &Dag, witnesses: &'a Witnesses<'a>) -> Self {
        let mut computed = Self::new(witnesses);
        computed.catch_up(dag);
        computed
    }

    /// Computes the nodes that `dag` has gained since the last call.
    fn catch_up(&mut self, dag: &Dag) {
        for node in self.numbers.len()..dag.len() {
            let number = push_node(&mut self.tape, dag, node, &self.numbers);
            self.numbers.push(number);
        }
        self.witnesses.compute_rest(&self.tape, &mut self.values);
    }

    fn value(&self, edge: Edge) -> Lanes {
        self.values[self.numbers[edge.node()]].map(|value| if edge.is_negated() { -value } else { value })
    }
}

fn tape_of(dag: &Dag) -> Tape {
    let (mut tape, mut numbers) = (Tape::default(), vec![0; dag.len()]);
    for (node, _) in dag.uses().into_iter().enumerate().filter(|&(_, uses)| uses > 0) {
        numbers[node] = push_node(&mut tape, dag, node, &numbers);
    }
    tape.outputs = dag.roots.iter().map(|&root| push_edge(&mut tape, root, &numbers)).collect();
    tape
}

/// `numbers` has the place of each earlier node on the tape.
fn push_node(tape: &mut Tape, dag: &Dag, node: usize, numbers: &[usize]) -> usize {
    let (op, arguments) = (&dag.op(node).math, dag.arguments(node));
    if op.as_operator() == Some(Add) && arguments[1].is_negated() {
        let operands = [push_edge(tape, arguments[0], numbers), numbers[arguments[1].node()]];
        return tape.push(&Sub.into(), &operands, Format::DOUBLE);
    }
    let operands: Vec<usize> = arguments.iter().map(|&edge| push_edge(tape, edge, numbers)).collect();
    tape.push(op, &operands, Format::DOUBLE)
}

fn push_edge(tape: &mut Tape, edge: Edge, numbers: &[usize]) -> usize {
    let number = numbers[edge.node()];
    if edge.is_negated() { tape.push(&Neg.into(), &[number], Format::DOUBLE) } else { number }
}
