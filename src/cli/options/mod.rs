//! Groups of arguments that several commands take, each with what it opens.

pub mod application;
pub mod broker;
pub mod faults;
pub mod file;
pub mod input;
pub mod layouts;
pub mod motes;
pub mod network;
pub mod node;
pub mod node_field;
pub mod number;
pub mod output;
pub mod pace;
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
