//! `mdwarf build`, `run` and `fuzz`, through the real binary.

#![cfg(all(target_os = "linux", feature = "cli"))]

mod building;
mod caching;
mod examples;
mod failures;
mod fuzzing;
mod libc;
mod parts;
mod platform;
mod scenarios;
mod serial;
mod support;
mod watchdog;
