//! The properties are in `src/header.rs`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::header::check(input));
