//! A list of terms that share their nodes, in which an error can take an item's place.

use std::sync::Arc;

use eqsat_engine::{Error, Proof, Result, Term, TermBuilder};
use once_cell::race::OnceBox;

use super::arrays::NodeArrays;
use super::graph::EQSAT_NO_ID;
use super::handle::handle_type;
use super::pointers::item;
use super::report::eqsat_stop_reason;
use crate::syntax::infix;
use crate::syntax::infix::Spelling;
use crate::theory::{Math, Numbers};

/// A list of terms, which never changes. An item may be an error instead; a call on that item fails with it.
pub struct eqsat_terms {
    list: Arc<TermList>,
    /// The nodes, and each item's root.
    arrays: OnceBox<(NodeArrays, Vec<u32>)>,
}
handle_type!(eqsat_terms, 5);

impl From<TermList> for eqsat_terms {
    fn from(list: TermList) -> Self {
        Self { list: Arc::new(list), arrays: OnceBox::new() }
    }
}

impl eqsat_terms {
    /// The items, which outlive the handle if a callback frees it.
    pub(super) fn list(&self) -> Arc<TermList> {
        Arc::clone(&self.list)
    }

    pub(super) fn arrays(&self) -> Result<&(NodeArrays, Vec<u32>)> {
        self.arrays.get_or_try_init(|| {
            let TermList { nodes, items, .. } = &*self.list;
            let row = |node| (nodes.op(node), nodes.children(node).iter().map(|&child| child as u32));
            let roots = items.iter().map(|item| item.as_ref().map_or(EQSAT_NO_ID, |item| item.root as u32));
            Ok(Box::new((NodeArrays::new((0..nodes.node_count()).map(row))?, roots.collect())))
        })
    }
}

#[derive(Default)]
pub(super) struct TermList {
    pub(super) nodes: TermBuilder<Math>,
    pub(super) items: Vec<Result<Item>>,
    pub(super) origin: Origin,
}

/// A list is made before it is known in which numbers it will be used. Its nodes are read as over the reals, and this
/// keeps what that reading lost.
#[derive(Default)]
pub(super) enum Origin {
    #[default]
    Nodes,
    /// Each item's text, unless that could not be read at all.
    Texts { texts: Vec<Option<String>>, is_infix: bool },
    /// The same list under `numbers none`, where that differs.
    Spelled(Arc<TermList>),
}

#[derive(Default)]
pub(super) struct Item {
    pub(super) root: usize,
    /// Present if it was extracted.
    pub(super) cost: Option<f64>,
    /// Why its simplification stopped, with the iterations and nodes that it took.
    pub(super) outcome: Option<(eqsat_stop_reason, usize, usize)>,
    /// Present if it was simplified with proofs on.
    pub(super) proof: Option<Result<Proof<Math>>>,
    /// Present if its text looks like infix. That is no fault in a host's own language, only under the built-in rules.
    pub(super) infix_hint: Option<Error>,
    pub(super) spelling: Spelling,
    /// The simplifier's advice on the input of this result.
    pub(super) note: Option<String>,
}

impl TermList {
    pub(super) fn from_costed(terms: impl IntoIterator<Item = Result<(f64, Term<Math>)>>) -> Result<Self> {
        let mut list = Self::default();
        for costed in terms {
            let (cost, term) = costed?;
            list.push(&term, Item { cost: Some(cost), ..Item::default() })?;
        }
        Ok(list)
    }

    /// Adds a term, with all of `details` but its root.
    pub(super) fn push(&mut self, term: &Term<Math>, details: Item) -> Result<()> {
        let root = self.nodes.push_term(term)?;
        self.items.push(Ok(Item { root, ..details }));
        Ok(())
    }

    /// The list as read in a number domain.
    pub(super) fn in_numbers(self: Arc<Self>, numbers: Numbers) -> Result<Arc<Self>> {
        match (&self.origin, numbers) {
            (_, Numbers::Real) => return Ok(self),
            (Origin::Spelled(list), Numbers::None) => return Ok(Arc::clone(list)),
            _ => {}
        }
        let mut list = Self::default();
        let Origin::Texts { texts, is_infix } = &self.origin else {
            return self.convert(numbers).map(Arc::new);
        };
        for (index, text) in texts.iter().enumerate() {
            let parse = |text| if *is_infix { infix::parse_in(text, numbers) } else { numbers.parse(text) };
            match text.as_deref().map_or_else(|| self.term(index), parse) {
                Ok(term) => list.push(&term, Item::default())?,
                Err(error) => list.items.push(Err(error)),
            }
        }
        Ok(Arc::new(list))
    }

    /// An item with a number that the domain lacks becomes an error.
    fn convert(&self, numbers: Numbers) -> Result<Self> {
        let (mut list, mut converted) = (Self::default(), Vec::<Result<usize>>::new());
        converted.try_reserve_exact(self.nodes.node_count())?;
        for node in 0..self.nodes.node_count() {
            let children: Result<Vec<_>> =
                self.nodes.children(node).iter().map(|&child| converted[child].clone()).collect();
            let push = |children: Vec<_>| {
                list.nodes.push(numbers.convert(self.nodes.op(node), children.len())?, &children)
            };
            converted.push(children.and_then(push));
        }
        let item = |index| Ok(Item { root: converted[self.item(index)?.root].clone()?, ..Item::default() });
        Ok(Self { items: (0..self.items.len()).map(item).collect(), ..list })
    }

    pub(super) fn item(&self, index: usize) -> Result<&Item> {
        item(&self.items, index, "item")?.as_ref().map_err(Clone::clone)
    }

    pub(super) fn term(&self, index: usize) -> Result<Term<Math>> {
        self.nodes.try_build(self.item(index)?.root)
    }

    /// Every item as a term of its own. A graph with variadic operators needs them whole, to flatten them.
    pub(super) fn whole_terms(&self) -> Result<Vec<Term<Math>>> {
        let term = |index| self.term(index).map_err(|error| error.context(format!("item {index}")));
        (0..self.items.len()).map(term).collect()
    }

    /// Computes a value for each node from its children's, and returns each item's. Fails before it starts if an
    /// item is an error.
    pub(super) fn fold<T: Copy>(&self, mut visit: impl FnMut(&Math, &[T]) -> Result<T>) -> Result<Vec<T>> {
        let root = |index| {
            self.item(index).map(|item| item.root).map_err(|error| error.context(format!("item {index}")))
        };
        let roots = (0..self.items.len()).map(root).collect::<Result<Vec<_>>>()?;
        let (mut values, mut arguments) = (Vec::new(), Vec::new());
        values.try_reserve_exact(self.nodes.node_count())?;
        for node in 0..self.nodes.node_count() {
            arguments.clear();
            arguments.extend(self.nodes.children(node).iter().map(|&child| values[child]));
            values.push(visit(self.nodes.op(node), &arguments)?);
        }
        Ok(roots.into_iter().map(|root| values[root]).collect())
    }
}
