//! Sequences of calls on `libeqsat`.
#![no_main]

// Only the C driver names the library's symbols.
use eqsat as _;

unsafe extern "C" {
    fn make_calls(bytes: *const u8, count: usize) -> usize;
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // SAFETY: the driver reads `count` bytes, and keeps no pointer to them that it uses later.
    unsafe { make_calls(bytes.as_ptr(), bytes.len()) };
});
