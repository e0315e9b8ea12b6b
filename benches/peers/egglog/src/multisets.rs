//! Proves sums equal in the way that egglog offers for that: each is merged with the multiset of its terms.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};
use egglog::{EGraph, RawValues, Value, Write};
use worker::{Engine, Sexp, Size};

use crate::describe;

const PROGRAM: &str = "
    (sort Term)
    (sort Terms (MultiSet Term))
    (constructor Name (i64) Term)
    (constructor Add (Term Term) Term)
    (constructor Sum (Terms) Term)
    (constructor Root (Term) Term)
    (function terms (Term) Terms :no-merge)
    (ruleset gather)
    (ruleset compare)
    (rule ((= name (Name number))) ((set (terms name) (multiset-of name))) :ruleset gather)
    (rule ((= sum (Add a b)) (= of-a (terms a)) (= of-b (terms b)))
          ((set (terms sum) (multiset-sum of-a of-b))) :ruleset gather)
    (rule ((Root sum) (= all (terms sum))) ((union sum (Sum all))) :ruleset compare)";

enum Node {
    Name(i64),
    Add([usize; 2]),
    Root(usize),
}

/// Sums of names, with each node after its children.
#[derive(Default)]
pub struct Sums {
    nodes: Vec<Node>,
    names: HashMap<String, i64>,
}

impl Sums {
    pub fn new(terms: &[Sexp]) -> Result<Self> {
        let mut sums = Self::default();
        for term in terms {
            let root = sums.push(term)?;
            sums.nodes.push(Node::Root(root));
        }
        Ok(sums)
    }

    fn push(&mut self, term: &Sexp) -> Result<usize> {
        let node = match term {
            Sexp::String(name) => {
                let next = self.names.len() as i64;
                Node::Name(*self.names.entry(name.clone()).or_insert(next))
            }
            Sexp::List(parts) if parts.len() == 3 => {
                Node::Add([self.push(&parts[1])?, self.push(&parts[2])?])
            }
            _ => bail!("{term} is no sum of two terms"),
        };
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn add_to(&self, graph: &mut EGraph) -> Result<(), egglog::Error> {
        graph.update(|mut tables| {
            let mut classes: Vec<Value> = Vec::with_capacity(self.nodes.len());
            for node in &self.nodes {
                classes.push(match *node {
                    Node::Name(number) => tables.add("Name", (number,))?,
                    Node::Add([a, b]) => tables.add("Add", RawValues(vec![classes[a], classes[b]]))?,
                    Node::Root(sum) => tables.add("Root", RawValues(vec![classes[sum]]))?,
                });
            }
            Ok(())
        })
    }
}

impl Engine for Sums {
    type Graph = EGraph;

    fn empty_graph(&self) -> Result<EGraph> {
        let mut graph = EGraph::new(1);
        graph.parse_and_run_program(None, PROGRAM).map_err(describe)?;
        Ok(graph)
    }

    fn saturate(&self, mut graph: EGraph, _: usize) -> Result<EGraph> {
        self.add_to(&mut graph).map_err(describe)?;
        while graph.step_rules("gather").map_err(describe)?.updated {}
        graph.step_rules("compare").map_err(describe)?;
        Ok(graph)
    }

    /// Counts the roots alone, which congruence has made one if the sums are equal.
    fn size(&self, graph: &EGraph) -> Result<Size> {
        let mut roots = 0;
        graph.constructor_enodes("Root", |_| roots += 1).map_err(describe)?;
        ensure!(roots == 1, "the terms are not equal");
        Ok(Size { nodes: roots, classes: roots })
    }
}
