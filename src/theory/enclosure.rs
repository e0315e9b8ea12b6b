//! What is known of a value over the reals, apart from its being a constant.

use super::Math;
use crate::numbers::Range;
use crate::numbers::range::PackedRange;

/// How often a range may shrink before only a new sign counts. A class that contains itself, such as
/// `x = x/2`, would otherwise shrink until floats ran out.
const MAX_NARROWINGS: u8 = 6;

/// A range that holds the value wherever there is one, and how far that range can be trusted.
// In this order the flags come after the first 16 bytes, which lets `Facts` keep its tag among them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub(crate) struct Enclosure {
    range: PackedRange,
    /// Whether there is known to be a value everywhere.
    pub is_defined: bool,
    /// How often the range has shrunk.
    narrowings: u8,
    /// The facts contradicted each other, so from now on nothing but a constant is believed of this class.
    pub is_retracted: bool,
    /// The number of the latest retraction in or below the class, or 0. Facts with a lower one may rest on what
    /// was retracted.
    pub epoch: u32,
}

impl Enclosure {
    /// Nothing known.
    pub const NONE: Self = Self::new(Range::ALL, false, 0);

    #[inline]
    pub const fn new(range: Range, is_defined: bool, epoch: u32) -> Self {
        Self { range: PackedRange::new(range), is_defined, narrowings: 0, is_retracted: false, epoch }
    }

    /// What follows from a class's constant alone, if it has one.
    pub fn of_constant(constant: Option<&Math>) -> Self {
        Self::new(constant.and_then(Math::as_number).map_or(Range::ALL, Range::around), constant.is_some(), 0)
    }

    #[inline]
    pub fn range(&self) -> Range {
        self.range.get()
    }

    /// Whether joining `other` is sure to change nothing.
    #[inline(always)]
    pub fn implies(&self, other: &Self) -> bool {
        (self.epoch == other.epoch)
            & !other.is_retracted
            & (self.is_defined | !other.is_defined)
            & self.range().is_within(other.range())
    }

    /// Adds what `other` knows, and says whether anything changed. A constant's range is taken even after
    /// [`MAX_NARROWINGS`].
    pub fn narrow(&mut self, other: &Self, is_of_constant: bool) -> bool {
        let range = self.range().intersect(other.range());
        let is_decisive = || is_of_constant || range.is_empty() || range.signs() != self.range().signs();
        let narrows = range != self.range() && (self.narrowings < MAX_NARROWINGS || is_decisive());
        let changed = narrows || (other.is_defined && !self.is_defined);
        if narrows {
            self.range = PackedRange::new(range);
            self.narrowings = self.narrowings.saturating_add(1);
        }
        self.is_defined |= other.is_defined;
        changed
    }

    /// Whether this can hold at no point: there must be a value, and none is left.
    #[inline]
    pub fn is_impossible(&self) -> bool {
        self.is_defined && self.range().is_empty()
    }
}
