//! The partition of ids into classes.

use std::collections::TryReserveError;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::Id;
use crate::memory::{Growth, Pages, reuse};

/// A union-find in which the oldest id of a set is its root.
///
/// Both arrays may be longer than the number of ids, so that making an id writes to neither.
#[derive(Debug, Default)]
pub(crate) struct UnionFind {
    /// Whether each id is no longer a root. Most calls of `find` read only this, and it is a quarter of the size
    /// of `parents`.
    absorbed: Vec<bool>,
    /// The parent of each id; a root is its own. Atomic so that `find` can shorten paths through a shared reference.
    /// Threads that race there each store some ancestor, so every order gives the same roots.
    parents: Vec<AtomicU32>,
    id_count: usize,
    merge_count: usize,
}

impl Clone for UnionFind {
    fn clone(&self) -> Self {
        let parents = self.parents[..self.id_count].iter().map(|parent| AtomicU32::new(parent.load(Relaxed)));
        Self { absorbed: self.absorbed[..self.id_count].to_vec(), parents: parents.collect(), ..*self }
    }
}

impl UnionFind {
    #[inline]
    pub fn id_count(&self) -> usize {
        self.id_count
    }

    #[inline]
    pub fn merge_count(&self) -> usize {
        self.merge_count
    }

    /// Makes room for [`make_set`](Self::make_set) to be called `ids` times.
    pub fn reserve(&mut self, ids: usize, growth: Growth) -> Result<(), TryReserveError> {
        let lacking = (self.id_count + ids).saturating_sub(self.absorbed.len());
        growth.reserve(&mut self.absorbed, lacking)?;
        growth.reserve(&mut self.parents, lacking)?;
        self.absorbed.resize(self.absorbed.len() + lacking, false);
        self.parents.extend((self.parents.len() as u32..self.absorbed.len() as u32).map(AtomicU32::new));
        Ok(())
    }

    pub fn pages_ahead(&self) -> Pages {
        Pages::ahead_of(&self.parents)
    }

    pub fn reuse_memory(&mut self, spare: Self) {
        reuse(&mut self.absorbed, spare.absorbed);
        reuse(&mut self.parents, spare.parents);
    }

    #[inline]
    pub fn make_set(&mut self) -> Id {
        debug_assert!(self.id_count < self.absorbed.len(), "`reserve` comes first");
        self.id_count += 1;
        Id(self.id_count as u32 - 1)
    }

    #[inline(always)]
    pub fn roots(&self) -> Roots<'_> {
        Roots { absorbed: &self.absorbed, parents: &self.parents }
    }

    #[inline]
    pub fn is_absorbed(&self, id: Id) -> bool {
        self.absorbed[id.index()]
    }

    #[inline]
    pub fn find(&self, id: Id) -> Id {
        self.roots().find(id)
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
        self.absorbed[absorbed.index()] = true;
        self.merge_count += 1;
        Some((root, absorbed))
    }
}

/// A view of a [`UnionFind`] that a loop can keep in registers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roots<'a> {
    pub absorbed: &'a [bool],
    parents: &'a [AtomicU32],
}

impl Roots<'_> {
    #[inline(always)]
    fn parent(self, id: Id) -> Id {
        Id(self.parents[id.index()].load(Relaxed))
    }

    #[inline(always)]
    pub fn find(self, id: Id) -> Id {
        if !self.absorbed[id.index()] {
            return id;
        }
        let parent = self.parent(id);
        if self.absorbed[parent.index()] {
            find_and_compress(self.absorbed, self.parents, id)
        } else {
            parent
        }
    }

    /// As [`find`](Self::find), but with no branch on whether `id` is a root, which would be hard to predict.
    #[inline(always)]
    pub fn find_often_absorbed(self, id: Id) -> Id {
        let ancestor = self.parent(id);
        if self.parent(ancestor) == ancestor {
            ancestor
        } else {
            find_and_compress(self.absorbed, self.parents, id)
        }
    }

    /// Replaces each id by its root.
    #[inline]
    pub fn find_all(self, ids: &mut [u32]) {
        ids.iter_mut().for_each(|id| *id = self.find_often_absorbed(Id(*id)).0);
    }
}

#[cold]
fn find_and_compress(absorbed: &[bool], parents: &[AtomicU32], mut id: Id) -> Id {
    let roots = Roots { absorbed, parents };
    let mut root = id;
    while absorbed[root.index()] {
        root = roots.parent(root);
    }
    while id != root {
        let next = roots.parent(id);
        parents[id.index()].store(root.0, Relaxed);
        id = next;
    }
    root
}
