//! The properties are in `src/differential.rs`.

#![no_main]

use mdwarf_fuzz::differential::{MOTE, check};

// Building the mote must not count against the first input's time limit.
libfuzzer_sys::fuzz_target!(init: std::sync::LazyLock::force(&MOTE), |input: &[u8]| check(input));
