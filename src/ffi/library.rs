//! What the library says about itself.

use std::ffi::{c_char, c_void};

/// The number in the library's soname. It changes only when a program built for the old one could break.
pub const EQSAT_ABI_VERSION: u32 = 1;

/// The `EQSAT_ABI_VERSION` of the library that was loaded. A binding checks it before any other call.
#[unsafe(no_mangle)]
pub extern "C" fn eqsat_abi_version() -> u32 {
    EQSAT_ABI_VERSION
}

/// The library's release, such as "0.1.0". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn eqsat_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Frees what a call wrote to a `char **` or `eqsat_id **` output.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_free(buffer: *mut c_void) {
    libc::free(buffer);
}
