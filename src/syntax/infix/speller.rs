//! Chooses the text of each number and name of a term, for the printer.

use eqsat_engine::{Language, Result, Term, TermBuilder};

use super::Spelling;
use super::lexer::is_one_name;
use super::names::{Definition, Meaning, is_in_every_module, meaning};
use super::syntax::form;
use super::vocabulary::Vocabulary;
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::Math;

pub(super) struct Speller<'a> {
    pub spelling: &'a Spelling,
    pub vocabulary: &'a Vocabulary,
    /// The prefix of the text's functions, such as `np.`.
    pub module: Option<&'a str>,
    /// Functions such as `cot` that the text used, by their names.
    pub definitions: &'a [(Definition, &'a str)],
}

impl Speller<'_> {
    /// The term as the printer takes it: each leaf and function is a symbol that holds its text.
    pub fn tokens(&self, term: &Term<Math>) -> Result<Term<Math>> {
        let mut builder = TermBuilder::new();
        let number_at = |node: usize| term.op(node).as_number();
        let mut built: Vec<usize> = Vec::new();
        built.try_reserve_exact(term.node_count())?;
        for (op, children) in term.nodes() {
            let mut operands: Vec<usize> = children.iter().map(|&child| built[child]).collect();
            if let (Math::Operator(Pow), &[_, exponent]) = (op, children)
                && let Some(exponent) = number_at(exponent)
            {
                operands[1] = self.push_number(&mut builder, exponent, true)?;
            }
            // A fraction over something else is written with one sign: `1/(3*x)`, not `1/3/x`.
            if let (Math::Operator(Div), &[dividend, divisor]) = (op, children)
                && self.spelling.has_real_quotients
                && number_at(dividend).is_some()
                && let &[above, below] = builder.children(built[dividend])
            {
                operands = vec![above, builder.push(Mul.into(), &[below, built[divisor]])?];
            }
            built.push(match op {
                Math::Number(number) => self.push_number(&mut builder, number, false)?,
                Math::Operator(operator) if form(*operator).is_some() => {
                    builder.push(op.clone(), &operands)?
                }
                Math::Operator(operator) => builder.push(token(&self.operator(*operator)), &operands)?,
                Math::Symbol(name) => builder
                    .push(token(&self.symbol(name.as_str(), children.len(), op.prints_bare())), &operands)?,
            });
        }
        builder.try_build(built[term.root()])
    }

    fn push_number(
        &self,
        builder: &mut TermBuilder<Math>,
        number: &Rational,
        is_exponent: bool,
    ) -> Result<usize> {
        let text = self.numeral(&number.abs(), is_exponent);
        let (above, below) =
            text.split_once('/').map_or((&*text, None), |(above, below)| (above, Some(below)));
        let mut node = builder.push(token(above), &[])?;
        if number.is_negative() {
            node = builder.push(Neg.into(), &[node])?;
        }
        let Some(below) = below else { return Ok(node) };
        let below = builder.push(token(below), &[])?;
        builder.push(Div.into(), &[node, below])
    }

    /// A number as the text wrote it, unless the caller chose another style or the text lacks it.
    fn numeral(&self, magnitude: &Rational, is_exponent: bool) -> String {
        let Vocabulary { numerals, exponents, .. } = self.vocabulary;
        let written = match exponents.get(magnitude) {
            Some(text) if is_exponent => Some(text),
            _ if is_exponent && magnitude.is_integer() => None,
            _ => numerals.get(magnitude),
        };
        let decimal = || magnitude.to_decimal().filter(|_| self.spelling.has_decimals());
        let written = match self.spelling.decimals {
            None => written,
            Some(true) => written.filter(|text| !text.contains('/')),
            Some(false) => None,
        };
        written.cloned().or_else(decimal).unwrap_or_else(|| magnitude.to_string())
    }

    fn operator(&self, operator: Operator) -> String {
        match (self.written(operator).cloned().or_else(|| self.like_opposite(operator)), self.module) {
            (Some(name), _) => name,
            (_, Some(module)) if is_in_every_module(operator) => {
                [module, &operator.name().to_lowercase()].concat()
            }
            _ => operator.name().into(),
        }
    }

    /// The text's name for an operator.
    fn written(&self, operator: Operator) -> Option<&String> {
        let written = self.vocabulary.names.iter().find(|(meaning, _, arity)| {
            *meaning == Meaning::Operator(operator) && *arity >= operator.arity()
        });
        written.map(|(_, name, _)| name)
    }

    /// `min` for a text that has only `max`, and the like.
    fn like_opposite(&self, extreme: Operator) -> Option<String> {
        let (opposite, from, to) = match extreme {
            Fmin => (Fmax, "ax", "in"),
            Fmax => (Fmin, "in", "ax"),
            _ => return None,
        };
        let (start, end) = self.written(opposite)?.rsplit_once(from)?;
        Some([start, to, end].concat()).filter(|name| !self.vocabulary.own_names.contains(name))
    }

    /// A symbol's name, between backquotes if it would otherwise read as something else.
    fn symbol(&self, name: &str, arity: usize, prints_bare: bool) -> String {
        let is_meant = prints_bare
            || self.definitions.iter().any(|&(_, defined)| defined == name)
            || self.vocabulary.own_names.iter().any(|own| own == name);
        // Where numerals are symbols, `2.0` is one.
        let is_numeral = name.starts_with(|first: char| first.is_ascii_digit())
            && name.chars().all(|character| character.is_ascii_digit() || character == '.');
        if (is_one_name(name) && (is_meant || meaning(name, arity).is_none()))
            || (prints_bare && arity == 0 && is_numeral)
        {
            return name.into();
        }
        let escapes = [('\\', r"\\"), ('`', r"\`"), ('\n', r"\n"), ('\r', r"\r"), ('\0', r"\0")];
        let escaped = escapes.iter().fold(name.to_owned(), |text, (raw, escape)| text.replace(*raw, escape));
        format!("`{escaped}`")
    }
}

fn token(text: &str) -> Math {
    Math::Symbol(text.into())
}
