//! Looks for wrong rules by evaluating both sides of each.

mod enclose;
mod evaluate;
mod guards;
mod points;
mod search;

pub use search::{Finding, RuleCheck, check_rules};
