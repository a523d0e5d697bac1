//! What lay between two firing messages of one node, by their sequence numbers and their times.

use crate::wire::firing::Header;

/// A firing message as it arrived.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    pub header: Header,
    /// In seconds.
    pub time: Option<f64>,
}

impl Arrival {
    /// The announced period, in seconds.
    pub fn period(&self) -> f64 {
        seconds(self.header.period)
    }

    /// The announced move, in seconds.
    pub fn shift(&self) -> f64 {
        f64::from(self.header.shift) / 65536.0 * self.period()
    }

    /// How long the radio held the message before this one, in seconds.
    pub fn last_delay(&self) -> Option<f64> {
        self.header.last_delay.map(|ticks| f64::from(ticks) / 32768.0)
    }
}

/// The length of a period as a firing message gives it.
pub(super) fn seconds(period: u16) -> f64 {
    f64::from(period) / 1024.0
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// The same message again, as when two receivers feed one capture.
    Repeat,
    /// The node fired this many times, the last included.
    Fired(u64),
    /// As `Fired`, but the time between the messages does not fit.
    FiredOffSchedule(u64),
    /// The node started counting again.
    Rebooted,
    /// The number cannot follow the one before.
    OutOfSequence,
}

/// A gap in the numbers up to this is believed even against the clock, and a number under it may be a fresh start.
const FEW: u8 = 8;
/// A clock that agrees with a wrapped number to within this many periods is no coincidence.
const CLOSE_FIT: f64 = 3.0;

pub(super) fn step(before: &Arrival, now: &Arrival) -> Step {
    let (seq, gap) = (now.header.seq, now.header.seq.wrapping_sub(before.header.seq));
    let periods = now.time.zip(before.time).map(|(now, then)| (now - then - before.shift()) / before.period());
    if now.header == before.header && periods.is_none_or(|periods| periods < 128.0) {
        return Step::Repeat;
    }
    // A node's first message has no earlier delay to tell of.
    let is_first = seq == 0 && gap != 1 && now.header.last_delay.is_none() && before.header.last_delay.is_some();
    let Some(periods) = periods else {
        return match gap {
            _ if is_first => Step::Rebooted,
            1..=128 => Step::Fired(gap.into()),
            _ if seq < FEW => Step::Rebooted,
            _ => Step::OutOfSequence,
        };
    };

    // The clock tells how often the number has wrapped.
    let firings = f64::from(gap) + 256.0 * ((periods - f64::from(gap)) / 256.0).round().max(0.0);
    // Each unseen move is at most half a period, but many of them mostly cancel.
    let slack = 0.1 + 0.5 * firings.min(5.0) + 0.05 * firings;
    let (misfit, is_few) = ((periods - firings).abs(), (1..=FEW).contains(&gap));
    // After a long silence the number seldom goes on where it was. More likely, the capture's clock was set forward.
    if is_few && firings > 256.0 && misfit > CLOSE_FIT && !is_first {
        Step::FiredOffSchedule(gap.into())
    } else if firings > 0.0 && misfit <= slack {
        Step::Fired(firings as u64)
    } else if is_first || (gap != 1 && f64::from(seq) < periods) {
        Step::Rebooted
    } else if is_few {
        Step::FiredOffSchedule(gap.into())
    } else {
        Step::OutOfSequence
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step_after(first: u8, seq: u8, last_delay: Option<u16>, elapsed: Option<f64>) -> Step {
        let header = Header { seq: first, sender: 1, period: 1024, shift: 0, last_delay: Some(200), total: 0 };
        let before = Arrival { header, time: elapsed.map(|_| 0.0) };
        step(&before, &Arrival { header: Header { seq, last_delay, ..header }, time: elapsed })
    }

    #[test]
    fn with_times() {
        for (first, seq, elapsed, expected) in [
            (255, 0, 1.0, Step::Fired(1)),
            (250, 3, 9.3, Step::Fired(9)),
            (7, 7, 0.01, Step::Repeat),
            (7, 7, 256.0, Step::Fired(256)),
            (7, 10, 515.0, Step::Fired(515)),
            (50, 0, 100.0, Step::Rebooted),
            (250, 2, 40.0, Step::Rebooted),
            (7, 8, 0.1, Step::FiredOffSchedule(1)),
            (7, 9, 3602.0, Step::FiredOffSchedule(2)),
            (7, 90, 0.5, Step::OutOfSequence),
        ] {
            assert_eq!(step_after(first, seq, Some(200), Some(elapsed)), expected, "{first} to {seq} in {elapsed} s");
        }
    }

    #[test]
    fn without_times() {
        for (first, seq, last_delay, expected) in [
            (255, 0, None, Step::Fired(1)),
            (250, 0, Some(9), Step::Fired(6)),
            (250, 0, None, Step::Rebooted),
            (50, 2, Some(9), Step::Rebooted),
            (50, 50, Some(200), Step::Repeat),
            (50, 50, Some(9), Step::OutOfSequence),
        ] {
            assert_eq!(step_after(first, seq, last_delay, None), expected, "{first} to {seq}");
        }
    }
}
