//! How a mote's run ends before its time.

use std::fmt;

use crate::sim::engine::Time;
use crate::text::Escaped;
use crate::toolchain::Place;

/// How a mote's run ended. No mote of its program runs again.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Failure {
    /// The mote's id.
    pub node: u16,
    /// When.
    pub time: Time,
    /// Who ended it.
    pub kind: FailureKind,
    /// Why.
    pub cause: String,
    /// The line of the application, if it was [sanitized](crate::toolchain::Target::Sanitized).
    pub place: Option<Place>,
}

/// Who ended a mote's run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailureKind {
    /// The mote itself.
    #[default]
    Crash,
    /// The watchdog, after [`Options::timeout`](super::Options#structfield.timeout).
    Timeout,
    /// The caller, by [`Options::stop`](super::Options::stop).
    Interrupted,
}

impl FailureKind {
    /// For when no more is known.
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::Crash => "it ended",
            Self::Timeout => "a handler does not return",
            Self::Interrupted => "a handler had not returned",
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ended = if self.kind == FailureKind::Interrupted { "was interrupted" } else { "failed" };
        write!(f, "node {} {ended} at {:.6} s", self.node, self.time.as_millis() / 1000.0)?;
        self.place.iter().try_for_each(|place| write!(f, ", in {place}"))?;
        write!(f, ": {}", Escaped::sentence(&self.cause))
    }
}
