//! Expressions as people type them: `(a*2)/2`, `x^2`, `sin(x)`.
//!
//! The parser is an operator-precedence (shunting-yard) parser, with stacks in place of recursion. It turns other
//! systems' names into eqsat's, as `ln` into `log` and `cot(x)` into a quotient, and notes them in a [`Spelling`].
//! The printer puts those names back, and writes only the brackets that precedence needs.
//!
//! ```
//! use eqsat::math::infix;
//!
//! let term = infix::parse("-x**2 + sin(y)/2")?;
//! assert_eq!(term.to_string(), "(+ (neg (pow x 2)) (/ (sin y) 2))");
//! assert_eq!(infix::to_text(&term)?, "-x^2 + sin(y)/2");
//! assert!(infix::parse_prefix("(x + 1)").unwrap_err().message().contains("write (+ x 1)"));
//! # Ok::<(), eqsat::Error>(())
//! ```

mod abbreviate;
mod hint;
mod lexer;
mod names;
mod parser;
mod printer;
mod readers;
mod speller;
mod spelling;
mod syntax;
mod vocabulary;

pub(crate) use hint::parse_with_own_names;
pub use hint::{parse, parse_in, parse_prefix, parse_spelled};
pub(crate) use names::note_on;
pub use names::operator_named;
pub use spelling::{Spelling, to_text};
