//! What a mote warns the user of.

use std::fmt;

use crate::sim::engine::Time;

/// An [`Output::Warning`](super::Output::Warning), with where and when it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warning<'a> {
    /// The mote's id.
    pub node: u16,
    /// When.
    pub time: Time,
    /// The bytes, which may be any.
    pub text: &'a [u8],
}

impl fmt::Display for Warning<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = String::from_utf8_lossy(self.text).replace(char::is_control, " ");
        write!(f, "node {} at {:.6} s: {text}", self.node, self.time.as_millis() / 1000.0)
    }
}
