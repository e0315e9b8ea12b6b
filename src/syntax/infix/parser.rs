//! Reads infix by operator precedence, with stacks of its own in place of recursion.

use std::borrow::Cow;

use eqsat_engine::memory::Headroom;
use eqsat_engine::term::excerpt;
use eqsat_engine::{Atom, Result, Term, TermBuilder};

use super::lexer::{Token, Tokens};
use super::names::{Meaning, meaning, reserved};
use super::syntax::{Level, form};
use super::vocabulary::Vocabulary;
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::{Math, Numbers, variadic};

const DECIMAL_COMMA: &str = "a comma separates arguments, and a decimal is written with a point, as in 1.5";

/// Says whether the caller's rules give a meaning to a name with this many arguments.
pub(crate) type IsOwn<'a> = &'a dyn Fn(&str, usize) -> bool;

enum Name<'a> {
    Bare(Cow<'a, str>),
    /// A symbol, whatever it spells.
    Literal(Cow<'a, str>),
}

/// Something that has begun, and waits for what stands to its right.
enum Pending<'a> {
    Operator(Operator, Level),
    /// An open bracket, with the function before it if there is one.
    Bracket {
        function: Option<Name<'a>>,
        offset: usize,
        first_operand: usize,
    },
}

#[derive(Clone, Copy)]
struct Operand {
    node: usize,
    /// For a comparison outside brackets, its right side: the next comparison of a chain starts from there.
    chain_end: Option<usize>,
    /// Whether it is a number that was written with a point or an exponent.
    is_decimal: bool,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// Without this, numbers and names mean nothing, and each becomes a symbol that holds its text.
    is_own: Option<IsOwn<'a>>,
    builder: TermBuilder<Math>,
    vocabulary: Vocabulary,
    operands: Vec<Operand>,
    pending: Vec<Pending<'a>>,
    headroom: Headroom,
}

pub(super) fn parse(text: &str, numbers: Numbers, is_own: IsOwn<'_>) -> Result<(Term<Math>, Vocabulary)> {
    run(Tokens::new(text, numbers), Some(is_own))
}

/// The shape of a text, with a symbol for the very text of each number and name.
pub(super) fn parse_tokens(text: &str) -> Result<Term<Math>> {
    Ok(run(Tokens::new(text, Numbers::Real), None)?.0)
}

fn run<'a>(tokens: Tokens<'a>, is_own: Option<IsOwn<'a>>) -> Result<(Term<Math>, Vocabulary)> {
    let (builder, vocabulary, operands, pending) = Default::default();
    let headroom = Headroom::new(4 * size_of::<Pending<'_>>());
    let mut parser = Parser { tokens, is_own, builder, vocabulary, operands, pending, headroom };
    loop {
        parser.read_operand()?;
        if !parser.read_joint()? {
            return Ok((parser.builder.try_build(parser.operands[0].node)?, parser.vocabulary));
        }
    }
}

