//! The variables, the exact value and some sample values of each class.

use eqsat::math::Rational;
use eqsat::{Analysis, EGraph, Error, ErrorKind, Fault, Id, Result, Term};

use super::language::{Algebra, Variable};
use super::sample::{self, Samples};

/// An e-graph of expressions.
pub type Graph = EGraph<Algebra, Facts>;

/// The analysis.
#[derive(Clone, Debug)]
pub struct Facts {
    /// The variable of each bit of [`Known::variables`].
    variables: Vec<Variable>,
    /// The variable of integration, in a graph that integrates.
    integrated: Option<Algebra>,
    contradiction: Option<String>,
}

/// What is known about a class.
#[derive(Clone, Debug)]
pub struct Known {
    /// A bit for each variable that the value may depend on.
    pub variables: u128,
    /// The value, if it is a known number.
    pub value: Option<Rational>,
    /// The values of the first of its terms that had any.
    pub samples: Option<Samples>,
}

/// A graph that holds `term`, and its class there.
pub fn graph_of(term: &Term<Algebra>) -> Result<(Graph, Id)> {
    let variable =
        |(op, _): (&Algebra, _)| if let Algebra::Variable(name) = op { Some(name.clone()) } else { None };
    let variables: Vec<Variable> = term.nodes().filter_map(variable).collect();
    if variables.len() > u128::BITS as usize {
        let message = format!("an expression may have {} variables at most", u128::BITS);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let integrated = match (term.op(term.root()), term.children(term.root())) {
        (Algebra::Antiderivatives, &[_, variable]) => Some(term.op(variable).clone()),
        _ => None,
    };
    let mut egraph = Graph::new(Facts { variables, integrated, contradiction: None });
    let root = egraph.add_term(term)?;
    Ok((egraph, root))
}

/// Whether a class is a known number that passes `test`.
pub fn is(egraph: &Graph, class: Id, test: fn(&Rational) -> bool) -> bool {
    egraph.data(class).value.as_ref().is_some_and(test)
}

fn fold(egraph: &Graph, op: &Algebra, children: &[Id]) -> Option<Rational> {
    let value = |position: usize| egraph.data(children[position]).value.as_ref();
    match op {
        Algebra::Number(number) => Some(number.clone()),
        Algebra::Add => value(0)?.checked_add(value(1)?),
        Algebra::Subtract => value(0)?.checked_sub(value(1)?),
        Algebra::Negate => value(0).map(|number| -number),
        Algebra::Multiply => value(0)?.checked_mul(value(1)?),
        Algebra::Divide => value(0)?.checked_div(value(1)?),
        Algebra::Power => value(0)?.checked_pow(value(1)?),
        Algebra::Sqrt => value(0)?.root(2),
        Algebra::Exp | Algebra::Cos => value(0)?.is_zero().then_some(Rational::ONE),
        Algebra::Sin | Algebra::Tan | Algebra::Atan => value(0)?.is_zero().then_some(Rational::ZERO),
        Algebra::Ln => value(0)?.is_one().then_some(Rational::ZERO),
        _ => None,
    }
}

impl Analysis<Algebra> for Facts {
    type Data = Known;

    fn make(egraph: &Graph, op: &Algebra, children: &[Id]) -> Known {
        let own = match op {
            Algebra::Variable(name) => egraph.analysis.variables.iter().position(|known| known == name),
            _ => None,
        };
        let samples = match own {
            Some(number) => {
                Some(sample::of_variable(number, egraph.analysis.integrated.as_ref() == Some(op)))
            }
            None => sample::of_node(op, |position| egraph.data(children[position]).samples),
        };
        let own = own.map_or(0, |bit| 1 << bit);
        let variables = children.iter().fold(own, |bits, &child| bits | egraph.data(child).variables);
        Known { variables, value: fold(egraph, op, children), samples }
    }

    /// Equal expressions have one value, so it depends only on the variables that all of them have.
    fn join(&mut self, known: &mut Known, other: &Known) -> bool {
        let summary = |known: &Known| (known.variables, known.value.is_some(), known.samples.is_some());
        let before = summary(known);
        known.samples = known.samples.or(other.samples);
        known.variables &= other.variables;
        match (&known.value, &other.value) {
            (None, value) => known.value.clone_from(value),
            (Some(a), Some(b)) if a != b => self.contradiction = Some(format!("{a} equals {b}")),
            _ => {}
        }
        before != summary(known)
    }

    fn constant(&self, known: &Known) -> Option<Algebra> {
        known.value.clone().map(Algebra::Number)
    }

    fn fault(&self) -> Option<Fault> {
        self.contradiction.clone().map(Fault::Unsound)
    }
}
