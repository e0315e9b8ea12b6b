//! Writes a program as a function in C or Python.
//!
//! `lower` leaves only operations that the target has, `schedule` orders them and places them in branches, and `c`
//! and `numpy` print that. The text of a variable's name reaches the code only through `names`.

mod c;
mod function;
mod lower;
mod names;
mod numpy;
mod schedule;
mod settings;

use eqsat_engine::{Result, Term};

use self::function::Function;
use crate::theory::{Emit, Math, Target};

/// The function that computes the children of `program`'s root. Each of its variables must be among `arguments`.
pub(crate) fn write(program: &Term<Math>, arguments: &[&str], target: Target, emit: &Emit) -> Result<String> {
    let lowered = lower::lower(program, target)?;
    let function = Function::new(&lowered, emit.function(), arguments)?;
    Ok(match target {
        Target::C => c::write(function),
        Target::Python => numpy::write(function),
    })
}
