//! The list analysis: constant folding for numbers, vectors and lists, and what the rules ask about solids.

use std::collections::HashSet;
use std::sync::Arc;

use eqsat::{Analysis, EGraph, Id, Result};

use crate::language::{Cad, Permutation, Point};

pub type Graph = EGraph<Cad, CadAnalysis>;

pub struct CadAnalysis {
    /// How far a solver may miss a number.
    pub slack: f64,
    /// Each rule that runs only once for a match, with the classes that it has run on.
    pub applied: HashSet<(&'static str, Vec<Id>)>,
}

impl CadAnalysis {
    pub fn new(slack: f64) -> Self {
        Self { slack, applied: HashSet::new() }
    }
}

#[derive(Clone)]
enum Value {
    Number(f64),
    Vector(Point),
    Permutation(Permutation),
    /// The ids may have stopped being canonical.
    List(Arc<[Id]>),
}

pub struct Facts {
    /// Lists within the slack of one formula share a class, which keeps the value that it had first.
    value: Option<Value>,
    /// The fewest transforms with which a term of the class starts.
    pub transforms: usize,
    /// Whether the class needs no loop index from outside. Only such solids become items of lists, so moving
    /// an item into a loop never captures an index.
    pub is_closed: bool,
}

impl Facts {
    pub fn vector(&self) -> Option<Point> {
        if let Some(Value::Vector(point)) = self.value { Some(point) } else { None }
    }

    pub fn items(&self) -> Option<&[Id]> {
        if let Some(Value::List(items)) = &self.value { Some(items) } else { None }
    }
}

fn evaluate(egraph: &Graph, op: &Cad, children: &[Id]) -> Option<Value> {
    let value = |place: usize| egraph.data(children[place]).value.as_ref();
    let number = |place: usize| if let Value::Number(number) = value(place)? { Some(*number) } else { None };
    let items = |list: Id| egraph.data(list).items();
    Some(match op {
        Cad::Number(number) => Value::Number(number.value()),
        Cad::Vector => Value::Vector([number(0)?, number(1)?, number(2)?]),
        Cad::Permutation(order) => Value::Permutation(order.clone()),
        Cad::List => Value::List(children.into()),
        Cad::Repeat => Value::List(vec![children[1]; number(0)? as usize].into()),
        Cad::Concat => {
            let parts = items(children[0])?.iter().map(|&part| items(part));
            Value::List(parts.collect::<Option<Vec<_>>>()?.concat().into())
        }
        Cad::Sort => {
            let (Value::Permutation(order), items) = (value(0)?, items(children[1])?) else { return None };
            Value::List(order.0.iter().map(|&place| items.get(place).copied()).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}

impl Analysis<Cad> for CadAnalysis {
    type Data = Facts;

    fn make(egraph: &Graph, op: &Cad, children: &[Id]) -> Facts {
        let transforms = match children {
            &[_, solid] if op.is_transform() => egraph.data(solid).transforms + 1,
            _ => 0,
        };
        let is_closed = match op {
            Cad::Index(_) => false,
            // No rule makes a loop whose body uses the index of another.
            Cad::Tabulate => true,
            _ => children.iter().all(|&child| egraph.data(child).is_closed),
        };
        Facts { value: evaluate(egraph, op, children), transforms, is_closed }
    }

    fn join(&mut self, facts: &mut Facts, other: &Facts) -> bool {
        let before = (facts.value.is_some(), facts.transforms, facts.is_closed);
        facts.value = facts.value.take().or_else(|| other.value.clone());
        facts.transforms = facts.transforms.min(other.transforms);
        facts.is_closed |= other.is_closed;
        before != (facts.value.is_some(), facts.transforms, facts.is_closed)
    }

    /// Spells out each known list, which is how `Sort` and `Concat` are carried out.
    fn modify(egraph: &mut Graph, class: Id) -> Result<()> {
        if let Some(Value::List(items)) = egraph.data(class).value.clone() {
            let list = egraph.add(&Cad::List, &items)?;
            egraph.union(class, list)?;
        }
        Ok(())
    }
}
