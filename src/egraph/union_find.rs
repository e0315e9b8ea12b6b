//! The partition of ids into classes.

use std::collections::TryReserveError;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Id;
use crate::memory::reserve;

/// A union-find in which the oldest id of a set is its root.
#[derive(Debug, Default)]
pub(crate) struct UnionFind {
    /// Atomic so that `find` can shorten paths through a shared reference. Threads that race there each
    /// store some ancestor, so every order gives the same roots.
    parents: Vec<AtomicU32>,
    /// One bit for each id that is no longer a root. Far more of this than of `parents` fits in a cache.
    absorbed: Vec<u64>,
    merges: usize,
}

impl Clone for UnionFind {
    fn clone(&self) -> Self {
        let parents = self.parents.iter().map(|parent| AtomicU32::new(parent.load(Relaxed))).collect();
        Self { parents, absorbed: self.absorbed.clone(), merges: self.merges }
    }
}

impl UnionFind {
    #[inline]
    pub fn id_count(&self) -> usize {
        self.parents.len()
    }

    #[inline]
    pub fn merge_count(&self) -> usize {
        self.merges
    }

    pub fn reserve(&mut self, ids: usize) -> Result<(), TryReserveError> {
        reserve(&mut self.parents, ids)?;
        self.absorbed.try_reserve(ids / 64 + 1)
    }

    #[inline]
    pub fn make_set(&mut self) -> Id {
        let id = self.parents.len() as u32;
        self.parents.push(AtomicU32::new(id));
        if id.is_multiple_of(64) {
            self.absorbed.push(0);
        }
        Id(id)
    }

    #[inline]
    pub fn is_absorbed(&self, id: Id) -> bool {
        self.absorbed[id.index() / 64] >> (id.0 % 64) & 1 != 0
    }

    /// The bits of [`is_absorbed`](Self::is_absorbed), 64 ids to a word.
    pub fn absorbed_bits(&self) -> &[u64] {
        &self.absorbed
    }

    #[inline]
    fn parent(&self, id: Id) -> Id {
        Id(self.parents[id.index()].load(Relaxed))
    }

    #[inline]
    pub fn find(&self, id: Id) -> Id {
        if !self.is_absorbed(id) {
            return id;
        }
        let parent = self.parent(id);
        if self.is_absorbed(parent) { self.find_and_compress(id) } else { parent }
    }

    #[inline(never)]
    fn find_and_compress(&self, mut id: Id) -> Id {
        let mut root = id;
        while self.is_absorbed(root) {
            root = self.parent(root);
        }
        while id != root {
            let next = self.parent(id);
            self.parents[id.index()].store(root.0, Relaxed);
            id = next;
        }
        root
    }

    /// Joins two sets, and returns the root that stays and the one that is absorbed.
    // The older id stays: ids that a host holds then change rarely, and an old class has more parents to repair.
    #[inline]
    pub fn union(&mut self, a: Id, b: Id) -> Option<(Id, Id)> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return None;
        }
        let (root, absorbed) = (a.min(b), a.max(b));
        *self.parents[absorbed.index()].get_mut() = root.0;
        self.absorbed[absorbed.index() / 64] |= 1 << (absorbed.0 % 64);
        self.merges += 1;
        Some((root, absorbed))
    }
}
