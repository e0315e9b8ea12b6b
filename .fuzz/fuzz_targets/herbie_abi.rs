//! Sequences of calls on `libegg_math`. The fuzzer's panic hook aborts before the library can catch a panic.
#![no_main]

#[allow(dead_code, reason = "the other tests of the ABI use the rest")]
#[path = "../../bindings/herbie/tests/abi/handle.rs"]
mod handle;
#[path = "../../bindings/herbie/tests/abi/random_calls.rs"]
mod random_calls;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    random_calls::make_calls(bytes);
});
