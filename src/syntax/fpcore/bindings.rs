//! Decides which values of a body are bound by `let`, and where.
//!
//! A value is computed at the start of the outermost block that is sure to need it. So it stays under the conditions
//! that guard it, and one that only some branches need is computed in each of those.

use eqsat_engine::Term;
use rustc_hash::FxHashMap;

use super::context::{Context, Contexts, OUTERMOST, Value, annotated_context, value_of, values_of};
use crate::numbers::Operator;
use crate::theory::Math;

/// The most blocks that a value is moved out of.
const MAX_LIFT: usize = 256;
/// The most bits in [`Needs`]. Past it, each block computes its own values.
const MAX_NEEDS: usize = 1 << 27;

/// A part of a body that is evaluated whole or not at all: the body, a branch of `if`, or a later operand of `and`
/// or `or`, which a translation to C may skip.
pub(super) struct Block {
    value: Value,
    /// The context in which its `let` stands.
    context: Context,
    parent: Option<usize>,
    /// The computations that its `let` names, each after those that it uses.
    pub bound: Vec<usize>,
}

/// A value, computed once in some block.
pub(super) struct Computation {
    pub value: Value,
    block: usize,
    pub operands: Vec<Operand>,
    is_bound: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub computation: usize,
    /// The block that the operand is, if it is one.
    pub block: Option<usize>,
}

pub(super) struct Bindings {
    /// The first block and the first computation are the body.
    pub blocks: Vec<Block>,
    pub computations: Vec<Computation>,
    /// All the computations that are bound, each after those that it uses.
    pub bound: Vec<usize>,
}

/// Gives `None` once the body has more than `max_size` operations.
pub(super) fn place(term: &Term<Math>, contexts: &Contexts<'_>, max_size: usize) -> Option<Bindings> {
    let needs = Needs::find(term);
    let root = value_of(term, term.root(), OUTERMOST);
    let mut blocks = vec![Block { value: root, context: OUTERMOST, parent: None, bound: Vec::new() }];
    let mut computations = vec![Computation { value: root, block: 0, operands: Vec::new(), is_bound: false }];
    let mut computed_in_block: FxHashMap<(Value, usize), usize> = FxHashMap::default();
    // `computations` is also the queue of a breadth-first walk from the root.
    let (mut next, mut size) = (0, 0);
    while let Some(&Computation { value: (node, context), block: home, .. }) = computations.get(next) {
        size += usize::from(!term.children(node).is_empty() && annotated_context(term.op(node)).is_none());
        if size > max_size {
            return None;
        }
        for (position, &child) in term.children(node).iter().enumerate() {
            let value = value_of(term, child, context);
            let own_block = (position > 0 && is_branching(term.op(node))).then(|| {
                blocks.push(Block { value, context, parent: Some(home), bound: Vec::new() });
                blocks.len() - 1
            });
            let outward = |start| {
                std::iter::successors(Some(start), |&block: &usize| blocks[block].parent).take(MAX_LIFT)
            };
            let mut block = own_block.unwrap_or(home);
            if needs.is_tracked(value) {
                block = outward(block)
                    .filter(|&outer| needs.includes(blocks[outer].value, value))
                    .last()
                    .unwrap_or(block);
            }
            // No annotation unsets a property, so a value from an outer context is bound out there, as it was written.
            block = outward(block).find(|&outer| contexts.can_reach(blocks[outer].context, value.1))?;

            let fresh = computations.len();
            let computation = *computed_in_block.entry((value, block)).or_insert(fresh);
            if computation == fresh {
                computations.push(Computation { value, block, operands: Vec::new(), is_bound: false });
            }
            let is_repeated = computation != fresh;
            let needs_name = is_repeated || !contexts.can_reach(context, value.1);
            computations[computation].is_bound |= needs_name && !term.children(child).is_empty();
            computations[next].operands.push(Operand { computation, block: own_block });
        }
        next += 1;
    }
    let mut bound: Vec<usize> =
        (0..computations.len()).filter(|&number| computations[number].is_bound).collect();
    bound.sort_by_key(|&number| computations[number].value);
    for &number in &bound {
        blocks[computations[number].block].bound.push(number);
    }
    Some(Bindings { blocks, computations, bound })
}

/// Whether the first operand decides which of the others are evaluated.
fn is_branching(op: &Math) -> bool {
    matches!(op.as_operator(), Some(Operator::If | Operator::And | Operator::Or))
}

/// For each value, the shared values that are evaluated whenever it is.
#[derive(Default)]
struct Needs {
    /// The bit of each value that is used twice.
    bits: FxHashMap<Value, usize>,
    /// For every value, the bits of those that it needs.
    sets: FxHashMap<Value, Vec<u64>>,
}

impl Needs {
    fn find(term: &Term<Math>) -> Self {
        if !term.nodes().any(|(op, _)| is_branching(op)) {
            return Self::default();
        }
        let values = values_of(term);
        let operands = |(node, context): Value| {
            term.children(node).iter().map(move |&child| value_of(term, child, context))
        };
        let mut uses: Vec<Value> = values.iter().flat_map(|&value| operands(value)).collect();
        uses.retain(|&(node, _)| !term.children(node).is_empty());
        uses.sort_unstable();
        let shared = uses.chunk_by(|a, b| a == b).filter(|uses| uses.len() > 1).map(|uses| uses[0]);
        let mut this = Self { bits: shared.zip(0..).collect(), sets: FxHashMap::default() };
        if this.bits.len().saturating_mul(values.len()) > MAX_NEEDS {
            return Self::default();
        }
        for value in values {
            let op = term.op(value.0);
            let below: Vec<&[u64]> = operands(value).map(|operand| &*this.sets[&operand]).collect();
            let word = |word: usize| match below[..] {
                [condition, then, otherwise] if is_branching(op) => {
                    condition[word] | (then[word] & otherwise[word])
                }
                [first, _] if is_branching(op) => first[word],
                _ => below.iter().fold(0, |all, set| all | set[word]),
            };
            let mut set: Vec<u64> = (0..this.bits.len().div_ceil(64)).map(word).collect();
            if let Some(&bit) = this.bits.get(&value) {
                set[bit / 64] |= 1 << (bit % 64);
            }
            this.sets.insert(value, set);
        }
        this
    }

    fn is_tracked(&self, value: Value) -> bool {
        self.bits.contains_key(&value)
    }

    /// `part` must be tracked.
    fn includes(&self, whole: Value, part: Value) -> bool {
        let bit = self.bits[&part];
        self.sets[&whole][bit / 64] >> (bit % 64) & 1 == 1
    }
}
