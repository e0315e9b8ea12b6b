//! The checkers of proofs and of rules. They import nothing from the algebra, whose results they verify.

pub mod proofs;
mod rules;

pub use rules::{Finding, RuleCheck, check_rules};
