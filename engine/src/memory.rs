//! Allocation that can fail, and hints to the memory system.

mod system;

use std::collections::TryReserveError;

use system::HugePages;

const PAGE_BYTES: usize = 4 << 10;
const HUGE_PAGE_BYTES: usize = 2 << 20;
/// From this size on, glibc gives a block a mapping of its own rather than grow its heap.
const OWN_MAPPING_BYTES: usize = 32 << 20;

/// How soon an array gets a mapping of its own with huge pages, of which it may leave most of one unused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Growth {
    /// Soon, since the first touch of a huge page takes only as long as that of about 40 small ones.
    #[default]
    Fast,
    /// Only once the unused part is a small share. This is for a run under a limit on memory.
    Frugal,
}

impl Growth {
    /// The largest array that gets no huge pages.
    fn small_array_bytes(self) -> usize {
        match self {
            Self::Fast => HUGE_PAGE_BYTES / 4,
            Self::Frugal => 4 * HUGE_PAGE_BYTES,
        }
    }

    /// Makes room for `additional` more items, with spare room for later where the system grants it.
    #[inline]
    pub fn reserve<T>(self, items: &mut Vec<T>, additional: usize) -> Result<(), TryReserveError> {
        if items.capacity() - items.len() >= additional { Ok(()) } else { grow(items, additional, self) }
    }
}

/// [`Growth::reserve`], for an array that no limit on memory counts.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), TryReserveError> {
    Growth::Fast.reserve(items, additional)
}

#[cold]
fn grow<T>(items: &mut Vec<T>, additional: usize, growth: Growth) -> Result<(), TryReserveError> {
    // Pages that are never touched cost nothing, while each move touches new ones. Only address space holds a
    // large array back.
    let (size, needed) = (size_of::<T>().max(1), items.len().saturating_add(additional));
    let is_small = needed.saturating_mul(size) <= growth.small_array_bytes();
    // Growth goes by the capacity and not the length, since some arrays reserve room long before they fill it.
    let capacity = items.capacity();
    let generous = match is_small {
        true => capacity.saturating_mul(16).min(growth.small_array_bytes() / size).max(needed),
        false => fill_huge_pages(capacity.saturating_mul(4).max(needed), size),
    };
    // The advice must come before the items do, or they would land on small pages.
    if !is_small
        && capacity * size < OWN_MAPPING_BYTES
        && let Ok(block) = large_block(generous)
    {
        reuse(items, block);
        return Ok(());
    }
    items
        .try_reserve_exact(generous - items.len())
        .or_else(|_| items.try_reserve_exact(additional.max(items.len() / 8)))?;
    advise_huge_pages(items);
    Ok(())
}

/// An empty array with room for `capacity` items. Where that costs only address space, it has enough more for a
/// mapping of its own, and so for huge pages.
fn large_block<T>(capacity: usize) -> Result<Vec<T>, TryReserveError> {
    let (size, mut block) = (size_of::<T>().max(1), Vec::new());
    let padded = fill_huge_pages(OWN_MAPPING_BYTES.div_ceil(size), size);
    let is_padded =
        capacity < padded && padding_pays(capacity * size) && block.try_reserve_exact(padded).is_ok();
    if !is_padded {
        block.try_reserve_exact(capacity)?;
    }
    advise_huge_pages(&block);
    Ok(block)
}

/// Whether a mapping of its own would give an array of this size huge pages, for nothing but address space.
fn padding_pays(bytes: usize) -> bool {
    // A new block may be in memory already. Either the process pays for every byte that it allocates, as under
    // `mlockall`, or the heap has the pages to spare, and then huge ones would save no faults.
    system::huge_pages() != HugePages::Off
        && system::has_free_address_space()
        && with_trial_block(bytes, system::is_resident) == Ok(false)
}

/// A capacity of at least `least` items. If glibc maps that by itself, then with the allocator's header it fills a
/// whole number of huge pages, so that Linux aligns it to them.
fn fill_huge_pages(least: usize, size: usize) -> usize {
    let bytes = least.saturating_mul(size);
    if bytes < OWN_MAPPING_BYTES {
        return least;
    }
    let pages = bytes.saturating_add(PAGE_BYTES).div_ceil(HUGE_PAGE_BYTES);
    least.max((pages.saturating_mul(HUGE_PAGE_BYTES) - PAGE_BYTES / 2) / size)
}

/// Allocates an empty block, only to look at it.
fn with_trial_block<R>(bytes: usize, look: impl FnOnce(&Vec<u8>) -> R) -> Result<R, TryReserveError> {
    let mut trial = Vec::new();
    trial.try_reserve_exact(bytes)?;
    let seen = look(&trial);
    // Freeing a large block would teach glibc to keep blocks of that size in the heap, and never return them.
    std::hint::black_box(&mut trial).shrink_to(1);
    Ok(seen)
}

/// Moves `items` into the memory of `spare`, if that is the larger.
pub(crate) fn reuse<T>(items: &mut Vec<T>, mut spare: Vec<T>) {
    if spare.capacity() > items.capacity() {
        spare.clear();
        spare.append(items);
        *items = spare;
    }
}

/// `vec![value; length]`, or an error where the system refuses.
pub(crate) fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    reserve(&mut items, length)?;
    items.resize(length, value);
    Ok(items)
}

