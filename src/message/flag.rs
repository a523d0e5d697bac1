//! How a payload departs from its layout.

use crate::wire;

/// Why a message's fields do not tell the whole story. Show its bytes too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flag {
    /// The payload ends early. The fields past its end have no value.
    #[error("too short: {found} of {expected} bytes")]
    TooShort {
        /// The size of the layout.
        expected: usize,
        /// The size of the payload.
        found: usize,
    },
    /// Bytes are left over after the last field.
    #[error("too long: {found} bytes for a layout of {expected}")]
    TooLong {
        /// The size of the layout.
        expected: usize,
        /// The size of the payload.
        found: usize,
    },
    /// The payload breaks a rule of its format, and has no fields.
    #[error("malformed: {0}")]
    Malformed(wire::Error),
}

impl Flag {
    /// `too_short`, `too_long` or `malformed`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::TooShort { .. } => "too_short",
            Self::TooLong { .. } => "too_long",
            Self::Malformed(_) => "malformed",
        }
    }

    pub(super) fn for_size(expected: usize, found: usize) -> Option<Self> {
        match found.cmp(&expected) {
            std::cmp::Ordering::Less => Some(Self::TooShort { expected, found }),
            std::cmp::Ordering::Equal => None,
            std::cmp::Ordering::Greater => Some(Self::TooLong { expected, found }),
        }
    }
}

impl From<wire::Error> for Flag {
    fn from(error: wire::Error) -> Self {
        match error {
            wire::Error::Truncated { needed, found, .. } => Self::TooShort { expected: needed, found },
            other => Self::Malformed(other),
        }
    }
}
