//! The two notations beside s-expressions, which the engine reads itself.
//!
//! Each is a reader and a printer around the same [`Term`](eqsat_engine::Term), and each remembers how its input was
//! spelled, so that a result looks like what the user wrote. All three of these are one term:
//!
//! | notation | text |
//! |---|---|
//! | s-expression | `(* (+ x 1) (+ x 1))` |
//! | [`infix`] | `(x + 1)*(x + 1)` |
//! | [`fpcore`] | `(FPCore (x) (let ([y (+ x 1)]) (* y y)))` |

pub mod fpcore;
pub mod infix;
