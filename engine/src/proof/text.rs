//! Proofs as text for people.

use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::{FlatStep, Proof, Reason, Step};
use crate::memory::check_room;
use crate::term::{MAX_PRINTED_BYTES, spell, write_tree};
use crate::{Error, ErrorKind, Language, Result};

/// A term with no more nodes than this is written out wherever it occurs.
const MAX_UNNAMED_NODES: usize = 12;
/// An upper estimate for a node or a step: its spelling, its name, and its part of a text that grows by doubling.
const BYTES_TO_PRINT_A_NODE: usize = 384;

impl<L: Language> Proof<L> {
    /// The flat form: the first term, and then a line `= TERM  by REASON` for each rewrite. Fails where
    /// [`flatten`](Self::flatten) does, or past [`MAX_PRINTED_BYTES`].
    pub fn to_text(&self) -> Result<String> {
        let steps = self.flatten()?;
        let mut text = self.from().to_text()?;
        for step in steps {
            let line = ["\n= ", &step.term.to_text()?, "  by ", &step.justification()];
            text.try_reserve(line.iter().map(|part| part.len()).sum())?;
            text.extend(line);
            if text.len() > MAX_PRINTED_BYTES {
                let mebibytes = MAX_PRINTED_BYTES >> 20;
                let message =
                    format!("flat, this proof is longer than {mebibytes} MiB; ask for its shared form");
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
        Ok(text)
    }

    /// The shared form: a line `let NAME = TERM` for each large term that recurs, a numbered lemma for each
    /// chain that changes a child, and last the main chain. Its length is linear in the proof's.
    pub fn to_shared_text(&self) -> String {
        let mut printer = Printer::new(self);
        printer.name_shared_terms();
        for (number, chain) in (1..).zip(&self.chains) {
            let is_main = number == self.chains.len();
            if !is_main {
                let _ = write!(printer.text, "lemma {number}: ");
            }
            printer.term(chain.from);
            for (before, step) in chain.transitions() {
                printer.text.push_str(if is_main { "\n= " } else { "\n  = " });
                printer.term(step.to());
                let reason = match step {
                    Step::Rewrite { reason, backward, to } => {
                        because(reason, *backward, self.needs_value(before, *to))
                    }
                    Step::Congruence { children, .. } => {
                        let lemmas = children.iter().flatten().map(|chain| format!("lemma {}", chain + 1));
                        lemmas.collect::<Vec<_>>().join(", ")
                    }
                };
                printer.text.extend(["  by ", &reason]);
            }
            printer.text.extend((!is_main).then_some('\n'));
        }
        printer.text
    }

    /// As [`to_shared_text`](Self::to_shared_text), but memory that the system refuses is an error.
    pub fn try_to_shared_text(&self) -> Result<String> {
        let steps: usize = self.chains.iter().map(|chain| chain.steps.len()).sum();
        check_room(self.terms.node_count() + steps, BYTES_TO_PRINT_A_NODE)?;
        Ok(self.to_shared_text())
    }
}

impl<L: Language> fmt::Display for Proof<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text().unwrap_or_else(|_| self.to_shared_text()))
    }
}

impl<L> FlatStep<L> {
    /// What follows `by` in the text of a proof.
    pub fn justification(&self) -> String {
        because(&self.reason, self.backward, self.needs_value)
    }
}

fn because(reason: &Reason, backward: bool, needs_value: bool) -> String {
    let direction = if backward { ", reversed" } else { "" };
    format!("{reason}{direction}{}", if needs_value { ", where the input has a value" } else { "" })
}

struct Printer<'a, L> {
    proof: &'a Proof<L>,
    spellings: Vec<String>,
    names: Vec<Option<String>>,
    text: String,
}

impl<'a, L: Language> Printer<'a, L> {
    fn new(proof: &'a Proof<L>) -> Self {
        let terms = &proof.terms;
        let spellings = (0..terms.node_count()).map(|term| spell(terms.op(term), terms.children(term).len()));
        Self {
            proof,
            spellings: spellings.collect(),
            names: vec![None; terms.node_count()],
            text: String::new(),
        }
    }

    fn name_shared_terms(&mut self) {
        let Proof { terms, chains, .. } = self.proof;
        let mut uses = vec![0_usize; terms.node_count()];
        let as_children = (0..terms.node_count()).flat_map(|term| terms.children(term)).copied();
        let in_chains = chains.iter().flat_map(|chain| chain.steps.iter().map(Step::to).chain([chain.from]));
        as_children.chain(in_chains).for_each(|term| uses[term] += 1);

        let taken: FxHashSet<String> =
            self.spellings.iter().filter(|text| text.starts_with('t')).cloned().collect();
        let mut fresh = (0_usize..).map(|number| format!("t{number}")).filter(|name| !taken.contains(name));
        // The nodes that a mention of each term writes.
        let mut sizes: Vec<usize> = Vec::with_capacity(uses.len());
        for (term, uses) in uses.into_iter().enumerate() {
            let mut size =
                terms.children(term).iter().fold(1, |size, &child| sizes[child].saturating_add(size));
            if uses > 1 && size > MAX_UNNAMED_NODES {
                let name = fresh.next().unwrap_or_default();
                self.text.extend(["let ", &name, " = "]);
                self.term(term);
                self.text.push('\n');
                (self.names[term], size) = (Some(name), 1);
            }
            sizes.push(size);
        }
    }

    fn term(&mut self, root: usize) {
        write_tree(&self.proof.terms.nodes, root, &self.spellings, &self.names, &mut self.text);
    }
}
