//! Every parser, on any bytes.
#![no_main]

#[path = "../../tests/hardening/parsers.rs"]
mod parsers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    parsers::read_every_way(bytes);
});
