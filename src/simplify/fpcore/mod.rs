//! Simplifies the cores of an [FPCore](https://fpbench.org/spec/fpcore-2.0.html) text.
//!
//! Only bodies are rewritten. Names, arguments, properties and what stands between the cores are copied, and so is
//! any core that cannot be read or made smaller.
//!
//! A body is read as a term, and its `:pre` as assumptions. The simplifier's result is written back unless it is larger
//! or brings in an overflow. Here the precondition says that `x` is not negative, so the root of its square is `x`:
//!
//! ```
//! use eqsat::math::{Simplifier, fpcore};
//!
//! let output = fpcore::simplify("(FPCore (x) :pre (<= 0 x 1) (sqrt (* x x)))", &Simplifier::new());
//! assert_eq!(output.text, "(FPCore (x) :pre (<= 0 x 1) x)");
//! assert!(output.cores[0].error.is_none());
//! ```

mod overflow;
mod tape;

use std::ops::{ControlFlow, Range};
use std::time::Instant;

use eqsat_engine::term::{Lexer, Passage};
use eqsat_engine::{Error, ErrorKind, Position, Term};
use rustc_hash::FxHashSet;

use crate::accuracy::{Deadline, accurate_form};
use crate::simplify::Simplifier;
use crate::syntax::fpcore::datum::{self, Data};
use crate::syntax::fpcore::header::Header;
pub use crate::syntax::fpcore::is_fpcore;
use crate::syntax::fpcore::reader::Reader;
use crate::syntax::fpcore::{Obstacle, opaque, precondition, writer};
use crate::theory::Math;

/// A simplified FPCore text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// The whole text, with each line ended by LF.
    pub text: String,
    /// What became of each core, in order. A stretch of text that is no core counts as one that failed.
    pub cores: Vec<Core>,
}

/// What became of one core.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// Where it starts in the input.
    pub position: Position,
    /// Where it stands in [`Output::text`].
    pub span: Range<usize>,
    /// Why a well-formed core was copied, where that is not for want of a smaller body.
    pub note: Option<String>,
    /// What is wrong with it, by its place in the input. It was copied.
    pub error: Option<Error>,
}

/// Simplifies each core in a graph of its own, under its `:pre` and the simplifier's own assumptions.
pub fn simplify(text: &str, simplifier: &Simplifier) -> Output {
    simplify_with_progress(text, simplifier, |_| ControlFlow::Continue(()))
}

/// As [`simplify`], telling `progress` before each core how many bytes of the text are finished. Once it breaks,
/// the remaining cores fail as interrupted.
pub fn simplify_with_progress(
    text: &str,
    simplifier: &Simplifier,
    mut progress: impl FnMut(usize) -> ControlFlow<()>,
) -> Output {
    // A core that fails for lack of memory is copied, so the room for that is taken first.
    let mut output = Output { text: String::with_capacity(text.len()), cores: Vec::new() };
    let mut rest = Passage::whole(text);
    let core_names = datum::names_of_cores(text);
    let mut is_cancelled = false;
    loop {
        // Spaces and comments before the next core are copied.
        let gap = Lexer::new(rest.text).offset();
        output.append(&rest.text[..gap]);
        rest = rest.skip(gap);
        if rest.text.is_empty() {
            return output;
        }
        is_cancelled = is_cancelled || progress(rest.start.offset).is_break();
        let (mut rewritten, mut note, mut error) = (None, None, None);
        let length;
        match Data::read(rest.text) {
            Ok(data) => {
                length = data.source().len();
                let outcome = if is_cancelled {
                    Err(interruption().into())
                } else {
                    simplify_core(&data, &core_names, simplifier)
                };
                match outcome {
                    Ok(core) => rewritten = core,
                    Err(Obstacle::Unsupported(reason)) => note = Some(format!("left unchanged: {reason}")),
                    Err(Obstacle::Faulty(datum, fault)) => {
                        error = Some(rest.place(fault.at(data.locate(datum))))
                    }
                }
            }
            Err(fault) => {
                length = datum::distance_to_next_core(rest.text);
                error = Some(rest.place(fault));
            }
        }
        let span = output.append(rewritten.as_deref().unwrap_or(&rest.text[..length]));
        output.cores.push(Core { position: rest.start, span, note, error });
        rest = rest.skip(length);
    }
}

fn interruption() -> Error {
    Error::new(ErrorKind::Interrupted, "interrupted before the core was simplified")
}

impl Output {
    /// Adds text with its line ends as LF, and gives the place where it now stands.
    fn append(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
        start..self.text.len()
    }
}

/// The core with a better body, if one is found.
fn simplify_core<'a>(
    data: &Data<'a>,
    core_names: &'a FxHashSet<&'a str>,
    simplifier: &Simplifier,
) -> Result<Option<String>, Obstacle> {
    let header = Header::read(data, core_names)?;
    let (body, vocabulary) = Reader::over_floats(data, &header).read(header.body)?;
    let contexts = &vocabulary.contexts;
    let assumptions = precondition::assumptions(data, &header, simplifier.assumptions())?;
    let deadline = Deadline::new(simplifier.options(), Instant::now());
    let keeps_accuracy = simplifier.options().keep_accuracy;
    let simplifier = simplifier.clone().with_assumptions(assumptions).for_fpcore().unmeasured()?;
    let simplify = |term: &Term<Math>| Ok(simplifier.simplify(term)?.term);

    let mut result = simplify(&body.term)?;
    if overflow::is_brought_in(&body.term, &result, contexts)? {
        result = overflow::with_extremes_hidden(&body.term, simplify)?;
        if overflow::is_brought_in(&body.term, &result, contexts)? {
            return Ok(None);
        }
    }
    if keeps_accuracy {
        let format = header.rounding.format;
        let lower = |term: &_| Ok(tape::tape_of(term, contexts));
        result =
            accurate_form(&body.term, result, (format, &lower), (simplifier.options(), deadline), &simplify)?;
        if overflow::is_brought_in(&body.term, &result, contexts)? {
            return Ok(None);
        }
    }
    // The simplifier ranks trees, and a smaller tree may share less than the author's `let` did.
    // So the written size is bounded too, and an unchanged term is written anew only if that is shorter.
    let max_size = if result == body.term { body.size - 1 } else { body.size };
    let result = opaque::without_branches(&result)?;
    let Some(written) =
        result.and_then(|result| writer::write(&result, &vocabulary, &header.names, max_size))
    else {
        if contexts.has_directed_rounding() {
            return Err(Obstacle::Unsupported("its `:round` is not `nearestEven`".into()));
        }
        return Ok(None);
    };
    let span = data.span(header.body);
    let (before, after) = (&data.source()[..span.start], &data.source()[span.end..]);
    let indent = before.rsplit_once(['\n', '\r']).map(|(_, line)| line.chars().count());
    // A body that was a list needed no space before it.
    let space = if before.ends_with(char::is_whitespace) { "" } else { " " };
    Ok(Some([before, space, &written.lay_out(indent), after].concat()))
}
