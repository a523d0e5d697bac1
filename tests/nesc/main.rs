//! The nesC mote, compiled for the host.

#![cfg(all(unix, feature = "cli"))]

mod build;
#[path = "../common/mod.rs"]
mod common;
mod differential;
mod export;
mod faults;
mod history;
mod link;
mod networks;
mod programs;
mod promise;
mod released;
mod slotted;
