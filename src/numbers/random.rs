//! Random numbers that are the same on every machine.

use std::hash::{Hash, Hasher};

/// The SplitMix64 generator.
///
/// It exists beside the `fastrand` crate since it is also a [`Hasher`], and no update of a crate can change the
/// sequence, on which the optimizer's results depend.
#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A generator whose seed depends on all of `value`.
    pub fn seeded_by(value: &impl Hash) -> Self {
        let mut random = Self(0);
        value.hash(&mut random);
        random
    }

    #[inline]
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }

    /// A number in `0..count`, by scaling 32 random bits. `count` must be at most 2^32.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        (((self.next() >> 32) * count as u64) >> 32) as usize
    }

    /// Whether an event with this probability happens.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        ((self.next() >> 32) as u32) < (probability * f64::from(u32::MAX)) as u32
    }
}

impl Hasher for Random {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            // Starting from 1 tells apart short chunks that differ only in leading zeros.
            let word = chunk.iter().fold(1, |word: u64, &byte| word.rotate_left(8) ^ u64::from(byte));
            self.write_u64(word);
        }
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = self.next() ^ word;
    }

    // The same on machines of any word size.
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn finish(&self) -> u64 {
        self.clone().next()
    }
}
