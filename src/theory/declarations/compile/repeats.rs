//! Compiles the forms about lists, and calls that have an operand with dots.

use eqsat_engine::dialect::Role;
use eqsat_engine::{Result, Symbol};

use super::{Compiler, arguments};
use crate::theory::Value;
use crate::theory::declarations::expression::Expr;
use crate::theory::declarations::lists::{Function, ListExpr, Operand, Spread};
use crate::theory::declarations::primitives::Primitive;
use crate::theory::declarations::syntax::Syntax;
use crate::theory::declarations::types::Type;

impl Compiler<'_> {
    /// Compiles some arguments by `compile`, and finds the runs for which each that has dots is repeated.
    pub fn operands<E>(
        &mut self,
        arguments: &[Syntax<'_>],
        mut compile: impl FnMut(&mut Self, &Syntax<'_>) -> Result<E>,
    ) -> Result<Box<[Operand<E>]>> {
        let operand = |argument: &Syntax<'_>| {
            if !argument.is_repeated {
                return Ok(Operand { expr: compile(self, argument)?, runs: [].into() });
            }
            let outer = self.repeated.replace(Vec::new());
            let expr = compile(self, argument);
            let runs = std::mem::replace(&mut self.repeated, outer).unwrap_or_default();
            match expr? {
                _ if runs.is_empty() => {
                    Err(argument.error(format!("{} has no run to repeat", argument.brief())))
                }
                expr => Ok(Operand { expr, runs: runs.into() }),
            }
        };
        arguments.iter().map(operand).collect()
    }

    /// The slot of a run that is bound by now, if `syntax` is its variable.
    pub(super) fn run(&self, syntax: &Syntax<'_>) -> Option<usize> {
        let slot = self.variables.slot(syntax.variable()?)?;
        let is_computed = |(name, _): &(Symbol, Type)| name.as_str() == syntax.name;
        match self.variables.role(slot) {
            Role::Run => Some(slot),
            Role::ComputedRun => self.computed.iter().any(is_computed).then_some(slot),
            Role::Class | Role::Operator | Role::Computed => None,
        }
    }

    /// The list of all the members of a run.
    pub(super) fn whole_run(&mut self, slot: usize) -> Expr {
        self.reads.classes = true;
        self.reads.computed |= self.variables.role(slot) == Role::ComputedRun;
        Expr::List(Box::new(ListExpr::Run(slot)))
    }

    /// Compiles an expression for a list or a set. The variable of a run stands for all its members here.
    pub fn collection(&mut self, syntax: &Syntax<'_>) -> Result<(Expr, Type)> {
        match self.run(syntax) {
            Some(slot) => Ok((self.whole_run(slot), Type::LIST)),
            None => self.typed(syntax, Type::COLLECTION),
        }
    }

    /// Compiles an expression for a set, or for a list whose members make one.
    pub fn set(&mut self, syntax: &Syntax<'_>) -> Result<Expr> {
        let (expr, kind) = self.collection(syntax)?;
        Ok(if kind == Type::SET { expr } else { Expr::AsSet(Box::new(expr)) })
    }

    /// `(member ?x ?xs)` in a guard, which compares classes, and so needs none of them to be a leaf.
    pub(super) fn class_in_run(&mut self, member: &Syntax<'_>, run: &Syntax<'_>) -> Option<Expr> {
        let run = self.run(run).filter(|_| self.is_guard)?;
        let class = self
            .position(member)
            .filter(|&slot| slot != run && self.variables.role(slot) != Role::Operator)?;
        self.use_variable(member);
        self.whole_run(run);
        let is_same = Expr::Not(Box::new(Expr::DistinctClasses([class, run].into())));
        let operands = [Operand { expr: is_same, runs: [run].into() }].into();
        Some(Expr::Spread(Box::new(Spread { function: Function::Connective(true), operands })))
    }

    /// A member of a list, which is any value or a name.
    fn list_member(&mut self, syntax: &Syntax<'_>) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.sees_names, true);
        let member = if syntax.is_call || syntax.variable().is_some() || syntax.quoted_name().is_some() {
            self.compile(syntax, Type::ANY)
        } else {
            self.member(syntax)
        };
        self.sees_names = outer;
        member
    }

    /// Compiles a call of a primitive about lists, or gives `None` if it is none.
    pub(super) fn list_form(&mut self, call: &Syntax<'_>) -> Result<Option<(Expr, Type)>> {
        let list = match &*call.name {
            "list" => ListExpr::Of(self.operands(&call.arguments, Self::list_member)?),
            "append" => {
                ListExpr::Append(self.operands(&call.arguments, |this, list| Ok(this.collection(list)?.0))?)
            }
            "filter" => self.filter(call)?,
            "length" => {
                // A proof's step shows how long a run is.
                let (list, read_classes) = (&arguments(call, 1..=1)?[0], self.reads.classes);
                let length = Expr::Length(Box::new(self.collection(list)?.0));
                self.reads.classes &= read_classes || self.run(list).is_none();
                return Ok(Some((length, Type::NUMBER)));
            }
            "nth" => {
                let parts = arguments(call, 2..=2)?;
                let operands = [self.collection(&parts[0])?.0, self.compile(&parts[1], Type::NUMBER)?];
                return Ok(Some((Expr::Nth(operands.into()), Type::ANY)));
            }
            _ => return Ok(None),
        };
        Ok(Some((Expr::List(Box::new(list)), Type::LIST)))
    }

    fn filter(&mut self, call: &Syntax<'_>) -> Result<ListExpr> {
        const FORMS: &str =
            "expected (filter ?xs TEST) for a run ?xs, or (filter ?x LIST TEST) with a new variable ?x";
        match &call.arguments[..] {
            [run, test] if !test.is_repeated => {
                let slot = self.run(run).ok_or_else(|| run.error(FORMS))?;
                self.whole_run(slot);
                self.filtered.push(slot);
                let test = self.compile(test, Type::TRUTH);
                self.filtered.pop();
                Ok(ListExpr::FilterRun(slot, test?))
            }
            [variable, list, test] if call.arguments.iter().all(|part| !part.is_repeated) => {
                let name = variable.variable().filter(|name| self.variables.slot(name).is_none());
                let (name, list) = (name.ok_or_else(|| variable.error(FORMS))?, self.collection(list)?.0);
                self.computed.push((Symbol::new(name), Type::ANY));
                let test = self.compile(test, Type::TRUTH);
                self.computed.pop();
                Ok(ListExpr::Filter(list, test?))
            }
            _ => Err(call.error(FORMS)),
        }
    }

    /// Compiles a call in which some argument has dots.
    pub(super) fn spread(&mut self, call: &Syntax<'_>) -> Result<(Expr, Type)> {
        type Compile<'c> = fn(&mut Compiler<'c>, &Syntax<'_>) -> Result<Expr>;
        let number: Compile<'_> = |this, operand| this.compile(operand, Type::NUMBER);
        let are_variables =
            call.arguments.iter().all(|argument| self.run(argument).or(self.position(argument)).is_some());
        let (function, compile, kind): (_, Compile<'_>, _) =
            match (&*call.name, self.primitive_named(&call.name, 2)) {
                (name, Some(Primitive::Associative(function))) => {
                    (Function::Numbers(function, Primitive::unit(name)), number, Type::NUMBER)
                }
                (_, Some(Primitive::Comparison(holds))) => (Function::Compare(holds), number, Type::TRUTH),
                (name, Some(Primitive::Combination(combine))) => (
                    Function::Sets(combine, (name == "union").then(|| Value::Set([].into()))),
                    Self::set,
                    Type::SET,
                ),
                (name @ ("and" | "or"), _) => (
                    Function::Connective(name == "or"),
                    |this, test| this.compile(test, Type::TRUTH),
                    Type::TRUTH,
                ),
                ("distinct", _) if self.is_guard && are_variables => {
                    (Function::Apart, Self::member, Type::TRUTH)
                }
                ("=" | "==", _) => (Function::Equal, Self::list_member, Type::TRUTH),
                ("!=" | "distinct", _) => (Function::Distinct, Self::list_member, Type::TRUTH),
                ("set", _) => (Function::Set, Self::member, Type::SET),
                _ => return Err(arguments(call, 0..=usize::MAX).err().unwrap_or_else(|| self.unknown(call))),
            };
        Ok((
            Expr::Spread(Box::new(Spread { function, operands: self.operands(&call.arguments, compile)? })),
            kind,
        ))
    }
}
