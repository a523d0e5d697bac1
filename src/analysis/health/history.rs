//! Firings over the whole capture, thinned evenly to fit in bounded memory.

use std::collections::HashMap;

use super::sequence::seconds;
use super::{MAX_PLOTTED_FIRINGS, Monitor};

/// Firings of the nodes that have the network's period, as plots take them: ids and instants in ms, in order of time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// The network's period.
    pub period_ms: f64,
    /// From the whole capture.
    pub firings: Vec<(u16, f64)>,
    /// The last firing of each node that is not silent.
    pub last_firings: Vec<(u16, f64)>,
}

impl Monitor {
    /// The firings so far, or `None` if their times are not known.
    pub fn timeline(&self) -> Option<Timeline> {
        let period = self.period().filter(|_| self.is_timed())?;
        let last = self.members(period).filter_map(|(id, track)| Some((id, track.latest_firing()?)));
        Some(Timeline {
            period_ms: seconds(period) * 1e3,
            firings: self.history.firings_ms(period),
            last_firings: in_order_ms(last),
        })
    }
}

fn in_order_ms(firings: impl Iterator<Item = (u16, f64)>) -> Vec<(u16, f64)> {
    let mut firings: Vec<_> = firings.map(|(id, seconds)| (id, seconds * 1e3)).collect();
    firings.sort_by(|a, b| a.1.total_cmp(&b.1));
    firings
}

#[derive(Clone, Copy, Debug)]
struct Point {
    id: u16,
    period: u16,
    firing: f64,
    round: u64,
}

/// Whole rounds are kept or dropped, so that the firings that remain can be compared. A round of the nodes with one
/// period ends when one of them fires again.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    points: Vec<Point>,
    round_by_period: HashMap<u16, u64>,
    last_round_by_id: HashMap<u16, u64>,
    /// One round in 2 to this power is kept.
    thinning: u32,
}

impl History {
    pub fn push(&mut self, id: u16, period: u16, firing: f64) {
        let (round, last_round) =
            (self.round_by_period.entry(period).or_insert(1), self.last_round_by_id.entry(id).or_default());
        *round += u64::from(last_round == round);
        *last_round = *round;
        if round.trailing_zeros() >= self.thinning {
            self.points.push(Point { id, period, firing, round: *round });
        }
        while self.points.len() > MAX_PLOTTED_FIRINGS {
            self.thinning += 1;
            self.points.retain(|point| point.round.trailing_zeros() >= self.thinning);
        }
    }

    fn firings_ms(&self, period: u16) -> Vec<(u16, f64)> {
        in_order_ms(self.points.iter().filter(|point| point.period == period).map(|point| (point.id, point.firing)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_keeps_whole_rounds_from_start_to_end() {
        let (mut history, rounds) = (History::default(), 100_000);
        for round in 0..rounds {
            for (id, period, phase) in [(1, 1024, 0.0), (9, 512, 0.1), (2, 1024, 0.5), (9, 512, 0.6)] {
                history.push(id, period, f64::from(round) + phase);
            }
        }
        let firings = history.firings_ms(1024);
        assert!(history.points.len() <= MAX_PLOTTED_FIRINGS);
        assert!(firings.chunks(2).all(|pair| (pair[0].0, pair[1].0, pair[1].1 - pair[0].1) == (1, 2, 500.0)));
        assert!(firings[0].1 < 100e3 && firings[firings.len() - 1].1 > f64::from(rounds - 100) * 1e3);
    }
}
