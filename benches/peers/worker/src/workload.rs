//! A worker's arguments, and the rule and term files that they name.
//!
//! The peers read these files without eqsat's parser: depending on it would relink them whenever
//! eqsat changes. A rule is two patterns, and at most one guard.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use symbolic_expressions::{Sexp, parser};

/// The arguments that every worker takes.
#[derive(clap::Args)]
pub struct Task {
    /// A file of rules: `name: left => right`, or `<=>` for both directions
    pub rules: PathBuf,
    /// A file of terms, which all go into one e-graph
    pub terms: PathBuf,
    /// Stop after this many iterations [default: run until saturated]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub iterations: Option<u32>,
    /// Repeat the run until this much time has passed, and report the median; 0 runs once
    #[arg(long, value_name = "MS", default_value_t = 300)]
    pub repeat_for: u64,
    /// Fold constants and check guards, which only egg's worker can
    #[arg(long)]
    pub fold: bool,
    /// Stop once all the terms are equal, and fail if they never are; egglog's worker takes them as sums, by multisets
    #[arg(long)]
    pub prove: bool,
}

impl Task {
    /// The number of iterations after which to stop, if not saturated before.
    pub fn iteration_limit(&self) -> usize {
        self.iterations.map_or(usize::MAX, |limit| limit as usize)
    }
}

/// A rewrite in one direction.
pub struct Rule {
    /// The name in the file, with `-reversed` added for the second direction of `<=>`.
    pub name: String,
    /// The pattern to search for.
    pub left: Sexp,
    /// The pattern to add.
    pub right: Sexp,
    /// What follows `if`.
    pub guard: Option<Sexp>,
}

/// The contents of a task's two files.
pub struct Workload {
    /// The rules, in file order.
    pub rules: Vec<Rule>,
    /// The terms, in file order.
    pub terms: Vec<Sexp>,
    /// Whether the task is to prove the terms equal.
    pub proves: bool,
}

impl Workload {
    /// Reads the files of `task`.
    pub fn read(task: &Task) -> Result<Self> {
        let rules =
            parse_rules(&read_file(&task.rules)?).with_context(|| task.rules.display().to_string())?;
        let terms = parse_all(&read_file(&task.terms)?).with_context(|| task.terms.display().to_string())?;
        ensure!(task.fold || rules.iter().all(|rule| rule.guard.is_none()), "guards need --fold");
        Ok(Self { rules, terms, proves: task.prove })
    }
}

/// Reads a text file, and names it in any error.
pub fn read_file(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

fn parse_all(text: &str) -> Result<Vec<Sexp>> {
    let code: Vec<&str> =
        text.lines().map(|line| line.split_once(';').map_or(line, |(code, _)| code)).collect();
    let code = code.join("\n");
    // The parser would stop at a surplus `)` and drop the rest of the file unseen.
    let depth = code.chars().try_fold(0_usize, |depth, character| match character {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    ensure!(depth == Some(0), "the parentheses do not balance");
    let mut all = parser::parse_str(&format!("({code})")).map_err(|error| anyhow!("{error}"))?;
    all.take_list().map_err(|error| anyhow!("{error}"))
}

fn parse_rules(text: &str) -> Result<Vec<Rule>> {
    let (all, mut rules) = (parse_all(text)?, Vec::new());
    let mut parts = &all[..];
    while let Some(first) = parts.first() {
        let malformed = || format!("expected `name: left => right`, and perhaps `if GUARD`, at `{first}`");
        let [Sexp::String(label), left, Sexp::String(arrow), right, rest @ ..] = parts else {
            bail!(malformed())
        };
        let name = label.strip_suffix(':').with_context(malformed)?;
        let guard;
        (guard, parts) = match rest {
            [Sexp::String(word), guard, rest @ ..] if word == "if" => (Some(guard), rest),
            _ => (None, rest),
        };
        let rule = |name, left: &Sexp, right: &Sexp| Rule {
            name,
            left: left.clone(),
            right: right.clone(),
            guard: guard.cloned(),
        };
        rules.push(rule(name.to_owned(), left, right));
        match arrow.as_str() {
            "=>" => {}
            "<=>" => rules.push(rule(format!("{name}-reversed"), right, left)),
            _ => bail!(malformed()),
        }
    }
    Ok(rules)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_arrow_gives_both_directions() {
        let rules =
            parse_rules("; a comment (\nswap: (f ?a)\n  <=> (g ?a) ; another\nunit: (f 0) => 0").unwrap();
        let shown: Vec<String> =
            rules.iter().map(|rule| format!("{} {} {}", rule.name, rule.left, rule.right)).collect();
        assert_eq!(shown, ["swap (f ?a) (g ?a)", "swap-reversed (g ?a) (f ?a)", "unit (f 0) 0"]);
    }

    #[test]
    fn a_guard_belongs_to_the_rule_before_it() {
        let rules = parse_rules("a: (/ ?a ?a) => 1 if (!= ?a 0) b: (f ?a) => ?a").unwrap();
        let guards: Vec<_> = rules.iter().map(|rule| rule.guard.as_ref().map(Sexp::to_string)).collect();
        assert_eq!(guards, [Some("(!= ?a 0)".into()), None]);
    }

    #[test]
    fn malformed_rules_are_refused() {
        for text in ["r: (/ ?a ?a) => 1 if", "r: a -> b", "r a => b", "r: a => b) s: b => c", "r: (a"] {
            assert!(parse_rules(text).is_err(), "{text}");
        }
    }
}
