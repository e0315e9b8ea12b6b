//! Looks for wrong rules by evaluating both sides of each.
//!
//! The method is random testing, or exhaustive testing where the points are few. A value is exact where the theory
//! folds it, and is otherwise enclosed by interval arithmetic, so rounding never makes a right rule look wrong.
//!
//! For example, `(sqrt (* ?a ?a)) => ?a` is tried at special values first. Its sides agree at 0 and at 1. At -1 they
//! are 1 and -1, so the rule is reported wrong there.
//!
//! | module | job |
//! |---|---|
//! | `search` | tries one rule at each point, and words the finding |
//! | `case` | chooses the lengths of its runs |
//! | `points` | chooses the points |
//! | `guards` | asks whether the rule fires at a point |
//! | `evaluate`, `enclose` | find the value of a side at a point |

mod case;
mod enclose;
mod evaluate;
mod guards;
mod points;
mod search;

pub use search::{Finding, RuleCheck, check_rules};
