//! The handle of a list of rules.

use std::sync::Arc;

use eqsat_engine::Result;
use once_cell::race::OnceBox;

use super::graph::Hosted;
use super::handle::{Versioned, borrow_optional, handle_type};
use crate::theory::{RuleGroups, Rules};

/// A list of rules, in the order in which they are applied. It belongs to no graph, and is compiled once.
#[derive(Default)]
pub struct eqsat_rules(pub(super) Versioned<Rules<Hosted>>);
handle_type!(eqsat_rules, 6);

/// The rules that the caller means, which for NULL are the default ones.
pub(super) unsafe fn rule_list(rules: *const eqsat_rules) -> Result<Arc<Rules<Hosted>>> {
    static DEFAULT: OnceBox<Arc<Rules<Hosted>>> = OnceBox::new();
    let default = || Arc::clone(DEFAULT.get_or_init(|| Box::new(Arc::new(RuleGroups::default().into()))));
    Ok(borrow_optional(rules)?.map_or_else(default, |rules| rules.0.current()))
}
