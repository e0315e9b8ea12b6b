//! Eight slots of the hashcons, compared all at once.

/// Slots fill from the front, and an empty one is zero.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(super) struct Bucket(pub [u32; Bucket::SLOTS]);

impl Bucket {
    pub const SLOTS: usize = 8;

    /// One bit for each slot whose bits under `mask` are `wanted`.
    #[inline(always)]
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    pub fn slots_with(&self, mask: u32, wanted: u32) -> u32 {
        use std::arch::x86_64::*;
        // SAFETY: every x86-64 processor has SSE2, and both loads lie within this bucket, which is aligned.
        unsafe {
            let halves = std::ptr::from_ref(self).cast::<__m128i>();
            let (mask, wanted) = (_mm_set1_epi32(mask.cast_signed()), _mm_set1_epi32(wanted.cast_signed()));
            let compare =
                |half: usize| _mm_cmpeq_epi32(_mm_and_si128(_mm_load_si128(halves.add(half)), mask), wanted);
            let narrowed = _mm_packs_epi16(_mm_packs_epi32(compare(0), compare(1)), _mm_setzero_si128());
            _mm_movemask_epi8(narrowed).cast_unsigned()
        }
    }

    /// One bit for each slot whose bits under `mask` are `wanted`.
    #[inline(always)]
    #[cfg(not(target_arch = "x86_64"))]
    pub fn slots_with(&self, mask: u32, wanted: u32) -> u32 {
        (0..Self::SLOTS).fold(0, |bits, slot| bits | u32::from(self.0[slot] & mask == wanted) << slot)
    }

    #[inline(always)]
    pub fn first_empty(&self) -> Option<usize> {
        let empty = self.slots_with(u32::MAX, 0);
        (empty != 0).then(|| empty.trailing_zeros() as usize % Self::SLOTS)
    }
}
