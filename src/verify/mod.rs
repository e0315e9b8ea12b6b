//! The checkers of proofs and of rules. They import nothing from the algebra, whose results they verify.
//!
//! | module | question | method |
//! |---|---|---|
//! | `proofs` | Does each step of this proof hold? | translation validation, which verifies each result |
//! | `rules` | Is this rule wrong somewhere? | random testing, with exact and interval arithmetic |
//!
//! They err in opposite directions. The proof checker may refuse a true step, and must never accept a false one. The
//! rule checker may miss a wrong rule, and must never call a right one wrong.
//!
//! Take the claim that `(sqrt (* x x))` is `x`. As a step of a proof it is refused, unless an assumption such as
//! `(>= x 0)` is given. As a rule it is reported wrong at -1, where its sides are 1 and -1.

pub mod proofs;
mod rules;

pub use rules::{Finding, RuleCheck, check_rules};
