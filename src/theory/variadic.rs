//! Known operators with more or fewer arguments than their own, spelled with the binary ones.

use eqsat_engine::{Error, ErrorKind, Language, Result, Term, TermBuilder};

use super::Math;
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;

/// The most arguments of `!=`. It compares every pair of them, so spelled out it grows with their square.
const MAX_DISTINCT_ARGUMENTS: usize = 64;

/// The known operator that a node names with another number of children.
pub(crate) fn misfit(op: &Math, arity: usize) -> Option<Operator> {
    let Math::Symbol(name) = op else { return None };
    // Outside the reals, (+ a b c) need not be two sums.
    if name.is_verbatim() {
        return None;
    }
    // A leaf such as `sin` is a variable, and a constant with children, such as (E x), is an uninterpreted function.
    Operator::from_name(name.as_str())
        .filter(|operator| arity > 0 && operator.arity() > 0 && operator.arity() != arity)
}

/// Spells out `(+ a b c)` and `(< a b c)` with the binary operators that the built-in rules know, and refuses
/// `(sin a b)`. Gives `None` if nothing needs that.
pub fn spell_out(term: &Term<Math>) -> Result<Option<Term<Math>>> {
    spell_out_except(term, |_, _| false, true)
}

/// As [`spell_out`], but leaves each operator with a number of arguments that `is_kept` picks. Unless `is_strict`,
/// it also leaves those that it would refuse.
pub(crate) fn spell_out_except(
    term: &Term<Math>,
    is_kept: impl Fn(&Math, usize) -> bool,
    is_strict: bool,
) -> Result<Option<Term<Math>>> {
    let to_spell = |op: &Math, arity| misfit(op, arity).filter(|_| !is_kept(op, arity));
    if term.nodes().all(|(op, children)| to_spell(op, children.len()).is_none()) {
        return Ok(None);
    }
    let mut builder = TermBuilder::new();
    let root = term.try_fold(|op, children| {
        match to_spell(op, children.len()).map(|operator| push(&mut builder, operator, children)) {
            Some(spelled) if is_strict || spelled.is_ok() => spelled,
            _ => builder.push(op.clone(), children),
        }
    })?;
    Ok(Some(builder.build(root)))
}

/// Joins the nested uses of each associative operator that `model` writes with more than two arguments.
pub(crate) fn gather_like(term: &Term<Math>, model: &Term<Math>) -> Result<Term<Math>> {
    let mut gathered: Vec<Operator> =
        model.nodes().filter_map(|(op, children)| misfit(op, children.len())).collect();
    gathered.retain(|operator| matches!(operator, Add | Mul | Fmin | Fmax | And | Or));
    gathered.sort_unstable();
    gathered.dedup();
    let mut uses = vec![0_usize; term.node_count()];
    for &child in term.nodes().flat_map(|(_, children)| children) {
        uses[child] += 1;
    }
    // An inner node gives its arguments to its parent. A shared node keeps its brackets, so that nothing is copied.
    let mut is_inner = vec![false; term.node_count()];
    for (op, children) in term.nodes() {
        if op.as_operator().is_some_and(|operator| gathered.contains(&operator)) {
            for &child in children {
                is_inner[child] = uses[child] == 1 && term.op(child) == op;
            }
        }
    }

    let (mut builder, mut built) = (TermBuilder::new(), vec![0; term.node_count()]);
    for (node, (op, children)) in term.nodes().enumerate().filter(|&(node, _)| !is_inner[node]) {
        let (mut waiting, mut arguments) = (children.to_vec(), Vec::new());
        while let Some(child) = waiting.pop() {
            if is_inner[child] { waiting.extend(term.children(child)) } else { arguments.push(built[child]) }
        }
        arguments.reverse();
        let op = if op.accepts(arguments.len()) {
            op.clone()
        } else {
            Math::Symbol(op.to_string().as_str().into())
        };
        built[node] = builder.push(op, &arguments)?;
    }
    Ok(builder.build(built[term.root()]))
}

/// Adds `operator` over any number of arguments that FPCore or Lisp would give it.
pub(crate) fn push(
    builder: &mut TermBuilder<Math>,
    operator: Operator,
    arguments: &[usize],
) -> Result<usize> {
    let count = arguments.len();
    match (operator, arguments) {
        _ if count == operator.arity() => builder.push(operator.into(), arguments),
        (Sub, [_]) => builder.push(Neg.into(), arguments),
        (Div, &[divisor]) => {
            let one = builder.push(Rational::ONE.into(), &[])?;
            builder.push(Div.into(), &[one, divisor])
        }
        (Add | Sub | Mul | Div | Fmin | Fmax | And | Or, [first, rest @ ..]) => {
            rest.iter().try_fold(*first, |left, &right| builder.push(operator.into(), &[left, right]))
        }
        (NotEqual, _) if count > MAX_DISTINCT_ARGUMENTS => Err(Error::new(
            ErrorKind::Limit,
            format!("`!=` may have {MAX_DISTINCT_ARGUMENTS} arguments at most"),
        )),
        (_, [_, _, ..]) if operator.is_comparison() => {
            // `!=` compares each argument with all the later ones, and the others with the next alone.
            let reach = if operator == NotEqual { count } else { 1 };
            let pairs = (0..count)
                .flat_map(|a| (a + 1..count).take(reach).map(move |b| [arguments[a], arguments[b]]));
            let comparisons =
                pairs.map(|pair| builder.push(operator.into(), &pair)).collect::<Result<Vec<_>>>()?;
            push(builder, And, &comparisons)
        }
        _ => {
            let noun = if operator.arity() == 1 { "argument" } else { "arguments" };
            Err(Error::new(
                ErrorKind::Syntax,
                format!("`{operator}` takes {} {noun}, not {count}", operator.arity()),
            ))
        }
    }
}
