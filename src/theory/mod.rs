//! What terms mean: the language of expressions, its analysis, declarations, guards, built-in rules, and runs.
//!
//! The engine knows nothing of numbers. This folder gives it a language, [`Math`], and an e-class analysis,
//! [`MathAnalysis`]: an abstract interpretation by constant folding and interval arithmetic, whose result for a class
//! is its [`Facts`]. Conditional rewrites read those facts through their guards.
//!
//! Take the rule `(/ ?a ?a) => 1 if (!= ?a 0)` and the term `(/ (+ (* x x) 1) (+ (* x x) 1))`. The symbol `x` may be
//! any real, its square is at least 0, and so the sum is at least 1. That range proves the guard, and the quotient is
//! merged with 1. For `(/ x x)` nothing proves it, unless the caller's [`Assumptions`] rule out zero.
//!
//! | part | job |
//! |---|---|
//! | `language`, `fold`, `variadic` | the nodes, their exact values, and forms such as `(+ a b c)` |
//! | `analysis`, `facts`, `enclosure` | what is known of each class, from its children up |
//! | `assumptions`, `domain` | what the caller promises, from a term down to its parts |
//! | `guard` | guards that ranges prove |
//! | `declarations` | a rule file's own numbers, folds and facts, and the guards that read those |
//! | `groups`, `rules`, `rule_list` | the built-in rules, and the list that holds them beside the caller's |
//! | `options`, `costs`, `emit`, `saturate` | the caller's settings, and a run under them |

mod analysis;
pub mod assumptions;
mod costs;
mod declarations;
pub mod domain;
mod emit;
mod enclosure;
mod facts;
mod fold;
mod groups;
mod guard;
mod language;
mod options;
mod rule_list;
pub mod saturate;
pub mod variadic;

pub use analysis::{ContainsMath, MathAnalysis, prune_constants};
pub use assumptions::Assumptions;
pub use costs::{CostOfNode, Costs};
pub use declarations::{DeclaredCost, Numbers, Theory, Value, Width};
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
