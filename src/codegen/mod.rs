//! Writes a program as a function in C or Python.
//!
//! There are three passes, as in the back end of a compiler.
//!
//! 1. Lowering, in `lower`, leaves only operations that the target has.
//! 2. Scheduling, in `schedule`, orders the operations, and sinks each into the branches that need it.
//! 3. Printing, in `c` and `numpy`, writes a value in place if it is short and has one use, and otherwise names it.
//!
//! Take `(if (> x 0) (pow (log x) 2) 0)`. Lowering turns the power into a product of `(log x)` with itself. Scheduling
//! puts the logarithm inside the first branch, so that it is never taken of a negative number. Printing names it, since
//! it has two uses:
//!
//! ```text
//! double t0;
//! if (x > 0.0) {
//!     const double t1 = log(x);
//!     t0 = t1 * t1;
//! } else {
//!     t0 = 0.0;
//! }
//! out[0] = t0;
//! ```
//!
//! The text of a variable's name reaches the code only through `names`.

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
