//! Turns the pattern of a guard into a [`RangeTest`].

use eqsat_engine::term::{PatternOp, excerpt};
use eqsat_engine::{Error, ErrorKind, Pattern, Result, Symbol, Term};

use super::range_test::{Operand, RangeTest};
use super::rule_error;
use crate::numbers::{Operator, Rational};
use crate::theory::{Facts, Math};

/// How deep a guard may nest, which bounds every recursion in this folder.
const MAX_DEPTH: usize = 32;

impl RangeTest {
    /// The names of the tests that take one argument and are not operators of terms.
    pub(crate) const UNARY_NAMES: [&str; 6] =
        ["defined", "where-defined", "number", "integer", "even", "odd"];

    /// The test that proves a guard of a rule with these variables.
    pub(crate) fn proving(guard: &Pattern<Math>, variables: &[Symbol]) -> Result<Self> {
        compile(guard, variables, Mode { negated: false, needs_values: true })
    }

    /// The test that proves the opposite of a guard.
    pub(crate) fn refuting(guard: &Pattern<Math>, variables: &[Symbol]) -> Result<Self> {
        compile(guard, variables, Mode { negated: true, needs_values: true })
    }
}

fn compile(guard: &Pattern<Math>, variables: &[Symbol], mode: Mode) -> Result<RangeTest> {
    let term = guard.term();
    let depth = term.fold(|_, depths: &[usize]| 1 + depths.iter().max().unwrap_or(&0));
    if depth > MAX_DEPTH {
        return Err(Error::new(ErrorKind::Limit, format!("a guard may nest {MAX_DEPTH} deep at most")));
    }
    RangeCompiler { term, variables }.test(term.root(), mode)
}

/// What the forms around a part of a guard ask of that part.
#[derive(Clone, Copy)]
struct Mode {
    /// Whether it is the opposite of the part that must be proved.
    negated: bool,
    /// Whether a comparison's operands must have values everywhere.
    needs_values: bool,
}

impl Mode {
    /// The `and` of some tests that were compiled in this mode. Under negation De Morgan's law makes it an `or`.
    fn conjunction(self, tests: Vec<RangeTest>) -> RangeTest {
        if self.negated { RangeTest::Any(tests) } else { RangeTest::All(tests) }
    }

    fn disjunction(self, tests: Vec<RangeTest>) -> RangeTest {
        if self.negated { RangeTest::All(tests) } else { RangeTest::Any(tests) }
    }
}

struct RangeCompiler<'a> {
    term: &'a Term<PatternOp<Math>>,
    variables: &'a [Symbol],
}

impl RangeCompiler<'_> {
    fn test(&self, node: usize, mode: Mode) -> Result<RangeTest> {
        let name = self.term.op(node).to_string();
        let children = self.term.children(node);
        let parts = || children.iter().map(|&child| self.test(child, mode)).collect::<Result<Vec<_>>>();
        let number = |&child: &usize, property| {
            Ok(RangeTest::Number { operand: self.operand(child)?, property, expected: !mode.negated })
        };
        match (name.as_str(), children) {
            ("and", [_, ..]) => Ok(mode.conjunction(parts()?)),
            ("or", [_, ..]) => Ok(mode.disjunction(parts()?)),
            ("not", &[child]) => self.test(child, Mode { negated: !mode.negated, ..mode }),
            ("where-defined", &[child]) => self.test(child, Mode { needs_values: false, ..mode }),
            ("defined", &[child]) if !mode.negated => Ok(RangeTest::Defined(self.operand(child)?)),
            ("defined", [_]) => {
                Err(rule_error("`defined` cannot be negated: nothing is known to lack a value".into()))
            }
            ("number", &[child]) => {
                Ok(RangeTest::Known { operand: self.operand(child)?, expected: !mode.negated })
            }
            ("integer", [child]) => number(child, Rational::is_integer),
            ("even", [child]) => number(child, Rational::is_even),
            ("odd", [child]) => number(child, Rational::is_odd),
            ("<" | ">" | "<=" | ">=" | "==", [_, _, ..]) | ("!=", [_, _]) => {
                let tests = children.windows(2).map(|pair| self.comparison(&name, pair[0], pair[1], mode));
                Ok(mode.conjunction(tests.collect::<Result<_>>()?))
            }
            _ => Err(rule_error(format!(
                "`{}` with {} arguments is not a guard; use a comparison such as (!= ?a 0), or defined, number, \
                 integer, even, odd, where-defined, and, or, not, symbol, distinct",
                excerpt(&name),
                children.len()
            ))),
        }
    }

    fn comparison(&self, name: &str, left: usize, right: usize, mode: Mode) -> Result<RangeTest> {
        let written = Operator::from_name(name);
        let comparison = if mode.negated { written.and_then(Operator::negated_comparison) } else { written };
        let comparison = comparison.ok_or_else(|| rule_error(format!("`{name}` is not a comparison")))?;
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        Ok(RangeTest::Compare { comparison, left, right, needs_values: mode.needs_values })
    }

    fn operand(&self, node: usize) -> Result<Operand> {
        match (self.term.op(node), self.term.children(node)) {
            (PatternOp::Variable(name), _) => match self.variables.iter().position(|bound| bound == name) {
                Some(position) => Ok(Operand::Variable(position)),
                None => Err(rule_error(format!("the guard uses {name}, but the left side does not bind it"))),
            },
            (PatternOp::Op(op), []) if op.is_constant() => {
                Ok(Operand::Constant(op.clone(), Facts::of_node(op, std::iter::empty(), false, true)))
            }
            (PatternOp::Op(op), children) => {
                let children = children.iter().map(|&child| self.operand(child));
                Ok(Operand::Node(op.clone(), children.collect::<Result<_>>()?))
            }
        }
    }
}
