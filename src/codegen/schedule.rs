//! Puts a program's operations in order, each inside the branches that need it.
//!
//! An operation is computed before an `if` only if it is needed whichever branch is taken. One that several separate
//! branches need is computed in each of them.

use std::collections::BTreeMap;

use eqsat_engine::memory::check_room;
use eqsat_engine::{Error, ErrorKind, Result, Term};

use crate::numbers::Operator::If;
use crate::theory::Math;

/// The steps that any program may have. They are limited because copies in separate branches can multiply.
const BASE_STEPS: usize = 200_000;
/// The further steps that each node of the program allows.
const STEPS_FOR_EACH_NODE: usize = 8;
/// The memory for a step and its line of code.
const BYTES_FOR_EACH_STEP: usize = 256;
/// How many nodes are searched for what both branches of an `if` need. What lies further down is computed in both.
const MAX_SEARCHED: usize = 512;

/// The number of the step that gives a value. That of an `if` with branches is its `Then`.
pub(super) type Value = usize;

pub(super) enum Step {
    /// A leaf or an operation. An `if` here only chooses between two values that are there already.
    Apply { node: usize, operands: Vec<Value> },
    /// Starts the first branch of the `if` that `node` is.
    Then { node: usize, condition: Value },
    /// Ends the first branch with its value, and starts the second.
    Else { start: Value, value: Value },
    /// Ends the second branch with its value.
    End { start: Value, value: Value },
}

impl Step {
    pub fn operands(&self) -> &[Value] {
        match self {
            Self::Apply { operands, .. } => operands,
            Self::Then { condition: value, .. } | Self::Else { value, .. } | Self::End { value, .. } => {
                std::slice::from_ref(value)
            }
        }
    }
}

/// Work that is still to do. Tasks wait on a stack, so that deep nesting takes no recursion.
enum Task {
    Compute(usize),
    /// A branch of the `if` that `node` is, and whose `Then` is the step `start`, is complete.
    Leave {
        node: usize,
        start: Value,
        is_first: bool,
    },
}

/// The steps that compute the children of the root, leaves first, and the value of each of those children.
pub(super) fn schedule(term: &Term<Math>) -> Result<(Vec<Step>, Vec<Value>)> {
    let (count, outputs) = (term.node_count(), term.children(term.root()));
    let mut scheduler = Scheduler {
        term,
        needs: needs(term),
        values: vec![None; count],
        is_planned: vec![false; count],
        in_scope: Vec::new(),
        tasks: Vec::new(),
        steps: Vec::new(),
    };
    for leaf in (0..term.root()).filter(|&node| term.children(node).is_empty()) {
        scheduler.compute(leaf);
    }
    scheduler.plan(outputs);
    let max_steps = BASE_STEPS + STEPS_FOR_EACH_NODE * count;
    check_room(count, BYTES_FOR_EACH_STEP)?;
    while let Some(task) = scheduler.tasks.pop() {
        match task {
            Task::Compute(node) => scheduler.compute(node),
            Task::Leave { node, start, is_first } => scheduler.leave(node, start, is_first),
        }
        if scheduler.steps.len() > max_steps {
            let message = format!(
                "the code would have over {max_steps} operations, since nested `if`s need the same parts in separate branches"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
    }
    let outputs = outputs.iter().filter_map(|&output| scheduler.values[output]).collect();
    Ok((scheduler.steps, outputs))
}

/// For each node, the nodes that are needed whenever it is: its children, or for an `if` its condition and what both
/// of its branches need.
fn needs(term: &Term<Math>) -> Vec<Vec<usize>> {
    let mut needs: Vec<Vec<usize>> = Vec::with_capacity(term.node_count());
    for node in term.nodes() {
        needs.push(match node {
            (Math::Operator(If), &[condition, a, b]) => {
                [vec![condition], needed_by_both(&needs, a, b)].concat()
            }
            (_, children) => children.to_vec(),
        });
    }
    needs
}

/// Walks down from two nodes at once, parents before children, and gives the nodes at which the walks meet.
fn needed_by_both(needs: &[Vec<usize>], a: usize, b: usize) -> Vec<usize> {
    const FROM_A: u8 = 0b01;
    const FROM_B: u8 = 0b10;
    const BOTH: u8 = FROM_A | FROM_B;
    // A parent has a higher number than its children, so the last node here has been reached in every way it will be.
    let mut reached_from = BTreeMap::from([(a, FROM_A)]);
    *reached_from.entry(b).or_default() |= FROM_B;
    let mut common = Vec::new();
    for _ in 0..MAX_SEARCHED {
        match reached_from.pop_last() {
            Some((node, BOTH)) => common.push(node),
            Some((node, side)) => {
                for &need in &needs[node] {
                    *reached_from.entry(need).or_default() |= side;
                }
            }
            None => break,
        }
    }
    common
}

struct Scheduler<'a> {
    term: &'a Term<Math>,
    needs: Vec<Vec<usize>>,
    /// For each node, its value, while that is in scope.
    values: Vec<Option<Value>>,
    /// Marks for [`plan`](Self::plan), all clear between its calls.
    is_planned: Vec<bool>,
    /// The nodes that have values, in the order of their steps.
    in_scope: Vec<usize>,
    tasks: Vec<Task>,
    steps: Vec<Step>,
}

impl Scheduler<'_> {
    /// Makes it the next work to compute `roots`, and whatever they are sure to need.
    fn plan(&mut self, roots: &[usize]) {
        let (mut waiting, mut planned) = (roots.to_vec(), Vec::new());
        while let Some(node) = waiting.pop() {
            if self.values[node].is_none() && !self.is_planned[node] {
                self.is_planned[node] = true;
                planned.push(node);
                waiting.extend(&self.needs[node]);
            }
        }
        for &node in &planned {
            self.is_planned[node] = false;
        }
        // Children have lower numbers than their parents, and must leave the stack first.
        planned.sort_unstable();
        self.tasks.extend(planned.into_iter().rev().map(Task::Compute));
    }

    fn value(&self, node: usize) -> Value {
        debug_assert!(self.values[node].is_some(), "a node is planned after what it needs");
        self.values[node].unwrap_or_default()
    }

    fn bind(&mut self, node: usize, value: Value) {
        self.values[node] = Some(value);
        self.in_scope.push(node);
    }

    /// Adds the step of a node, or starts its first branch if it is an `if` whose branches are still to compute.
    fn compute(&mut self, node: usize) {
        let (children, step) = (self.term.children(node), self.steps.len());
        if let Some(operands) = children.iter().map(|&child| self.values[child]).collect() {
            self.steps.push(Step::Apply { node, operands });
            self.bind(node, step);
            return;
        }
        // Only an `if` can lack an operand here.
        self.steps.push(Step::Then { node, condition: self.value(children[0]) });
        self.tasks.push(Task::Leave { node, start: step, is_first: true });
        self.plan(&children[1..2]);
    }

    /// Ends a branch, and starts the second one if this was the first.
    fn leave(&mut self, node: usize, start: Value, is_first: bool) {
        let children = self.term.children(node);
        let value = self.value(children[if is_first { 1 } else { 2 }]);
        // What was computed inside the branch goes out of scope.
        while let Some(inner) = self.in_scope.pop_if(|&mut inner| self.values[inner] > Some(start)) {
            self.values[inner] = None;
        }
        if is_first {
            self.steps.push(Step::Else { start, value });
            self.tasks.push(Task::Leave { node, start, is_first: false });
            self.plan(&children[2..]);
        } else {
            self.steps.push(Step::End { start, value });
            self.bind(node, start);
        }
    }
}
