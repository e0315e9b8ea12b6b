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

/// Whether all of a block's capacity is in memory.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn is_resident(block: &Vec<u8>) -> bool {
    // SAFETY: this only reads a setting.
    let Ok(page_bytes @ 1..) = usize::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }) else {
        return false;
    };
    let address = block.as_ptr().addr();
    let start = address - address % page_bytes;
    let length = address - start + block.capacity();
    let mut states = vec![0_u8; length.div_ceil(page_bytes)];
    // SAFETY: `mincore` touches none of the pages, and writes one byte for each to `states`.
    let status =
        unsafe { libc::mincore(std::ptr::without_provenance_mut(start), length, states.as_mut_ptr()) };
    status == 0 && states.iter().all(|state| state & 1 == 1)
}

#[cfg(not(target_os = "linux"))]
#[allow(clippy::ptr_arg)]
pub fn is_resident(_block: &Vec<u8>) -> bool {
    false
}
