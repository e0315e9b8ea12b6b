//! A graph's theory: reading its facts, and taking on that of some rules.

use std::borrow::Cow;
use std::sync::Arc;

use eqsat_engine::term::excerpt;
use eqsat_engine::{EGraph, Error, ErrorKind, HasTheory, Id, Result};

use crate::numbers::Operator;
use crate::theory::{ContainsMath, Math, Numbers, Theory, Value};

impl<A: ContainsMath> HasTheory<A> for Math {
    type Theory = Arc<Theory>;
    type Value = Value;

    fn fact(egraph: &EGraph<Math, A>, name: &str, class: Id) -> Result<Option<Value>> {
        let (theory, class) = (egraph.analysis.math().theory(), egraph.id(class.into())?);
        let unknown = || {
            Error::new(
                ErrorKind::NotFound,
                format!("this graph's theory declares no fact `{}`", excerpt(name)),
            )
        };
        Ok(A::facts(egraph.data(class))
            .declared(theory.fact_number(name).ok_or_else(unknown)?)
            .map(Cow::into_owned))
    }

    /// Readies the graph for the rules of a theory. Nothing changes if its own theory has all of that one. Otherwise
    /// it takes the theory on, which fails unless that only adds lines to its own, or the graph had none and holds
    /// only terms that read the same in the new numbers. A line may redefine an operator that the graph holds only
    /// while nothing has been merged.
    fn adopt_theory(egraph: &mut EGraph<Math, A>, theory: &Arc<Theory>) -> Result<()> {
        let own = Arc::clone(egraph.analysis.math().theory());
        if Arc::ptr_eq(&own, theory) || own.extends(theory) {
            return Ok(());
        }
        egraph.resume_analysis()?;
        let is_extension = theory.extends(&own) && (!egraph.is_inert() || theory.is_inert());
        // What was worked out from the old meaning of such an operator no longer holds.
        let is_newly_redefined = |op: &Math| theory.redefines(op) && !own.redefines(op);
        let outdated = egraph.all_nodes().map(|node| node.op).find(|op| is_newly_redefined(op)).cloned();
        let loses_nothing = if is_extension {
            outdated.is_none() || egraph.has_only_terms()
        } else {
            own.is_plain() && holds_only_terms_of(egraph, theory.numbers)
        };
        let Some(math) = egraph.analysis.math_mut().filter(|_| loses_nothing) else {
            let difference = match (own.numbers, theory.numbers, outdated) {
                (own, other, _) if own != other => {
                    format!("this graph has `numbers {own}`, but the rules have `numbers {other}`")
                }
                (_, _, Some(op)) => {
                    format!("the rules redefine `{op}`, but this graph has used its built-in meaning")
                }
                _ => "this graph and the rules have different declarations".into(),
            };
            let message = format!(
                "{difference}; make the graph with the theory of its rules, and keep the declarations with the rules"
            );
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        };
        *math = math.clone().with_theory(Arc::clone(theory));
        if is_extension && outdated.is_none() {
            egraph.remake_all()
        } else {
            egraph.analyze_anew()
        }
        egraph.adopt_signature(theory.signature())
    }
}

/// Whether nothing in a graph has been merged, and each of its nodes would have been read alike under `numbers`.
fn holds_only_terms_of<A: ContainsMath>(egraph: &EGraph<Math, A>, numbers: Numbers) -> bool {
    let reads_alike = |op: &Math, arity| match op {
        // These may have been written 2.0 and (- x), which `numbers none` reads as other symbols than 2 and `neg`.
        Math::Number(_) | Math::Operator(Operator::Neg) if numbers == Numbers::None => false,
        _ => numbers.convert(op, arity).as_ref() == Ok(op),
    };
    egraph.has_only_terms() && egraph.all_nodes().all(|node| reads_alike(node.op, node.children.len()))
}
