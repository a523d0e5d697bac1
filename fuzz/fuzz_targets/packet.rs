//! The properties are in `src/packet.rs`.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| mdwarf_fuzz::packet::check(input));
