//! What is wrong with a header, and where.

use std::fmt::{self, Display, Formatter};

use crate::text::Escaped;

/// A fault in a header. It prints as `file:line: cause`, with control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The header, as it was named or found.
    pub file: String,
    /// The line, from 1, unless the fault is with the whole file.
    pub line: Option<u32>,
    /// What is wrong, and often the cure.
    pub cause: String,
}

impl Display for Error {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}", Escaped::sentence(&self.file))?;
        if let Some(line) = self.line {
            write!(out, ":{line}")?;
        }
        write!(out, ": {}", Escaped::sentence(&self.cause))
    }
}

impl std::error::Error for Error {}
