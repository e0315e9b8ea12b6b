//! A list of rules, compiled on first use for graphs and, apart from that, for the simplifier.

use std::sync::Arc;

use once_cell::sync::{Lazy, OnceCell};

use super::analysis::Hosted;
use super::error::invalid;
use super::handle::{Versioned, borrow_optional, handle_type};
use crate::math::{ContainsMath, Math, MathAnalysis, RuleGroups, Simplifier, add_guard, parse_rules};
use crate::{Pattern, Result, Rewrite, RuleSet};

/// A list of rules, in the order in which they are applied. It belongs to no graph, and is compiled once.
#[derive(Default)]
pub struct eqsat_rules(pub(super) Versioned<RuleList>);
handle_type!(eqsat_rules, 6);

/// Where some rules come from. The two kinds of analysis each need rules of their own type.
#[derive(Clone)]
pub(super) enum Source {
    BuiltIn(RuleGroups),
    /// The same rules for both.
    Written(Vec<Rewrite<Math, Hosted>>, Vec<Rewrite<Math, MathAnalysis>>),
    /// A rule with a callback, which needs a handle to give it.
    Custom(Rewrite<Math, Hosted>),
}

impl Source {
    pub(super) fn parse(text: &str) -> Result<Self> {
        Ok(Self::Written(parse_rules(text)?, parse_rules(text)?))
    }
}

pub(super) fn with_guard<A: ContainsMath>(
    rule: Rewrite<Math, A>,
    guard: Option<&str>,
) -> Result<Rewrite<Math, A>> {
    let Some(guard) = guard else { return Ok(rule) };
    let context = format!("guard of rule `{}`", rule.name());
    Pattern::parse(guard).and_then(|guard| add_guard(rule, &guard)).map_err(|error| error.context(context))
}

#[derive(Clone, Default)]
pub(super) struct RuleList {
    sources: Vec<Source>,
    for_graphs: OnceCell<RuleSet<Math, Hosted>>,
    for_simplifier: OnceCell<RuleSet<Math, MathAnalysis>>,
}

/// The rules that the caller means, which for NULL are the default ones.
pub(super) unsafe fn rule_list(rules: *const eqsat_rules) -> Result<Arc<RuleList>> {
    static DEFAULT: Lazy<Arc<RuleList>> = Lazy::new(|| {
        Arc::new(RuleList { sources: vec![Source::BuiltIn(RuleGroups::default())], ..RuleList::default() })
    });
    Ok(borrow_optional(rules)?.map_or_else(|| Arc::clone(&DEFAULT), |rules| rules.0.current()))
}

impl RuleList {
    pub(super) fn push(&mut self, source: Source) {
        self.sources.push(source);
        (self.for_graphs, self.for_simplifier) = Default::default();
    }

    /// The groups, if the list has some and nothing else.
    pub(super) fn only_groups(&self) -> Option<RuleGroups> {
        let groups = self.sources.iter().try_fold(RuleGroups::NONE, |all, source| match source {
            Source::BuiltIn(groups) => Some(groups.iter().fold(all, RuleGroups::with)),
            _ => None,
        });
        groups.filter(|_| !self.sources.is_empty())
    }

    pub(super) fn for_graphs(&self) -> Result<&RuleSet<Math, Hosted>> {
        self.for_graphs.get_or_try_init(|| {
            let mut rules = Vec::new();
            for source in &self.sources {
                match source {
                    Source::BuiltIn(groups) => rules.extend_from_slice(groups.compile()?.rules()),
                    Source::Written(written, _) => rules.extend_from_slice(written),
                    Source::Custom(rule) => rules.push(rule.clone()),
                }
            }
            RuleSet::new(rules)
        })
    }

    /// A simplifier with these rules.
    pub(super) fn simplifier(&self) -> Result<Simplifier> {
        if let Some(groups) = self.only_groups() {
            return Ok(Simplifier::new().with_groups(groups));
        }
        let rules = self.for_simplifier.get_or_try_init(|| {
            let mut rules = Vec::new();
            for source in &self.sources {
                match source {
                    Source::BuiltIn(groups) => rules.extend_from_slice(groups.rules()?.rules()),
                    Source::Written(_, written) => rules.extend_from_slice(written),
                    Source::Custom(rule) => {
                        let name = rule.name();
                        return Err(invalid(format!(
                            "rule `{name}` has a callback, so it can run only on a graph"
                        )));
                    }
                }
            }
            RuleSet::new(rules)
        })?;
        Ok(Simplifier::new().with_rules(rules.clone()))
    }
}
