//! Operators as a kind and a text, so that hosts never quote or classify names themselves.

use std::ffi::CString;

use eqsat_engine::term::{excerpt, spell};
use eqsat_engine::{Atom, Error, ErrorKind, Result};

use super::error::{invalid, unknown};
use crate::numbers::{NumberError, Operator, Rational};
use crate::theory::{Math, Numbers};

/// One of `EQSAT_OP_*`: what the text of an operator or leaf stands for. That text has no bars or escapes.
pub type eqsat_op_kind = u32;

/// Input only: whatever the text would be as a word of an expression.
pub const EQSAT_OP_AUTO: eqsat_op_kind = 0;
/// An exact number. It comes out as "3" or "-1/2", and may go in as "0.1", "1e-3" or "0xff" too.
pub const EQSAT_OP_NUMBER: eqsat_op_kind = 1;
/// A known operator or constant, such as "+", "sin" or "PI". As input, a name that is not known with that
/// number of children is a symbol.
pub const EQSAT_OP_NAME: eqsat_op_kind = 2;
/// A variable or an uninterpreted function, even if its text is "1" or "PI".
pub const EQSAT_OP_SYMBOL: eqsat_op_kind = 3;

pub(super) fn read_operator(kind: eqsat_op_kind, text: &str, arity: usize, numbers: Numbers) -> Result<Math> {
    let syntax = |message| Error::new(ErrorKind::Syntax, message);
    let read = |quoted| numbers.read(Atom { text, quoted }, arity).map_err(syntax);
    match kind {
        EQSAT_OP_SYMBOL => read(true),
        EQSAT_OP_NAME => read(Operator::from_name(text).is_none()),
        EQSAT_OP_AUTO => read(false),
        EQSAT_OP_NUMBER => {
            let number = read_number(text).map_err(|fault| syntax(format!("`{}` {fault}", excerpt(text))))?;
            if numbers == Numbers::None { read(false) } else { numbers.convert(&number.into(), 0) }
        }
        _ => Err(unknown("eqsat_op_kind", kind)),
    }
}

fn read_number(text: &str) -> Result<Rational, NumberError> {
    let prefixed = |(prefix, radix)| u128::from_str_radix(text.strip_prefix(prefix)?, radix).ok();
    [("0x", 16), ("0b", 2)]
        .into_iter()
        .find_map(prefixed)
        .map_or_else(|| text.parse(), |bits| Ok(Rational::from_u128(bits)))
}

pub(super) fn write_operator(op: &Math) -> Result<(eqsat_op_kind, CString)> {
    let kind = match op {
        Math::Number(_) => EQSAT_OP_NUMBER,
        Math::Operator(_) => EQSAT_OP_NAME,
        Math::Symbol(_) => EQSAT_OP_SYMBOL,
    };
    let has_nul = |_| {
        invalid(format!("the symbol {} holds a NUL, so it can be read only as text", excerpt(&spell(op, 0))))
    };
    Ok((kind, CString::new(op.to_string()).map_err(has_nul)?))
}
