//! `cost` lines. Their arithmetic is done in doubles, and whatever else they read is evaluated exactly first.

use std::ops::ControlFlow;

use eqsat_engine::extract::check_cost;
use eqsat_engine::{CostFunction, EGraph, ENode, Result};

use super::classes::InGraph;
use super::compile::{Compiler, arguments};
use super::expression::{Expr, Scope};
use super::frame::Frame;
use super::line::{Line, Node};
use super::lists::Operand;
use super::small::Order;
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::{ContainsMath, Math, Theory, Value};

/// An expression whose value is a double.
pub(super) enum Double {
    Number(f64),
    Exact(Expr),
    /// The cost of the child that a variable stands for.
    CostOf(usize),
    Unary(fn(f64) -> f64, Box<Double>),
    /// The function folded from the left. With no operands its value is the given one, if any.
    Fold(fn(f64, f64) -> f64, Option<f64>, Box<[Operand<Double>]>),
    If(Box<(Test, Double, Double)>),
}

pub(super) enum Test {
    Exact(Expr),
    Order(Order, [Double; 2]),
}

fn unary_named(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "-" | "neg" => |a| -a,
        "abs" => f64::abs,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "sqrt" => f64::sqrt,
        "exp" => libm::exp,
        "log" => libm::log,
        "log2" => libm::log2,
        _ => return None,
    })
}

type Fold = (fn(f64, f64) -> f64, Option<f64>);

fn fold_named(name: &str) -> Option<Fold> {
    Some(match name {
        "+" => (|a, b| a + b, Some(0.0)),
        // A cost that has overflowed is only very large, so nothing times it is still nothing.
        "*" => (|a, b| (a * b).clamp(f64::MIN, f64::MAX), Some(1.0)),
        "-" => (|a, b| a - b, None),
        "/" => (|a, b| a / b, None),
        "min" => (f64::min, None),
        "max" => (f64::max, None),
        "pow" => (libm::pow, None),
        _ => return None,
    })
}

impl Compiler<'_> {
    pub(super) fn double(&mut self, syntax: &Syntax<'_>) -> Result<Double> {
        let is_single = matches!(&syntax.arguments[..], [only] if !only.is_repeated);
        if syntax.is_call && syntax.name == "cost" {
            return self.cost_of(syntax);
        }
        let name = if syntax.is_call && !self.asks_for_a_fact(syntax) { &*syntax.name } else { "" };
        if let Some(function) = unary_named(name).filter(|_| is_single || name != "-") {
            return Ok(Double::Unary(function, Box::new(self.double(&arguments(syntax, 1..=1)?[0])?)));
        }
        if let Some((function, unit)) = fold_named(name) {
            if syntax.arguments.iter().all(|argument| !argument.is_repeated) {
                arguments(syntax, if name == "pow" { 2..=2 } else { 2..=usize::MAX })?;
            }
            return Ok(Double::Fold(function, unit, self.operands(&syntax.arguments, Self::double)?));
        }
        if matches!(name, "if" | "ite") {
            let parts = arguments(syntax, 2..=3)?;
            return Ok(Double::If(Box::new((
                self.double_test(&parts[0])?,
                self.double(&parts[1])?,
                parts.get(2).map_or(Ok(Double::Exact(Expr::NoValue)), |no| self.double(no))?,
            ))));
        }
        Ok(match self.compile(syntax, Type::NUMBER)? {
            Expr::Literal(Value::Number(number)) => Double::Number(number.to_f64()),
            exact => Double::Exact(exact),
        })
    }

    fn cost_of(&mut self, call: &Syntax<'_>) -> Result<Double> {
        let child = &arguments(call, 1..=1)?[0];
        if child.variable() == Some("?self") {
            return Err(child.error("the cost of ?self is what this line gives; `cost` takes an operand"));
        }
        self.class(call).map(Double::CostOf)
    }

    fn double_test(&mut self, test: &Syntax<'_>) -> Result<Test> {
        match (Order::named(&test.name), &test.arguments[..]) {
            (Some(order), [a, b]) if !a.is_repeated && !b.is_repeated => {
                Ok(Test::Order(order, [self.double(a)?, self.double(b)?]))
            }
            _ => self.compile(test, Type::TRUTH).map(Test::Exact),
        }
    }
}

