//! Simplifies an expression part by part, where its whole result is less accurate than it.
//!
//! Children go first. A part whose simplified form harms the whole stays as it is, and from then on the simplifier
//! sees a variable in its place, so that what stands around it can still shrink.

use eqsat_engine::{ErrorKind, Result, Term, TermBuilder};
use rustc_hash::FxHashMap;

use super::judge::{Deadline, Judge, Verdict};
use super::tape::Tape;
use crate::numbers::Format;
use crate::numbers::Operator::{self, If};
use crate::theory::variadic::spell_out_except;
use crate::theory::{Math, Options};

/// The tree nodes that the simplifier gets, over all parts.
const BUDGET: u64 = 20_000;
/// The whole term is rebuilt and measured for each part, so a part is also charged one node for this many of the whole.
const SHARE_OF_THE_WHOLE: usize = 16;

type Lower<'a> = &'a dyn Fn(&Term<Math>) -> Result<Tape>;
type Simplify<'a> = &'a dyn Fn(&Term<Math>) -> Result<Term<Math>>;

/// `result` if it is about as accurate as `input`, and otherwise the input with those parts simplified that do no
/// harm. `lower` says how a term is computed, in variables and a result of this `format`. At the deadline, the parts
/// that have not been measured stay as they are.
pub(crate) fn accurate_form(
    input: &Term<Math>,
    result: Term<Math>,
    (format, lower): (Format, Lower<'_>),
    (options, deadline): (&Options, Deadline),
    simplify: Simplify<'_>,
) -> Result<Term<Math>> {
    if result == *input {
        return Ok(result);
    }
    let mut best = input.clone();
    let outcome = Judge::new(lower(input)?, format, options, deadline).and_then(|mut judge| {
        let mut is_accurate =
            |term: &Term<Math>| judge.verdicts(lower(term)?).map(|verdicts| verdicts == [Verdict::Accurate]);
        if is_accurate(&result)? {
            best = result;
            return Ok(());
        }
        simplify_parts(input, options, simplify, &mut is_accurate, &mut best)
    });
    match outcome {
        Err(error)
            if error.kind() == ErrorKind::Interrupted
                && !options.is_interrupted()
                && deadline.has_passed() =>
        {
            Ok(best)
        }
        outcome => outcome.map(|()| best),
    }
}

/// Leaves in `improved` each form that is accurate and ranks before the input.
fn simplify_parts(
    input: &Term<Math>,
    options: &Options,
    simplify: Simplify<'_>,
    is_accurate: &mut dyn FnMut(&Term<Math>) -> Result<bool>,
    improved: &mut Term<Math>,
) -> Result<()> {
    let rank = |term: &Term<Math>| -> Result<(f64, u64)> {
        let cost = options.costs.as_ref().map_or(Ok(Some(0.0)), |costs| costs.of_term(term))?;
        Ok((cost.unwrap_or(f64::INFINITY), term.tree_size()))
    };
    let spelled_out = spell_out_except(input, |_, _| false, false)?;
    let term = spelled_out.as_ref().unwrap_or(input);
    let mut parts =
        Parts { term, nodes: TermBuilder::new(), images: Vec::new(), hidden: FxHashMap::default() };
    let (input_rank, mut best_rank, mut budget) = (rank(input)?, rank(term)?, BUDGET);
    for (node, is_free) in free_nodes(term).into_iter().enumerate() {
        let plain = parts.rebuild(node)?;
        if !is_free || term.children(node).is_empty() {
            parts.images.push(plain);
            continue;
        }
        let part = parts.nodes.try_build(plain)?;
        let work = part.tree_size().saturating_add((term.node_count() / SHARE_OF_THE_WHOLE) as u64);
        let Some(left) = budget.checked_sub(work) else { break };
        budget = left;
        // A variable has a value everywhere, so rules could take a hidden part out of its branch.
        let must_stay =
            *term.op(node) == If.into() && part.nodes().any(|(op, _)| parts.hidden.contains_key(op));
        let simplified = if must_stay {
            None
        } else {
            match simplify(&part) {
                Ok(simplified) => Some(simplified),
                // Every form of the part has a forbidden operator.
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(error),
            }
        };
        let mut image = simplified.map(|simplified| parts.nodes.push_term(&simplified)).transpose()?;
        if let Some(new) = image.filter(|&new| new != plain) {
            let whole = parts.whole_with(new)?;
            let whole_rank = rank(&whole)?;
            if whole_rank <= best_rank && is_accurate(&whole)? {
                best_rank = whole_rank;
                if best_rank < input_rank {
                    *improved = whole;
                }
            } else {
                image = None;
            }
        }
        let image = match image {
            Some(image) => image,
            None => parts.hide(plain)?,
        };
        parts.images.push(image);
    }
    Ok(())
}

/// For each node, whether it may be given a value where it has none. That does not hold for an operand of a condition,
/// nor for a branch under a bare variable, which is how FPCore's reader marks a value that may be NaN.
fn free_nodes(term: &Term<Math>) -> Vec<bool> {
    let mut is_free = vec![true; term.node_count()];
    for (node, (op, children)) in term.nodes().enumerate().rev() {
        let is_marker = *op == If.into() && term.children(children[0]).is_empty();
        if !is_free[node] || is_marker || op.as_operator().is_some_and(Operator::is_condition) {
            children.iter().for_each(|&child| is_free[child] = false);
        }
    }
    is_free
}

/// A term that is being rebuilt, children first.
struct Parts<'a> {
    term: &'a Term<Math>,
    nodes: TermBuilder<Math>,
    /// For each node of `term` so far, what it has become in `nodes`.
    images: Vec<usize>,
    /// The node that each of the new variables stands for.
    hidden: FxHashMap<Math, usize>,
}

impl Parts<'_> {
    /// A node of the term over the images of its children.
    fn rebuild(&mut self, node: usize) -> Result<usize> {
        let children: Vec<usize> = self.term.children(node).iter().map(|&child| self.images[child]).collect();
        self.nodes.push(self.term.op(node).clone(), &children)
    }

    /// A variable that stands for a node of `nodes`, and that the term does not have.
    fn hide(&mut self, node: usize) -> Result<usize> {
        let names = (node..).map(|number| Math::Symbol(format!("(part {number})").as_str().into()));
        let is_new =
            |name: &Math| !self.hidden.contains_key(name) && self.term.nodes().all(|(op, _)| op != name);
        let known = self.hidden.iter().find(|&(_, &hidden)| hidden == node).map(|(name, _)| name.clone());
        let Some(name) = known.or_else(|| names.into_iter().find(is_new)) else { return Ok(node) };
        self.hidden.insert(name.clone(), node);
        self.nodes.push(name, &[])
    }

    /// The whole term, with `image` for the next node and with the hidden parts put back.
    fn whole_with(&mut self, image: usize) -> Result<Term<Math>> {
        let done = self.images.len();
        self.images.push(image);
        for node in done + 1..self.term.node_count() {
            let image = self.rebuild(node)?;
            self.images.push(image);
        }
        let root = self.images[self.term.root()];
        self.images.truncate(done);
        // A variable is added after the part that it hides, so one pass puts back nested ones too.
        let (mut shown, mut images) = (TermBuilder::new(), Vec::<usize>::new());
        for node in 0..=root {
            let (op, children) = (self.nodes.op(node), self.nodes.children(node));
            images.push(match self.hidden.get(op) {
                Some(&part) => images[part],
                None => {
                    shown.push(op.clone(), &Vec::from_iter(children.iter().map(|&child| images[child])))?
                }
            });
        }
        shown.try_build(images[root])
    }
}
