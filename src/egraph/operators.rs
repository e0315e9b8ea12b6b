//! Interned operators.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::OpId;
use crate::term::check_arity;
use crate::{Error, ErrorKind, Language, Result};

/// Numbers each pair of an operator and an arity, in order of first use.
#[derive(Clone, Debug)]
pub(crate) struct Operators<L> {
    entries: Vec<(L, usize)>,
    ids: HashTable<OpId>,
}

impl<L: Language> Operators<L> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), ids: HashTable::new() }
    }

    /// Each operator with its arity, by index.
    pub fn entries(&self) -> &[(L, usize)] {
        &self.entries
    }

    #[inline]
    pub fn get(&self, id: OpId) -> &L {
        &self.entries[id.index()].0
    }

    pub fn lookup(&self, op: &L, arity: usize) -> Option<OpId> {
        let same = |id: &OpId| matches!(&self.entries[id.index()], (known, n) if *n == arity && known == op);
        self.ids.find(FxBuildHasher.hash_one((op, arity)), same).copied()
    }

    pub fn intern(&mut self, op: &L, arity: usize) -> Result<OpId> {
        if let Some(id) = self.lookup(op, arity) {
            return Ok(id);
        }
        check_arity(op, arity)?;
        if self.entries.len() == OpId::LIMIT {
            return Err(Error::new(ErrorKind::Limit, "the graph has too many distinct operators"));
        }
        let id = OpId::new(self.entries.len(), arity);
        let refused = |_| Error::new(ErrorKind::OutOfMemory, "the system has no memory for another operator");
        self.ids.try_reserve(1, |id| FxBuildHasher.hash_one(&self.entries[id.index()])).map_err(refused)?;
        self.entries.try_reserve(1)?;
        self.entries.push((op.clone(), arity));
        let hash = |id: &OpId| FxBuildHasher.hash_one(&self.entries[id.index()]);
        self.ids.insert_unique(hash(&id), id, hash);
        Ok(id)
    }

    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.ids.allocation_size()
    }
}