/// Random access to a large array is bound by TLB misses, and filling one by page faults.
///
/// Advice cannot be taken back, so only an array with a mapping of its own gets it: that ends when the array is
/// freed, while the heap lives on with the host. Such an array lies above the heap, and starts just after the
/// allocator's header on its first page.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
fn advise_huge_pages<T>(items: &Vec<T>) {
    let (address, length) = (items.as_ptr().addr(), items.capacity() * size_of::<T>());
    let setting = if length < OWN_MAPPING_BYTES { HugePages::Off } else { system::huge_pages() };
    if setting == HugePages::Off {
        return;
    }
    let (header, longest_header) = (address % PAGE_BYTES, 2 * align_of::<T>().max(size_of::<usize>()));
    // SAFETY: with 0, `sbrk` only reports the end of the heap. The advice changes how pages are backed and never
    // what they hold, and a refusal is harmless.
    unsafe {
        if (1..=longest_header).contains(&header) && address > libc::sbrk(0).addr() {
            // The advice covers the header too: a mapping that is split in two cannot be grown in place.
            let start = std::ptr::without_provenance_mut(address - header);
            // Writing the header has made the first pages small ones. Unlike advice, a collapse would override the
            // system's setting, so that must be known.
            if setting == HugePages::On {
                libc::madvise(start, HUGE_PAGE_BYTES, libc::MADV_COLLAPSE);
            }
            libc::madvise(start, header + length, libc::MADV_HUGEPAGE);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn advise_huge_pages<T>(_items: &[T]) {}

/// The addresses of some unused capacity. Any thread may have the system clear its pages, which is most of the cost of
/// filling a large array.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pages {
    start: usize,
    end: usize,
}

impl Pages {
    /// Those that `items` needs for `length` items. There are none unless it has a mapping of its own.
    pub fn needed_by<T>(items: &Vec<T>, length: usize) -> Self {
        if items.capacity() * size_of::<T>() < OWN_MAPPING_BYTES {
            return Self::default();
        }
        let address = |index: usize| items.as_ptr().addr() + index.min(items.capacity()) * size_of::<T>();
        Self { start: address(items.len()).next_multiple_of(PAGE_BYTES), end: address(length) }
    }

    /// Those that `items` needs next.
    pub fn ahead_of<T>(items: &Vec<T>) -> Self {
        Self::needed_by(items, items.len() + HUGE_PAGE_BYTES / 2 / size_of::<T>().max(1))
    }

    /// These, a huge page at a time.
    pub fn split(self) -> impl Iterator<Item = Self> {
        (self.start..self.end)
            .step_by(HUGE_PAGE_BYTES)
            .map(move |start| Self { start, end: self.end.min(start + HUGE_PAGE_BYTES) })
    }

    /// Has the system supply these now.
    #[allow(unsafe_code)]
    pub fn populate(self) {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if self.start < self.end {
            let start = std::ptr::without_provenance_mut(self.start);
            // SAFETY: this neither reads nor writes what the pages hold, so it is harmless even if the array has moved.
            unsafe { libc::madvise(start, self.end - self.start, libc::MADV_POPULATE_WRITE) };
        }
    }
}

/// Starts loading `items[index]` into the cache, so that the misses of a batch overlap.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch never faults, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, index);
}

/// How many items ahead a loop prefetches. A processor drops prefetches that come in a longer burst.
pub(crate) const PREFETCH_DISTANCE: usize = 24;

/// Calls `start` and, [`PREFETCH_DISTANCE`] items later, `finish` with its result, for each item in order.
#[inline(always)]
pub(crate) fn pipeline<T: Copy + Default>(
    count: usize,
    mut start: impl FnMut(usize) -> T,
    mut finish: impl FnMut(usize, T),
) {
    const RING: usize = PREFETCH_DISTANCE.next_power_of_two();
    let (mut started, lead) = ([T::default(); RING], count.min(PREFETCH_DISTANCE));
    (0..lead).for_each(|item| started[item % RING] = start(item));
    for item in 0..count - lead {
        started[(item + lead) % RING] = start(item + lead);
        finish(item, started[item % RING]);
    }
    (count - lead..count).for_each(|item| finish(item, started[item % RING]));
}

/// Requests below this are not checked: a process that cannot get so little cannot report it either.
const SMALL_BYTES: usize = 128 << 10;

/// Fails where the system would refuse memory for `count` more items, ahead of work whose own allocations cannot
/// fail gently. `bytes_each` is estimated from above, with the spare room of arrays that double.
pub fn check_room(count: usize, bytes_each: usize) -> Result<(), TryReserveError> {
    let bytes = count.saturating_mul(bytes_each);
    if bytes > SMALL_BYTES {
        // Asking for the whole at once costs nothing while the pages stay untouched.
        with_trial_block(bytes, |_| ())?;
    }
    Ok(())
}

/// While a `Vec` doubles, its old and its new buffer together take this many times the size of its items.
pub(crate) const GROWTH_FACTOR: usize = 3;

/// [`check_room`] for work whose size shows only as it goes on.
#[derive(Clone, Debug)]
pub struct Headroom {
    bytes_each: usize,
    covered: usize,
}

impl Headroom {
    /// For items of at most this many bytes, which must not be 0.
    pub fn new(bytes_each: usize) -> Self {
        Self { bytes_each, covered: SMALL_BYTES / bytes_each }
    }

    /// Called with the number of items so far. Each time that has grown by half, there must be room for them again.
    #[inline]
    pub fn cover(&mut self, count: usize) -> Result<(), TryReserveError> {
        if count > self.covered {
            check_room(count, self.bytes_each)?;
            self.covered = count + count / 2;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_array_that_reserves_ahead_of_its_items_seldom_grows() {
        let (mut items, mut growths) = (Vec::<u32>::new(), 0);
        for wanted in 1..=1_000_000 {
            growths += usize::from(items.capacity() < wanted);
            reserve(&mut items, wanted).unwrap();
        }
        assert!(growths < 20, "{growths}");
    }
}
