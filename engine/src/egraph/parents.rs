//! The parents of each class, listed only while that pays.
//!
//! Rebuilding needs the rows that have certain classes as children. A scan of all rows finds them fastest when
//! the classes are many. Lists of parents cost as much to build as many scans, so they are built only after that
//! many scans in a row have found little, and are dropped when a large round comes.

use super::class_lists::ClassLists;
use super::{Id, NodeId, Row};

/// A round is small if the graph has this many rows for each class that the round asks about.
const ROWS_PER_CLASS_IN_SMALL_ROUND: usize = 64;
/// What a scan costs to start, in rows. It lets a round on a tiny graph count as small.
const SCAN_OVERHEAD_ROWS: usize = 256;
/// Building the lists takes about as long as this many scans.
const SCANS_BEFORE_LISTING: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Parents {
    /// For each id, the rows that have it as a child, dead ones included.
    pub lists: ClassLists,
    /// The rows before this one are in the lists.
    pub listed_rows: usize,
    small_rounds: usize,
}

impl Parents {
    /// Says whether a round over `class_count` classes should use the lists, and if so brings them up to date.
    pub fn update_if_worthwhile(
        &mut self,
        class_count: usize,
        rows: &[Row],
        wide: &[Id],
        id_count: usize,
    ) -> bool {
        if class_count * ROWS_PER_CLASS_IN_SMALL_ROUND > rows.len() + SCAN_OVERHEAD_ROWS {
            *self = Self::default();
        }
        self.small_rounds += 1;
        if self.small_rounds <= SCANS_BEFORE_LISTING {
            return false;
        }
        let unlisted = &rows[self.listed_rows..];
        if self.lists.reserve(id_count, unlisted.iter().map(|row| row.children(wide).len()).sum()).is_err() {
            *self = Self::default();
            return false;
        }
        for (node, row) in (self.listed_rows as u32..).map(NodeId).zip(unlisted) {
            row.children(wide).iter().for_each(|&child| self.lists.push(child, node));
        }
        self.listed_rows = rows.len();
        true
    }
}
