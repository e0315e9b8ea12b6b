//! Lines up two lists of children that a variadic operator's laws make the same.
//!
//! Congruence goes child by child. To get from `(+ a b)` to `(+ d c)`, where `a = c` and `b = d`, a proof first
//! reorders to `(+ b a)`. Under an idempotent operator, children that are equal but not the same term are first made the
//! same, since only then can a reordering drop the repeat.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::draft::unrecorded;
use crate::{Laws, Result};

/// How one list of children becomes another.
pub(super) struct Arrangement {
    /// For each old child, the first that it repeats. That is itself unless the operator is idempotent.
    pub firsts: Vec<usize>,
    /// For each new child, the old one that it comes from.
    pub sources: Vec<usize>,
}

impl Arrangement {
    /// Each child is given by a key, which is the same for those that are equal.
    pub fn new<K: Copy + Eq + Hash>(laws: Laws, old: &[K], new: &[K]) -> Result<Self> {
        let mut firsts: Vec<usize> = (0..old.len()).collect();
        if !laws.is_commutative() || old == new {
            return Ok(Self { sources: firsts.clone(), firsts });
        }
        let mut positions: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        for (position, key) in old.iter().enumerate() {
            let equal = positions.entry(*key).or_default();
            equal.push_back(position);
            if laws.is_idempotent() {
                firsts[position] = equal[0];
            }
        }
        let mut source = |key: &K| {
            let equal = positions.get_mut(key)?;
            if laws.is_idempotent() { equal.front().copied() } else { equal.pop_front() }
        };
        Ok(Self {
            firsts,
            sources: new.iter().map(&mut source).collect::<Option<_>>().ok_or_else(unrecorded)?,
        })
    }
}
