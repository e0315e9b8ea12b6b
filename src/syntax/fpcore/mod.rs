//! Reads and writes the cores of an [FPCore](https://fpbench.org/spec/fpcore-2.0.html) text.
//!
//! The simplifier works over the reals, while a core also says how it rounds. So whatever must not be rewritten is
//! turned into an uninterpreted function on the way in, and turned back on the way out. Take
//! `(FPCore (x) :pre (> x 0) (let ([y (* x 1)]) (! :precision binary32 (+ y y))))`:
//!
//! | step | module | gives |
//! |---|---|---|
//! | read the lists | [`datum`] | each atom and list, with its place in the text |
//! | split the core | [`header`] | the argument `x`, the properties and the body |
//! | read `:pre` | [`precondition`] | the assumption `(> x 0)` |
//! | read the body | [`reader`], [`context`], [`opaque`] | `(f (+ (g (* x 1)) (g (* x 1))))`, where `f` stands for binary32 and `g` for the core's own precision |
//! | write a result | [`writer`] | a body in which `f` is `!` again, and repeated parts are under `let` |

mod bindings;
pub mod context;
pub mod datum;
pub mod header;
mod number;
pub mod opaque;
pub mod precondition;
pub mod reader;
mod rounding;
pub mod writer;

use eqsat_engine::Error;
use eqsat_engine::term::Lexer;

use self::datum::{Datum, opens_core};

/// Why a core is copied as it is.
pub(crate) enum Obstacle {
    /// It is good FPCore, but has something that is not a real-valued expression.
    Unsupported(String),
    /// The error is about this datum. To locate it takes a pass over the core, so that waits until it is reported.
    Faulty(Datum, Error),
}

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Self::Faulty(0, error)
    }
}

/// Whether some line of a text starts a core.
pub fn is_fpcore(text: &str) -> bool {
    let starts_core = |text| opens_core(&Lexer::new(text));
    text.contains("FPCore") && (starts_core(text) || text.split(['\n', '\r']).any(starts_core))
}
