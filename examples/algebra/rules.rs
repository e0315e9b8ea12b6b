//! The rule files, and what their guards mean.

use eqsat::math::Rational;
use eqsat::{Id, Result, Rewrite};

use super::analysis::{Facts, Graph, is};
use super::language::Algebra;
use super::sample::are_apart;
use crate::guards::parse_rules;

/// Rules that only shrink a term.
pub const IDENTITIES: &str = include_str!("rules/identities.rules");
/// Rules that move a derivative towards the leaves.
pub const DERIVATIVES: &str = include_str!("rules/derivatives.rules");
/// Linearity, a table of integrals, substitution and integration by parts.
pub const INTEGRALS: &str = include_str!("rules/integrals.rules");
/// Goes on with what integration by parts leaves, for integrals that get harder before they get easier.
pub const REPEATED_PARTS: &str = "repeat: (plus-constant (i ?f ?x)) => (antiderivatives ?f ?x)\n";
/// The laws of sums, products and powers.
pub const ARITHMETIC: &str = include_str!("rules/arithmetic.rules");

/// The rules of these files, in order.
pub fn rules(files: &[&str]) -> Result<Vec<Rewrite<Algebra, Facts>>> {
    parse_rules(
        &files.concat(),
        &[
            ("varies", 2, |egraph, ids| egraph.data(ids[0]).variables & egraph.data(ids[1]).variables != 0),
            ("number", 1, |egraph, ids| is(egraph, ids[0], |_| true)),
            ("zero", 1, |egraph, ids| is(egraph, ids[0], Rational::is_zero)),
            ("moves", 1, |egraph, ids| egraph.data(ids[0]).samples.is_some_and(|[a, b]| are_apart(a, b))),
            ("unlike-one", 1, |egraph, ids| avoids(egraph, ids[0], 1.0)),
            ("unlike-minus-one", 1, |egraph, ids| avoids(egraph, ids[0], -1.0)),
            ("positive", 1, |egraph, ids| is(egraph, ids[0], Rational::is_positive)),
            ("integer", 1, |egraph, ids| is(egraph, ids[0], Rational::is_integer)),
            ("natural", 1, |egraph, ids| {
                is(egraph, ids[0], |value| value.is_integer() && value.is_positive())
            }),
        ],
    )
}

/// Whether a class is seen not to be this number.
fn avoids(egraph: &Graph, class: Id, number: f64) -> bool {
    egraph.data(class).samples.is_some_and(|[value, _]| are_apart(value, number.into()))
}
