//! What `eqsat run` takes out of its graph: terms under the chosen cost, matches, and files.

use std::cell::RefCell;

use eqsat::export::NodeCosts;
use eqsat::extract::{CostFunction, Depth, Extraction, FlatGraph, Weights, k_cheapest, variants};
use eqsat::math::{DeclaredCost, Facts, Math, MathAnalysis, Options};
use eqsat::{EGraph, ENode, Extractor, Id, Match, Matches, Result, Symbol, Term, TreeSize};
use serde_json::Value;

use crate::answer::{Alternative, Entries, Entry};
use crate::arguments::Run;
use crate::console::{Console, json_cost};
use crate::extract::describe;
use crate::problem::Solved;

/// How a term is priced.
enum Prices<'a> {
    Size,
    Depth,
    Weighted(&'a Weights),
    Loaded(NodeCosts),
    Declared,
}

pub struct Results<'a> {
    arguments: &'a Run,
    options: &'a Options,
    solved: &'a Solved,
    prices: Prices<'a>,
    /// Present where facts are wanted of a graph that has no analysis. It gets the results' own terms, and no merge.
    graph_of_results: Option<RefCell<EGraph<Math, MathAnalysis>>>,
}

impl<'a> Results<'a> {
    pub fn new(
        arguments: &'a Run,
        options: &'a Options,
        solved: &'a Solved,
        saved: Option<&FlatGraph<Math>>,
        infers_facts: bool,
    ) -> Self {
        let prices = match (&options.costs, solved.loaded.as_ref().zip(saved)) {
            (Some(costs), _) if costs.is_depth => Prices::Depth,
            (Some(costs), _) if costs.weights != Weights::new() => Prices::Weighted(&costs.weights),
            (None, _) if solved.egraph.analysis.theory().has_costs() => Prices::Declared,
            (None, Some((loaded, saved))) => Prices::Loaded(loaded.node_costs(saved, &solved.egraph)),
            _ => Prices::Size,
        };
        let analysis = || MathAnalysis::new(false).with_theory(solved.egraph.analysis.theory().clone());
        let graph_of_results = infers_facts.then(|| RefCell::new(EGraph::new(analysis())));
        Self { arguments, options, solved, prices, graph_of_results }
    }

    /// Prints the results, unless there is no `answer` to add them to, and writes the files that were asked for.
    /// A failure of one of these does not cost the others.
    pub fn deliver(
        &self,
        failures: &[Option<Value>],
        matches: Option<&Matches>,
        answer: Option<Value>,
        console: &mut Console,
    ) -> Result<()> {
        let Run { save, picture, sharing, .. } = self.arguments;
        let needs_extraction = picture.dot.is_some() || sharing.is_wanted();
        let flat = (needs_extraction || save.is_some()).then(|| self.flat_graph()).transpose()?;
        if let (Some(flat), Some(path)) = (&flat, save) {
            flat.save(path).unwrap_or_else(|error| console.error(&error));
        }
        let extraction = flat
            .as_ref()
            .filter(|_| needs_extraction)
            .map(|flat| sharing.extract(flat, self.options, console));
        let marked = extraction.as_ref().and_then(|extraction| extraction.as_ref().ok());
        if let Some(flat) = &flat {
            picture.draw(flat, marked).unwrap_or_else(|error| console.error(&error));
        }

        let Some(mut answer) = answer else { return Ok(()) };
        let entries = match extraction.filter(|_| sharing.is_wanted()).transpose()? {
            Some(extraction) if !console.json && !self.arguments.notation.is_infix() => {
                console.line(extraction.to_shared_text()?);
                return Ok(());
            }
            Some(extraction) => {
                describe(&extraction, &mut answer)?;
                self.shared_entries(&extraction)
            }
            None => match &self.prices {
                Prices::Size => self.entries(TreeSize, Value::from, matches)?,
                Prices::Depth => self.entries(Depth, Value::from, matches)?,
                Prices::Weighted(weights) => self.entries(*weights, json_cost, matches)?,
                Prices::Loaded(costs) => self.entries(costs, json_cost, matches)?,
                Prices::Declared => self.entries(DeclaredCost, json_cost, matches)?,
            },
        };
        entries.print(failures, answer, console);
        Ok(())
    }

