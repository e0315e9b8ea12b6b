//! Which operators a graph has under which. On a small graph most rules cannot match for want of one such pair, and
//! seeing that takes far less than setting up their searches.

use super::table::{CLASS_FIELD, Table};

/// Finding the pairs takes two passes over the entries. That pays while there are at most this many ids for each
/// relation, since more relations mean more rules to turn away.
const MAX_IDS_PER_RELATION: usize = 128;
/// The children of a node that are looked at.
const CHILDREN: usize = 2;
/// The most pairs that are checked for a query. With so few they sit inside it.
const PAIRS: usize = 4;

/// A set of relations, which may err toward yes: those whose numbers differ by 64 share a bit.
type Relations = u64;

fn only(relation: usize) -> Relations {
    1 << (relation % Relations::BITS as usize)
}

/// What one snapshot has.
#[derive(Debug, Default)]
pub(super) struct Shapes {
    present: Relations,
    /// For each relation and each of the first [`CHILDREN`], the relations with an entry in some such child.
    /// Empty for a large graph.
    below: Vec<Relations>,
    in_class: Vec<Relations>,
}

/// What one query needs.
#[derive(Debug, Default)]
pub(super) struct Needs {
    present: Relations,
    /// Positions in [`Shapes::below`], each with the relations that must be there.
    below: [(usize, Relations); PAIRS],
}

impl Needs {
    /// Each of `atoms` is a relation, with the unknowns for its class and its children.
    pub fn of<'a>(atoms: impl Iterator<Item = (usize, &'a [usize])> + Clone, unknown_count: usize) -> Self {
        let (mut needs, mut in_class) = (Self::default(), vec![0; unknown_count]);
        for (relation, unknowns) in atoms.clone() {
            needs.present |= only(relation);
            in_class[unknowns[0]] |= only(relation);
        }
        let pairs = atoms.flat_map(|(relation, unknowns)| {
            let children = unknowns[1..].iter().take(CHILDREN).map(|&child| in_class[child]);
            (relation * CHILDREN..).zip(children).filter(|&(_, relations)| relations != 0)
        });
        needs.below.iter_mut().zip(pairs).for_each(|(need, pair)| *need = pair);
        needs
    }
}

impl Shapes {
    pub fn capture(&mut self, relations: &[Table], words: &[u32], id_count: usize, with_rows: bool) {
        let filled = || relations.iter().enumerate().filter(|(_, table)| table.entry_count > 0);
        self.present = filled().fold(0, |present, (relation, _)| present | only(relation));
        self.below.clear();
        if id_count > MAX_IDS_PER_RELATION * relations.len() {
            return;
        }
        let entries = |table: &Table| words[table.words()].chunks_exact(table.stride);
        self.in_class.clear();
        self.in_class.resize(id_count, 0);
        let in_class = &mut self.in_class[..];
        for (relation, table) in filled() {
            entries(table).for_each(|entry| in_class[entry[CLASS_FIELD] as usize] |= only(relation));
        }
        self.below.resize(relations.len() * CHILDREN, 0);
        for (relation, table) in filled() {
            let fields = CLASS_FIELD + 1..table.stride - usize::from(with_rows);
            for (below, field) in self.below[relation * CHILDREN..][..CHILDREN].iter_mut().zip(fields) {
                *below = entries(table).fold(0, |found, entry| found | in_class[entry[field] as usize]);
            }
        }
    }

    /// Whether a query may have a match.
    #[inline]
    pub fn meet(&self, needs: &Needs) -> bool {
        let lacks = |&(at, relations): &(usize, Relations)| relations & !self.below[at];
        needs.present & !self.present == 0
            && (self.below.is_empty()
                || needs.below.iter().fold(0, |lacking, need| lacking | lacks(need)) == 0)
    }
}
