//! Turns the syntax of an expression into one that can be evaluated, and finds its mistakes.

mod repeats;

use std::ops::RangeInclusive;

use eqsat_engine::dialect::{Role, Variables};
use eqsat_engine::term::{Lexer, excerpt};
use eqsat_engine::{Error, Result, Symbol};

use super::declared::Join;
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
    pub variables: &'a Variables,
    /// The variables of the `where` clauses so far, and then those of the enclosing filters.
    pub computed: Vec<(Symbol, Type)>,
    /// Only in a guard does `(distinct ?a ?b)` ask whether two classes differ. They may yet be merged, so anywhere
    /// else the answer could become a false constant, and `distinct` compares values.
    pub is_guard: bool,
    /// Whether a negative numeral in the current part is an integer, and so [does not wrap](super::signed).
    pub keeps_signs: bool,
    /// Whether numerals may be fractions, and `/` divides exactly, whatever the numbers of the terms.
    pub allows_fractions: bool,
    /// Whether a variable stands for its class's symbol too, where a symbol will do.
    pub sees_names: bool,
    /// Under dots, the runs that the innermost repeat has met so far.
    repeated: Option<Vec<usize>>,
    /// The runs whose members the enclosing filters test.
    filtered: Vec<usize>,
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
    pub fn new(theory: &'a Theory, variables: &'a Variables) -> Self {
        Self {
            theory,
            variables,
            computed: Vec::new(),
            is_guard: false,
            keeps_signs: false,
            allows_fractions: false,
            sees_names: false,
            repeated: None,
            filtered: Vec::new(),
            reads: Reads::default(),
            warning: None,
        }
    }

    /// Reads a guard or the value of a `where` clause, which is compiled next. Facts may be fractions, so one that reads
    /// a fact may have them.
    pub fn read_clause<'s>(&mut self, start: &Lexer<'s>) -> Result<Syntax<'s>> {
        let mut syntax = Syntax::read(&mut start.clone())?;
        if !self.variables.are_plain() {
            syntax.attach_dots()?;
        }
        self.allows_fractions =
            syntax.find(&|part| part.is_call && self.theory.fact_number(&part.name).is_some()).is_some();
        Ok(syntax)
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
        let compiled = if syntax.is_call { self.call(syntax, wanted) } else { self.atom(syntax, wanted) };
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
        let compile =
            |operand| if wanted == Type::SET { self.set(operand) } else { self.compile(operand, wanted) };
        operands.iter().map(compile).collect()
    }

    /// The slot of a variable that stands for one class or operator here, if `syntax` is one. That of a run stands for one
    /// of its members under dots, and in the test of its filter.
    pub fn position(&self, syntax: &Syntax<'_>) -> Option<usize> {
        let slot = self.variables.slot(syntax.variable()?)?;
        match self.variables.role(slot) {
            Role::Class | Role::Operator => Some(slot),
            _ => self.run(syntax).filter(|slot| self.repeated.is_some() || self.filtered.contains(slot)),
        }
    }

    /// As [`position`](Self::position), for a variable that the expression reads.
    fn use_variable(&mut self, syntax: &Syntax<'_>) -> Option<usize> {
        let slot = self.position(syntax)?;
        self.reads.computed |= self.variables.role(slot) == Role::ComputedRun;
        if let Some(runs) = &mut self.repeated
            && self.variables.role(slot).is_run()
            && !self.filtered.contains(&slot)
            && !runs.contains(&slot)
        {
            runs.push(slot);
        }
        Some(slot)
    }

    /// Notes that an expression which is compiled elsewhere reads its variables.
    pub fn use_variables(&mut self, syntax: &Syntax<'_>) {
        self.use_variable(syntax);
        syntax.arguments.iter().for_each(|argument| self.use_variables(argument));
    }

    /// The variable of the left side that `call` asks about.
    pub fn class(&mut self, call: &Syntax<'_>) -> Result<usize> {
        let argument = &arguments(call, 1..=1)?[0];
        self.reads.classes = true;
        if let Some(slot) =
            self.use_variable(argument).filter(|&slot| self.variables.role(slot) != Role::Operator)
        {
            return Ok(slot);
        }
        if argument.variable().is_some() {
            self.atom(argument, Type::CONSTANT)?;
        }
        Err(argument.error(format!(
            "`{}` needs a variable of the left side, not {}",
            excerpt(&call.name),
            if self.position(argument).is_some() { "one for an operator".into() } else { argument.brief() }
        )))
    }

    fn variable(&mut self, syntax: &Syntax<'_>, wanted: Type) -> Result<(Expr, Type)> {
        if let Some(slot) = self.use_variable(syntax) {
            let is_operator = self.variables.role(slot) == Role::Operator;
            if is_operator || (self.sees_names && wanted.overlaps(Type::SYMBOL)) {
                self.reads.classes = true;
                return Ok((Expr::Leaf(slot), if is_operator { Type::SYMBOL } else { Type::LEAF }));
            }
            self.reads.constants.push(slot);
            return Ok((Expr::Constant(slot), Type::CONSTANT));
        }
        match self.run(syntax) {
            Some(slot) if wanted.overlaps(Type::LIST) => return Ok((self.whole_run(slot), Type::LIST)),
            Some(_) => {
                let name = excerpt(&syntax.name);
                return Err(
                    syntax.error(format!("{name} is a run, so the operand that has it needs `...` after it"))
                );
            }
            None => {}
        }
        self.reads.computed = true;
        let position = self.computed.iter().rposition(|(bound, _)| bound.as_str() == syntax.name);
        let position = position.ok_or_else(|| unbound(syntax))?;
        Ok((Expr::Computed(position), self.computed[position].1))
    }

    fn atom(&mut self, syntax: &Syntax<'_>, wanted: Type) -> Result<(Expr, Type)> {
        if syntax.variable().is_some() {
            return self.variable(syntax, wanted);
        }
        if let Some(name) = syntax.quoted_name() {
            return Ok((Expr::Literal(Value::Symbol(Symbol::new(name))), Type::SYMBOL));
        }
        match self.literal(syntax)? {
            Some(value @ Value::Truth(_)) => Ok((Expr::Literal(value), Type::TRUTH)),
            Some(value) => Ok((Expr::Literal(value), Type::NUMBER)),
            None => {
                let message = self.theory.numbers.foreign_numeral(&syntax.name).unwrap_or_else(|| {
                    format!(
                        "{} has no value; expected a number, true, false, a variable such as ?a, a name such as 'a, or a call",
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
        if self.allows_fractions && !number.is_integer() {
            return Ok(Some(Value::Number(number)));
        }
        let refusal =
            || syntax.error(format!("{} is not an integer, as `numbers {numbers}` requires", syntax.brief()));
        let admitted = numbers.admit(&number).ok_or_else(refusal)?;
        // Only negative numerals wrap. Under `bits 8`, the bound in (< (+ ?a ?b) 256) must stay 256 to be of use.
        Ok(Some(Value::Number(if number.is_negative() && !self.keeps_signs { admitted } else { number })))
    }

    /// A member of a set, which may be a name too.
    fn member(&mut self, syntax: &Syntax<'_>) -> Result<Expr> {
        if let Some(variable) = self.use_variable(syntax) {
            self.reads.classes = true;
            Ok(Expr::Leaf(variable))
        } else if syntax.quoted_name().is_some()
            && (self.theory.quotes_members || !self.variables.are_plain())
        {
            self.compile(syntax, Type::LEAF)
        } else if !syntax.is_call && syntax.variable().is_none() && self.literal(syntax)?.is_none() {
            if let Some(name) = syntax.quoted_name().map(excerpt) {
                self.warning.get_or_insert(format!(
                    "in this set, '{name} is a symbol with an apostrophe; write {name} for the name"
                ));
            }
            Ok(Expr::Literal(Value::Symbol(Symbol::new(&syntax.name))))
        } else {
            self.compile(syntax, Type::LEAF)
        }
    }

    /// A set of literals is built here, once, and not for each match.
    fn set_of_members(&mut self, call: &Syntax<'_>) -> Result<Expr> {
        let members: Box<[Expr]> =
            call.arguments.iter().map(|member| self.member(member)).collect::<Result<_>>()?;
        let literal = |member: &Expr| match member {
            Expr::Literal(value) if value.members().is_none() => Some(value.clone()),
            _ => None,
        };
        let set = members.iter().map(literal).collect::<Option<_>>().and_then(Value::set);
        Ok(set.map_or(Expr::Set(members), Expr::Literal))
    }

    /// A fact hides a primitive of its name only where it could be meant: over one variable of the left side.
    pub fn asks_for_a_fact(&self, call: &Syntax<'_>) -> bool {
        matches!(&call.arguments[..], [only] if !only.is_repeated && self.position(only).is_some())
            && self.theory.fact_number(&call.name).is_some()
    }

    fn primitive_named(&self, name: &str, arguments: usize) -> Option<Primitive> {
        let named = Primitive::named(name, arguments, self.theory.numbers);
        named.or((name == "/" && self.allows_fractions).then_some(Primitive::DIVIDE))
    }

    fn call(&mut self, call: &Syntax<'_>, wanted: Type) -> Result<(Expr, Type)> {
        let fact = self.theory.fact_number(&call.name);
        let built_in = if self.asks_for_a_fact(call) { None } else { self.built_in(call, wanted)? };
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
        if let Some(compiled) = self.list_form(call)? {
            return Ok(Some(compiled));
        }
        if call.arguments.iter().any(|argument| argument.is_repeated) {
            return self.spread(call).map(Some);
        }
        if let Some(primitive) = self.primitive_named(&call.name, call.arguments.len()) {
            return self.primitive(call, primitive).map(Some);
        }
        let only = || arguments(call, 1..=1).map(|all| &all[0]);
        Ok(Some(match &*call.name {
            "if" | "ite" => {
                let parts = arguments(call, 2..=3)?;
                let test = self.compile(&parts[0], Type::TRUTH)?;
                let (yes, yes_type) = self.typed(&parts[1], wanted)?;
                let no = parts.get(2).map(|no| self.typed(no, wanted)).transpose()?;
                let (no, no_type) = no.unwrap_or((Expr::NoValue, yes_type));
                (Expr::If([test, yes, no].into()), yes_type | no_type)
            }
            "set" => (self.set_of_members(call)?, Type::SET),
            "size" => (Expr::Size(Box::new(self.set(only()?)?)), Type::NUMBER),
            "fresh" => (Expr::Fresh(Box::new(self.set(only()?)?)), Type::SYMBOL),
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
        let mut rest = self.each(operands, operand)?.into_vec();
        let (first, rest) = (Box::new(rest.remove(0)), rest.into_boxed_slice());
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
                arguments(call, SEVERAL)?.iter().for_each(|argument| _ = self.use_variable(argument));
                Expr::DistinctClasses(variables)
            }
            ("=" | "==" | "!=" | "distinct", _) => {
                let operands = arguments(call, SEVERAL)?;
                let outer = self.sees_names;
                self.sees_names |= self.compares_names(call);
                let (first, kind) = self.typed(&operands[0], Type::ANY)?;
                let rest = operands[1..].iter().map(|operand| self.compile(operand, kind));
                let operands = [Ok(first)].into_iter().chain(rest).collect::<Result<_>>()?;
                self.sees_names = outer;
                match (&*call.name, call.arguments.len()) {
                    ("=" | "==", _) => Expr::Equal(operands),
                    (_, 2) => not(Expr::Equal(operands)),
                    _ => Expr::Distinct(operands),
                }
            }
            ("member", _) => {
                let parts = arguments(call, 2..=2)?;
                match self.class_in_run(&parts[0], &parts[1]) {
                    Some(test) => test,
                    None => Expr::Member([self.member(&parts[0])?, self.collection(&parts[1])?.0].into()),
                }
            }
            ("subset", _) => {
                let sets = arguments(call, 2..=2)?;
                Expr::Subset([self.set(&sets[0])?, self.set(&sets[1])?].into())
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

    /// Whether this is an equation with a side that may be a name. A variable beside it then stands for its symbol too.
    pub fn compares_names(&self, call: &Syntax<'_>) -> bool {
        let may_be_name = |side: &Syntax<'_>| match side.variable() {
            Some(name) => {
                let computed = self.computed.iter().rfind(|(bound, _)| bound.as_str() == name);
                computed.is_some_and(|&(_, kind)| kind == Type::SYMBOL || kind == Type::ANY)
                    || self.position(side).is_some_and(|slot| self.variables.role(slot) == Role::Operator)
            }
            None if side.is_call => {
                let fact = self.theory.fact_number(&side.name);
                fact.map_or(side.name == "nth", |fact| self.theory.facts[fact].join == Join::Equal)
            }
            None => side.quoted_name().is_some(),
        };
        matches!(&*call.name, "=" | "==" | "!=" | "distinct") && call.arguments.iter().any(may_be_name)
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
    let advice = if variable.name.ends_with("...") {
        "; dots make a run only under an operator that is declared `variadic`"
    } else {
        ""
    };
    variable.error(format!("the left side does not bind {}{advice}", excerpt(&variable.name)))
}

/// The arguments of a call, if they are as many as it takes.
pub(super) fn arguments<'s, 'a>(
    call: &'s Syntax<'a>,
    count: RangeInclusive<usize>,
) -> Result<&'s [Syntax<'a>]> {
    let (least, found) = (*count.start(), call.arguments.len());
    if let Some(repeated) = call.arguments.iter().find(|argument| argument.is_repeated) {
        let name = excerpt(&call.name);
        return Err(
            repeated.error(format!("`{name}` does not take any number of arguments, so none may have dots"))
        );
    }
    if count.contains(&found) {
        return Ok(&call.arguments);
    }
    let wanted = match *count.end() {
        usize::MAX => format!("{least} or more arguments"),
        most if most > least => format!("{least} or {most} arguments"),
        1 => "1 argument".into(),
        _ => format!("{least} arguments"),
    };
    Err(call.error(format!("`{}` takes {wanted}, not {found}", excerpt(&call.name))))
}
