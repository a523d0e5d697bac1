//! How long a radio, and the processor that drives it, take over each step.

use super::{Csma, Frame, Symbols};
use crate::sim::engine::Time;

/// Whose timing the radios have. Who hears what follows TOSSIM's model with either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Hardware {
    /// TOSSIM's, whose code takes no time.
    #[default]
    Tossim,
    /// TinyOS's CC2420 stack on a MicaZ, as measured in an emulator.
    Micaz,
}

const fn micros(micros: u64) -> Time {
    Time(micros * (Time::MILLISECOND.0 / 1000))
}

/// A fixed time, and another in nanoseconds for each byte of `frame`'s payload.
fn by_length(fixed: Time, nanos_per_byte: u64, frame: &Frame) -> Time {
    fixed + Time(micros(nanos_per_byte).0 * frame.payload.len() as u64 / 1000)
}

impl Hardware {
    /// Its stock backoffs.
    pub(super) fn csma(self) -> Csma {
        match self {
            Self::Tossim => Csma::default(),
            // 10 to 320 and 10 to 80 counts of a timer that runs at 28,800 Hz.
            Self::Micaz => Csma { initial_backoff: 20..725, congestion_backoff: 20..180, ..Csma::default() },
        }
    }

    /// From handing `frame` over until its backoff begins. One that a timer set off has to be worked out first.
    #[inline]
    pub(in crate::sim) fn loading(self, frame: &Frame, after_timer: bool) -> Time {
        match self {
            Self::Tossim => Time::ZERO,
            Self::Micaz if after_timer => by_length(micros(1950), 21_000, frame),
            Self::Micaz => by_length(micros(730), 8100, frame),
        }
    }

    /// From finding the channel clear to the start of the frame.
    #[inline]
    pub(in crate::sim) fn turnaround(self, symbols: &Symbols) -> Time {
        match self {
            Self::Tossim => symbols.length * symbols.turnaround,
            Self::Micaz => micros(192),
        }
    }

    /// How long `frame` occupies the channel.
    pub fn airtime(self, frame: &Frame) -> Time {
        self.airtime_in(&Symbols::default(), frame)
    }

    #[inline]
    pub(in crate::sim) fn airtime_in(self, symbols: &Symbols, frame: &Frame) -> Time {
        match self {
            Self::Tossim => symbols.airtime(frame),
            Self::Micaz => by_length(micros(598), 31_450, frame),
        }
    }

    /// From the end of a frame until its receivers are told.
    #[inline]
    pub(in crate::sim) fn receive_lag(self) -> Time {
        match self {
            Self::Tossim => Time::ZERO,
            Self::Micaz => micros(670),
        }
    }

    /// From the end of `frame` until its sender is told.
    #[inline]
    pub(in crate::sim) fn send_done_lag(self, symbols: &Symbols, frame: &Frame, acked: bool) -> Time {
        match self {
            Self::Tossim => self.turnaround(symbols),
            Self::Micaz if acked => micros(1060),
            Self::Micaz if frame.wants_ack => micros(8900),
            Self::Micaz => micros(60),
        }
    }

    /// Its start-up in ticks, rounded up to what a millisecond clock would measure.
    pub fn start_up_ticks(self) -> u8 {
        (self.start_up().as_millis() * 1.024).ceil() as u8 * 32
    }

    /// From switching the radio on until it can send and receive.
    #[inline]
    pub(in crate::sim) fn start_up(self) -> Time {
        match self {
            Self::Tossim => Time::ZERO,
            Self::Micaz => micros(2700),
        }
    }
}
