//! Text that is valid in its number domain, but is unlikely to mean there what its writer meant.

use eqsat_engine::dialect::Role;
use eqsat_engine::term::{Lexer, Token, excerpt};
use eqsat_engine::{Error, ErrorKind};

use super::compile::Compiler;
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::Numbers;

impl Numbers {
    /// A warning about the first atom of a term or a rule file that looks like a numeral, but is a symbol in this
    /// domain.
    ///
    /// ```
    /// use eqsat::math::{Numbers, Width};
    ///
    /// let warning = Numbers::Bits(Width::new(8).unwrap()).warning_for("(f #xff)").unwrap();
    /// assert_eq!(warning.to_string(), "1:4: `#xff` is a symbol, not a numeral; write 0xff");
    /// ```
    pub fn warning_for(self, text: &str) -> Option<Error> {
        if !matches!(self, Self::Bits(_)) || !text.contains('#') {
            return None;
        }
        let mut lexer = Lexer::new(text);
        while !lexer.at_end() {
            let offset = lexer.offset();
            if let Token::Bare(atom) = lexer.next_token().ok()?
                && let Some(message) = self.foreign_numeral(atom)
            {
                return Some(Error::new(ErrorKind::Syntax, message).at(lexer.locate(offset)));
            }
        }
        None
    }

    /// What to write for a bit-vector that is spelled as in SMT-LIB.
    pub(super) fn foreign_numeral(self, atom: &str) -> Option<String> {
        let (radix, digits) = match (self, atom.split_at_checked(2)?) {
            (Self::Bits(_), ("#x" | "#X", digits)) => (16, digits),
            (Self::Bits(_), ("#b" | "#B", digits)) => (2, digits),
            _ => return None,
        };
        (!digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))).then(|| {
            let atom = excerpt(atom);
            format!("`{atom}` is a symbol, not a numeral; write 0{}", &atom[1..])
        })
    }
}

impl Compiler<'_> {
    /// The warning for one part of an expression, which stands where a `wanted` value is needed.
    pub(super) fn pitfall(&self, part: &Syntax<'_>, wanted: Type) -> Option<String> {
        match self.theory.numbers {
            Numbers::None if self.sees_names && wanted.overlaps(Type::SYMBOL) => None,
            Numbers::None if self.compares_names(part) => None,
            Numbers::None if part.is_call => self.test_without_numbers(part),
            Numbers::None => self.missing_constant(part, wanted),
            Numbers::Bits(_) => self.wrapped_bound(part),
            Numbers::Real | Numbers::Integer => None,
        }
    }

    /// Under `numbers none` the only constants are truth values, and there are those only if some fold gives one.
    fn missing_constant(&self, operand: &Syntax<'_>, wanted: Type) -> Option<String> {
        self.position(operand).filter(|&slot| self.variables.role(slot) != Role::Operator)?;
        let name = excerpt(&operand.name);
        match (wanted.overlaps(Type::TRUTH), self.theory.has_truths) {
            (true, true) => None,
            (true, false) if wanted == Type::TRUTH => {
                Some(format!("{name} never has a value here, since no fold gives a truth value"))
            }
            _ => Some(format!(
                "{name} never has a value here, since under `numbers none` a numeral is a symbol; to compute with \
                 numerals, declare `numbers integer` or `numbers real`"
            )),
        }
    }

    /// A test that asks a variable for a constant which it cannot have.
    fn test_without_numbers(&self, call: &Syntax<'_>) -> Option<String> {
        let is_variable = |argument: &Syntax<'_>| self.position(argument).is_some();
        let is_numeral = |argument: &&Syntax<'_>| !argument.is_call && argument.is_numeral();
        let advice = match (&*call.name, &call.arguments[..]) {
            (name, [_]) if self.theory.fact_number(name).is_some() => return None,
            ("number", [operand]) => return self.missing_constant(operand, Type::NUMBER),
            ("defined", [operand]) => return self.missing_constant(operand, Type::CONSTANT),
            ("member", [member, set]) if is_variable(member) && set.name == "set" => {
                let numeral = excerpt(&set.arguments.iter().find(is_numeral)?.name);
                return Some(format!(
                    "under `numbers none`, {} is never the number {numeral}; write |{numeral}| for the symbol",
                    excerpt(&member.name)
                ));
            }
            ("distinct", operands) if self.is_guard && operands.iter().all(is_variable) => return None,
            ("!=" | "distinct", _) => "a guard such as (distinct ?a ?b) asks whether two classes differ",
            ("=" | "==", _) => "a condition such as `if ?a = ?b` asks whether two terms are equal",
            _ => return None,
        };
        let variable = call.arguments.iter().find(|argument| is_variable(argument))?;
        let may_compare_truths =
            self.theory.has_truths && !call.arguments.iter().any(|argument| is_numeral(&argument));
        (!may_compare_truths).then(|| {
            format!(
                "{} compares constants, and under `numbers none` {} is never a number; {advice}",
                call.brief(),
                excerpt(&variable.name)
            )
        })
    }

    /// A comparison between an integer and a negative numeral that wraps.
    fn wrapped_bound(&self, call: &Syntax<'_>) -> Option<String> {
        let is_comparison = matches!(&*call.name, "<" | "<=" | ">" | ">=" | "=" | "==" | "!=" | "distinct");
        if !is_comparison || self.keeps_signs {
            return None;
        }
        let operands = || call.arguments.iter();
        let integer = operands()
            .find(|operand| operand.is_call && matches!(&*operand.name, "-" | "neg" | "ubv_to_int"))?;
        let magnitude = operands()
            .filter(|operand| operand.is_numeral())
            .find_map(|operand| operand.name.strip_prefix('-'))?;
        let magnitude = excerpt(magnitude);
        Some(format!(
            "-{magnitude} wraps to an unsigned bit-vector, but {} does not; write (neg {magnitude}) for the integer",
            integer.brief()
        ))
    }
}
