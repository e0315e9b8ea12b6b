//! The copy of a graph that the backtracking matcher reads.

use std::ops::Range;

use crate::egraph::{OpId, Store};
use crate::memory::{filled, reserve};
use crate::{Error, ErrorKind, Id, Result};

const SMALL_CLASS: usize = 8;

/// Tells operators apart, but not the arities of a variadic one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Head(u32);

impl Head {
    /// One that no node has.
    pub const ABSENT: Self = Self(u32::MAX);

    pub fn of_family(family: usize) -> Self {
        Self(2 * family as u32)
    }

    pub fn of(op: OpId, store: &Store) -> Self {
        store.variadics.family(op).map_or(Self(2 * op.index() as u32 + 1), Self::of_family)
    }
}

/// Some neighbouring children in [`ClassIndex::children`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// The first `count` children, and the rest.
    pub fn split_at(self, count: usize) -> (Self, Self) {
        let middle = self.start + count as u32;
        (Self { end: middle, ..self }, Self { start: middle, ..self })
    }
}

/// One visible row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub head: Head,
    pub op: OpId,
    pub class: Id,
    pub children: Span,
    pub stamp: u32,
    pub is_commutative: bool,
}

/// Numbers of entries, grouped by a key.
#[derive(Debug, Default)]
struct Groups {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    /// A stable counting sort of pairs of a key and an entry.
    fn new(pairs: impl Iterator<Item = (usize, u32)> + Clone) -> Result<Self> {
        // Key k is counted in `starts[k + 2]`, so the running sum puts its start in `starts[k + 1]`. Filling its group
        // moves that on to its end, which is where the group of k + 1 starts.
        let mut starts = filled(0, pairs.clone().map(|(key, _)| key + 1).max().unwrap_or(0) + 2)?;
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut members = filled(0, starts[starts.len() - 1] as usize)?;
        for (key, entry) in pairs {
            members[starts[key + 1] as usize] = entry;
            starts[key + 1] += 1;
        }
        Ok(Self { starts, members })
    }

    /// Where a key's group is among the members.
    fn range(&self, key: usize) -> Range<usize> {
        match self.starts.get(key..key + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    fn get(&self, key: usize) -> &[u32] {
        &self.members[self.range(key)]
    }
}

/// The visible rows of a graph with canonical children, by operator, by class and by child. Like a snapshot, it shares
/// nothing with the graph.
#[derive(Debug, Default)]
pub(crate) struct ClassIndex {
    pub(super) entries: Vec<Entry>,
    children: Vec<Id>,
    by_head: Groups,
    /// Within a class, the entries ascend by head.
    by_class: Groups,
    /// The head of each member of `by_class`.
    heads_by_class: Vec<Head>,
    /// An entry is listed once for each time that it has the child.
    by_child: Groups,
    /// Whether each class has a constant, or empty if no rule asks.
    pub constants: Vec<bool>,
}

impl ClassIndex {
    /// Copies a graph, in at most `byte_limit` bytes. Only a left side with several patterns needs `with_parents`.
    pub fn new(store: &Store, with_parents: bool, byte_limit: usize) -> Result<Self> {
        let child_count: usize = store.visible_rows().map(|(_, row)| store.children(row).len()).sum();
        if Self::bytes_for(store.node_count(), child_count) > byte_limit {
            return Err(Error::new(ErrorKind::OutOfMemory, "the search needs more memory than its limit"));
        }
        let mut index = Self::default();
        reserve(&mut index.entries, store.node_count())?;
        reserve(&mut index.children, child_count)?;
        for (node, row) in store.visible_rows() {
            let start = index.children.len() as u32;
            if store.is_congruent() {
                index.children.extend(store.children(row));
            } else {
                index.children.extend(store.canonical_form(node).1);
            }
            index.entries.push(Entry {
                head: Head::of(row.op, store),
                op: row.op,
                class: store.find(row.class),
                children: Span { start, end: index.children.len() as u32 },
                stamp: store.stamp(node),
                is_commutative: store.variadics.laws(row.op).is_some_and(|laws| laws.is_commutative()),
            });
        }
        let numbered = index.entries.iter().zip(0..);
        let by_head = Groups::new(numbered.clone().map(|(entry, number)| (entry.head.0 as usize, number)))?;
        let class_of = |&number: &u32| (index.entries[number as usize].class.index(), number);
        let by_class = Groups::new(by_head.members.iter().map(class_of))?;
        let edges = numbered.filter(|_| with_parents).flat_map(|(entry, number)| {
            index.children(entry.children).iter().map(move |child| (child.index(), number))
        });
        let by_child = Groups::new(edges)?;
        let mut heads_by_class = Vec::new();
        reserve(&mut heads_by_class, index.entries.len())?;
        heads_by_class.extend(by_class.members.iter().map(|&number| index.entries[number as usize].head));
        Ok(Self { by_head, by_class, heads_by_class, by_child, ..index })
    }

    /// From above: an entry is in two groups, has its head beside one, and may start both, and so may each child in the index by child.
    fn bytes_for(entries: usize, children: usize) -> usize {
        entries * (size_of::<Entry>() + 5 * size_of::<u32>()) + children * 2 * size_of::<Id>()
    }

    pub fn memory_bytes(&self) -> usize {
        Self::bytes_for(self.entries.len(), self.children.len())
    }

    pub(super) fn children(&self, span: Span) -> &[Id] {
        &self.children[span.start as usize..span.end as usize]
    }

    /// The entries with a head, or all of them.
    pub(super) fn with_head(&self, head: Option<Head>) -> &[u32] {
        head.map_or(&self.by_head.members, |head| self.by_head.get(head.0 as usize))
    }

    /// The entries of a class that have a head, or all of them.
    pub(super) fn in_class(&self, class: Id, head: Option<Head>) -> &[u32] {
        let range = self.by_class.range(class.index());
        let (members, heads) = (&self.by_class.members[range.clone()], &self.heads_by_class[range]);
        let Some(head) = head else { return members };
        // Most classes are so small that counting beats a binary search.
        let (start, end) = if heads.len() <= SMALL_CLASS {
            heads.iter().fold((0, 0), |(start, end), &own| {
                (start + usize::from(own < head), end + usize::from(own <= head))
            })
        } else {
            (heads.partition_point(|&own| own < head), heads.partition_point(|&own| own <= head))
        };
        &members[start..end]
    }

    pub(super) fn parents(&self, class: Id) -> &[u32] {
        self.by_child.get(class.index())
    }

    /// The ids among which the classes are.
    pub(super) fn ids(&self) -> Range<usize> {
        0..self.by_class.starts.len()
    }
}
