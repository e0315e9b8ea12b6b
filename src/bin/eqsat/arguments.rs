//! The commands and their options. The comments here are the text of `--help`.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args, CommandFactory, Parser, Subcommand};
use eqsat::math::RuleGroups;

use crate::engine::{Engine, Setting, setting};
use crate::input::Inputs;
use crate::notation::Notation;
use crate::rules::{RuleChoice, Until};

/// Keeps an expression such as `-x + 1` from looking like an option. Readers skip it, and give it no column.
const SHIELD: &str = "\u{feff}";

/// Finds equal, smaller forms of expressions by equality saturation.
#[derive(Parser)]
#[command(
    name = "eqsat",
    version,
    after_help = "Exit status: 0 success, 1 no proof, an unsound run or a wrong rule, 2 bad input."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object in place of lines
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    #[command(flatten)]
    pub engine: Engine,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simplify expressions or FPCore, each in a graph of its own
    Simplify(Box<Simplify>),
    /// Make expressions cheap to compute together, with each shared part paid for once
    Optimize(Optimize),
    /// Run rules on one graph that holds all the expressions
    Run(Box<Run>),
    /// Show the rewrites that lead from one expression to another
    Prove(Prove),
    /// Look for wrong rules, by evaluating both sides of each
    Check(Check),
    /// Extract the cheapest terms from an egraph-serialize JSON file
    Extract(Extract),
}

#[derive(Args)]
pub struct Simplify {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub rules: RuleChoice,
    #[command(flatten)]
    pub until: Until,
    /// Print a checked proof that leads from each expression to its result
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub accuracy: Accuracy,
    /// Put all the expressions into one graph
    #[arg(long)]
    pub shared_graph: bool,
    /// The most times to start a new graph from the last result [default: 6 with built-in rules, or else 1]
    #[arg(long, value_name = "N", value_parser = setting("rounds"))]
    pub rounds: Option<Setting>,
    /// Whether to do algebra directly as well as by rules [default: on with built-in rules]
    #[arg(long, value_name = "on|off", value_parser = setting("algebra"))]
    pub algebra: Option<Setting>,
    /// Print exact decimals in place of fractions [default: in infix, if the input has one]
    #[arg(long, value_name = "on|off", value_parser = setting("decimals"))]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    pub decimals: Option<Setting>,
    /// Work out constant terms, and round every number to N significant digits; the result is not exact
    #[arg(long, value_name = "N", value_parser = setting("digits"))]
    pub digits: Option<Setting>,
    #[command(flatten)]
    pub notation: Notation,
    #[command(flatten)]
    pub costs: Costs,
}

#[derive(Args)]
pub struct Optimize {
    #[command(flatten)]
    pub inputs: Inputs,
    /// A condition on the variables, as in '(> x 0)'
    #[arg(long, value_name = "COND")]
    pub assume: Vec<String>,
    /// Read and print infix, as in '(a*2)/2'
    #[arg(long)]
    pub infix: bool,
    #[command(flatten)]
    pub accuracy: Accuracy,
    /// Print a function in C99 or in Python with NumPy
    #[arg(long, value_name = "c|python", value_parser = setting("emit"))]
    pub emit: Option<Setting>,
    /// The name of that function [default: evaluate]
    #[arg(long, value_name = "NAME", value_parser = setting("function"), requires = "emit")]
    pub function: Option<Setting>,
    /// Its next argument [default: the variables, sorted by name]
    #[arg(long, value_name = "NAME", value_parser = setting("argument"), requires = "emit")]
    pub argument: Vec<Setting>,
    /// The rounds of the search; more take longer and find cheaper programs [default: 2]
    #[arg(long, value_name = "N", value_parser = setting("rounds"))]
    pub rounds: Option<Setting>,
    /// Give an operator or leaf another cost [default: 1 for + - *, 4 for / and sqrt, 16 for a function]
    #[arg(long, value_name = "OP=COST", value_parser = setting("weight"))]
    pub weight: Vec<Setting>,
    /// Keep an operator or leaf out of the result
    #[arg(long, value_name = "OP", value_parser = setting("forbid"))]
    pub forbid: Vec<Setting>,
}

#[derive(Args)]
#[command(group = ArgGroup::new("work").args(["rules", "groups", "load"]).required(true).multiple(true))]
#[command(mut_arg("cost", |cost| cost.conflicts_with_all(["weight", "forbid", "dag", "ilp"])))]
pub struct Run {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub rules: RuleChoice,
    #[command(flatten)]
    pub until: Until,
    /// Assert that two expressions are equal
    #[arg(long, num_args = 2, value_names = ["A", "B"])]
    pub equal: Vec<String>,
    /// Start from a saved graph, whose roots come first among the results
    #[arg(long, value_name = "GRAPH.json")]
    pub load: Option<PathBuf>,
    /// Save the graph after the run
    #[arg(long, value_name = "GRAPH.json")]
    pub save: Option<PathBuf>,
    /// Print each rule's matches, applications, bans and time to standard error
    #[arg(long)]
    pub report: bool,
    #[command(flatten)]
    pub notation: Notation,
    #[command(flatten)]
    pub picture: Picture,
    #[command(flatten)]
    pub costs: Costs,
    /// Print the K cheapest terms of each expression
    #[arg(long, value_name = "K", value_parser = count, conflicts_with_all = ["variants", "search", "dag", "ilp"])]
    pub best: Option<NonZeroUsize>,
    /// Print the cheapest term for each node of each expression's class
    #[arg(long, conflicts_with_all = ["search", "dag", "ilp"])]
    pub variants: bool,
    /// Print the matches of a pattern such as '(+ ?a ?a)'
    #[arg(long, value_name = "PATTERN", conflicts_with_all = ["dag", "ilp"])]
    pub search: Option<String>,
    #[command(flatten)]
    pub sharing: Sharing,
}

