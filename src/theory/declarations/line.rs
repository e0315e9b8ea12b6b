//! A `fold`, `fact` or `cost` line: its pattern, and the ways in which a node fits that.

use std::ops::ControlFlow;

use eqsat_engine::dialect::{Role, Variables};
use eqsat_engine::term::excerpt;
use eqsat_engine::{Result, Symbol};
use smallvec::SmallVec;

use super::classes::Classes;
use super::cost::Double;
use super::expression::Expr;
use super::frame::Frame;
use super::syntax::Syntax;
use crate::theory::{Math, Theory};

/// The most operands, beside a run, of a line that may have to be tried in every order.
const MAX_UNORDERED_OPERANDS: usize = 8;
/// The most work on the orders of one line for one node, counted in children that are looked at.
const MAX_WORK_ON_ORDERS: usize = 1 << 24;

/// The lines about one operator.
#[derive(Default)]
pub(super) struct Meaning {
    /// The first that has a value decides.
    pub folds: Vec<Line>,
    /// All that have a value are joined.
    pub facts: Vec<FactLine>,
    /// The first that has a value decides.
    pub costs: Vec<Line<Double>>,
}

pub(super) struct FactLine {
    /// The fact's number in the theory.
    pub fact: usize,
    pub line: Line,
}

/// A line, compiled.
pub(super) struct Line<V = Expr> {
    pub pattern: LinePattern,
    pub value: V,
    /// Whether it asks its operands for more than their constants.
    pub reads_classes: bool,
}

/// The operands of a line. Its variables are those in order, then `?self` in a cost, then the run, and then the operator.
#[derive(Default)]
pub(super) struct LinePattern {
    operand_count: usize,
    /// The number of operands before the run, if there is one.
    run_position: Option<usize>,
    /// What it asks of the operands: that two are one class, or that one is some leaf. Each comes with the last operand
    /// that it is about.
    pub conditions: Vec<(usize, Expr)>,
    has_self: bool,
    has_operator: bool,
}

/// Whose lines a line is among.
pub(super) enum Subject {
    /// An operator with so many children.
    Fixed(Math, usize),
    /// The variadic operator with this position in the signature.
    Variadic(usize),
    EveryLeaf,
    /// Each operator that has no line of its own.
    Default,
}

/// A node, as the lines about it see it: its children are the first items of the frame.
pub(super) struct Node<'a> {
    pub frame: Frame<'a>,
    pub op: &'a Math,
    pub arity: usize,
    pub is_commutative: bool,
    /// The item of its own class, which only costs have.
    pub own_class: usize,
    /// The item of the operator's name, once a line has needed that.
    pub name: Option<usize>,
}

