use std::io;

use crate::sim::engine::Fault;

/// Why a network cannot do what it is asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range.
    #[error("{0}")]
    Invalid(String),
    /// The program could not be loaded or started.
    #[error("cannot start the application: {0}")]
    Start(#[from] io::Error),
    /// The serial lines could not be served.
    #[error("cannot serve the serial lines: {0}")]
    Serial(io::Error),
    /// A mote failed. This is a [`Failure`](crate::sim::host::Failure).
    #[error(transparent)]
    Mote(#[from] Fault),
}
