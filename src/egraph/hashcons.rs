//! The table that finds a row by its operator and children.

use std::collections::TryReserveError;

use super::Id;
use super::NodeId;
use super::row::{Key, Row};

/// An open-addressing table of row numbers.
///
/// Nothing is ever removed. When a row changes or dies, its old slot stays behind: a lookup compares the
/// row itself, so such a slot can do no harm, and leaving it saves a cache miss for each repair. Those slots
/// go when the table is next refilled.
#[derive(Clone, Debug, Default)]
pub(super) struct Hashcons {
    /// Zero, or a row's number plus one under `row_mask` and bits of its hash above. A power of two long.
    slots: Vec<u32>,
    row_mask: u32,
    /// How many more slots may be filled before the table is half full. Repairs may overdraw it a little.
    room: isize,
}

/// The empty slot at which a lookup ended. It is valid until the table next changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vacancy {
    slot: usize,
    tag: u32,
}

impl Hashcons {
    #[inline]
    pub fn room(&self) -> usize {
        self.room.max(0) as usize
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// The length of a table that holds `rows` and leaves room to grow.
    pub fn slots_for(rows: usize) -> usize {
        // Small tables grow in longer strides, since refilling them costs more than their memory.
        let spread = if rows < 1 << 17 { 5 * rows } else { 5 * rows / 2 };
        spread.next_power_of_two().max(128)
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> 32) as usize & self.slots.len().wrapping_sub(1)
    }

    /// Starts loading the slot at which a lookup of `hash` begins.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        crate::memory::prefetch(&self.slots, self.home(hash));
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, key: Key<'_>, rows: &[Row], wide: &[Id]) -> Result<NodeId, Vacancy> {
        let tag = hash as u32 & !self.row_mask;
        let mut slot = self.home(hash);
        loop {
            let entry = self.slots.get(slot).copied().unwrap_or(0);
            if entry == 0 {
                return Err(Vacancy { slot, tag });
            }
            if entry ^ tag <= self.row_mask {
                let node = NodeId((entry ^ tag) - 1);
                if key.matches(&rows[node.index()], wide) {
                    return Ok(node);
                }
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, vacancy: Vacancy, node: NodeId) {
        self.slots[vacancy.slot] = vacancy.tag | (node.0 + 1);
        self.room -= 1;
    }

    /// Lengthens the table to `slot_count`. It must be refilled afterwards.
    pub fn grow(&mut self, slot_count: usize) -> Result<(), TryReserveError> {
        if slot_count > self.slots.len() {
            crate::memory::reserve_exact(&mut self.slots, slot_count)?;
            self.slots.resize(slot_count, 0);
        }
        Ok(())
    }

    /// Empties the table and enters the live rows, which are distinct and fill at most half of it.
    pub fn refill(&mut self, rows: &[Row], wide: &[Id]) {
        self.slots.fill(0);
        self.room = self.slots.len() as isize / 2;
        // Each new row takes a slot, so row numbers stay under this until the next refill.
        self.row_mask = ((rows.len() + self.room() + 1).next_power_of_two() - 1) as u32;
        let mut hashes = [0; 64];
        for (block, block_rows) in rows.chunks(hashes.len()).enumerate() {
            for (hash, row) in hashes.iter_mut().zip(block_rows) {
                *hash = row.key(wide).hash();
                self.prefetch(*hash);
            }
            for (offset, (&hash, row)) in hashes.iter().zip(block_rows).enumerate() {
                if !row.is_dead() {
                    let mut slot = self.home(hash);
                    while self.slots[slot] != 0 {
                        slot = (slot + 1) & (self.slots.len() - 1);
                    }
                    let vacancy = Vacancy { slot, tag: hash as u32 & !self.row_mask };
                    self.fill(vacancy, NodeId((block * hashes.len() + offset) as u32));
                }
            }
        }
    }
}