impl Theory {
    /// Compiles the pattern of a line. `value` is given its dots if the pattern has a run or an operator variable.
    pub(super) fn compile_pattern(
        &self,
        written: &Syntax<'_>,
        value: &mut Syntax<'_>,
        has_self: bool,
    ) -> Result<(Subject, LinePattern, Variables)> {
        let (mut written, mut variables) = (written.clone(), Variables::default());
        let subject = self.subject(&written)?;
        if matches!(subject, Subject::Variadic(_) | Subject::Default) {
            written.attach_dots()?;
        }
        let operands = if let Subject::EveryLeaf = subject {
            std::slice::from_ref(&written)
        } else {
            &written.arguments
        };
        let mut pattern = LinePattern {
            has_self,
            has_operator: matches!(subject, Subject::Default),
            ..LinePattern::default()
        };
        let mut run = None;
        for operand in operands {
            let (position, name) = (pattern.operand_count, operand.variable());
            if !operand.arguments.is_empty() {
                return Err(
                    operand.error("an operand here is a variable or a leaf; a nested pattern needs a rule")
                );
            } else if operand.is_repeated {
                if name.is_none() || pattern.run_position.replace(position).is_some() {
                    return Err(operand.error("a line may have one run, which is a variable such as ?xs..."));
                }
                run = Some(operand);
                continue;
            }
            let condition = match name {
                Some(name) => variables.slot(name).map(|earlier| Expr::AreSame(earlier, position)),
                None => Some(Expr::IsLeaf {
                    variable: position,
                    leaf: self.operator(operand)?,
                    text: Symbol::new(&operand.name),
                }),
            };
            pattern.conditions.extend(condition.map(|condition| (position, condition)));
            // A leaf holds its position under the empty name, which no variable has.
            variables.push(Symbol::new(name.unwrap_or_default()), Role::Class);
            pattern.operand_count += 1;
        }

        let own = has_self.then_some(("?self", Role::Class, &written));
        let operator = pattern.has_operator.then_some((&*written.name, Role::Operator, &written));
        for (name, role, place) in
            own.into_iter().chain(run.map(|run| (&*run.name, Role::Run, run))).chain(operator)
        {
            if variables.slot(name).is_some() {
                return Err(
                    place.error(format!("{} stands for two different things in this line", excerpt(name)))
                );
            }
            variables.push(Symbol::new(name), role);
        }
        let may_be_unordered = match subject {
            Subject::Variadic(family) => self.signature().operators()[family].1.is_commutative(),
            Subject::Default => self.signature().operators().iter().any(|(_, laws)| laws.is_commutative()),
            Subject::Fixed(..) | Subject::EveryLeaf => false,
        };
        if may_be_unordered && pattern.operand_count > MAX_UNORDERED_OPERANDS {
            let message = format!(
                "this is tried in every order, so it may have {MAX_UNORDERED_OPERANDS} operands and a run at most"
            );
            return Err(written.error(message));
        }
        if !variables.are_plain() {
            value.attach_dots()?;
        }
        Ok((subject, pattern, variables))
    }

    fn subject(&self, pattern: &Syntax<'_>) -> Result<Subject> {
        if pattern.atom().is_variable() {
            return Ok(if pattern.is_call { Subject::Default } else { Subject::EveryLeaf });
        }
        let op = self.operator(pattern)?;
        Ok(self
            .signature()
            .position(&op)
            .map_or(Subject::Fixed(op, pattern.arguments.len()), Subject::Variadic))
    }

    /// The operator or leaf at the top of a pattern.
    pub(super) fn operator(&self, syntax: &Syntax<'_>) -> Result<Math> {
        if syntax.is_call && syntax.atom().is_variable() {
            return Err(syntax
                .error(format!("the variable {} cannot stand for an operator here", excerpt(&syntax.name))));
        }
        self.numbers.read(syntax.atom(), syntax.arguments.len()).map_err(|message| syntax.error(message))
    }

    /// The lines about a subject, which start empty.
    pub(super) fn meaning_mut(&mut self, subject: Subject) -> &mut Meaning {
        match subject {
            Subject::Fixed(op, arity) => {
                let meanings = self.meanings.entry(op).or_default();
                let position = meanings.iter().position(|&(own, _)| own == arity).unwrap_or(meanings.len());
                meanings.extend((position == meanings.len()).then(|| (arity, Meaning::default())));
                &mut meanings[position].1
            }
            Subject::Variadic(family) => &mut self.of_variadic[family],
            Subject::EveryLeaf => &mut self.of_every_leaf,
            Subject::Default => self.defaults.get_or_insert_default(),
        }
    }

    /// The lines about an operator that is not variadic.
    #[inline]
    pub(super) fn fixed_meaning(&self, op: &Math, arity: usize) -> Option<&Meaning> {
        self.meanings.get(op)?.iter().find(|&&(own, _)| own == arity).map(|(_, meaning)| meaning)
    }

    /// The lines about any operator. Those of a variadic one may be for other numbers of children.
    pub(super) fn meaning(&self, op: &Math, arity: usize) -> Option<&Meaning> {
        self.signature()
            .position(op)
            .map(|family| &self.of_variadic[family])
            .or_else(|| self.fixed_meaning(op, arity))
    }
}

