//! The way to a program's motes.

use std::fmt::Debug;

use super::FailureKind;
use crate::toolchain::Place;

pub trait Transport: Debug + Send {
    /// Hands over one input record, and appends the output records that came of it, even if the mote then failed.
    fn exchange(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Crash>;
}

/// What is known of a failure, besides any cause among the outputs.
#[derive(Debug, Default)]
pub struct Crash {
    pub kind: FailureKind,
    pub cause: Option<String>,
    pub place: Option<Place>,
}

impl From<FailureKind> for Crash {
    fn from(kind: FailureKind) -> Self {
        Self { kind, cause: Some(kind.cause().to_owned()), place: None }
    }
}
