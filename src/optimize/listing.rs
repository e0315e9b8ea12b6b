//! A list of expressions that are computed together.

use std::fmt;

use eqsat_engine::{Error, ErrorKind, Result, Symbol, Term, TermBuilder};
use rustc_hash::FxHashSet;

use crate::accuracy::Tape;
use crate::simplify::Expression;
use crate::syntax::infix;
use crate::theory::{Math, spell_out};

/// The operator that holds the outputs together, in text as in memory.
const ROOTS: &str = "roots";

/// Expressions that are computed together, so that a subterm of several is stored and paid for once.
///
/// ```
/// use eqsat::math::Program;
///
/// let program = Program::new(&["(sin (+ x y))", "(* (+ x y) z)"])?;
/// assert_eq!(program.to_text()?, "(let ((t0 (+ x y))) (roots (sin t0) (* t0 z)))");
/// assert_eq!(Program::new(&[program.to_text()?])?, program);
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Program(Term<Math>);

/// A [`Program`] as assignments to new variables, and outputs that may use them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statements {
    /// Each repeated subterm but the leaves, with its name. It may use the names before it.
    pub assignments: Vec<(Symbol, Term<Math>)>,
    /// The outputs.
    pub outputs: Vec<Term<Math>>,
}

impl Program {
    /// A program with an output for each expression, or for each argument of one that is `(roots A B ...)`. Sums and
    /// products of more than two operands are spelled out. An error says which expression it is about.
    pub fn new(expressions: &[impl Expression]) -> Result<Self> {
        let (mut builder, mut outputs) = (TermBuilder::new(), Vec::new());
        for (index, expression) in expressions.iter().enumerate() {
            let blame = |error: Error| match expressions.len() {
                1 => error,
                _ => error.context(format!("expression {}", index + 1)),
            };
            let root = read(expression, &mut builder).map_err(blame)?;
            match builder.children(root) {
                listed @ [_, ..] if is_named(builder.op(root), ROOTS) => outputs.extend(listed),
                _ => outputs.push(root),
            }
        }
        Self::part_of(&mut builder, &outputs)
    }

    /// A program whose outputs are these nodes of a builder, which spares taking each out as a term of its own.
    pub fn from_nodes(mut nodes: TermBuilder<Math>, outputs: &[usize]) -> Result<Self> {
        let Self(term) = Self::part_of(&mut nodes, outputs)?;
        Ok(Self(spell_out(&term)?.unwrap_or(term)))
    }

    /// As [`from_nodes`](Self::from_nodes), where each operator already has its own number of operands.
    pub(super) fn part_of(builder: &mut TermBuilder<Math>, outputs: &[usize]) -> Result<Self> {
        let top = builder.push(Math::Symbol(ROOTS.into()), outputs)?;
        Ok(Self(builder.try_build(top)?))
    }

    /// Each distinct subterm's operator and children, numbered from 0 with children first.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&Math, &[usize])> + DoubleEndedIterator {
        self.0.nodes().take(self.0.root())
    }

    /// The operator of a node. Panics if there is no node of that number.
    pub fn op(&self, node: usize) -> &Math {
        self.0.op(node)
    }

    /// For each output, its number in [`nodes`](Self::nodes).
    pub fn outputs(&self) -> &[usize] {
        self.0.children(self.0.root())
    }

    /// Each output by itself.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<Math>> {
        self.outputs().iter().map(|&output| self.0.subterm(output))
    }

    /// The whole program as one term, `(roots A B ...)`.
    pub fn as_term(&self) -> &Term<Math> {
        &self.0
    }

    /// This program, with the outputs of these numbers taken from `other`.
    pub(super) fn with_outputs_of(&self, other: &Self, numbers: &[usize]) -> Result<Self> {
        if numbers.is_empty() {
            return Ok(self.clone());
        }
        let mut nodes = TermBuilder::new();
        let (own_top, other_top) = (nodes.push_term(&self.0)?, nodes.push_term(&other.0)?);
        let mut outputs = nodes.children(own_top).to_vec();
        numbers.iter().for_each(|&number| outputs[number] = nodes.children(other_top)[number]);
        Self::part_of(&mut nodes, &outputs)
    }

    pub(super) fn tape(&self) -> Tape {
        Tape::of_nodes(self.nodes(), self.outputs())
    }

    /// The program with a name for each repeated subterm: `t0`, `t1` and so on, less those that it has already.
    ///
    /// A subterm that stands only in branches of `if` is named too, and may have no value where they are not taken.
    pub fn statements(&self) -> Result<Statements> {
        let mut uses = vec![0_usize; self.0.node_count()];
        self.0.nodes().flat_map(|(_, children)| children).for_each(|&child| uses[child] += 1);
        let taken: FxHashSet<&Math> = self.nodes().map(|(op, _)| op).collect();
        let names = (0_usize..).map(|number| Symbol::new(&format!("t{number}")));
        let mut names = names.filter(|name| !taken.contains(&Math::Symbol(name.clone())));
        let (mut builder, mut images, mut assignments) = (TermBuilder::new(), Vec::new(), Vec::new());
        for (node, (op, children)) in self.nodes().enumerate() {
            let children: Vec<usize> = children.iter().map(|&child| images[child]).collect();
            let mut image = builder.push(op.clone(), &children)?;
            if uses[node] > 1
                && !children.is_empty()
                && let Some(name) = names.next()
            {
                assignments.push((name.clone(), builder.try_build(image)?));
                image = builder.push(Math::Symbol(name), &[])?;
            }
            images.push(image);
        }
        let outputs = self.outputs().iter().map(|&output| builder.try_build(images[output]));
        Ok(Statements { assignments, outputs: outputs.collect::<Result<_>>()? })
    }

    /// The program with each repeated subterm written once under `let*`. Unless there is just one output, the body
    /// is `(roots A B ...)`.
    pub fn to_text(&self) -> Result<String> {
        match *self.outputs() {
            [] => Ok(format!("({ROOTS})")),
            [only] if !is_named(self.op(only), ROOTS) => self.0.subterm(only).try_to_shared_text(),
            _ => self.0.try_to_shared_text(),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_text().map_err(|_| fmt::Error)?)
    }
}

fn is_named(op: &Math, name: &str) -> bool {
    matches!(op, Math::Symbol(symbol) if symbol.as_str() == name)
}

/// Adds an expression to `builder`, with long sums and products spelled out, and gives its root.
fn read(expression: &impl Expression, builder: &mut TermBuilder<Math>) -> Result<usize> {
    let term = expression.to_term(infix::parse_prefix)?;
    if is_named(term.op(term.root()), "FPCore") && term.node_count() > 1 {
        return Err(Error::new(
            ErrorKind::InvalidArgument,
            "this is an FPCore, not an expression; give its body",
        ));
    }
    builder.push_term(spell_out(&term)?.as_ref().unwrap_or(&term))
}