#[derive(Args)]
pub struct Accuracy {
    /// Refuse a form that samples show to be less accurate in floating point. By default optimize refuses only one
    /// that overflows or cancels grossly, and with `off` none
    #[arg(long, value_name = "on|off|auto", value_parser = setting("keep-accuracy"))]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    pub keep_accuracy: Option<Setting>,
}

#[derive(Args)]
pub struct Prove {
    /// The expression to start from
    pub from: String,
    /// The expression to reach
    pub to: String,
    #[command(flatten)]
    pub rules: RuleChoice,
    /// Whether to try the simplifier's algebra as well as rules [default: on with built-in rules]
    #[arg(long, value_name = "on|off", value_parser = setting("algebra"))]
    pub algebra: Option<Setting>,
    /// Print each rule's matches, applications, bans and time to standard error
    #[arg(long)]
    pub report: bool,
    #[command(flatten)]
    pub notation: Notation,
}

#[derive(Args)]
pub struct Check {
    /// Files of rules, which share their declarations
    #[arg(value_name = "RULES", required_unless_present = "groups")]
    pub rules: Vec<PathBuf>,
    /// Groups of built-in rules to check
    #[arg(long, value_name = "NAMES")]
    pub groups: Option<RuleGroups>,
}

#[derive(Args)]
pub struct Extract {
    /// The graph, or - for standard input
    #[arg(value_name = "GRAPH.json")]
    pub graph: PathBuf,
    /// Extract this class, not the file's roots
    #[arg(long, value_name = "CLASS")]
    pub root: Vec<String>,
    #[command(flatten)]
    pub picture: Picture,
    #[command(flatten)]
    pub sharing: Sharing,
}

#[derive(Args)]
#[command(next_help_heading = "Extraction")]
pub struct Costs {
    /// What to minimize [default: size, or the costs of a loaded graph]
    #[arg(long, value_name = "size|depth", value_parser = setting("cost"))]
    cost: Option<Setting>,
    /// Give an operator or leaf a cost other than 1
    #[arg(long, value_name = "OP=COST", value_parser = setting("weight"))]
    weight: Vec<Setting>,
    /// Keep an operator or leaf out of the results
    #[arg(long, value_name = "OP", value_parser = setting("forbid"))]
    forbid: Vec<Setting>,
}

impl Costs {
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.cost.iter().chain(&self.weight).chain(&self.forbid)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Extraction")]
pub struct Sharing {
    /// Pay once for a shared subterm, by a fast heuristic
    #[arg(long)]
    pub dag: bool,
    /// As --dag, but exactly, for up to --time-limit seconds [default: 10]
    #[arg(long)]
    pub ilp: bool,
}

#[derive(Args)]
pub struct Picture {
    /// Draw the graph for Graphviz, with the extracted terms marked
    #[arg(long, value_name = "FILE")]
    pub dot: Option<PathBuf>,
    /// The most nodes to draw; 0 draws all [default: 150]
    #[arg(long, value_name = "N", requires = "dot")]
    pub dot_nodes: Option<usize>,
}

impl Arguments {
    /// `-h` and `-V` are the only short options, so any other word after one dash is a value, as `-1/2` is.
    pub fn from_command_line() -> Self {
        let mut words: Vec<OsString> = Vec::new();
        for word in std::env::args_os() {
            let rest = word.to_str().and_then(|text| text.strip_prefix('-'));
            let is_value = rest.is_some_and(|rest| !matches!(rest, "" | "h" | "V") && !rest.starts_with('-'));
            match words.last_mut() {
                Some(option) if is_value && takes_one_value(option) => {
                    option.extend([OsStr::new("="), &word])
                }
                _ if is_value => words.push([OsStr::new(SHIELD), &word].into_iter().collect()),
                _ => words.push(word),
            }
        }
        Self::parse_from(words)
    }
}

fn takes_one_value(word: &OsStr) -> bool {
    let Some(name) = word.to_str().and_then(|text| text.strip_prefix("--")) else { return false };
    let program = Arguments::command();
    let mut options = program.get_subcommands().chain([&program]).flat_map(clap::Command::get_arguments);
    options.any(|option| {
        option.get_long() == Some(name)
            && option.get_action().takes_values()
            && !option.is_require_equals_set()
            && option.get_value_names().is_none_or(|names| names.len() == 1)
    })
}

fn count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, at least 1")
}
