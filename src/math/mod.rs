//! Real-valued mathematics on top of the engine: exact numbers, ranges, built-in rules and a simplifier.
//!
//! A term is a partial function of its variables. Two terms share a class only if they have a value at the same
//! points, and the same value there, among the points where the assumptions hold. The facts of a class and the
//! guards of the rules speak of those points.

mod accuracy;
mod algebra;
mod analysis;
mod assumptions;
mod check;
mod costs;
mod definitions;
mod domain;
mod double;
mod emit;
mod enclosure;
mod facts;
mod fold;
pub mod fpcore;
mod groups;
mod growth;
mod guard;
mod guard_warnings;
pub mod infix;
mod language;
mod operator;
mod options;
mod program;
mod prove;
mod range;
mod rational;
mod rule_check;
mod rule_list;
mod saturate;
mod simplify;
mod style;
mod theory;
mod variadic;
mod written;

pub use analysis::{ContainsMath, MathAnalysis, prune_constants};
pub use assumptions::Assumptions;
pub use costs::{CostOfNode, Costs};
pub use emit::{Emit, Target};
pub use facts::Facts;
pub use groups::{RuleGroup, RuleGroups};
pub use guard::{add_guard, parse_rules};
pub use infix::Spelling;
pub use language::Math;
pub use operator::Operator;
pub(crate) use options::check_threads;
pub use options::{Limit, MAX_THREADS, Options, Schedule};
pub use program::{Optimized, Optimizer, Program, Statements};
pub use prove::{Verdict, prove};
pub use range::Range;
pub use rational::{NumberError, Rational};
pub use rule_check::{Finding, RuleCheck, check_rules};
pub use rule_list::Rules;
pub use saturate::{aim, saturate};
pub use simplify::{Expression, Simplified, Simplifier};
pub use theory::{Numbers, Theory, Value, Width};
pub use variadic::spell_out;
