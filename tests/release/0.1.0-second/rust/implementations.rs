//! A client that defines each method that this release added to a trait.

use std::borrow::Cow;
use std::fmt::{self, Display};

use eqsat::math::{ContainsMath, Expression, Facts, Math, MathAnalysis, Spelling};
use eqsat::{Analysis, Atom, CostFunction, EGraph, ENode, Id, Language, Result, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Client;

impl Display for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("client")
    }
}

impl Language for Client {
    fn parse(_: Atom<'_>, _: usize) -> Result<Self, String> {
        any()
    }
    fn prints_bare(&self) -> bool {
        any()
    }
}

/// Analysis data needs no trait at all.
struct Data(*const u8);

impl<L: Language> Analysis<L> for Client {
    type Data = Data;
    fn make(_: &EGraph<L, Self>, _: &L, _: &[Id]) -> Data {
        any()
    }
    fn join(&mut self, _: &mut Data, _: &Data) -> bool {
        any()
    }
    fn is_inert(&self) -> bool {
        any()
    }
    fn has_modify(&self) -> bool {
        any()
    }
    fn heap_bytes(_: &Data) -> usize {
        any()
    }
    fn parse_atom(&self, _: Atom<'_>, _: usize) -> Result<L, String> {
        any()
    }
}

impl ContainsMath for Client {
    fn math(&self) -> &MathAnalysis {
        any()
    }
    fn facts(_: &Data) -> &Facts {
        any()
    }
    fn only_facts(_: Facts) -> Data {
        any()
    }
    fn math_mut(&mut self) -> Option<&mut MathAnalysis> {
        any()
    }
}

impl<L: Language, A: Analysis<L>> CostFunction<L, A> for Client {
    type Cost = f64;
    fn cost(&mut self, _: &EGraph<L, A>, _: ENode<'_, L>, _: &[f64]) -> Result<Option<f64>> {
        any()
    }
    fn signed_cost(&self, _: ENode<'_, L>) -> Option<f64> {
        any()
    }
}

impl Expression for Client {
    fn to_term(&self, _: fn(&str) -> Result<Term<Math>>) -> Result<Cow<'_, Term<Math>>> {
        any()
    }
    fn as_text(&self) -> Option<&str> {
        any()
    }
    fn spelling(&self) -> Option<&Spelling> {
        any()
    }
}

fn any<T>() -> T {
    unreachable!("this client is compiled, and never run")
}
