//! The properties are in `src/firing.rs`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::firing::check(input));
