//! Turns the syntax of an expression into one that can be evaluated, and finds its mistakes.

use std::ops::RangeInclusive;

use eqsat_engine::term::excerpt;
use eqsat_engine::{Error, Result, Symbol};

use super::expression::Expr;
use super::numbers::read_prefixed;
use super::primitives::Primitive;
use super::small::{Arithmetic, Order};
use super::syntax::Syntax;
use super::types::Type;
use crate::numbers::Rational;
use crate::theory::{Numbers, Theory, Value};

/// Compiles the expressions of one declaration or rule.
pub(super) struct Compiler<'a> {
    pub theory: &'a Theory,
    /// The variables of the left side, by position.
    pub variables: &'a [Symbol],
    /// The variables of the `where` clauses so far.
    pub computed: Vec<(Symbol, Type)>,
    /// Only in a guard does `(distinct ?a ?b)` ask whether two classes differ. They may yet be merged, so anywhere
    /// else the answer could become a false constant, and `distinct` compares values.
    pub is_guard: bool,
    /// Whether a negative numeral in the current part is an integer, and so [does not wrap](super::signed).
    pub keeps_signs: bool,
    pub reads: Reads,
    /// The first [pitfall](Self::pitfall) so far.
    pub warning: Option<String>,
}

/// What the expressions so far depend on.
#[derive(Clone, Debug, Default)]
pub(super) struct Reads {
    /// The variables whose constants they use.
    pub constants: Vec<usize>,
    /// Whether they use the variable of a `where` clause.
    pub computed: bool,
    /// Whether they ask a class for more than its constant, so that a term alone cannot replay them.
    pub classes: bool,
}

/// Two or more arguments.
const SEVERAL: RangeInclusive<usize> = 2..=usize::MAX;

impl<'a> Compiler<'a> {
    pub fn new(theory: &'a Theory, variables: &'a [Symbol]) -> Self {
        Self {
            theory,
            variables,
            computed: Vec::new(),
            is_guard: false,
            keeps_signs: false,
            reads: Reads::default(),
            warning: None,
        }
    }

    /// Compiles an expression and gives its type. Fails if it can never be of a wanted type.
    pub fn typed(&mut self, syntax: &Syntax<'_>, wanted: Type) -> Result<(Expr, Type)> {
        let outer_keeps_signs = self.keeps_signs;
        if syntax.is_call {
            // The operands of a test have nothing to do with the numbers around it.
            let inherits = outer_keeps_signs && wanted != Type::TRUTH;
            self.keeps_signs = Primitive::bit_vector(&syntax.name).is_none()
                && (inherits || syntax.arguments.iter().any(|argument| self.theory.is_signed(argument)));
        }
        if self.warning.is_none() {
            self.warning = self.pitfall(syntax, wanted);
        }
        let compiled = if syntax.is_call { self.call(syntax, wanted) } else { self.atom(syntax) };
        self.keeps_signs = outer_keeps_signs;
        let (expr, found) = compiled?;
        if !found.overlaps(wanted) {
            return Err(syntax.error(format!(
                "{} is {}, but {} is needed here",
                syntax.brief(),
                found.name(),
                wanted.name()
            )));
        }
        Ok((expr, found))
    }

    /// As [`typed`](Self::typed), without the type.
    pub fn compile(&mut self, syntax: &Syntax<'_>, wanted: Type) -> Result<Expr> {
        Ok(self.typed(syntax, wanted)?.0)
    }

    fn boxed(&mut self, syntax: &Syntax<'_>, wanted: Type) -> Result<Box<Expr>> {
        self.compile(syntax, wanted).map(Box::new)
    }

    fn pair(&mut self, a: &Syntax<'_>, b: &Syntax<'_>, wanted: Type) -> Result<Box<[Expr; 2]>> {
        Ok([self.compile(a, wanted)?, self.compile(b, wanted)?].into())
    }

