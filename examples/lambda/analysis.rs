//! The free variables and the constant value of each class, and whether it recurs.

use eqsat::{Analysis, EGraph, Fault, Id};

use super::language::Lambda;

/// An e-graph of programs.
pub type Graph = EGraph<Lambda, Facts>;

/// The analysis.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    contradiction: Option<String>,
}

/// What is known about a class.
#[derive(Clone, Debug)]
pub struct Known {
    /// The names that the value may depend on, ascending. No rule merges a name, so their ids never change.
    pub free: Vec<Id>,
    /// An integer or a boolean.
    pub constant: Option<Lambda>,
    /// Whether every term has a `fix` in it.
    pub needs_fix: bool,
    /// Whether some term is a `fix`, perhaps applied to arguments.
    pub calls_fix: bool,
}

/// Whether the value of `class` may depend on the variable `name`.
pub fn is_free(egraph: &Graph, name: Id, class: Id) -> bool {
    egraph.data(class).free.binary_search(&name).is_ok()
}

fn free_names(egraph: &Graph, op: &Lambda, children: &[Id]) -> Vec<Id> {
    let free = |class: &Id| egraph.data(*class).free.iter().copied();
    let mut names: Vec<Id> = match (op, children) {
        (Lambda::Var, [name]) => vec![*name],
        (Lambda::Lam | Lambda::Fix, [name, body]) => free(body).filter(|other| other != name).collect(),
        (Lambda::Let, [name, value, body]) => {
            free(body).filter(|other| other != name).chain(free(value)).collect()
        }
        _ => children.iter().flat_map(free).collect(),
    };
    names.sort_unstable();
    names.dedup();
    names
}

/// The value of a node. Arithmetic that overflows has none, and stays in the program.
fn fold(egraph: &Graph, op: &Lambda, children: &[Id]) -> Option<Lambda> {
    use Lambda::{Add, Boolean, Equal, Integer, Less, Multiply, Subtract};
    let &[a, b] = children else { return matches!(op, Integer(_) | Boolean(_)).then(|| op.clone()) };
    match (op, egraph.data(a).constant.as_ref()?, egraph.data(b).constant.as_ref()?) {
        (Add, Integer(a), Integer(b)) => a.checked_add(*b).map(Integer),
        (Subtract, Integer(a), Integer(b)) => a.checked_sub(*b).map(Integer),
        (Multiply, Integer(a), Integer(b)) => a.checked_mul(*b).map(Integer),
        (Less, Integer(a), Integer(b)) => Some(Boolean(a < b)),
        (Equal, a, b) => Some(Boolean(a == b)),
        _ => None,
    }
}

impl Analysis<Lambda> for Facts {
    type Data = Known;

    fn make(egraph: &Graph, op: &Lambda, children: &[Id]) -> Known {
        let is_fix = *op == Lambda::Fix;
        Known {
            free: free_names(egraph, op, children),
            constant: fold(egraph, op, children),
            needs_fix: is_fix || children.iter().any(|&child| egraph.data(child).needs_fix),
            calls_fix: is_fix || (*op == Lambda::App && egraph.data(children[0]).calls_fix),
        }
    }

    /// Equal terms have one value, so it depends only on the names that are free in all of them.
    fn join(&mut self, known: &mut Known, other: &Known) -> bool {
        let summary =
            |known: &Known| (known.free.len(), known.constant.is_some(), known.needs_fix, known.calls_fix);
        let before = summary(known);
        known.needs_fix &= other.needs_fix;
        known.calls_fix |= other.calls_fix;
        known.free.retain(|name| other.free.binary_search(name).is_ok());
        match (&known.constant, &other.constant) {
            (None, constant) => known.constant.clone_from(constant),
            (Some(a), Some(b)) if a != b => self.contradiction = Some(format!("{a} equals {b}")),
            _ => {}
        }
        before != summary(known)
    }

    fn constant(&self, known: &Known) -> Option<Lambda> {
        known.constant.clone()
    }

    fn fault(&self) -> Option<Fault> {
        self.contradiction.clone().map(Fault::Unsound)
    }
}