    fn flat_graph(&self) -> Result<FlatGraph<Math>> {
        FlatGraph::with_signed_costs(&self.solved.egraph, &self.solved.roots, |node: ENode<'_, Math>| {
            Ok(match &self.prices {
                Prices::Size | Prices::Depth => 1.0,
                Prices::Weighted(weights) => weights.of(node.op),
                Prices::Loaded(costs) => costs.of(node.id),
                Prices::Declared => {
                    DeclaredCost::of_node(&self.solved.egraph, node, &vec![0.0; node.children.len()])?
                }
            })
        })
    }

    fn entries<F: CostFunction<Math, MathAnalysis> + Copy>(
        &self,
        cost_function: F,
        to_json: fn(F::Cost) -> Value,
        matches: Option<&Matches>,
    ) -> Result<Entries> {
        let (egraph, notation) = (&self.solved.egraph, &self.arguments.notation);
        let extractor = Extractor::new(egraph, cost_function)?;
        let cheapest =
            |class: Id| self.entry(class, &extractor.term(class)?, to_json(extractor.cost(class)?.clone()));
        let root_entry = |&root: &Id| {
            let mut entry = cheapest(root)?;
            let ranked = match self.arguments.best {
                Some(count) => k_cheapest(egraph, cost_function, root, count.get())?,
                None if self.arguments.variants => variants(egraph, cost_function, root)?,
                None => return Ok(entry),
            };
            let alternative =
                |(cost, term)| Ok(Alternative { expr: notation.write(&term)?, cost: to_json(cost) });
            entry.alternatives = Some(ranked.into_iter().map(alternative).collect::<Result<_>>()?);
            Ok(entry)
        };
        let match_entry = |found: Match<'_>| {
            let binding = |(variable, &class): (&Symbol, &Id)| {
                Ok((variable.to_string(), notation.write(&extractor.term(class)?)?))
            };
            let bindings =
                found.variables().iter().zip(found.values()).map(binding).collect::<Result<_>>()?;
            Ok(Entry { bindings: Some(bindings), ..cheapest(found.class())? })
        };
        let roots = self.solved.roots.iter().map(root_entry).collect();
        Ok(Entries {
            roots,
            matches: matches
                .map(|matches| matches.iter().map(match_entry).collect::<Result<_>>())
                .transpose()?,
        })
    }

    /// Each root's own term, at its cost as a tree. Loaded and declared costs belong to nodes, not to terms.
    fn shared_entries(&self, extraction: &Extraction<Math>) -> Entries {
        let cost = |term: &Term<Math>| match &self.prices {
            Prices::Size | Prices::Depth => term.tree_size().into(),
            Prices::Weighted(weights) => {
                json_cost(term.fold(|op, costs| weights.of(op) + costs.iter().sum::<f64>()))
            }
            Prices::Loaded(_) | Prices::Declared => Value::Null,
        };
        let terms = self.solved.roots.iter().zip(extraction.terms());
        Entries {
            roots: terms.map(|(&root, term)| self.entry(root, &term, cost(&term))).collect(),
            matches: None,
        }
    }

    fn entry(&self, class: Id, term: &Term<Math>, cost: Value) -> Result<Entry> {
        let egraph = &self.solved.egraph;
        let declared =
            |name: &str| Ok((name.to_owned(), egraph.fact(name, class)?.map(|value| value.to_string())));
        Ok(Entry {
            expr: self.arguments.notation.write(term)?,
            cost,
            class: egraph.find(class).index(),
            facts: self.facts(class, term)?,
            declared: egraph.analysis.theory().fact_names().map(declared).collect::<Result<_>>()?,
            alternatives: None,
            bindings: None,
        })
    }

    fn facts(&self, class: Id, term: &Term<Math>) -> Result<Option<Facts>> {
        let egraph = &self.solved.egraph;
        let Some(mut terms) = self.graph_of_results.as_ref().map(RefCell::borrow_mut) else {
            return Ok(egraph.analysis.is_on().then(|| egraph.data(class).clone()));
        };
        let root = terms.add_term(term)?;
        Ok(Some(terms.data(root).clone()))
    }
}
