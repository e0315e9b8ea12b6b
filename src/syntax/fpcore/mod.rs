//! Reads and writes the cores of an [FPCore](https://fpbench.org/spec/fpcore-2.0.html) text.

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