impl LinePattern {
    /// Whether a node may have so many children.
    pub fn allows(&self, arity: usize) -> bool {
        arity == self.operand_count || (arity > self.operand_count && self.run_position.is_some())
    }

    /// The slot of the run, if there is one.
    fn run_slot(&self) -> usize {
        self.operand_count + usize::from(self.has_self)
    }
}

impl<'a> Node<'a> {
    pub fn new<C: Classes + ?Sized>(theory: &Theory, op: &'a Math, arity: usize, children: &'a C) -> Self {
        let is_commutative = theory.signature().laws(op).is_some_and(|laws| laws.is_commutative());
        Self {
            frame: Frame::of_classes(children, arity),
            op,
            arity,
            is_commutative,
            own_class: 0,
            name: None,
        }
    }

    /// Binds the variables of a pattern in each way that this node fits it, until `visit` breaks.
    pub fn for_each_fit(
        &mut self,
        theory: &Theory,
        pattern: &LinePattern,
        visit: &mut dyn FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) {
        if !pattern.allows(self.arity) {
            return;
        }
        let operator_slot = pattern.run_slot() + usize::from(pattern.run_position.is_some());
        self.frame.clear_slots(operator_slot + 1);
        if pattern.has_self {
            self.frame.bind(pattern.operand_count, self.own_class);
        }
        if pattern.has_operator {
            let name = *self.name.get_or_insert_with(|| self.frame.add_name(Some(self.op)));
            self.frame.bind(operator_slot, name);
        }
        if self.is_commutative {
            let mut orders =
                Orders { theory, pattern, arity: self.arity, taken: SmallVec::new(), work: 0, visit };
            let _ = orders.extend(&mut self.frame);
            if orders.work > MAX_WORK_ON_ORDERS
                && let Some(patience) = self.frame.patience()
            {
                patience.give_up(|| {
                    format!("a line fits `{}` in too many orders", excerpt(&self.op.to_string()))
                });
            }
            return;
        }
        let (before, run_length) =
            (pattern.run_position.unwrap_or(self.arity), self.arity - pattern.operand_count);
        for operand in 0..pattern.operand_count {
            self.frame.bind(operand, if operand < before { operand } else { operand + run_length });
        }
        if pattern.run_position.is_some() {
            self.frame.bind_run(pattern.run_slot(), before..before + run_length);
        }
        if pattern
            .conditions
            .iter()
            .all(|(_, condition)| theory.scope(&self.frame).truth(condition) == Some(true))
        {
            let _ = visit(&self.frame);
        }
    }
}

/// A search for the ways to give each operand of a pattern a different child.
struct Orders<'s> {
    theory: &'s Theory,
    pattern: &'s LinePattern,
    arity: usize,
    /// The child of each operand so far.
    taken: SmallVec<[usize; MAX_UNORDERED_OPERANDS]>,
    work: usize,
    visit: &'s mut dyn FnMut(&Frame<'_>) -> ControlFlow<()>,
}

impl Orders<'_> {
    /// Tries each child for the next operand. It recurses at most [`MAX_UNORDERED_OPERANDS`] deep.
    fn extend(&mut self, frame: &mut Frame<'_>) -> ControlFlow<()> {
        let (pattern, operand) = (self.pattern, self.taken.len());
        self.work += self.arity;
        if self.work > MAX_WORK_ON_ORDERS {
            return ControlFlow::Break(());
        }
        if operand == pattern.operand_count {
            if pattern.run_position.is_some() {
                frame.bind_run(
                    pattern.run_slot(),
                    (0..self.arity).filter(|child| !self.taken.contains(child)),
                );
            }
            return (self.visit)(frame);
        }
        for child in 0..self.arity {
            frame.bind(operand, child);
            let mut conditions = pattern.conditions.iter().filter(|&&(last, _)| last == operand);
            if !self.taken.contains(&child)
                && conditions.all(|(_, condition)| self.theory.scope(frame).truth(condition) == Some(true))
            {
                self.taken.push(child);
                self.extend(frame)?;
                self.taken.pop();
            }
        }
        ControlFlow::Continue(())
    }
}
