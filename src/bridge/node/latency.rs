//! Learns the delay that the gateway's model leaves out, such as USB's or a network's, from where neighbours hear us.
//!
//! A neighbour's list says how far apart it hears this node and a third one. This node knows how far apart the two
//! should be, had the model been complete: it hears the third late, and its own frames leave late, so the difference is
//! the missing delay of both directions together. Only that sum can be seen, and only the sum matters.

use std::collections::VecDeque;

use crate::desync::{CAPACITY, Instant, Period};
use crate::wire::firing::{Entry, Firing, Header};

/// How many periods' samples the estimate rests on. Each is off by a random backoff.
const WINDOW: usize = 48;
const FEWEST_SAMPLES: usize = 4;
/// A node that has just moved by more than this, a sixteenth of a period, may be listed at either place.
const STEADY_SHIFT: u16 = 0x1000;

/// When a frame ended on the air by the model alone, and whether its sender was at rest.
#[derive(Clone, Copy)]
struct Transmission {
    sender: u16,
    ended: Instant,
    is_steady: bool,
}

impl Transmission {
    fn new(header: &Header, ended: Instant) -> Self {
        Self { sender: header.sender, ended, is_steady: header.shift.unsigned_abs() <= STEADY_SHIFT }
    }
}

pub struct Estimator {
    period: Period,
    own: Option<Transmission>,
    /// The last transmission of each neighbour in the past period.
    heard: Vec<Transmission>,
    /// One sample for each list since this node's last transmission, in ticks.
    fresh: Vec<i32>,
    samples: VecDeque<i32>,
}

impl Estimator {
    pub fn new(period: Period) -> Self {
        Self { period, own: None, heard: Vec::new(), fresh: Vec::new(), samples: VecDeque::new() }
    }

    /// The missing delay, there and back, in ticks.
    pub fn round_trip(&self) -> Option<i32> {
        let limit = self.period.ticks() as i32 / 3;
        let samples = Some(&self.samples).filter(|samples| samples.len() >= FEWEST_SAMPLES)?;
        trimmed_mean(samples.iter().copied().collect()).map(|mean| mean.clamp(-limit, limit))
    }

    /// This node fired. `sent` is its message and when that should end on the air, unless it was not sent.
    pub fn fired(&mut self, sent: Option<(&Header, Instant)>) {
        // All neighbours heard the same backoff, so together they make one sample.
        self.samples.extend(trimmed_mean(std::mem::take(&mut self.fresh)));
        self.samples.drain(..self.samples.len().saturating_sub(WINDOW));
        self.own = sent.map(|(header, ended)| Transmission::new(header, ended));
    }

    /// A neighbour's `message` ended on the air at `ended`. A radio takes `usual_delay` ticks to send one.
    pub fn heard(&mut self, message: &Firing<'_>, ended: Instant, usual_delay: i32) {
        let (sender, period) = (message.header.sender, self.period.ticks() as i32);
        self.heard.retain(|other| other.sender != sender && ended.since(other.ended) < period);
        if self.fresh.len() < CAPACITY {
            self.fresh.extend(self.sample(message, ended, usual_delay));
        }
        if self.heard.len() < CAPACITY {
            self.heard.push(Transmission::new(&message.header, ended));
        }
    }

    fn sample(&self, message: &Firing<'_>, ended: Instant, usual_delay: i32) -> Option<i32> {
        let own = self.own.filter(|own| own.is_steady)?;
        let listed_at = message.entries().find(|entry| entry.id == own.sender)?.phase;
        // How much later than the model says this node is listed, if `reference` is listed at `phase`.
        let lateness = |reference: Instant, phase: u16| {
            self.signed_ticks(
                listed_at.wrapping_sub(phase).wrapping_sub(self.period.phase_of(own.ended.since(reference))),
            )
        };
        let by_third = |entry: Entry| {
            let third = self.heard.iter().find(|third| third.sender == entry.id && third.is_steady)?;
            Some(lateness(third.ended, entry.phase))
        };
        // With no third node in common, the list's own origin must do. Lists give firings, not ends of frames.
        trimmed_mean(message.entries().filter_map(by_third).collect()).or_else(|| {
            let fired = ended.plus(-message.header.last_delay.map_or(usual_delay, i32::from));
            Some(lateness(fired, 0) + usual_delay)
        })
    }

    fn signed_ticks(&self, phase: u16) -> i32 {
        let shift = phase.cast_signed();
        self.period.ticks_of(shift.unsigned_abs()) as i32 * i32::from(shift.signum())
    }
}

/// The mean of the middle half, which a missed message or a late wake-up does not move.
fn trimmed_mean(mut values: Vec<i32>) -> Option<i32> {
    values.sort_unstable();
    let middle = &values[values.len() / 4..values.len() - values.len() / 4];
    middle.iter().sum::<i32>().checked_div(middle.len() as i32)
}
