//! What `eqsat run` takes out of its graph: terms under the chosen cost, matches, and files.

use eqsat::export::NodeCosts;
use eqsat::extract::{CostFunction, Depth, Extraction, FlatGraph, Weights, k_cheapest, variants};
use eqsat::math::{Facts, Math, MathAnalysis};
use eqsat::{Analysis, ENode, Error, Extractor, Id, Matches, Result, Term, TreeSize};
use serde_json::{Map, Value, json};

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

/// An entry for each root, and one for each match. Text is printed from these too.
struct Entries {
    roots: Vec<Result<Value>>,
    matches: Option<Vec<Value>>,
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
            costs
                .weight
                .iter()
                .try_for_each(|(operator, weight)| weights.set(operator, *weight).map(drop))?;
            costs.forbid.iter().fold(&mut weights, |weights, operator| weights.forbid(operator));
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
        if let Some((Err(error), _)) =
            flat.as_ref().zip(save.as_ref()).map(|(flat, path)| (flat.save(path), path))
        {
            console.error(&error);
        }
        let extraction = flat
            .as_ref()
            .filter(|_| needs_extraction)
            .map(|flat| sharing.extract(flat, self.engine, console));
        let marked = extraction.as_ref().and_then(|extraction| extraction.as_ref().ok());
        if let Some(Err(error)) = flat.as_ref().map(|flat| picture.draw(flat, marked)) {
            console.error(&error);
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
    ) -> Result<Entries> {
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
                |(cost, term)| Ok(json!({"expr": notation.write(&term)?, "cost": to_json(cost)}));
            entry["alternatives"] = ranked.into_iter().map(alternative).collect::<Result<_>>()?;
            Ok(entry)
        };
        let match_entries = |matches: &Matches| -> Result<Vec<Value>> {
            let mut entries = Vec::new();
            for found in matches.iter() {
                let mut bindings = Map::new();
                for (variable, &class) in found.variables().iter().zip(found.values()) {
                    bindings.insert(variable.to_string(), notation.write(&extractor.term(class)?)?.into());
                }
                let mut entry = cheapest(found.class())?;
                entry["bindings"] = bindings.into();
                entries.push(entry);
            }
            Ok(entries)
        };
        let roots = self.posed.roots.iter().map(root_entry).collect();
        Ok(Entries { roots, matches: matches.map(match_entries).transpose()? })
    }

    /// Each root's own term, at its cost as a tree. A loaded graph's costs belong to nodes, not to terms.
    fn shared_entries(&self, extraction: &Extraction<Math>) -> Entries {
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

    fn entry(&self, class: Id, term: &Term<Math>, cost: Value) -> Result<Value> {
        let egraph = &self.posed.egraph;
        let text = self.arguments.notation.write(term)?;
        let mut entry = json!({"expr": text, "cost": cost, "class": egraph.find(class).index()});
        if let Some(facts) = A::facts(egraph.data(class)) {
            let range = facts.range();
            entry["constant"] = facts.constant().map(Math::to_string).into();
            entry["range"] = json!({"low": range.low(), "high": range.high(), "nonzero": range.is_nonzero()});
            entry["defined"] = facts.is_defined().into();
        }
        Ok(entry)
    }
}

impl Entries {
    fn print(self, failures: &[Option<Value>], mut answer: Value, console: &mut Console) {
        let mut roots = self.roots.into_iter();
        let results = (1..).zip(failures).filter_map(|(number, failure)| {
            let failed = |error: Error| console.failed_item(&error.context(format_args!("result {number}")));
            failure.clone().or_else(|| Some(roots.next()?.unwrap_or_else(failed)))
        });
        let results: Vec<Value> = results.collect();
        if console.json {
            answer["results"] = results.into();
            if let Some(matches) = self.matches {
                answer["matches"] = matches.into();
            }
            return console.line(answer);
        }
        match self.matches {
            Some(matches) => matches.iter().for_each(|entry| console.line(match_line(entry))),
            None if results.len() == 1 && results[0]["expr"].is_null() => {}
            None => {
                results.iter().enumerate().for_each(|(position, entry)| print_root(entry, position, console))
            }
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// One line, which is empty for a failure; or a line for each alternative, after an empty one between roots.
fn print_root(entry: &Value, position: usize, console: &mut Console) {
    let Some(alternatives) = entry["alternatives"].as_array() else {
        return console.line(text(&entry["expr"]));
    };
    if position > 0 {
        console.line("");
    }
    alternatives.iter().for_each(|alternative| console.line(text(&alternative["expr"])));
}

fn match_line(entry: &Value) -> String {
    let bindings = entry["bindings"].as_object().into_iter().flatten();
    let bindings = bindings.flat_map(|(variable, term)| ["  ", variable, " = ", text(term)]);
    std::iter::once(text(&entry["expr"])).chain(bindings).collect()
}
