//! What makes one program better than another.

use eqsat::{CostFunction, ENode, Result};

use crate::analysis::{CadAnalysis, Graph};
use crate::language::Cad;

/// The atoms of a program's text, with ties going to shorter numbers. An inverse transformation is forbidden:
/// an order that a solver chose counts only where rules have shown that order not to matter.
pub struct Atoms;

impl CostFunction<Cad, CadAnalysis> for Atoms {
    type Cost = (u64, u64);

    fn cost(
        &mut self,
        _: &Graph,
        node: ENode<'_, Cad>,
        children: &[(u64, u64)],
    ) -> Result<Option<(u64, u64)>> {
        let own = match node.op {
            Cad::Sort | Cad::Unsort => return Ok(None),
            Cad::Vector | Cad::Loops => (0, 0),
            Cad::Number(number) => (1, number.to_string().len() as u64),
            _ => (1, 0),
        };
        let add = |a: (u64, u64), b: &(u64, u64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        Ok(Some(children.iter().fold(own, add)))
    }
}
