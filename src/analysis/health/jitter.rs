//! Percentiles of short times, in bounded memory.

use hdrhistogram::Histogram;
use serde::Serialize;

/// Percentiles in milliseconds, each within 1% of the true one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Percentiles {
    /// How many times were measured.
    pub samples: u64,
    /// The median.
    pub p50: f64,
    /// The 90th percentile.
    pub p90: f64,
    /// The 99th percentile.
    pub p99: f64,
    /// The largest.
    pub max: f64,
}

/// The sizes of times, in microseconds.
#[derive(Clone, Debug)]
pub(super) struct Sizes(Histogram<u32>);

impl Default for Sizes {
    fn default() -> Self {
        Self(Histogram::new(2).expect("two significant figures are allowed"))
    }
}

impl Sizes {
    pub fn record(&mut self, seconds: f64) {
        let microseconds = (seconds.abs() * 1e6).round() as u32;
        self.0.record(microseconds.into()).expect("the histogram grows to hold any u32");
    }

    pub fn percentiles(&self) -> Option<Percentiles> {
        let [p50, p90, p99, max] = [0.5, 0.9, 0.99, 1.0].map(|share| self.0.value_at_quantile(share) as f64 / 1e3);
        (!self.0.is_empty()).then(|| Percentiles { samples: self.0.len(), p50, p90, p99, max })
    }
}

/// How steadily the whole network keeps time. The first two need a capture with times.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Jitter {
    /// How far the time between a node's messages is from what it announced: one period and its shift.
    pub arrival_ms: Option<Percentiles>,
    /// The same between its firings, that is, with the radio's delay taken out.
    pub firing_ms: Option<Percentiles>,
    /// The radio's delay, from a firing to the end of its transmission.
    pub delay_ms: Option<Percentiles>,
    /// The size of the announced moves.
    pub shift_ms: Option<Percentiles>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Timings {
    pub arrival: Sizes,
    pub firing: Sizes,
    pub delay: Sizes,
    pub shift: Sizes,
}

impl Timings {
    pub fn jitter(&self, has_times: bool) -> Jitter {
        Jitter {
            arrival_ms: self.arrival.percentiles().filter(|_| has_times),
            firing_ms: self.firing.percentiles().filter(|_| has_times),
            delay_ms: self.delay.percentiles(),
            shift_ms: self.shift.percentiles(),
        }
    }
}
