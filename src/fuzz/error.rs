use std::io;
use std::process::{Command, Stdio};

use crate::text::Escaped;

/// Why fuzzing cannot start or go on. What the application does wrong is no error.
#[derive(Debug, thiserror::Error)]
#[error("{doing}: {cause}")]
#[non_exhaustive]
pub struct Error {
    /// What failed.
    pub doing: String,
    /// Why.
    pub cause: io::Error,
}

impl Error {
    /// For `map_err`.
    pub(super) fn of(doing: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self { doing: doing.into(), cause }
    }
}

/// What a tool prints, if it succeeds.
pub fn output_of(command: &mut Command, input: impl Into<Stdio>) -> Result<String, Error> {
    let output = command.env("LC_ALL", "C").stdin(input).output().and_then(|output| match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(io::Error::other(Escaped::sentence(&String::from_utf8_lossy(&output.stderr)).to_string())),
    });
    output.map_err(Error::of(format!("cannot run {}", command.get_program().display())))
}
