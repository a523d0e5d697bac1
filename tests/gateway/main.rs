//! `watch` and `mqtt`: the drawing in snapshots, and the real binary on a pseudo-terminal and against mosquitto.
//!
//! They need Linux, as the other live tests do. `INSTA_UPDATE=always` renews the snapshots.

#![cfg(all(target_os = "linux", feature = "cli"))]

mod commands;
mod drawing;
mod keys;
mod outages;
mod publishing;
mod rehearsal;
mod rejections;
mod rig;
mod security;
#[path = "../live/support/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the other live tests use the rest")]
mod support;
mod terminal;
