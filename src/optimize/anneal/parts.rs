//! The terms of a sum or the factors of a product, in a list that needs no allocation.

use std::ops::{Deref, DerefMut};

use crate::optimize::dag::Edge;

/// Room for the longest list that a move builds: two products of [`MAX_OPENED`] factors.
const CAPACITY: usize = 2 * MAX_OPENED;
/// The most parts into which a move takes one sum or product apart.
pub(super) const MAX_OPENED: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Part {
    pub edge: Edge,
    /// Whether this is a divisor, and so is never zero.
    pub is_inverted: bool,
}

impl Part {
    pub fn inverse(self) -> Self {
        Self { is_inverted: !self.is_inverted, ..self }
    }
}

impl From<Edge> for Part {
    fn from(edge: Edge) -> Self {
        Self { edge, is_inverted: false }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Parts {
    items: [Part; CAPACITY],
    len: usize,
}

impl Parts {
    pub fn of(part: impl Into<Part>) -> Self {
        Self::default().with(part)
    }

    pub fn with(mut self, part: impl Into<Part>) -> Self {
        self.push(part);
        self
    }

    pub fn push(&mut self, part: impl Into<Part>) {
        self.items[self.len] = part.into();
        self.len += 1;
    }

    pub fn swap_remove(&mut self, position: usize) -> Part {
        self.len -= 1;
        self.items.swap(position, self.len);
        self.items[self.len]
    }
}

impl Deref for Parts {
    type Target = [Part];

    fn deref(&self) -> &[Part] {
        &self.items[..self.len]
    }
}

impl DerefMut for Parts {
    fn deref_mut(&mut self) -> &mut [Part] {
        &mut self.items[..self.len]
    }
}
