//! What the system lets this process do with memory. Nothing is remembered, since a host may change it at any time.

use std::fs;

/// The administrator's setting for transparent huge pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HugePages {
    On,
    /// Set to `never`, or on a platform where the library asks for none.
    Off,
    /// The setting cannot be read, as where `/sys` is not mounted.
    Unknown,
}

pub fn huge_pages() -> HugePages {
    if !cfg!(all(target_os = "linux", target_env = "gnu")) {
        return HugePages::Off;
    }
    // Each file lists the choices, with the current one in brackets. Newer kernels have one for each size of page.
    let of_size = fs::read_to_string("/sys/kernel/mm/transparent_hugepage/hugepages-2048kB/enabled").ok();
    let setting = of_size
        .filter(|choices| !choices.contains("[inherit]"))
        .or_else(|| fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled").ok());
    match setting {
        Some(choices) if choices.contains("[never]") => HugePages::Off,
        Some(_) => HugePages::On,
        None => HugePages::Unknown,
    }
}

/// Whether no limit counts pages that are never touched. Under one that does, spare capacity could crowd out
/// allocations that cannot fail gently.
#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
#[allow(unsafe_code)]
pub fn has_free_address_space() -> bool {
    const STRICT_ACCOUNTING: &str = "2";
    let is_unlimited = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes only to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) == 0 && limit.rlim_cur == libc::RLIM_INFINITY }
    };
    is_unlimited(libc::RLIMIT_AS)
        && is_unlimited(libc::RLIMIT_DATA)
        && !fs::read_to_string("/proc/sys/vm/overcommit_memory")
            .is_ok_and(|mode| mode.trim() == STRICT_ACCOUNTING)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64")))]
pub fn has_free_address_space() -> bool {
    false
}

/// Whether the page in the middle of an array's capacity is in memory. At the ends, the allocator has written its
/// headers.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn is_resident<T>(items: &Vec<T>) -> bool {
    let (middle, mut state) = (items.as_ptr().addr() + items.capacity() * size_of::<T>() / 2, 0_u8);
    // SAFETY: `mincore` touches no page, and for a length of one byte it writes only one, to `state`.
    unsafe {
        let page_bytes = libc::sysconf(libc::_SC_PAGESIZE).max(1) as usize;
        let page = std::ptr::without_provenance_mut(middle - middle % page_bytes);
        libc::mincore(page, 1, &mut state) == 0 && state & 1 == 1
    }
}

#[cfg(not(target_os = "linux"))]
pub fn is_resident<T>(_items: &[T]) -> bool {
    false
}
