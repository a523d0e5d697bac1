//! The timing of TOSSIM's radio, which a script may change.

use super::Frame;
use crate::sim::engine::Time;

/// How long a symbol is, and how many each step takes.
#[derive(Clone, Copy, Debug)]
pub struct Symbols {
    pub length: Time,
    /// In each; at least 1.
    pub bits: u32,
    pub preamble: u32,
    /// From a clear channel to the start of the frame, and from its end to `sendDone`.
    pub turnaround: u32,
    /// An ack is extra time at the end of the frame.
    pub ack: u32,
}

impl Default for Symbols {
    fn default() -> Self {
        Self { length: Time::SYMBOL, bits: 4, preamble: 12, turnaround: 11, ack: 34 }
    }
}

impl Symbols {
    #[inline]
    pub fn airtime(&self, frame: &Frame) -> Time {
        const HEADER_AND_FOOTER_BYTES: u32 = 13;
        let bits = 8 * (HEADER_AND_FOOTER_BYTES + frame.payload.len() as u32);
        self.length * (self.preamble + bits / self.bits + u32::from(frame.wants_ack) * self.ack)
    }
}
