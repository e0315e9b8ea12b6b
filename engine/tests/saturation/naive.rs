//! An e-graph that is too simple to be wrong, to compare the engine with.

use std::collections::{BTreeMap, BTreeSet};

use eqsat_engine::term::PatternOp;
use eqsat_engine::{Pattern, Symbol, Term};

pub type Bindings = BTreeMap<Symbol, usize>;

/// Every node ever added, with the label of its class. A node's position names its class too.
#[derive(Default)]
pub struct Naive {
    nodes: Vec<(Symbol, Vec<usize>)>,
    labels: Vec<usize>,
}

impl Naive {
    pub fn find(&self, node: usize) -> usize {
        self.labels[node]
    }

    fn canonical(&self, node: usize) -> (Symbol, Vec<usize>) {
        (self.nodes[node].0.clone(), self.nodes[node].1.iter().map(|&child| self.find(child)).collect())
    }

    pub fn add(&mut self, op: &Symbol, children: &[usize]) -> usize {
        let node = (op.clone(), children.to_vec());
        self.nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            self.nodes.push(node);
            self.labels.push(self.labels.len());
            self.labels.len() - 1
        })
    }

    pub fn add_term(&mut self, term: &Term<Symbol>) -> usize {
        term.fold(|op, children| self.add(op, children))
    }

    pub fn union(&mut self, a: usize, b: usize) {
        let (from, to) = (self.find(a), self.find(b));
        self.labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
    }

    pub fn close(&mut self) {
        loop {
            let (labels, mut first_with_key) = (self.labels.clone(), BTreeMap::new());
            for node in 0..self.nodes.len() {
                let twin = *first_with_key.entry(self.canonical(node)).or_insert(node);
                self.union(node, twin);
            }
            if labels == self.labels {
                return;
            }
        }
    }

    /// The numbers of nodes and of classes.
    pub fn size(&self) -> (usize, usize) {
        let nodes: BTreeSet<_> = (0..self.nodes.len()).map(|node| self.canonical(node)).collect();
        (nodes.len(), self.labels.iter().collect::<BTreeSet<_>>().len())
    }

    pub fn search(&self, pattern: &Pattern<Symbol>) -> BTreeSet<(usize, Bindings)> {
        let classes: BTreeSet<usize> = self.labels.iter().copied().collect();
        let matches_in = |class| {
            let found = self.match_class(pattern, pattern.term().root(), class, Bindings::new());
            found.into_iter().map(move |bindings| (class, bindings))
        };
        classes.into_iter().flat_map(matches_in).collect()
    }

    fn match_class(
        &self,
        pattern: &Pattern<Symbol>,
        at: usize,
        class: usize,
        mut bound: Bindings,
    ) -> BTreeSet<Bindings> {
        let op = match pattern.term().op(at) {
            PatternOp::Variable(name) => {
                let agrees = *bound.entry(name.clone()).or_insert(class) == class;
                return agrees.then_some(bound).into_iter().collect();
            }
            PatternOp::Op(op) => op,
        };
        let parts = pattern.term().children(at);
        let members = (0..self.nodes.len()).filter(|&node| self.find(node) == class);
        let members: BTreeSet<_> = members.map(|node| self.canonical(node)).collect();
        let mut found = BTreeSet::new();
        for (_, children) in
            members.iter().filter(|(known, children)| known == op && children.len() == parts.len())
        {
            let mut partial = BTreeSet::from([bound.clone()]);
            for (&part, &child) in parts.iter().zip(children) {
                partial = partial
                    .into_iter()
                    .flat_map(|bound| self.match_class(pattern, part, child, bound))
                    .collect();
            }
            found.extend(partial);
        }
        found
    }

    /// One iteration of every rule.
    pub fn step(&mut self, rules: &[(Pattern<Symbol>, Pattern<Symbol>)]) {
        let matches: Vec<_> = rules.iter().map(|(left, _)| self.search(left)).collect();
        for ((_, right), matches) in rules.iter().zip(matches) {
            for (class, bound) in matches {
                let built = right.term().fold(|op, children| match op {
                    PatternOp::Variable(name) => bound[name],
                    PatternOp::Op(op) => self.add(op, children),
                });
                self.union(class, built);
            }
        }
        self.close();
    }
}

/// The same terms and merges in the engine and in a naive graph.
#[derive(Default)]
pub struct Twins {
    pub real: eqsat_engine::EGraph<Symbol>,
    pub naive: Naive,
    /// Each subterm added, as each of the two names it.
    pub ids: Vec<(eqsat_engine::Id, usize)>,
}

impl Twins {
    pub fn add(&mut self, text: &str) {
        let term: Term<Symbol> = text.parse().unwrap();
        for subterm in (0..term.node_count()).map(|node| term.subterm(node)) {
            self.ids.push((self.real.add_term(&subterm).unwrap(), self.naive.add_term(&subterm)));
        }
    }

    pub fn union(&mut self, a: usize, b: usize) {
        let (a, b) = (self.ids[a % self.ids.len()], self.ids[b % self.ids.len()]);
        self.real.union(a.0, b.0).unwrap();
        self.naive.union(a.1, b.1);
    }

    pub fn rebuild(&mut self) {
        self.real.rebuild().unwrap();
        self.naive.close();
    }

    pub fn assert_agree(&self) {
        assert_eq!((self.real.node_count(), self.real.class_count()), self.naive.size());
        let pairs: BTreeSet<_> =
            self.ids.iter().map(|&(a, b)| (self.real.find(a), self.naive.find(b))).collect();
        assert_eq!(pairs.len(), pairs.iter().map(|pair| pair.0).collect::<BTreeSet<_>>().len());
        assert_eq!(pairs.len(), pairs.iter().map(|pair| pair.1).collect::<BTreeSet<_>>().len());
    }
}
