//! Which rules to run, and under what assumptions.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use eqsat::Result;
use eqsat::math::{Options, RuleGroups, Rules};

use crate::console::Console;
use crate::engine::{Engine, Setting, apply, setting};
use crate::input::Source;
use crate::notation::{Notation, Vocabulary};

#[derive(Args)]
pub struct RuleChoice {
    /// A file of rules, used in place of the built-in ones
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Groups of built-in rules, as in arithmetic,powers or default,fused; with --rules, both are used
    #[arg(long, value_name = "NAMES")]
    groups: Option<RuleGroups>,
    /// A condition on the variables, as in '(> x 0)'
    #[arg(long, value_name = "COND")]
    assume: Vec<String>,
    /// Whether to keep constants and ranges; without them a run is faster and smaller
    #[arg(long, value_name = "on|off", value_parser = setting("analysis"), help_heading = "Engine")]
    analysis: Option<Setting>,
    /// Whether a class that has a constant keeps only its leaves
    #[arg(long, value_name = "on|off", value_parser = setting("prune"), help_heading = "Engine")]
    prune: Option<Setting>,
}

#[derive(Args)]
pub struct Until {
    /// Stop once an expression equals this term; may be repeated
    #[arg(long, value_name = "TERM")]
    until: Vec<String>,
}

impl Until {
    /// The terms as the library takes them, whatever the notation.
    pub fn read(&self, rules: &Rules, notation: &Notation, console: &mut Console) -> Result<Vec<String>> {
        let read = |text: &String| {
            let term =
                notation.read(&Source::argument("--until", text).whole(), Vocabulary::of(rules), console)?;
            Ok(term.to_shared_text())
        };
        self.until.iter().map(read).collect()
    }
}

/// `default` are the groups to use where neither files nor groups are named.
pub fn read_rules(
    files: &[PathBuf],
    groups: Option<RuleGroups>,
    default: RuleGroups,
    console: &mut Console,
) -> Result<Rules> {
    let mut rules = Rules::new();
    if let Some(groups) = groups.or(files.is_empty().then_some(default)) {
        rules.add_groups(groups);
    }
    for path in files {
        let file = Source::list(path, console)?;
        rules.add_named_text(&file.name, &file.text)?;
    }
    if rules.theory().has_schedule() {
        // Only now can its phases be looked for, and a mistake must not be taken for one in the input.
        rules.compiled()?;
    }
    rules.warnings().into_iter().for_each(|warning| console.note(warning.context("warning")));
    Ok(rules)
}

impl RuleChoice {
    pub fn read(&self, default: RuleGroups, console: &mut Console) -> Result<Rules> {
        read_rules(&self.rules, self.groups, default, console)
    }

    pub fn options(
        &self,
        rules: &Rules,
        engine: &Engine,
        notation: &Notation,
        console: &mut Console,
    ) -> Result<Options> {
        let mut options = engine.options()?;
        options.theory = Some(Arc::clone(rules.theory()));
        options.assumptions = notation.read_assumptions(&self.assume, console)?;
        apply(&mut options, self.analysis.iter().chain(&self.prune)).map(|()| options)
    }
}
