//! The properties are in `src/forwarder.rs`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::forwarder::check(input));
