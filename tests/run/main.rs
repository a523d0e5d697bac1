//! `mdwarf build`, `run` and `fuzz`, through the real binary.

#![cfg(all(target_os = "linux", feature = "cli"))]

mod building;
mod caching;
mod examples;
mod failures;
mod foreign_files;
mod fuzzing;
mod habits;
mod libc;
mod makefiles;
mod memory;
mod parts;
mod platform;
mod readme;
mod released;
mod scenarios;
mod serial;
mod shared_options;
mod slots;
mod support;
mod watchdog;
