//! Real-valued mathematics on top of the engine: exact numbers, ranges, built-in rules and a simplifier.
//!
//! A term is a partial function of its variables. Two terms share a class only if they have a value at the same
//! points, and the same value there, among the points where the assumptions hold. The facts of a class and the
//! guards of the rules speak of those points.

pub use crate::numbers::{NumberError, Operator, Range, Rational};
pub use crate::optimize::{Optimized, Optimizer, Program, Statements};
pub use crate::simplify::{Expression, Simplified, Simplifier, Verdict, fpcore, prove};
pub use crate::syntax::infix::{self, Spelling};
pub use crate::theory::{
    Assumptions, ContainsMath, CostOfNode, Costs, DeclaredCost, Emit, Facts, Limit, MAX_THREADS, Math,
    MathAnalysis, Numbers, Options, RuleGroup, RuleGroups, Rules, Schedule, Target, Theory, Value, Width,
    add_guard, aim, parse_rules, prune_constants, saturate, spell_out,
};
pub use crate::verify::{Finding, RuleCheck, check_rules};
