//! The properties are in `src/noise.rs`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::noise::check(input));
