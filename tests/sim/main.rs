//! The simulator: its agreement with TOSSIM, the algorithms' results in it, and its commands.

#![cfg(feature = "cli")]

mod command;
#[path = "../common/mod.rs"]
mod common;
mod micaz;
mod noise;
mod published_rules;
mod radio;
mod results;
mod rules;
mod scenarios;
mod slots;
mod topologies;
mod tossim;
