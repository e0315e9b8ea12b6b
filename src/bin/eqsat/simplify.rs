//! `eqsat simplify`.

use eqsat::math::{Math, RuleGroups, Simplified, Simplifier, Spelling, fpcore};
use eqsat::{Error, ErrorKind, Result, Term};
use serde_json::{Value, json};

use crate::arguments::Simplify;
use crate::console::{Console, json_cost};
use crate::engine::{Engine, apply, apply_costs};
use crate::input::{Item, Source};
use crate::notation::Vocabulary;
use crate::progress::Progress;
use crate::report::{add_skipped_phases, show_conflict, show_proof};

/// The expressions that each thread gets between two printings, so that results stream and a closed pipe is noticed.
const BATCH_FOR_EACH_THREAD: usize = 128;

struct Job<'a> {
    arguments: &'a Simplify,
    vocabulary: Vocabulary<'a>,
    simplifier: Simplifier,
    console: &'a mut Console,
    json_results: Vec<Value>,
    /// Whether a proof has been printed, so that the next needs an empty line before it.
    has_explained: bool,
}

pub fn simplify(arguments: &Simplify, engine: &Engine, console: &mut Console) -> Result<()> {
    let rules = arguments.rules.read(RuleGroups::default(), console)?;
    let mut options = arguments.rules.options(&rules, engine, &arguments.notation, console)?;
    options.until = arguments.until.read(&rules, &arguments.notation, console)?;
    (options.shared_graph, options.proofs) = (arguments.shared_graph, arguments.explain);
    apply(&mut options, &arguments.accuracy.keep_accuracy)?;
    apply_costs(&mut options, arguments.costs.settings(), arguments.notation.is_infix())?;
    apply(&mut options, arguments.rounds.iter().chain(&arguments.algebra))?;
    apply(&mut options, arguments.decimals.iter().chain(&arguments.digits))?;
    let sources = arguments.inputs.sources(console)?;

    let (vocabulary, simplifier) = (Vocabulary::of(&rules), Simplifier::with(rules.clone(), options));
    let mut job =
        Job { arguments, vocabulary, simplifier, console, json_results: Vec::new(), has_explained: false };
    if sources.iter().any(Source::is_fpcore) {
        sources.iter().try_for_each(|source| job.simplify_cores(source))?;
    } else {
        job.simplify_expressions(&sources.iter().flat_map(Source::items).collect::<Vec<_>>());
    }
    if job.console.json {
        job.console.line(Value::from_iter([("results", job.json_results)]));
    }
    Ok(())
}

impl Job<'_> {
    fn simplify_expressions(&mut self, items: &[Item<'_>]) {
        let batch_size = if self.arguments.shared_graph {
            usize::MAX
        } else {
            BATCH_FOR_EACH_THREAD * self.simplifier.options().thread_count()
        };
        let progress = Progress::new(items.len(), "{human_pos}/{human_len} expressions");
        // One chain shows the bad rule, and each costs another run.
        let mut wants_chain = true;
        for (number, batch) in items.chunks(batch_size).enumerate() {
            let read = |item| self.arguments.notation.read_spelled(item, self.vocabulary, self.console);
            let terms: Vec<_> = progress.suspend(|| batch.iter().map(read).collect());
            let show = |finished| progress.set(number * batch_size + finished);
            let results = self.simplifier.simplify_all_with_progress(&terms, show);

            let is_read = progress.suspend(|| {
                for (position, result) in results.into_iter().enumerate() {
                    let is_unsound = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Unsound);
                    let was_read = terms[position].is_ok();
                    let printed = result.and_then(|result| self.print(&batch[position], &result));
                    let place = |error| if was_read { batch[position].place(error) } else { error };
                    printed.unwrap_or_else(|error| self.print_failure(&place(error), items.len()));
                    if is_unsound && std::mem::take(&mut wants_chain) {
                        self.explain(if self.arguments.shared_graph {
                            &terms
                        } else {
                            &terms[position..=position]
                        });
                    }
                }
                self.console.flush()
            });
            if !is_read {
                return;
            }
        }
    }

    fn print(&mut self, item: &Item<'_>, result: &Simplified) -> Result<()> {
        if let Some(note) = &result.note {
            self.console.note(item.place(Error::new(ErrorKind::NotFound, format!("note: {note}"))));
        }
        self.arguments.notation.follow(&result.spelling);
        let text = self.arguments.notation.write(&result.term)?;
        let proof = self.arguments.explain.then(|| result.proof()).transpose()?;
        if self.console.json {
            let cost = match &self.simplifier.options().costs {
                Some(costs) => costs.of_term(&result.term)?.map(json_cost).into(),
                None => result.declared_cost().map_or_else(|| result.term.tree_size().into(), json_cost),
            };
            let mut entry = json!({
                "expr": text,
                "cost": cost,
                "stop_reason": result.stop_reason.name(),
                "iterations": result.iterations,
                "nodes": result.nodes,
            });
            add_skipped_phases(&mut entry, &result.skipped_phases);
            if let Some(note) = &result.note {
                entry["note"] = note.as_str().into();
            }
            self.json_results.push(entry);
        } else if !self.arguments.explain {
            self.console.line(text);
        }
        if let Some(proof) = proof {
            if std::mem::replace(&mut self.has_explained, true) && !self.console.json {
                self.console.line("");
            }
            let shown = show_proof(proof, self.simplifier.rules(), &self.arguments.notation, self.console)?;
            self.json_results.last_mut().into_iter().for_each(|entry| entry["proof"] = shown.clone());
        }
        Ok(())
    }

    /// An empty line keeps the results after it level with their inputs.
    fn print_failure(&mut self, error: &Error, item_count: usize) {
        let entry = self.console.failed_item(error);
        if self.console.json {
            self.json_results.push(entry);
        } else if item_count > 1 {
            self.console.line("");
        }
    }

    /// Shows how the rules joined two constants in the graph of these terms.
    fn explain(&mut self, terms: &[Result<(Term<Math>, Spelling)>]) {
        let chain = self.simplifier.explain_conflict(terms);
        let conflict = show_conflict(chain, &self.arguments.notation, self.console);
        if let Some(entry) = self.json_results.last_mut() {
            entry["conflict"] = conflict;
        }
    }

    fn simplify_cores(&mut self, source: &Source) -> Result<()> {
        if self.arguments.notation.is_infix() || self.arguments.shared_graph {
            let message =
                "FPCore has its own notation and a graph for each core; leave out --infix and --shared-graph";
            return Err(Error::new(ErrorKind::InvalidArgument, message).in_source(&source.name));
        }
        if self.arguments.explain {
            let message = "--explain is for expressions, not for FPCore; give it the body of a core";
            return Err(Error::new(ErrorKind::InvalidArgument, message).in_source(&source.name));
        }
        let progress = Progress::new(source.text.len(), "{percent}% of the file");
        let output =
            fpcore::simplify_with_progress(&source.text, &self.simplifier, |bytes| progress.set(bytes));
        drop(progress);
        for core in output.cores {
            let mut entry = match core.error {
                Some(error) => self.console.failed_item(&error.in_source(&source.name)),
                None => json!({}),
            };
            if let Some(note) = core.note {
                let at = core.position;
                self.console.note(format_args!("{}:{}:{}: note: {note}", source.name, at.line, at.column));
                entry["note"] = note.into();
            }
            if self.console.json {
                entry["expr"] = output.text[core.span].into();
                self.json_results.push(entry);
            }
        }
        if !self.console.json {
            self.console.line(output.text.trim_end());
        }
        Ok(())
    }
}
