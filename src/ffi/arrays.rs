//! The flat arrays in which the nodes of terms and of graphs go out.

use std::ffi::c_char;

use eqsat_engine::{Error, ErrorKind, Result};
use rustc_hash::FxHashMap;

use super::operator::{eqsat_op_kind, write_operator};
use super::pointers::{TextArray, put};
use crate::theory::Math;

#[derive(Default)]
pub(super) struct NodeArrays {
    kinds: Vec<eqsat_op_kind>,
    texts: TextArray,
    operators: Vec<u32>,
    child_starts: Vec<u32>,
    children: Vec<u32>,
}

impl NodeArrays {
    pub(super) fn new<'a>(
        nodes: impl ExactSizeIterator<Item = (&'a Math, impl ExactSizeIterator<Item = u32>)>,
    ) -> Result<Self> {
        let narrow = |count: usize| {
            u32::try_from(count).map_err(|_| Error::new(ErrorKind::Limit, "an array would have 2^32 items"))
        };
        narrow(nodes.len())?;
        let mut arrays = Self { child_starts: vec![0], ..Self::default() };
        arrays.operators.try_reserve_exact(nodes.len())?;
        arrays.child_starts.try_reserve_exact(nodes.len())?;
        let mut numbers = FxHashMap::default();
        for (op, children) in nodes {
            let next = arrays.kinds.len() as u32;
            numbers.try_reserve(1)?;
            let number = *numbers.entry(op).or_insert(next);
            if number == next {
                let (kind, text) = write_operator(op)?;
                arrays.kinds.try_reserve(1)?;
                arrays.texts.reserve_one()?;
                arrays.kinds.push(kind);
                arrays.texts.push(text);
            }
            arrays.operators.push(number);
            arrays.children.try_reserve(children.len())?;
            arrays.children.extend(children);
            arrays.child_starts.push(narrow(arrays.children.len())?);
        }
        Ok(arrays)
    }

    pub(super) unsafe fn put_operators(
        &self,
        count: *mut usize,
        kinds: *mut *const eqsat_op_kind,
        texts: *mut *const *const c_char,
    ) {
        put(count, self.kinds.len());
        put(kinds, self.kinds.as_ptr());
        put(texts, self.texts.pointers().as_ptr());
    }

    pub(super) unsafe fn put_nodes(
        &self,
        count: *mut usize,
        operators: *mut *const u32,
        child_starts: *mut *const u32,
        children: *mut *const u32,
    ) {
        put(count, self.operators.len());
        put(operators, self.operators.as_ptr());
        put(child_starts, self.child_starts.as_ptr());
        put(children, self.children.as_ptr());
    }
}