    fn each(&mut self, operands: &[Syntax<'_>], wanted: Type) -> Result<Box<[Expr]>> {
        operands.iter().map(|operand| self.compile(operand, wanted)).collect()
    }

    /// The position of a variable of the left side, if `syntax` is one.
    pub fn position(&self, syntax: &Syntax<'_>) -> Option<usize> {
        syntax.variable().and_then(|name| self.variables.iter().position(|bound| bound.as_str() == name))
    }

    /// The variable of the left side that `call` asks about.
    fn class(&mut self, call: &Syntax<'_>) -> Result<usize> {
        let argument = &arguments(call, 1..=1)?[0];
        self.reads.classes = true;
        match self.position(argument) {
            Some(position) => Ok(position),
            None if argument.variable().is_some() && self.atom(argument).is_err() => Err(unbound(argument)),
            None => Err(argument.error(format!(
                "`{}` needs a variable of the left side, not {}",
                excerpt(&call.name),
                argument.brief()
            ))),
        }
    }

    fn atom(&mut self, syntax: &Syntax<'_>) -> Result<(Expr, Type)> {
        if let Some(variable) = self.position(syntax) {
            self.reads.constants.push(variable);
            return Ok((Expr::Constant(variable), Type::CONSTANT));
        }
        if let Some(name) = syntax.variable() {
            self.reads.computed = true;
            let position = self.computed.iter().position(|(bound, _)| bound.as_str() == name);
            let position = position.ok_or_else(|| unbound(syntax))?;
            let (_, kind) = self.computed[position];
            return Ok((Expr::Computed(position), kind));
        }
        match self.literal(syntax)? {
            Some(value @ Value::Truth(_)) => Ok((Expr::Literal(value), Type::TRUTH)),
            Some(value) => Ok((Expr::Literal(value), Type::NUMBER)),
            None => {
                let message = self.theory.numbers.foreign_numeral(&syntax.name).unwrap_or_else(|| {
                    format!(
                        "{} has no value; expected a number, true, false, a variable such as ?a, or a call",
                        syntax.brief()
                    )
                });
                Err(syntax.error(message))
            }
        }
    }

    /// The number or truth that an atom spells.
    fn literal(&self, syntax: &Syntax<'_>) -> Result<Option<Value>> {
        let (text, numbers) = (&*syntax.name, self.theory.numbers);
        if !syntax.is_numeral() {
            let is_truth = !syntax.is_quoted && matches!(text, "true" | "false" | "TRUE" | "FALSE");
            return Ok(is_truth.then(|| Value::Truth(text.eq_ignore_ascii_case("true"))));
        }
        let number = match (text.parse::<Rational>(), numbers) {
            (Ok(number), _) => number,
            (Err(_), Numbers::Bits(_)) => read_prefixed(text).map_err(|message| syntax.error(message))?,
            (Err(fault), _) => return Err(syntax.error(format!("{} {fault}", syntax.brief()))),
        };
        let refusal =
            || syntax.error(format!("{} is not an integer, as `numbers {numbers}` requires", syntax.brief()));
        let admitted = numbers.admit(&number).ok_or_else(refusal)?;
        // Only negative numerals wrap. Under `bits 8`, the bound in (< (+ ?a ?b) 256) must stay 256 to be of use.
        Ok(Some(Value::Number(if number.is_negative() && !self.keeps_signs { admitted } else { number })))
    }

    /// A member of a set, which may be a name too.
    fn member(&mut self, syntax: &Syntax<'_>) -> Result<Expr> {
        if let Some(variable) = self.position(syntax) {
            self.reads.classes = true;
            Ok(Expr::Leaf(variable))
        } else if !syntax.is_call && syntax.variable().is_none() && self.literal(syntax)?.is_none() {
            Ok(Expr::Literal(Value::Symbol(Symbol::new(&syntax.name))))
        } else {
            self.compile(syntax, Type::LEAF)
        }
    }

    fn call(&mut self, call: &Syntax<'_>, wanted: Type) -> Result<(Expr, Type)> {
        // A fact hides a primitive of its name only where it could be meant: over one variable of the left side.
        let asks_a_class = matches!(&call.arguments[..], [only] if self.position(only).is_some());
        let fact = self.theory.fact_number(&call.name);
        let built_in = if fact.is_some() && asks_a_class { None } else { self.built_in(call, wanted)? };
        match (built_in, fact) {
            (Some(compiled), _) => Ok(compiled),
            (None, Some(fact)) => Ok((
                Expr::Fact { fact, variable: self.class(call)? },
                self.theory.facts[fact].join.value_type(),
            )),
            (None, None) => Err(self.unknown(call)),
        }
    }

    /// Compiles a call of anything but a fact, or gives `None` if the name is unknown.
    fn built_in(&mut self, call: &Syntax<'_>, wanted: Type) -> Result<Option<(Expr, Type)>> {
        if let Some(primitive) = Primitive::named(&call.name, call.arguments.len(), self.theory.numbers) {
            return self.primitive(call, primitive).map(Some);
        }
        let only = || arguments(call, 1..=1).map(|all| &all[0]);
        Ok(Some(match &*call.name {
            "if" | "ite" => {
                let parts = arguments(call, 3..=3)?;
                let test = self.compile(&parts[0], Type::TRUTH)?;
                let (yes, yes_type) = self.typed(&parts[1], wanted)?;
                let (no, no_type) = self.typed(&parts[2], wanted)?;
                (Expr::If([test, yes, no].into()), yes_type | no_type)
            }
            "set" if call.arguments.is_empty() => (Expr::Literal(Value::Set([].into())), Type::SET),
            "set" => (
                Expr::Set(call.arguments.iter().map(|member| self.member(member)).collect::<Result<_>>()?),
                Type::SET,
            ),
            "size" => (Expr::Size(self.boxed(only()?, Type::SET)?), Type::NUMBER),
            "fresh" => (Expr::Fresh(self.boxed(only()?, Type::SET)?), Type::SYMBOL),
            _ => return Ok(self.test(call)?.map(|test| (test, Type::TRUTH))),
        }))
    }

    fn primitive(&mut self, call: &Syntax<'_>, primitive: Primitive) -> Result<(Expr, Type)> {
        let (count, operand) = match primitive {
            Primitive::Unary(_) | Primitive::Property(_) => (1..=1, Type::NUMBER),
            Primitive::Binary(_) => (2..=2, Type::NUMBER),
            Primitive::Associative(_) | Primitive::Comparison(_) => (SEVERAL, Type::NUMBER),
            Primitive::Combination(_) => (SEVERAL, Type::SET),
            Primitive::Real(operator) => (operator.arity()..=operator.arity(), Type::NUMBER),
        };
        let operands = arguments(call, count)?;
        // These forms have a quick path on machine integers.
        if let [a, b] = operands {
            if let Primitive::Associative(function) = primitive
                && let Some(arithmetic) = Arithmetic::named(&call.name)
            {
                return Ok((Expr::Arithmetic(arithmetic, function, self.pair(a, b, operand)?), Type::NUMBER));
            }
            if let Some(order) = Order::named(&call.name) {
                return Ok((Expr::Order(order, self.pair(a, b, operand)?), Type::TRUTH));
            }
        }
        let (first, rest) = (self.boxed(&operands[0], operand)?, self.each(&operands[1..], operand)?);
        Ok(match primitive {
            Primitive::Unary(function) => (Expr::Unary(function, first), Type::NUMBER),
            Primitive::Binary(function) | Primitive::Associative(function) => {
                (Expr::Binary(function, first, rest), Type::NUMBER)
            }
            Primitive::Comparison(holds) => (Expr::Compare(holds, first, rest), Type::TRUTH),
            Primitive::Property(holds) => (Expr::Property(holds, first), Type::TRUTH),
            Primitive::Combination(combine) => (Expr::Combine(combine, first, rest), Type::SET),
            Primitive::Real(operator) => {
                (Expr::Real(operator, [*first].into_iter().chain(rest).collect()), Type::NUMBER)
            }
        })
    }

    /// The tests that are not primitives.
    fn test(&mut self, call: &Syntax<'_>) -> Result<Option<Expr>> {
        let only = || arguments(call, 1..=1).map(|all| &all[0]);
        let not = |test| Expr::Not(Box::new(test));
        // The positions of the arguments, if all are variables of the left side.
        let classes: Option<Box<[usize]>> =
            call.arguments.iter().map(|argument| self.position(argument)).collect();
        Ok(Some(match (&*call.name, classes) {
            ("not", _) => not(self.compile(only()?, Type::TRUTH)?),
            ("and", _) => Expr::And(self.each(arguments(call, 1..=usize::MAX)?, Type::TRUTH)?),
            ("or", _) => Expr::Or(self.each(arguments(call, 1..=usize::MAX)?, Type::TRUTH)?),
            ("xor", _) => not(Expr::Equal(self.each(arguments(call, 2..=2)?, Type::TRUTH)?)),
            ("=>", _) => {
                let parts = arguments(call, 2..=2)?;
                let premise = self.compile(&parts[0], Type::TRUTH)?;
                let conclusion = self.compile(&parts[1], Type::TRUTH)?;
                Expr::Or([not(premise), conclusion].into())
            }
            ("where-defined", _) => self.compile(only()?, Type::TRUTH)?,
            ("distinct", Some(variables)) if self.is_guard => {
                arguments(call, SEVERAL)?;
                Expr::DistinctClasses(variables)
            }
            ("=" | "==" | "!=" | "distinct", _) => {
                let operands = arguments(call, SEVERAL)?;
                let (first, kind) = self.typed(&operands[0], Type::ANY)?;
                let operands = [first].into_iter().chain(self.each(&operands[1..], kind)?).collect();
                match (&*call.name, call.arguments.len()) {
                    ("=" | "==", _) => Expr::Equal(operands),
                    (_, 2) => not(Expr::Equal(operands)),
                    _ => Expr::Distinct(operands),
                }
            }
            ("member", _) => {
                let parts = arguments(call, 2..=2)?;
                Expr::Member([self.member(&parts[0])?, self.compile(&parts[1], Type::SET)?].into())
            }
            ("subset", _) => {
                let sets = arguments(call, 2..=2)?;
                Expr::Subset(self.pair(&sets[0], &sets[1], Type::SET)?)
            }
            ("symbol", _) => Expr::IsSymbol(self.class(call)?),
            ("defined", Some(_)) => Expr::IsDefined(self.class(call)?),
            ("defined" | "number", _) => {
                self.reads.classes = true;
                let operand = self.boxed(only()?, Type::ANY)?;
                if call.name == "number" { Expr::IsNumber(operand) } else { Expr::HasValue(operand) }
            }
            _ => return Ok(None),
        }))
    }

    /// The error for a call of a name that means nothing here, with advice on what may have been meant.
    pub fn unknown(&self, call: &Syntax<'_>) -> Error {
        let (name, numbers) = (excerpt(&call.name), self.theory.numbers);
        let advice = match &*name {
            "/" | "%" => {
                "; div and mod leave a remainder that is not negative, and quot and rem truncate".into()
            }
            _ if Primitive::bit_vector(&name).is_some() => "; it needs `numbers bits N`".into(),
            _ if call.arguments.len() == 1 => format!("; a fact is declared as in `fact {name} by max`"),
            _ => String::new(),
        };
        call.error(format!("`{name}` is neither a fact nor a primitive of `numbers {numbers}`{advice}"))
    }
}

fn unbound(variable: &Syntax<'_>) -> Error {
    variable.error(format!("the left side does not bind {}", excerpt(&variable.name)))
}

/// The arguments of a call, if they are as many as it takes.
fn arguments<'s, 'a>(call: &'s Syntax<'a>, count: RangeInclusive<usize>) -> Result<&'s [Syntax<'a>]> {
    let (least, found) = (*count.start(), call.arguments.len());
    if count.contains(&found) {
        return Ok(&call.arguments);
    }
    let noun = if *count.end() > least {
        "or more arguments"
    } else if least == 1 {
        "argument"
    } else {
        "arguments"
    };
    Err(call.error(format!("`{}` takes {least} {noun}, not {found}", excerpt(&call.name))))
}
