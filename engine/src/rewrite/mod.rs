//! Rewrite rules: e-matching their left sides, and instantiating their right sides.
//!
//! E-matching is relational: a left side compiles to a join over one relation for each operator. The join runs on
//! a snapshot of the graph's rows, a batch of partial matches at a time, and a right side is instantiated for a
//! whole batch, one of its nodes at a time. Both keep the loops tight and let cache misses overlap.
//!
//! What does not fit that goes one match at a time. `backtrack` matches variadic operators and operator variables, and
//! `firing` applies a rule that computes, repeats or does more than one merge.

mod backtrack;
mod batch;
mod computed;
mod condition;
mod ematch;
mod expansion;
mod firing;
mod inspect;
mod instantiate;
mod join_order;
mod matches;
mod pitfalls;
mod plan;
mod preamble;
mod prepare;
mod probe;
mod query;
mod rhs;
mod rule;
mod rule_file;
mod rule_set;
mod rule_syntax;
mod schedule;
mod search;
mod shapes;
mod snapshot;
mod table;
pub(crate) mod template;
mod variables;

pub use condition::MatchBatch;
pub use matches::{Captures, Match};
pub use rule::Rewrite;
pub use rule_set::RuleSet;
pub use search::Matches;

pub(crate) use backtrack::{Advance, Backtracker, ClassIndex, Found};
pub(crate) use batch::Batch;
pub use computed::{Computation, Replay};
pub(crate) use condition::ConditionBuffers;
pub(crate) use ematch::{Matcher, Scope, Search};
pub use expansion::{Expansion, Piece, Values};
pub(crate) use firing::{Firing, FiringBuffers};
pub(crate) use instantiate::Instantiator;
pub use preamble::{PREAMBLE_KEYWORDS, Preamble, skip_preamble_line};
pub(crate) use prepare::PlanBuffers;
pub(crate) use probe::ProbeBuffers;
pub(crate) use query::Query;
pub use rule_file::{Dialect, skim_file};
pub(crate) use rule_set::Method;
pub use rule_syntax::{Where, take_keyword};
pub(crate) use schedule::{PhaseRules, Step};
pub(crate) use snapshot::Snapshot;
pub use template::{Action, Roots};
pub use variables::{Role, Variables};
