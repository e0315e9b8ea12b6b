//! Looks one node of a right side up for a whole batch of matches.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Batch;
use super::recipe::Operand;
use crate::egraph::{Id, Key, NodeId, OpId, Store};

/// In a node's column: the graph is not known to have this node.
pub(super) const MISSING: u32 = u32::MAX;

/// The column of a child that a node does not have.
static PADDING: [u32; Batch::ROWS] = [0; Batch::ROWS];

/// One match's search for one node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub hash: u64,
    /// The node's children or, for a wide node, nothing.
    slots: [Id; 2],
    /// The match's position in its batch.
    pub index: u32,
    /// The row that is likely the node.
    guess: NodeId,
}

/// Working space for building, kept to spare each batch an allocation.
#[derive(Debug)]
pub(crate) struct Scratch {
    pub(super) probes: Box<[Probe]>,
    /// Positions in `probes`, or in a batch.
    pub(super) picked: Box<[u32]>,
    pub(super) wide_children: Vec<Id>,
}

impl Default for Scratch {
    fn default() -> Self {
        let probe = Probe { hash: 0, slots: [Id(0); 2], index: 0, guess: NodeId(0) };
        Self {
            probes: vec![probe; Batch::ROWS].into(),
            picked: vec![0; Batch::ROWS].into(),
            wide_children: Vec::new(),
        }
    }
}

/// One node of a right side, with its places in a batch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target<'a> {
    pub op: OpId,
    pub children: &'a [Operand],
    /// The class column of the right side's first node.
    pub first_node_column: usize,
    pub class_column: usize,
    /// Present with proofs on.
    pub row_column: Option<usize>,
}

impl Target<'_> {
    /// Finds the node for nearly all the matches where the graph has it. Each stage is a loop
    /// with no branch to mispredict, and loads what the next will read. Returns the number of probes that are
    /// left, whose positions are the first of `scratch.picked`, in order.
    pub fn find_likely(
        self,
        store: &Store,
        batch: &mut Batch,
        matches: Range<usize>,
        scratch: &mut Scratch,
    ) -> usize {
        let count = self.begin_probes(store, batch, matches, scratch);
        let (probes, picked) = (&mut scratch.probes[..count], &mut scratch.picked[..count]);
        let mut guessed = 0;
        for (position, probe) in (0..).zip(probes.iter_mut()) {
            let (guess, exists) = store.guess_row(probe.hash);
            (probe.guess, picked[guessed]) = (guess, position);
            guessed += usize::from(exists);
        }
        let mut confirmed = 0;
        for probe in picked[..guessed].iter().map(|&position| &probes[position as usize]) {
            let row = &store.rows[probe.guess.index()];
            if self.key(batch, probe, &mut scratch.wide_children).matches(row, &store.wide) {
                self.record(batch, probe.index as usize, probe.guess, store.find(row.class));
                confirmed += 1;
            }
        }
        let (classes, mut left) = (batch.column(self.class_column), 0);
        for (position, probe) in (0..).zip(probes.iter()).take(if confirmed == count { 0 } else { count }) {
            picked[left] = position;
            left += usize::from(classes[probe.index as usize] == MISSING);
        }
        left
    }

    /// Hashes the node for each match that lacks it but has its children. Returns their number.
    fn begin_probes(
        self,
        store: &Store,
        batch: &Batch,
        matches: Range<usize>,
        scratch: &mut Scratch,
    ) -> usize {
        let Self { op, children, .. } = self;
        let (probes, mut count) = (&mut scratch.probes[..], 0);
        let column = |column: usize| &batch.column(column)[matches.clone()];
        let classes = (matches.start as u32..).zip(column(self.class_column));
        if op.is_wide() {
            for (index, _) in classes.filter(|&(_, &class)| class == MISSING) {
                probes[count].index = index;
                probes[count].hash = self.key(batch, &probes[count], &mut scratch.wide_children).hash();
                store.prefetch(probes[count].hash);
                count += usize::from(!scratch.wide_children.contains(&Id(MISSING)));
            }
            return count;
        }
        let [firsts, seconds] = [0, 1].map(|slot| {
            children.get(slot).map_or(&PADDING[..], |&child| column(child.column(self.first_node_column)))
        });
        for ((index, &class), (&first, &second)) in classes.zip(firsts.iter().zip(seconds)) {
            let slots = [Id(first), Id(second)];
            let hash = Key::Narrow(op, slots).hash();
            let is_wanted = (class == MISSING) & (first.max(second) != MISSING);
            store.prefetch(select_unpredictable(is_wanted, hash, 0));
            probes[count] = Probe { hash, slots, index, guess: NodeId(0) };
            count += usize::from(is_wanted);
        }
        count
    }

    #[inline(always)]
    pub fn key<'k>(self, batch: &Batch, probe: &Probe, wide_children: &'k mut Vec<Id>) -> Key<'k> {
        let Self { op, children, .. } = self;
        if !op.is_wide() {
            return Key::Narrow(op, probe.slots);
        }
        wide_children.clear();
        wide_children.extend(
            children
                .iter()
                .map(|&child| Id(batch.get(child.column(self.first_node_column), probe.index as usize))),
        );
        Key::Wide(op, wide_children)
    }

    #[inline(always)]
    pub fn record(self, batch: &mut Batch, index: usize, row: NodeId, class: Id) {
        batch.set(self.class_column, index, class.0);
        if let Some(column) = self.row_column {
            batch.set(column, index, row.0);
        }
    }
}
