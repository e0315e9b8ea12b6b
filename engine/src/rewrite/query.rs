//! A left side as a conjunctive query: `(f ?x (g ?x))` asks for entries `g(c, x)` and `f(root, x, c)`.

use smallvec::SmallVec;

use super::shapes::Needs;
use crate::egraph::Operators;
use crate::term::PatternOp;
use crate::{Language, Pattern, Result, Symbol};

/// The relation with one entry for each class, which is how a bare variable matches. The operator with
/// index `i` in the rule set's table has relation `i + 1`.
pub(super) const ALL_CLASSES: usize = 0;

/// Asks for an entry of a relation.
#[derive(Debug)]
pub(super) struct Atom {
    pub relation: usize,
    /// The unknowns that stand for the entry's class and then for its children.
    pub unknowns: Vec<usize>,
}

/// The query's own variables are called unknowns, to tell them from the pattern's. They are numbered from 0:
/// first the rule's variables, then the classes of its operator nodes.
#[derive(Debug)]
pub(crate) struct Query {
    /// One for each operator node, in order, and then one for each variable that stands alone.
    pub(super) atoms: Vec<Atom>,
    /// The relation of each atom. These and `needs` are read for every rule in every iteration, so they are kept inline.
    pub(super) relations: SmallVec<[u32; 6]>,
    pub(super) needs: Needs,
    pub(super) unknown_count: usize,
    /// For each unknown, whether it is the class of an operator node with children.
    pub(super) is_inner: Vec<bool>,
    /// The unknown of the class that is rewritten.
    pub(super) root: usize,
    pub variable_count: usize,
    /// The number of operator nodes.
    pub node_count: usize,
    /// The atom of the rewritten node, or `None` if that is a bare variable.
    pub root_node: Option<usize>,
}

/// The position of a variable that is known to be among `variables`.
pub(super) fn position_of(variables: &[Symbol], name: &Symbol) -> usize {
    variables.iter().position(|known| known == name).unwrap_or_default()
}

impl Query {
    pub(super) fn new<L: Language>(
        patterns: &[(Option<Symbol>, Pattern<L>)],
        variables: &[Symbol],
        operators: &mut Operators<L>,
    ) -> Result<Self> {
        let (mut atoms, mut roots) = (Vec::new(), Vec::new());
        let mut unknown_count = variables.len();
        for (binder, pattern) in patterns {
            let mut nodes_left = pattern.term().node_count();
            let root = pattern.term().try_fold(|op, children: &[usize]| -> Result<usize> {
                nodes_left -= 1;
                let op = match op {
                    PatternOp::Variable(name) => return Ok(position_of(variables, name)),
                    PatternOp::Op(op) => operators.intern(op, children.len())?,
                };
                let named = binder.as_ref().filter(|_| nodes_left == 0);
                let class = named.map_or(unknown_count, |name| position_of(variables, name));
                unknown_count += 1;
                atoms.push(Atom { relation: op.index() + 1, unknowns: [&[class], children].concat() });
                Ok(class)
            })?;
            let is_bare = matches!(pattern.term().op(pattern.term().root()), PatternOp::Variable(_));
            roots.push((root, (!is_bare).then(|| atoms.len() - 1)));
        }
        let node_count = atoms.len();
        for &(root, _) in &roots {
            if !atoms.iter().any(|atom| atom.unknowns.contains(&root)) {
                atoms.push(Atom { relation: ALL_CLASSES, unknowns: vec![root] });
            }
        }
        let mut is_inner = vec![false; unknown_count];
        atoms.iter().for_each(|atom| is_inner[atom.unknowns[0]] |= atom.unknowns.len() > 1);
        let (root, root_node) = roots.first().copied().unwrap_or_default();
        Ok(Self {
            relations: atoms.iter().map(|atom| atom.relation as u32).collect(),
            needs: Needs::of(atoms.iter().map(|atom| (atom.relation, &atom.unknowns[..])), unknown_count),
            atoms,
            unknown_count,
            is_inner,
            root,
            variable_count: variables.len(),
            node_count,
            root_node,
        })
    }

    /// The columns of a batch of this query's matches.
    pub fn columns(&self, with_rows: bool) -> usize {
        1 + self.variable_count + if with_rows { self.node_count } else { 0 }
    }
}
