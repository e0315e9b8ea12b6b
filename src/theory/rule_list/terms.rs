//! Readies terms, and the graph that will hold them, for a list of rules.

use eqsat_engine::term::PatternOp;
use eqsat_engine::{EGraph, Result, Term};

use super::definitions::partial_functions;
use super::{Rules, sides};
use crate::theory::{ContainsMath, Math, Numbers, variadic};

impl<A: ContainsMath> Rules<A> {
    /// Tells a graph, before its terms are added, which of the functions that these rules define may lack a value.
    pub(crate) fn declare_partial<B: ContainsMath>(&self, egraph: &mut EGraph<Math, B>) {
        if self.has_built_in()
            && let Some(math) = egraph.analysis.math_mut()
        {
            math.set_partial(partial_functions(&self.theory, self.own_rewrites()));
        }
    }

    /// A term as these rules need it, or `None` if it is that already.
    ///
    /// The built-in rules know `(+ a b c)` only as two sums, and alone they refuse `(sin a b)`. An operator with a
    /// number of arguments that the caller's rules mention stays as it is. Outside the reals, the term is
    /// [converted](Numbers::convert).
    pub fn prepare(&self, term: &Term<Math>) -> Result<Option<Term<Math>>> {
        self.spell_out(term, self.is_only_built_in())
    }

    /// As [`prepare`](Self::prepare), but it refuses `(sin a b)` exactly if `is_strict`.
    pub(crate) fn spell_out(&self, term: &Term<Math>, is_strict: bool) -> Result<Option<Term<Math>>> {
        if self.theory.numbers() != Numbers::Real {
            return self.theory.numbers().convert_term(term).map(Some);
        }
        if !self.has_built_in() {
            return Ok(None);
        }
        variadic::spell_out_except(term, |op, arity| self.mentions(op, arity), is_strict)
    }

    /// Whether one of the caller's rules has this operator with this many arguments, or it is declared variadic.
    pub(crate) fn mentions(&self, op: &Math, arity: usize) -> bool {
        let patterns = self.own_rewrites().flat_map(sides);
        self.theory.signature().laws(op).is_some()
            || patterns.flat_map(|pattern| pattern.term().nodes()).any(|(mentioned, children)| {
                matches!(mentioned, PatternOp::Op(mentioned) if mentioned == op) && children.len() == arity
            })
    }
}
