//! Allocation that can fail, and hints to the memory system.

use std::collections::TryReserveError;

/// Makes the capacity of `items` at least `capacity`.
pub fn reserve_exact<T>(items: &mut Vec<T>, capacity: usize) -> Result<(), TryReserveError> {
    items.try_reserve_exact(capacity.saturating_sub(items.len()))
}

/// `vec![value; length]`, or an error where the system refuses.
pub fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    reserve_exact(&mut items, length)?;
    items.resize(length, value);
    Ok(items)
}

/// Starts loading `items[index]` into the cache, so that the misses of a batch overlap.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch never faults, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, index);
}
