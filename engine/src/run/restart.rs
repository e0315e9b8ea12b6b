//! The `restart` of a schedule: the run goes on from the cheapest terms, in a new graph.
//!
//! The caller's ids must stay good. So the caller's graph is only set aside, and when the run ends the last graph is
//! copied into it. The classes that this reaches then show the nodes of the last graph, and no others.

use super::Steering;
use crate::egraph::Contents;
use crate::extract::CostFunction;
use crate::memory::filled;
use crate::workers::Workers;
use crate::{Analysis, EGraph, ENode, Extractor, Id, Language, Result, Term};

/// The restarts of one run.
pub(super) struct Restarts<L, Data> {
    /// The classes that are carried from graph to graph, as the caller's graph names them...
    home_ids: Vec<Id>,
    /// ...and as the current one does.
    current_ids: Vec<Id>,
    /// The caller's graph, while another is current.
    home: Option<Contents<L, Data>>,
    /// What the current graph started from.
    terms: Vec<Term<L>>,
}

struct SteeredCost<'s, L, A>(&'s mut dyn Steering<L, A>);

impl<L: Language, A: Analysis<L>> CostFunction<L, A> for SteeredCost<'_, L, A> {
    type Cost = f64;

    const IS_EXPENSIVE: bool = true;

    fn cost(&mut self, egraph: &EGraph<L, A>, node: ENode<'_, L>, children: &[f64]) -> Result<Option<f64>> {
        self.0.cost(egraph, node, children).map(Some)
    }
}

impl<L: Language, Data> Restarts<L, Data> {
    pub fn new(carried: Vec<Id>) -> Self {
        Self { current_ids: carried.clone(), home_ids: carried, home: None, terms: Vec::new() }
    }

    /// The classes that are carried, in the current graph.
    pub fn current_ids(&self) -> &[Id] {
        &self.current_ids
    }

    /// Replaces the graph by one of its cheapest terms. Says whether those differ from the terms of the last restart.
    pub fn restart<A: Analysis<L, Data = Data>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        steering: &mut dyn Steering<L, A>,
    ) -> Result<bool> {
        egraph.resume_analysis()?;
        let extractor = Extractor::new(egraph, SteeredCost(steering))?;
        let terms: Vec<Term<L>> =
            self.current_ids.iter().map(|&class| extractor.term(class)).collect::<Result<_>>()?;
        if egraph.has_proofs() {
            // A proof passes through every graph, and so each must leave its log behind.
            self.go_home(egraph)?;
        }
        // Without proofs, a graph that is neither the first nor the last is dropped here.
        let last = egraph.take_contents();
        self.home.get_or_insert(last);
        self.current_ids.clear();
        steering.prepare(egraph)?;
        for term in &terms {
            // Node by node, since a graph with proofs logs only the splicing that it does itself.
            self.current_ids.push(term.try_fold(|op, children| egraph.add(op, children))?);
        }
        Ok(std::mem::replace(&mut self.terms, terms) != self.terms)
    }

    /// Makes the caller's graph current again, with what the last one has found. Says whether there was another.
    pub fn go_home<A: Analysis<L, Data = Data>>(&mut self, egraph: &mut EGraph<L, A>) -> Result<bool> {
        let Some(home) = self.home.take() else { return Ok(false) };
        let restore_congruence =
            |egraph: &mut EGraph<L, A>| egraph.rebuild_until(Workers::none(), &mut |_| true);
        let outcome = restore_congruence(egraph);
        let last = egraph.replace_contents(home);
        outcome?;
        let classes = egraph.copy_in(&last)?;
        restore_congruence(egraph)?;
        for (&home, current) in self.home_ids.iter().zip(&self.current_ids) {
            egraph.union_because(home, classes[current.index()], "restart")?;
        }
        restore_congruence(egraph)?;
        egraph.show_only(&last, &classes).map(|()| true)
    }
}

/// Few classes from which all can be reached. In a graph of terms, those are the terms that are part of no other.
pub(super) fn tops<L: Language, A: Analysis<L>>(egraph: &EGraph<L, A>) -> Result<Vec<Id>> {
    let unreached_in_turn = |starts: Vec<Id>| -> Result<Vec<Id>> {
        let (mut is_reached, mut unreached) = (filled(false, egraph.id_limit())?, Vec::new());
        for start in starts {
            let mut waiting = Vec::from_iter((!is_reached[start.index()]).then_some(start));
            unreached.extend(&waiting);
            while let Some(class) = waiting.pop() {
                if !std::mem::replace(&mut is_reached[class.index()], true) {
                    waiting.extend(
                        egraph.nodes(class).flat_map(|node| node.children).map(|&child| egraph.find(child)),
                    );
                }
            }
        }
        unreached.reverse();
        Ok(unreached)
    };
    // After the first pass no class is reached from one that was taken before it, and after the second from any.
    unreached_in_turn(unreached_in_turn(egraph.classes().collect())?)
}
