//! TOSSIM's radio: its settings, its channel and its noise.

mod channel;
mod curve;
mod hardware;
mod leap;
mod noise;
mod strength;
mod symbols;
mod trace;

use std::num::NonZeroU32;
use std::ops::Range;

pub(super) use channel::Channel;
pub use hardware::Hardware;
#[cfg(feature = "nesc")]
pub(in crate::sim) use noise::{HISTORY, RANGE_DBM};
pub use noise::{Noise, NoiseChain};
pub use strength::Strength;
pub(in crate::sim) use symbols::Symbols;
pub use trace::MAX_NOISE_SAMPLES;

use super::Time;
use crate::wire::{am, ieee802154};

/// The radio that every node has. The default is TOSSIM's, under constant noise of -98 dBm.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Radio {
    /// How long each step takes. Choose it with [`Radio::of`], which sets the backoffs to match.
    pub hardware: Hardware,
    /// How a node waits for the channel.
    pub csma: Csma,
    /// The noise at each receiver.
    pub noise: Noise,
    /// The chance, from 0 to 1, that a receiver loses a frame that it would have got.
    pub loss: f64,
    /// Whether an ack gets back where there is no link for it, as in TOSSIM.
    pub acks_without_link: bool,
    pub(in crate::sim) symbols: Symbols,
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
    /// Each look at the channel makes the range of the congestion backoff this many times wider.
    pub(in crate::sim) growth: u32,
    /// How many looks in a row must find it clear.
    pub(in crate::sim) clear_looks: u32,
    /// After how many congestion backoffs the frame's fate is [`Fate::Unsent`].
    pub(in crate::sim) max_backoffs: u32,
}

impl Radio {
    /// The radio of `hardware`, with its stock backoffs.
    pub fn of(hardware: Hardware) -> Self {
        Self { hardware, csma: hardware.csma(), ..Self::default() }
    }

    pub(in crate::sim) fn check(&self) -> Result<(), String> {
        if !(0.0..=1.0).contains(&self.loss) {
            return Err(format!("the loss is a chance from 0 to 1, such as 0.2, and not {}", self.loss));
        }
        Ok(())
    }

    /// Whether most frames get over a link of `gain_db`, between bursts of noise.
    pub(in crate::sim) fn carries(&self, gain_db: f32) -> bool {
        const MARGIN_DB: f64 = 5.0;
        f64::from(gain_db) >= self.noise.quiet_dbm() + MARGIN_DB
    }
}

impl Default for Csma {
    fn default() -> Self {
        Self {
            initial_backoff: 20..640,
            congestion_backoff: 20..160,
            busy_dbm: -72.0,
            growth: 1,
            clear_looks: 1,
            max_backoffs: u32::MAX,
        }
    }
}

impl Csma {
    /// The congestion backoff after this many looks.
    pub(super) fn backoff_after(&self, looks: u32) -> Range<u32> {
        let Range { start, end } = self.congestion_backoff;
        start..start.saturating_add(end.saturating_sub(start).saturating_mul(self.growth.saturating_pow(looks)))
    }
}

/// An Active Message that owns its bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    dest: u16,
    src: u16,
    group: u8,
    am_type: u8,
    wants_ack: bool,
    backoff: Option<u16>,
    pub(super) skips_cca: bool,
    pub(super) reports_congestion: bool,
    pub(super) sequence: Option<NonZeroU32>,
    payload: heapless::Vec<u8, { ieee802154::MAX_PAYLOAD }, u8>,
}

impl Frame {
    /// A copy of `message`, unless its payload is over the 114 bytes that a radio frame holds.
    pub fn new(message: am::Message) -> Option<Self> {
        let am::Message { dest, src, group, am_type, payload } = message;
        let payload = heapless::Vec::from_slice(payload).ok()?;
        Some(Self { dest, src, group, am_type, payload, ..Self::default() })
    }

    /// The same frame, asking its addressee for an ack.
    #[must_use]
    pub fn with_ack(self) -> Self {
        Self { wants_ack: true, ..self }
    }

    /// The same frame, to be sent after an initial backoff of exactly this many symbols.
    #[must_use]
    pub fn with_backoff(self, symbols: u16) -> Self {
        Self { backoff: Some(symbols), ..self }
    }

    /// The same frame, to be sent whether or not the channel is clear.
    #[must_use]
    pub fn without_cca(self) -> Self {
        Self { skips_cca: true, ..self }
    }

    /// The same frame, whose sender is told each time that it finds the channel busy.
    #[must_use]
    pub fn reporting_congestion(self) -> Self {
        Self { reports_congestion: true, ..self }
    }

    /// The same frame, with a number that its retries share. A radio acks each of them, and its mote gets only one.
    #[must_use]
    pub fn with_sequence(self, sequence: NonZeroU32) -> Self {
        Self { sequence: Some(sequence), ..self }
    }

    /// The message.
    #[inline]
    pub fn message(&self) -> am::Message<'_> {
        am::Message { dest: self.dest, src: self.src, group: self.group, am_type: self.am_type, payload: &self.payload }
    }

    /// How long it occupies the channel in TOSSIM, where an ack is extra time at the end of the frame.
    pub fn airtime(&self) -> Time {
        Symbols::default().airtime(self)
    }

    /// Takes the message of `newer`, and is sent as it would have been.
    pub(super) fn amend(&mut self, newer: &Self) {
        let Self { dest, src, group, am_type, ref payload, .. } = *newer;
        *self = Self { dest, src, group, am_type, payload: payload.clone(), ..*self };
    }

    /// Whether it asks for an ack.
    pub fn wants_ack(&self) -> bool {
        self.wants_ack
    }

    /// Its own initial backoff in symbols, if it has one.
    pub fn backoff(&self) -> Option<u16> {
        self.backoff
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
    /// The channel stayed busy for longer than a TOSSIM script let the radio wait.
    Unsent,
}

fn milliwatts(dbm: f64) -> f64 {
    libm::exp10(dbm / 10.0)
}
