//! Evaluates a guard for a batch of matches, one node of its expression at a time.
//!
//! This is vectorized interpretation: the dispatch on a node's kind is paid once for the batch, not once for each match.
//! It decides the matches that machine integers can, and leaves the others to the general evaluator.

use eqsat_engine::{EGraph, Id, MatchBatch};

use super::Small;
use super::classes::InGraph;
use super::expression::Expr;
use crate::theory::{ContainsMath, Facts, Math, Theory};

/// A value for each match.
type Column = [Small; MatchBatch::MAX_LEN];

/// Evaluates expressions to columns, for one batch.
struct Columns<'a, A: ContainsMath> {
    egraph: &'a EGraph<Math, A>,
    /// A row for each match: the matched class, and then the class of each variable.
    ids: &'a [Id],
    /// The number of matches.
    count: usize,
}

impl<'a, A: ContainsMath> Columns<'a, A> {
    fn new(egraph: &'a EGraph<Math, A>, matches: MatchBatch<'a>, verdicts: &[bool]) -> Self {
        Self { egraph, ids: matches.ids(), count: verdicts.len() }
    }

    /// For each match, takes a value from the facts of one variable's class.
    #[inline(always)]
    fn read(&self, variable: usize, out: &mut [Small], value: impl Fn(&Facts) -> Small) {
        let width = self.ids.len() / self.count;
        for (position, out) in out.iter_mut().enumerate() {
            *out = value(A::facts(self.egraph.data(self.ids[position * width + 1 + variable])));
        }
    }

    /// As [`Scope::small`](super::expression::Scope::small) for each match.
    fn numbers(&self, expr: &Expr, out: &mut Column) {
        let places = &mut out[..self.count];
        match *expr {
            Expr::Fact { fact, variable } => self.read(variable, places, |facts| facts.declared_small(fact)),
            Expr::Constant(variable) => self.read(variable, places, Small::of_constant),
            Expr::Literal(ref value) => places.fill(Small::of_value(value)),
            Expr::Arithmetic(arithmetic, _, ref operands) => {
                self.combine(operands, out, |a, b| arithmetic.apply(a, b));
            }
            _ => places.fill(Small::OTHER),
        }
    }

    /// The outcome of a test for each match: 1 for true, 0 for false, or a mark.
    fn truths(&self, test: &Expr, out: &mut Column) {
        match test {
            Expr::Order(order, operands) => {
                self.combine(operands, out, |a, b| Small(order.holds(a.cmp(&b)).into()));
            }
            _ => out[..self.count].fill(Small::OTHER),
        }
    }

    /// Applies a function to two operands. Where one is no machine integer, the result is the mark of the first such.
    #[inline(always)]
    fn combine(&self, [first, second]: &[Expr; 2], out: &mut Column, apply: impl Fn(i64, i64) -> Small) {
        self.numbers(first, out);
        if out[..self.count].iter().any(|value| value.is_integer()) {
            let mut seconds = [Small::NONE; MatchBatch::MAX_LEN];
            self.numbers(second, &mut seconds);
            for (a, &b) in out[..self.count].iter_mut().zip(&seconds).filter(|(a, _)| a.is_integer()) {
                *a = if b.is_integer() { apply(a.0, b.0) } else { b };
            }
        }
    }
}

impl Theory {
    /// Sets each verdict to whether a test is true of that match.
    pub(super) fn judge<A: ContainsMath>(
        &self,
        test: &Expr,
        egraph: &EGraph<Math, A>,
        matches: MatchBatch<'_>,
        verdicts: &mut [bool],
    ) {
        let mut outcomes = [Small::NONE; MatchBatch::MAX_LEN];
        Columns::new(egraph, matches, verdicts).truths(test, &mut outcomes);
        for ((verdict, outcome), ids) in verdicts.iter_mut().zip(outcomes).zip(matches.values()) {
            *verdict = match outcome {
                Small::OTHER => self.scope(&InGraph { egraph, ids }).truth(test) == Some(true),
                _ => outcome == Small(1),
            };
        }
    }

    /// Sets each verdict to whether the `where` clauses of a rule give leaves for that match.
    pub(super) fn have_values<A: ContainsMath>(
        &self,
        clauses: &[Expr],
        egraph: &EGraph<Math, A>,
        matches: MatchBatch<'_>,
        verdicts: &mut [bool],
    ) {
        // The batch rules out the matches whose first clause has no value. The rest are evaluated one by one.
        let mut firsts = [Small::OTHER; MatchBatch::MAX_LEN];
        if let Some(first) = clauses.first() {
            Columns::new(egraph, matches, verdicts).numbers(first, &mut firsts);
        }
        for ((verdict, first), ids) in verdicts.iter_mut().zip(firsts).zip(matches.values()) {
            *verdict = first != Small::NONE && self.leaves(clauses, &InGraph { egraph, ids }).is_some();
        }
    }
}
