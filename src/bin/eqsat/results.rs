//! What `eqsat run` takes out of its graph: terms under the chosen cost, matches, and files.

use eqsat::export::NodeCosts;
use eqsat::extract::{CostFunction, Depth, Extraction, FlatGraph, Weights, k_cheapest, variants};
use eqsat::math::{Facts, Math, MathAnalysis};
use eqsat::{Analysis, ENode, Extractor, Id, Match, Matches, Result, Symbol, Term, TreeSize};
use serde_json::Value;

use crate::answer::{Alternative, Entries, Entry};
use crate::arguments::{Measure, Run};
use crate::console::{Console, json_cost};
use crate::engine::Engine;
use crate::extract::describe;
use crate::problem::Posed;

/// An analysis that may have something to say about a class.
pub trait Described: Analysis<Math> + 'static {
    fn facts(data: &Self::Data) -> Option<&Facts>;
}

impl Described for () {
    fn facts((): &()) -> Option<&Facts> {
        None
    }
}

impl Described for MathAnalysis {
    fn facts(facts: &Facts) -> Option<&Facts> {
        Some(facts)
    }
}

/// Where each node's own cost comes from.
enum Prices {
    Ones,
    Weighted(Weights),
    Loaded(NodeCosts),
}

pub struct Results<'a, A: Described> {
    arguments: &'a Run,
    engine: &'a Engine,
    posed: &'a Posed<A>,
    prices: Prices,
}

impl<'a, A: Described> Results<'a, A> {
    pub fn new(
        arguments: &'a Run,
        engine: &'a Engine,
        posed: &'a Posed<A>,
        saved: Option<&FlatGraph<Math>>,
    ) -> Result<Self> {
        let costs = &arguments.costs;
        let prices = if !costs.weight.is_empty() || !costs.forbid.is_empty() {
            let mut weights = Weights::new();
            costs.weight.iter().try_for_each(|(operator, weight)| {
                weights.set(&Math::printed_name(operator), *weight).map(drop)
            })?;
            costs
                .forbid
                .iter()
                .fold(&mut weights, |weights, operator| weights.forbid(&Math::printed_name(operator)));
            Prices::Weighted(weights)
        } else if let (Some(loaded), Some(saved), None) = (&posed.loaded, saved, costs.cost) {
            Prices::Loaded(loaded.node_costs(saved, &posed.egraph))
        } else {
            Prices::Ones
        };
        Ok(Self { arguments, engine, posed, prices })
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
            .map(|flat| sharing.extract(flat, self.engine, console));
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
            None => match (self.arguments.costs.cost, &self.prices) {
                (Some(Measure::Depth), _) => self.entries(Depth, Value::from, matches)?,
                (_, Prices::Ones) => self.entries(TreeSize, Value::from, matches)?,
                (_, Prices::Weighted(weights)) => self.entries(weights, json_cost, matches)?,
                (_, Prices::Loaded(costs)) => self.entries(costs, json_cost, matches)?,
            },
        };
        entries.print(failures, answer, console);
        Ok(())
    }

    fn flat_graph(&self) -> Result<FlatGraph<Math>> {
        FlatGraph::new(&self.posed.egraph, &self.posed.roots, |node: ENode<'_, Math>| {
            Ok(match &self.prices {
                Prices::Ones => 1.0,
                Prices::Weighted(weights) => weights.of(node.op),
                Prices::Loaded(costs) => costs.of(node.id),
            })
        })
    }

    fn entries<F: CostFunction<Math, A> + Copy>(
        &self,
        cost_function: F,
        to_json: fn(F::Cost) -> Value,
        matches: Option<&Matches>,
    ) -> Result<Entries<'a>> {
        let (egraph, notation) = (&self.posed.egraph, &self.arguments.notation);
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
        let roots = self.posed.roots.iter().map(root_entry).collect();
        Ok(Entries {
            roots,
            matches: matches
                .map(|matches| matches.iter().map(match_entry).collect::<Result<_>>())
                .transpose()?,
        })
    }

    /// Each root's own term, at its cost as a tree. A loaded graph's costs belong to nodes, not to terms.
    fn shared_entries(&self, extraction: &Extraction<Math>) -> Entries<'a> {
        let cost = |term: &Term<Math>| match &self.prices {
            Prices::Ones => term.tree_size().into(),
            Prices::Weighted(weights) => {
                json_cost(term.fold(|op, costs| weights.of(op) + costs.iter().sum::<f64>()))
            }
            Prices::Loaded(_) => Value::Null,
        };
        let terms = self.posed.roots.iter().zip(extraction.terms());
        Entries {
            roots: terms.map(|(&root, term)| self.entry(root, &term, cost(&term))).collect(),
            matches: None,
        }
    }

    fn entry(&self, class: Id, term: &Term<Math>, cost: Value) -> Result<Entry<'a>> {
        let egraph = &self.posed.egraph;
        Ok(Entry {
            expr: self.arguments.notation.write(term)?,
            cost,
            class: egraph.find(class).index(),
            facts: A::facts(egraph.data(class)),
            alternatives: None,
            bindings: None,
        })
    }
}