impl<'a> Scope<'a, Frame<'_>> {
    /// `costs` are those of the children, which are the first items of the frame.
    fn double(&self, expr: &'a Double, costs: &[f64]) -> Option<f64> {
        match expr {
            Double::Number(number) => Some(*number),
            Double::Exact(exact) => Some(self.value(exact)?.as_number()?.to_f64().clamp(f64::MIN, f64::MAX)),
            Double::CostOf(variable) => costs.get(self.classes.item_of(*variable)).copied(),
            Double::Unary(function, operand) => self.double(operand, costs).map(function),
            Double::Fold(function, unit, operands) => {
                let mut total = None;
                self.for_each_operand(operands, |operand| {
                    let next = self.double(operand, costs)?;
                    total = Some(total.map_or(next, |total| function(total, next)));
                    Some(())
                })?;
                total.or(*unit)
            }
            Double::If(parts) => {
                let (test, yes, no) = &**parts;
                let holds = match test {
                    Test::Exact(test) => self.truth(test)?,
                    Test::Order(order, [a, b]) => {
                        order.holds(self.double(a, costs)?.partial_cmp(&self.double(b, costs)?)?)
                    }
                };
                self.double(if holds { yes } else { no }, costs)
            }
        }
    }
}

impl Theory {
    /// Whether it has a `cost` line.
    pub fn has_costs(&self) -> bool {
        self.has_costs
    }

    /// The value of the first of some lines that has one. Where a node fits a line in several orders, the least counts.
    fn first_cost(&self, lines: &[Line<Double>], node: &mut Node<'_>, costs: &[f64]) -> Option<f64> {
        lines.iter().find_map(|line| {
            let mut least: Option<f64> = None;
            node.for_each_fit(self, &line.pattern, &mut |frame| {
                least =
                    self.scope(frame).double(&line.value, costs).into_iter().chain(least).reduce(f64::min);
                ControlFlow::Continue(())
            });
            least
        })
    }
}

/// The cost that the `cost` lines of a graph's [`Theory`] declare. A node for which no line has a value costs 1 and
/// its children, so without such lines this is the size.
///
/// ```
/// use eqsat::Extractor;
/// use eqsat::math::{DeclaredCost, Options};
///
/// let mut options = Options::default();
/// options.set("theory", "numbers none  cost (sort ?t) = (* (cost ?t) (log2 1024))")?;
/// let mut egraph = options.new_graph()?;
/// let root = egraph.add_expr("(sort (scan t))")?;
/// assert_eq!(*Extractor::new(&egraph, DeclaredCost)?.cost(root)?, 20.0);
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct DeclaredCost;

impl DeclaredCost {
    /// The cost of a node over children with these costs. Fails if that is negative or NaN.
    pub fn of_node<A: ContainsMath>(
        egraph: &EGraph<Math, A>,
        node: ENode<'_, Math>,
        costs: &[f64],
    ) -> Result<f64> {
        let (theory, arity) = (egraph.analysis.math().theory(), node.children.len());
        let own = theory.meaning(node.op, arity).map_or(&[][..], |meaning| &meaning.costs);
        let of_leaves =
            if theory.is_plain_leaf(node.op, arity) { &theory.of_every_leaf.costs[..] } else { &[] };
        let defaults = theory.defaults.as_ref().map_or(&[][..], |meaning| &meaning.costs);
        let mut declared = None;
        if [own, of_leaves, defaults].iter().any(|lines| !lines.is_empty()) {
            let (children, class) =
                (InGraph { egraph, ids: node.children }, InGraph { egraph, ids: &[node.class] });
            let mut seen = Node::new(theory, node.op, arity, &children);
            seen.own_class = seen.frame.add_from(&class, 0);
            declared = theory.first_cost(own, &mut seen, costs).or_else(|| {
                // The variable of a line about every leaf is that leaf, and so is its one operand.
                let mut leaf = Node { is_commutative: false, ..Node::new(theory, node.op, 1, &class) };
                theory.first_cost(of_leaves, &mut leaf, &[])
            });
            declared = declared.or_else(|| theory.first_cost(defaults, &mut seen, costs));
        }
        let cost = declared.unwrap_or_else(|| 1.0 + costs.iter().sum::<f64>());
        check_cost(node.op, cost).map(|cost| cost.min(f64::MAX))
    }
}

impl<A: ContainsMath> CostFunction<Math, A> for DeclaredCost {
    type Cost = f64;

    const IS_EXPENSIVE: bool = true;

    fn cost(
        &mut self,
        egraph: &EGraph<Math, A>,
        node: ENode<'_, Math>,
        children: &[f64],
    ) -> Result<Option<f64>> {
        Self::of_node(egraph, node, children).map(Some)
    }
}
