//! What several subcommands share.

#![allow(dead_code)]

pub mod exit;
pub mod file;
pub mod interrupt;
pub mod layouts;
pub mod log;
pub mod node;
pub mod number;
pub mod output;
pub mod progress;
pub mod source;
