//! How terms and proofs are read and printed.

use std::cell::RefCell;

use clap::Args;
use eqsat::math::{Assumptions, Math, Numbers, Rules, Spelling, infix};
use eqsat::proof::{FlatStep, Proof};
use eqsat::{Language, Result, Term};
use serde_json::{Value, json};

use crate::console::Console;
use crate::input::{Item, Source};

/// A tree with more nodes than this is printed with `let`, asked or not.
const MAX_TREE_NODES: u64 = 1 << 22;

#[derive(Args)]
pub struct Notation {
    /// Read and print infix, as in '(a*2)/2'
    #[arg(long)]
    infix: bool,
    /// Print each repeated part once, under `let`
    #[arg(long = "let", conflicts_with = "infix")]
    shared: bool,
    /// How the inputs were written, which what is printed follows.
    #[arg(skip)]
    spelling: RefCell<Spelling>,
}

/// Whose operators the s-expressions are over, which decides what to do with one that looks like infix.
#[derive(Clone, Copy)]
pub enum Vocabulary<'a> {
    /// The built-in rules have no use for `(x + 1)`, so it is an error.
    Math,
    /// `(fold + xs)` may be just what the user's rules are about, so it gets a warning.
    Own(&'a Rules),
    /// Outside the reals, nothing is guessed about what a name means.
    Declared(Numbers),
}

impl<'a> Vocabulary<'a> {
    pub fn of(rules: &'a Rules) -> Self {
        match rules.theory().numbers() {
            Numbers::Real if rules.is_only_built_in() => Self::Math,
            Numbers::Real => Self::Own(rules),
            numbers => Self::Declared(numbers),
        }
    }
}

impl Notation {
    pub fn new(infix: bool) -> Self {
        Self { infix, shared: false, spelling: RefCell::default() }
    }

    pub fn is_infix(&self) -> bool {
        self.infix
    }

    /// Reads a term that shares a graph with the others, and so lends its spelling to all that is printed.
    pub fn read(
        &self,
        item: &Item<'_>,
        vocabulary: Vocabulary<'_>,
        console: &mut Console,
    ) -> Result<Term<Math>> {
        let (term, spelling) = self.read_spelled(item, vocabulary, console)?;
        self.spelling.borrow_mut().extend(&spelling);
        Ok(term)
    }

    pub fn read_spelled(
        &self,
        item: &Item<'_>,
        vocabulary: Vocabulary<'_>,
        console: &mut Console,
    ) -> Result<(Term<Math>, Spelling)> {
        let text = item.text();
        let plain = |term| (term, Spelling::default());
        let read = match vocabulary {
            Vocabulary::Declared(numbers) if self.infix => infix::parse_in(text, numbers).map(plain),
            Vocabulary::Declared(numbers) => numbers.parse(text).map(plain),
            _ if !self.infix => infix::parse_prefix(text).map(plain),
            Vocabulary::Math => infix::parse_spelled(text),
            Vocabulary::Own(rules) => rules.parse_infix(text),
        };
        if let (Vocabulary::Declared(numbers), Ok(_)) = (vocabulary, &read)
            && let Some(warning) = numbers.warning_for(text)
        {
            console.note(item.place(warning).context("warning"));
        }
        read.map_err(|error| item.place(error)).or_else(|error| match (Term::parse(text), vocabulary) {
            (Ok(term), Vocabulary::Own(_)) if !self.infix => {
                console.note(error.context("warning"));
                Ok(plain(term))
            }
            _ => Err(error),
        })
    }

    pub fn read_assumptions(&self, conditions: &[String], console: &mut Console) -> Result<Assumptions> {
        let read = |(number, text): (usize, &String)| {
            self.read(
                &Source::argument(format!("assumption {number}"), text).whole(),
                Vocabulary::Math,
                console,
            )
        };
        Assumptions::new((1..).zip(conditions).map(read).collect::<Result<Vec<_>>>()?)
    }

    /// Prints with just this spelling from now on.
    pub fn follow(&self, spelling: &Spelling) {
        self.spelling.replace(spelling.clone());
    }

    pub fn write(&self, term: &Term<Math>) -> Result<String> {
        match (self.infix, self.shared) {
            (true, _) => self.spelling.borrow().to_infix(term),
            (_, is_shared) => {
                let spelling = self.spelling.borrow();
                let is_shared = is_shared || term.tree_size() > MAX_TREE_NODES;
                spelling.to_s_expression(term, is_shared).or_else(|_| spelling.to_s_expression(term, true))
            }
        }
    }

    /// A line for each rewrite, or the shared form where that is asked for or the flat one is too large.
    pub fn write_proof(&self, proof: &Proof<Math>) -> String {
        let spelled = || {
            proof.flatten()?.iter().try_fold(self.write(&proof.from())?, |text, step| {
                Ok(text + &format!("\n= {}  by {}", self.write(&step.term)?, step.justification()))
            })
        };
        let is_spelled = self.infix || self.spelling.borrow().has_decimals();
        let flat = (!self.shared).then(|| if is_spelled { spelled() } else { proof.to_text() });
        let flat = flat.and_then(Result::ok);
        flat.unwrap_or_else(|| proof.to_shared_text())
    }

    /// The proof's ends and text, and its steps unless they are too many.
    pub fn json_proof(&self, proof: &Proof<Math>) -> Result<Value> {
        let mut steps = None;
        if let Ok(flat) = proof.flatten() {
            let step = |step: &FlatStep<Math>| {
                let (expr, rule) = (self.write(&step.term)?, step.reason.to_string());
                let mut entry =
                    json!({"expr": expr, "rule": rule, "backward": step.backward, "position": step.position});
                if step.needs_value {
                    entry["needs_value"] = true.into();
                }
                Ok(entry)
            };
            steps = Some(flat.iter().map(step).collect::<Result<Vec<_>>>()?);
        }
        let (from, to) = (self.write(&proof.from())?, self.write(&proof.to())?);
        Ok(json!({"from": from, "to": to, "steps": steps, "text": self.write_proof(proof)}))
    }
}

pub fn s_expression<L: Language>(term: &Term<L>) -> String {
    if term.tree_size() > MAX_TREE_NODES { term.to_shared_text() } else { term.to_string() }
}
