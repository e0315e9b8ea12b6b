//! The language of expressions, its analysis, declarations, guards, built-in rules, and runs.

mod analysis;
pub mod assumptions;
mod costs;
mod declarations;
mod definitions;
pub mod domain;
mod emit;
mod enclosure;
mod facts;
mod fold;
mod groups;
mod guard;
mod guard_warnings;
mod language;
mod options;
mod rule_list;
pub mod saturate;
pub mod variadic;
mod written;

pub use analysis::{ContainsMath, MathAnalysis, prune_constants};
pub use assumptions::Assumptions;
pub use costs::{CostOfNode, Costs};
pub use declarations::{Numbers, Theory, Value, Width};
pub use emit::{Emit, Target};
pub use facts::Facts;
pub use groups::{RuleGroup, RuleGroups};
pub use guard::{add_guard, parse_rules};
pub use language::Math;
pub use options::{Limit, MAX_THREADS, Options, Schedule};
pub(crate) use options::{MAX_DIGITS, check_threads};
pub use rule_list::Rules;
pub use saturate::{aim, saturate};
pub use variadic::spell_out;
