//! Rewrite rules: e-matching their left sides, and instantiating their right sides.
//!
//! E-matching is relational: a left side compiles to a join over one relation for each operator. The join runs on
//! a snapshot of the graph's rows, a batch of partial matches at a time, and a right side is instantiated for a
//! whole batch, one of its nodes at a time. Both keep the loops tight and let cache misses overlap.

mod batch;
mod computed;
mod condition;
mod ematch;
mod inspect;
mod instantiate;
mod join_order;
mod matches;
mod pitfalls;
mod plan;
mod prepare;
mod probe;
mod query;
mod rhs;
mod rule;
mod rule_file;
mod rule_set;
mod rule_syntax;
mod shapes;
mod snapshot;
mod table;

pub use condition::MatchBatch;
pub use matches::{Match, Matches};
pub use rule::Rewrite;
pub use rule_set::RuleSet;

pub(crate) use batch::Batch;
pub use computed::Computation;
pub(crate) use condition::ConditionBuffers;
pub(crate) use ematch::{Matcher, Scope, Search};
pub(crate) use instantiate::{Instantiator, Side};
pub(crate) use prepare::PlanBuffers;
pub(crate) use probe::ProbeBuffers;
pub(crate) use query::Query;
pub use rule_file::{Dialect, skim_file};
pub use rule_syntax::{Where, take_keyword};
pub(crate) use snapshot::Snapshot;
