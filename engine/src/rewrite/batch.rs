//! Matches, stored by column.

/// The length of [`Slots`]: a power of two, with a few to spare beyond a batch's capacity.
pub(super) const SLOTS: usize = 512;

/// Something for each row of a batch. Indexed through [`slot`], it needs no bounds check.
pub(super) type Slots<T> = [T; SLOTS];

#[inline(always)]
pub(super) fn slot(row: usize) -> usize {
    debug_assert!(row < SLOTS);
    row % SLOTS
}

/// A table of 32-bit words with a fixed number of rows at most.
///
/// In a batch of whole matches, column 0 is the matched class, and the variables follow in order. With proofs
/// on, the row of each operator node of the left side comes next. A right side adds columns after those.
#[derive(Clone, Debug, Default)]
pub(crate) struct Batch {
    words: Vec<u32>,
    capacity: usize,
    columns: usize,
    pub len: usize,
}

/// The first columns of a batch, at their full length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Columns<'a> {
    words: &'a [u32],
    capacity: usize,
}

impl<'a> Columns<'a> {
    #[inline]
    pub fn column(self, column: usize) -> &'a [u32] {
        &self.words[column * self.capacity..][..self.capacity]
    }
}

impl Batch {
    /// The most whole matches in a batch. A batch fits in the first-level cache, and at just under a power of
    /// two its columns fall in different cache sets.
    pub const CAPACITY: usize = 496;

    /// Empties the batch and gives it a shape.
    #[inline]
    pub fn reset(&mut self, columns: usize, capacity: usize) {
        (self.columns, self.capacity, self.len) = (columns, capacity, 0);
        // The spare words are for the `slots` of the last column.
        if self.words.len() < columns * capacity + SLOTS {
            self.words.resize(columns * capacity + SLOTS, 0);
        }
    }

    #[inline]
    pub fn room(&self) -> usize {
        self.capacity - self.len
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[u32] {
        &self.words[column * self.capacity..][..self.len]
    }

    /// A column, and whatever follows it.
    #[inline]
    pub(super) fn slots(&self, column: usize) -> &Slots<u32> {
        self.words[column * self.capacity..].first_chunk().unwrap_or(&[0; SLOTS])
    }

    #[inline]
    pub fn column_mut(&mut self, column: usize) -> &mut [u32] {
        &mut self.words[column * self.capacity..][..self.len]
    }

    #[inline]
    pub fn get(&self, column: usize, row: usize) -> u32 {
        self.words[column * self.capacity + row]
    }

    /// The columns before `column`, and the rest.
    #[inline]
    pub fn split_at(&mut self, column: usize) -> (Columns<'_>, impl Iterator<Item = &mut [u32]>) {
        let (before, rest) = self.words.split_at_mut(column * self.capacity);
        (Columns { words: before, capacity: self.capacity }, rest.chunks_exact_mut(self.capacity))
    }

    /// Keeps just `rows`, which ascend.
    pub fn keep(&mut self, rows: &[u32]) {
        if rows.len() < self.len {
            for column in self.words.chunks_exact_mut(self.capacity).take(self.columns) {
                rows.iter().enumerate().for_each(|(kept, &row)| column[kept] = column[row as usize]);
            }
            self.len = rows.len();
        }
    }
}
