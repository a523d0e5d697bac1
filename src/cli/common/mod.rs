//! What several subcommands share.

pub mod exit;
pub mod file;
pub mod input;
pub mod interrupt;
pub mod layouts;
pub mod log;
pub mod node;
pub mod number;
pub mod output;
pub mod progress;
pub mod serving;
pub mod source;

/// How a command prints what is not a packet.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people.
    #[default]
    Text,
    /// One object a line.
    Json,
}