impl Parser<'_> {
    /// Reads signs and opening brackets, up to and including a leaf.
    fn read_operand(&mut self) -> Result<()> {
        loop {
            let numerals = self.vocabulary.numerals.len() + self.vocabulary.exponents.len();
            self.headroom.cover(self.pending.len() + self.operands.len() + numerals)?;
            let offset = self.tokens.offset();
            let name = match self.tokens.next()? {
                Token::Number(_) | Token::Name(_) | Token::Quoted(_) if self.is_own.is_none() => {
                    Some(Name::Literal(self.tokens.last().into()))
                }
                Token::Number(text) => return self.push_numeral(text, offset),
                Token::Name(name) => Some(Name::Bare(name)),
                Token::Quoted(name) => Some(Name::Literal(name.into())),
                Token::Open => None,
                Token::Sign(sign @ (Add | Sub | Not)) => {
                    match sign {
                        Sub => self.pending.push(Pending::Operator(Neg, Level::Sign)),
                        Not => self.pending.push(Pending::Operator(Not, Level::Denial)),
                        _ => {}
                    }
                    continue;
                }
                Token::End => {
                    return Err(self.tokens.error(offset, "expected an expression, but the text ends"));
                }
                _ => return Err(self.tokens.error(offset, "expected a number, a name or `(`")),
            };
            match name {
                Some(name) if !self.tokens.take('(') => return self.apply(name, &[], offset),
                function => self.pending.push(Pending::Bracket {
                    function,
                    offset,
                    first_operand: self.operands.len(),
                }),
            }
        }
    }

    fn push_numeral(&mut self, text: &str, offset: usize) -> Result<()> {
        let error = |message| self.tokens.error(offset, message);
        if self.tokens.numbers != Numbers::Real {
            return self.push(self.tokens.numbers.read(Atom::bare(text), 0).map_err(error)?, &[]);
        }
        let number: Rational = text.parse().map_err(|fault| error(format!("`{}` {fault}", excerpt(text))))?;
        let is_decimal = text.contains(['.', 'e', 'E']);
        self.vocabulary.has_decimals |= is_decimal;
        let known = match self.pending[..] {
            [.., Pending::Operator(Pow, _)] | [.., Pending::Operator(Pow, _), Pending::Operator(Neg, _)] => {
                &mut self.vocabulary.exponents
            }
            _ => &mut self.vocabulary.numerals,
        };
        known.entry(number.clone()).or_insert_with(|| text.into());
        self.operands.push(Operand {
            node: self.builder.push(number.into(), &[])?,
            chain_end: None,
            is_decimal,
        });
        Ok(())
    }

    /// Adds a leaf or a call, whose name stands at `offset`.
    fn apply(&mut self, name: Name<'_>, arguments: &[usize], offset: usize) -> Result<()> {
        let arity = arguments.len();
        let (name, meaning) = match &name {
            Name::Bare(name) if self.tokens.numbers == Numbers::Real => (name, meaning(name, arity)),
            Name::Bare(name) | Name::Literal(name) => (name, None),
        };
        let Some(meaning) = meaning else { return self.push(Math::Symbol((**name).into()), arguments) };
        if reserved(name, arity).is_none() && self.is_own.is_some_and(|is_own| is_own(name, arity)) {
            self.vocabulary.add_own_name(name);
            return self.push(Math::Symbol((**name).into()), arguments);
        }
        self.vocabulary.add_name(meaning, name, arity);
        let node = match meaning {
            Meaning::Defined(definition) => definition.push(&mut self.builder, arguments)?,
            Meaning::Operator(operator) => {
                variadic::push(&mut self.builder, operator, arguments).map_err(|error| {
                    let is_number = |&node: &usize| self.builder.op(node).as_number().is_some();
                    let may_be_decimal = arity > operator.arity() && arguments.iter().any(is_number);
                    let advice = if may_be_decimal { ["; ", DECIMAL_COMMA].concat() } else { String::new() };
                    self.tokens.error(offset, format!("{}{advice}", error.message()))
                })?
            }
        };
        self.operands.push(Operand { node, chain_end: None, is_decimal: false });
        Ok(())
    }

    /// Reads closing brackets, and then an operator or comma. Says whether an operand must follow.
    fn read_joint(&mut self) -> Result<bool> {
        loop {
            let offset = self.tokens.offset();
            let token = self.tokens.next()?;
            if let Token::Sign(operator) = token
                && let Some((level, _)) = form(operator).filter(|_| operator != Not)
            {
                self.vocabulary.has_double_star |= self.tokens.last() == "**";
                // A power groups to the right, and nothing binds tighter.
                if operator != Pow {
                    self.reduce_down_to(level)?;
                }
                self.pending.push(Pending::Operator(operator, level));
                return Ok(true);
            }
            self.reduce_down_to(Level::Disjunction)?;
            match (token, self.pending.last()) {
                (Token::Close, _) => self.close(offset)?,
                (Token::Comma, Some(Pending::Bracket { function: Some(_), .. })) => return Ok(true),
                (Token::Comma, _) => return Err(self.tokens.error(offset, DECIMAL_COMMA)),
                (Token::End, Some(&Pending::Bracket { offset, .. })) => {
                    return Err(self.tokens.error(offset, "this bracket is never closed"));
                }
                (Token::End, _) => return Ok(false),
                _ => return Err(self.tokens.error(offset, "expected an operator; a product is written 2*x")),
            }
        }
    }

    fn close(&mut self, closing: usize) -> Result<()> {
        let Some(Pending::Bracket { function, offset, first_operand }) = self.pending.pop() else {
            return Err(self.tokens.error(closing, "this bracket closes nothing"));
        };
        let Some(function) = function else {
            self.operands[first_operand].chain_end = None;
            return Ok(());
        };
        let arguments: Vec<usize> =
            self.operands.drain(first_operand..).map(|operand| operand.node).collect();
        self.apply(function, &arguments, offset)
    }

    /// Applies the waiting operators that bind at least as tightly as `level`.
    fn reduce_down_to(&mut self, level: Level) -> Result<()> {
        while let Some(&Pending::Operator(operator, own)) = self.pending.last()
            && own >= level
        {
            self.pending.pop();
            // Every waiting operator has had its operands read.
            let first = self.operands.len() - operator.arity();
            let (left, right) = (self.operands[first], self.operands[self.operands.len() - 1]);
            self.operands.truncate(first);
            if let Some(literal) = self.literal(operator, left, right) {
                let literal = self.tokens.numbers.convert(&literal.into(), 0)?;
                self.operands.push(Operand { node: self.builder.push(literal, &[])?, ..right });
            } else if own == Level::Comparison {
                self.compare(operator, left, right.node)?;
            } else {
                self.push(operator.into(), &[left.node, right.node][..operator.arity()])?;
            }
        }
        Ok(())
    }

    /// `-3` and `1/2` are numbers, as they are in an s-expression, but the latter only over the reals.
    fn literal(&mut self, operator: Operator, left: Operand, right: Operand) -> Option<Rational> {
        let is_decimal = left.is_decimal || right.is_decimal;
        let (left, right) =
            (self.builder.op(left.node).as_number()?, self.builder.op(right.node).as_number()?);
        match operator {
            Neg => {
                self.vocabulary.is_reduced |= !right.is_positive();
                Some(-right)
            }
            Div if self.tokens.numbers == Numbers::Real
                && !is_decimal
                && left.is_integer()
                && right.is_integer() =>
            {
                let quotient = left.checked_div(right)?;
                if quotient.is_integer() || quotient.to_big().1 != right.to_big().0 {
                    self.vocabulary.is_reduced = true;
                } else {
                    self.vocabulary.numerals.entry(quotient.abs()).or_insert_with_key(Rational::to_string);
                }
                Some(quotient)
            }
            _ => None,
        }
    }

    /// `a < b <= c` means `a < b and b <= c`.
    fn compare(&mut self, comparison: Operator, left: Operand, right: usize) -> Result<()> {
        let mut node = self.builder.push(comparison.into(), &[left.chain_end.unwrap_or(left.node), right])?;
        if left.chain_end.is_some() {
            node = self.builder.push(And.into(), &[left.node, node])?;
        }
        self.operands.push(Operand { node, chain_end: Some(right), is_decimal: false });
        Ok(())
    }

    fn push(&mut self, op: Math, children: &[usize]) -> Result<()> {
        let op = self.tokens.numbers.convert(&op, children.len())?;
        self.operands.push(Operand {
            node: self.builder.push(op, children)?,
            chain_end: None,
            is_decimal: false,
        });
        Ok(())
    }
}
