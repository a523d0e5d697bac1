//! The properties are in `src/radio.rs`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::radio::check(input));
