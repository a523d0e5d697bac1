//! The properties are in `src/capture/`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::capture::check(input));
