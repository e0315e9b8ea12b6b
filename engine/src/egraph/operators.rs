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
    /// The hash of each entry. Without them, a small graph would spend much of its time hashing its rules' operators.
    hashes: Vec<u64>,
    ids: HashTable<OpId>,
}

/// Operators with their arities, ready to be interned in any graph.
#[derive(Debug)]
pub(crate) struct OperatorList<L> {
    pub entries: Vec<(L, usize)>,
    hashes: Vec<u64>,
}

impl<L: Language> Operators<L> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), hashes: Vec::new(), ids: HashTable::new() }
    }

    /// Each operator with its arity, by index.
    pub fn entries(&self) -> &[(L, usize)] {
        &self.entries
    }

    #[inline]
    pub fn get(&self, id: OpId) -> &L {
        &self.entries[id.index()].0
    }

    fn hash(op: &L, arity: usize) -> u64 {
        FxBuildHasher.hash_one((op, arity))
    }

    pub fn lookup(&self, op: &L, arity: usize) -> Option<OpId> {
        self.find(Self::hash(op, arity), op, arity)
    }

    #[inline]
    fn find(&self, hash: u64, op: &L, arity: usize) -> Option<OpId> {
        let same = |id: &OpId| matches!(&self.entries[id.index()], (known, n) if *n == arity && known == op);
        self.ids.find(hash, same).copied()
    }

    pub fn intern(&mut self, op: &L, arity: usize) -> Result<OpId> {
        self.intern_hashed(Self::hash(op, arity), op, arity)
    }

    /// Drops the hash table, for operators that may live until the process ends. A table is held by a pointer into its
    /// middle, which a leak checker would report.
    pub fn into_list(self) -> OperatorList<L> {
        OperatorList { entries: self.entries, hashes: self.hashes }
    }

    /// Interns every operator of `other`, and appends their ids here to `ids`.
    pub fn intern_all(&mut self, other: &OperatorList<L>, ids: &mut Vec<OpId>) -> Result<()> {
        let lacking = other.entries.len().saturating_sub(self.entries.len());
        // This only saves growing in steps. Each step reports a refusal itself.
        let _ = self.ids.try_reserve(lacking, |id| self.hashes[id.index()]);
        let _ = self.entries.try_reserve(lacking).and(self.hashes.try_reserve(lacking));
        for ((op, arity), &hash) in other.entries.iter().zip(&other.hashes) {
            ids.push(self.intern_hashed(hash, op, *arity)?);
        }
        Ok(())
    }

    #[inline]
    fn intern_hashed(&mut self, hash: u64, op: &L, arity: usize) -> Result<OpId> {
        if let Some(id) = self.find(hash, op, arity) {
            return Ok(id);
        }
        check_arity(op, arity)?;
        if self.entries.len() == OpId::LIMIT {
            return Err(Error::new(ErrorKind::Limit, "the graph has too many distinct operators"));
        }
        let id = OpId::new(self.entries.len(), arity);
        let refused = |_| Error::new(ErrorKind::OutOfMemory, "the system has no memory for another operator");
        self.ids.try_reserve(1, |id| self.hashes[id.index()]).map_err(refused)?;
        self.entries.try_reserve(1).and(self.hashes.try_reserve(1))?;
        self.entries.push((op.clone(), arity));
        self.hashes.push(hash);
        self.ids.insert_unique(hash, id, |id| self.hashes[id.index()]);
        Ok(id)
    }

    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.hashes[..]) + self.ids.allocation_size()
    }
}
