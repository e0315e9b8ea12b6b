//! A set of indices that empties in constant time.

/// A subset of `0..len`, for traversals that run many times over one graph.
pub(super) struct Marks {
    /// An index is in the set when its stamp equals `current`.
    stamps: Vec<u64>,
    current: u64,
}

impl Marks {
    pub fn new(len: usize) -> Self {
        Self { stamps: vec![0; len], current: 1 }
    }

    pub fn clear(&mut self) {
        self.current += 1;
    }

    /// Adds `index`, and says whether it was absent.
    pub fn insert(&mut self, index: usize) -> bool {
        std::mem::replace(&mut self.stamps[index], self.current) != self.current
    }

    pub fn contains(&self, index: usize) -> bool {
        self.stamps[index] == self.current
    }
}
