//! TOSSIM's radio: its settings, its channel and its noise.

mod channel;
mod curve;
mod noise;
mod trace;

use std::ops::Range;

pub(super) use channel::Channel;
pub use noise::{Noise, NoiseChain};
pub use trace::MAX_NOISE_SAMPLES;

use super::Time;
use crate::wire::{am, ieee802154};

/// The radio that every node has. The default is TOSSIM's, under constant noise of -98 dBm.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Radio {
    /// How a node waits for the channel.
    pub csma: Csma,
    /// The noise at each receiver.
    pub noise: Noise,
    /// The chance, from 0 to 1, that a receiver loses a frame that it would have got.
    pub loss: f64,
}

/// Carrier sensing. Backoffs are in symbols, drawn uniformly; an empty range gives its start.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Csma {
    /// Before the first look at the channel.
    pub initial_backoff: Range<u32>,
    /// After finding it busy. A node never gives up.
    pub congestion_backoff: Range<u32>,
    /// The channel is busy at this total power and above.
    pub busy_dbm: f64,
}

impl Default for Csma {
    fn default() -> Self {
        Self { initial_backoff: 20..640, congestion_backoff: 20..160, busy_dbm: -72.0 }
    }
}

/// From a clear channel to the start of the frame, and from its end to `sendDone`.
pub(super) const TURNAROUND: Time = Time(11 * Time::SYMBOL.0);

/// An Active Message that owns its bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    dest: u16,
    src: u16,
    group: u8,
    am_type: u8,
    wants_ack: bool,
    payload: heapless::Vec<u8, { ieee802154::MAX_PAYLOAD }, u8>,
}

impl Frame {
    /// A copy of `message`, unless its payload is over the 114 bytes that a radio frame holds.
    pub fn new(message: am::Message) -> Option<Self> {
        let am::Message { dest, src, group, am_type, payload } = message;
        let payload = heapless::Vec::from_slice(payload).ok()?;
        Some(Self { dest, src, group, am_type, wants_ack: false, payload })
    }

    /// The same frame, asking its addressee for an ack.
    #[must_use]
    pub fn with_ack(self) -> Self {
        Self { wants_ack: true, ..self }
    }

    /// The message.
    #[inline]
    pub fn message(&self) -> am::Message<'_> {
        am::Message { dest: self.dest, src: self.src, group: self.group, am_type: self.am_type, payload: &self.payload }
    }

    /// How long it occupies the channel. As in TOSSIM, an ack is extra time at the end of the frame.
    pub fn airtime(&self) -> Time {
        const PREAMBLE: u32 = 12;
        const HEADER_AND_FOOTER_BYTES: u32 = 13;
        const ACK: u32 = 34;
        let bytes = HEADER_AND_FOOTER_BYTES + self.payload.len() as u32;
        Time::SYMBOL * (PREAMBLE + 2 * bytes + u32::from(self.wants_ack) * ACK)
    }

    pub(super) fn wants_ack(&self) -> bool {
        self.wants_ack
    }
}

/// What became of a frame at its addressee. A real sender learns only whether it was acked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It was for everyone.
    Broadcast,
    /// It arrived, and the ack that it asked for came back.
    Acked,
    /// It arrived.
    Delivered,
    /// It was lost while another frame reached the addressee, or while the addressee was sending.
    Collided,
    /// It was lost to noise, or the addressee is off or out of range.
    #[default]
    Lost,
}

fn milliwatts(dbm: f64) -> f64 {
    libm::exp10(dbm / 10.0)
}
