//! The settings of TOSSIM's `MAC` object.

use crate::sim::engine::{Radio, Symbols, Time};

/// The greatest value of any of them.
pub const MAX_MAC_SETTING: u32 = 1 << 24;

/// How all motes send. Times are in symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mac {
    /// The least first backoff. It is the least congestion backoff too.
    pub init_low: u32,
    /// The first backoff is under this.
    pub init_high: u32,
    /// Only its distance from `high` counts.
    pub low: u32,
    /// A congestion backoff is drawn from a range as wide as `low..high`.
    pub high: u32,
    /// Each look at the channel makes that range this many times wider.
    pub exponent_base: u32,
    /// After this many congestion backoffs, `sendDone` says `EBUSY`. With 0 a mote never gives up.
    pub max_iterations: u32,
    /// How many looks in a row must find the channel clear. At least 1.
    pub min_free_samples: u32,
    /// At least 1.
    pub symbols_per_second: u32,
    /// At least 1.
    pub bits_per_symbol: u32,
    /// Before each frame.
    pub preamble: u32,
    /// From a clear channel to the start of the frame, and from its end to `sendDone`.
    pub turnaround: u32,
    /// What an ack adds to a frame.
    pub ack: u32,
}

impl Default for Mac {
    fn default() -> Self {
        let Radio { csma, symbols, .. } = Radio::default();
        Self {
            init_low: csma.initial_backoff.start,
            init_high: csma.initial_backoff.end,
            low: csma.congestion_backoff.start,
            high: csma.congestion_backoff.end,
            exponent_base: csma.growth,
            max_iterations: 0,
            min_free_samples: csma.clear_looks,
            symbols_per_second: (Time::SECOND.0 / symbols.length.0) as u32,
            bits_per_symbol: symbols.bits,
            preamble: symbols.preamble,
            turnaround: symbols.turnaround,
            ack: symbols.ack,
        }
    }
}

impl Mac {
    pub(super) fn radio(&self) -> Result<Radio, String> {
        let Self { init_low, init_high, low, high, exponent_base, max_iterations, preamble, turnaround, ack, .. } =
            *self;
        let counts = [self.min_free_samples, self.symbols_per_second, self.bits_per_symbol];
        let others = [init_low, init_high, low, high, exponent_base, max_iterations, preamble, turnaround, ack];
        if counts.contains(&0) {
            return Err("the free samples, the symbols in a second and the bits in a symbol are at least 1".into());
        } else if counts.iter().chain(&others).any(|&value| value > MAX_MAC_SETTING) {
            return Err(format!("a setting of the MAC is at most {MAX_MAC_SETTING}"));
        }
        let mut radio = Radio { acks_without_link: true, ..Radio::default() };
        let length = Time(Time::SECOND.0 / u64::from(self.symbols_per_second));
        radio.symbols = Symbols { length, bits: self.bits_per_symbol, preamble, turnaround, ack };
        let csma = &mut radio.csma;
        csma.initial_backoff = init_low..init_high;
        csma.congestion_backoff = init_low..init_low + high.saturating_sub(low);
        (csma.growth, csma.clear_looks) = (exponent_base, self.min_free_samples);
        csma.max_backoffs = if max_iterations == 0 { u32::MAX } else { max_iterations };
        Ok(radio)
    }
}
