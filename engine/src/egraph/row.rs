//! How an e-node is laid out in memory.

use super::Id;

/// An operator with its arity, interned in one graph. The low two bits hold the arity, or 3 for any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OpId(u32);

impl OpId {
    /// Marks a row that turned out to repeat another. It has no children and equals no key.
    pub const DEAD: Self = Self(!3);
    /// One more than the largest index.
    pub const LIMIT: usize = Self::DEAD.index();

    pub fn new(index: usize, arity: usize) -> Self {
        Self((index as u32) << 2 | arity.min(3) as u32)
    }

    #[inline]
    pub const fn index(self) -> usize {
        (self.0 >> 2) as usize
    }

    /// Whether the children are too many to sit in the row.
    #[inline]
    pub fn is_wide(self) -> bool {
        self.0 & 3 == 3
    }
}

/// One e-node, in 16 bytes. It is wide if it has more than two children.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub op: OpId,
    /// The children, padded with id 0, which is never absorbed. A wide row keeps here the start and the
    /// length of its children in a side array.
    pub slots: [Id; 2],
    /// Some id of the node's class.
    pub class: Id,
}

impl Row {
    #[inline]
    pub fn is_dead(&self) -> bool {
        self.op == OpId::DEAD
    }

    /// Where a wide row's children are in the side array.
    #[inline]
    pub fn wide_range(&self) -> std::ops::Range<usize> {
        self.slots[0].index()..self.slots[0].index() + self.slots[1].index()
    }

    #[inline]
    pub fn children<'a>(&'a self, wide: &'a [Id]) -> &'a [Id] {
        if self.op.is_wide() { &wide[self.wide_range()] } else { &self.slots[..(self.op.0 & 3) as usize] }
    }

    #[inline]
    pub fn key<'a>(&self, wide: &'a [Id]) -> Key<'a> {
        if self.op.is_wide() {
            Key::Wide(self.op, &wide[self.wide_range()])
        } else {
            Key::Narrow(self.op, self.slots)
        }
    }
}

/// What the hashcons looks a row up by.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Key<'a> {
    /// At most two children, padded as in a [`Row`].
    Narrow(OpId, [Id; 2]),
    Wide(OpId, &'a [Id]),
}

#[inline(always)]
fn packed([low, high]: [Id; 2]) -> u64 {
    u64::from(high.0) << 32 | u64::from(low.0)
}

impl<'a> Key<'a> {
    #[inline]
    pub fn new(op: OpId, children: &'a [Id]) -> Self {
        match *children {
            [] => Self::Narrow(op, [Id(0); 2]),
            [only] => Self::Narrow(op, [only, Id(0)]),
            [first, second] => Self::Narrow(op, [first, second]),
            _ => Self::Wide(op, children),
        }
    }

    #[inline(always)]
    pub fn hash(self) -> u64 {
        // A folded multiply by 2^64 over the golden ratio: every input bit reaches both halves of the result.
        fn mix(state: u64, pair: [Id; 2]) -> u64 {
            let product = u128::from(state ^ packed(pair)) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        }
        let seed = |op: OpId| u64::from(op.0 + 1).wrapping_mul(0xd6e8_feb8_6659_fd93);
        match self {
            Self::Narrow(op, slots) => mix(seed(op), slots),
            Self::Wide(op, children) => {
                let (pairs, last) = children.as_chunks();
                let state = pairs.iter().fold(seed(op), |state, &pair| mix(state, pair));
                last.first().map_or(state, |&last| mix(state, [last; 2]))
            }
        }
    }

    #[inline(always)]
    pub fn matches(self, row: &Row, wide: &[Id]) -> bool {
        match self {
            Self::Narrow(op, slots) => u64::from(row.op.0 ^ op.0) | (packed(row.slots) ^ packed(slots)) == 0,
            Self::Wide(op, children) => {
                // A call of `memcmp`, or a branch for each child, would take longer on so few.
                let differences =
                    |own: &[Id]| own.iter().zip(children).fold(0, |bits, (a, b)| bits | (a.0 ^ b.0));
                row.op == op && differences(&wide[row.slots[0].index()..][..children.len()]) == 0
            }
        }
    }

    #[inline(always)]
    pub fn has_child(self, id: Id) -> bool {
        match self {
            Self::Narrow(_, [first, second]) => (first == id) | (second == id),
            Self::Wide(_, children) => children.contains(&id),
        }
    }

    /// A row with this key, with wide children appended to `wide`.
    #[inline(always)]
    pub fn to_row(self, class: Id, wide: &mut Vec<Id>) -> Row {
        match self {
            Self::Narrow(op, slots) => Row { op, slots, class },
            Self::Wide(op, children) => {
                let slots = [Id(wide.len() as u32), Id(children.len() as u32)];
                wide.extend_from_slice(children);
                Row { op, slots, class }
            }
        }
    }
}
