//! What is due, apart from the radio's steps.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::ticker::{IDLE_PERIOD, MILLI, OVERFLOW_PERIOD};
use crate::sim::engine::Time;

/// From one task of a mote to its next: 10 ns.
pub const TASK_LATENCY: Time = Time(100);

/// Nearly all entries are put in one of these times ahead. Such entries are in order as they come, and need no heap.
const LANES: [Time; 3] = [TASK_LATENCY, Time(IDLE_PERIOD * MILLI.0), Time(OVERFLOW_PERIOD * MILLI.0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Duty {
    Boot,
    /// The mote's scheduler runs a task, or finds none.
    Turn,
    Tick,
    Reminder(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub time: Time,
    pub node: u16,
    pub duty: Duty,
}

#[derive(Debug)]
pub struct Agenda {
    lanes: [VecDeque<Entry>; LANES.len()],
    /// With a count, which keeps those of equal times in the order in which they came.
    others: BinaryHeap<Reverse<(Time, u64, Entry)>>,
    count: u64,
    /// The first time in each lane, and last that of the others.
    firsts: [Time; LANES.len() + 1],
}

impl Default for Agenda {
    fn default() -> Self {
        Self { lanes: Default::default(), others: BinaryHeap::new(), count: 0, firsts: [Time::NEVER; _] }
    }
}

impl Agenda {
    /// `now` never goes back.
    #[inline]
    pub fn push(&mut self, now: Time, entry: Entry) {
        let place = LANES.iter().position(|&delay| entry.time == now + delay).unwrap_or(LANES.len());
        self.firsts[place] = self.firsts[place].min(entry.time);
        match self.lanes.get_mut(place) {
            Some(lane) => lane.push_back(entry),
            None => {
                self.count += 1;
                self.others.push(Reverse((entry.time, self.count, entry)));
            }
        }
    }

    #[inline]
    pub fn pop_before(&mut self, end: Time) -> Option<Entry> {
        let (place, _) =
            self.firsts.iter().enumerate().min_by_key(|&(_, time)| time).filter(|&(_, &time)| time < end)?;
        let (entry, next) = match self.lanes.get_mut(place) {
            Some(lane) => (lane.pop_front(), lane.front().map(|next| next.time)),
            None => (self.others.pop().map(|first| first.0.2), self.others.peek().map(|next| next.0.0)),
        };
        self.firsts[place] = next.unwrap_or(Time::NEVER);
        entry
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_come_out_by_time_whichever_lane_they_took() {
        let (mut agenda, mut now, mut expected) = (Agenda::default(), Time::ZERO, Vec::new());
        let delays = [LANES[2], LANES[0], Time::SECOND, LANES[1], Time(7), LANES[1]];
        for (node, delay) in (0..300).zip(delays.into_iter().cycle()) {
            agenda.push(now, Entry { time: now + delay, node, duty: Duty::Tick });
            expected.push(now + delay);
            expected.sort_by_key(|&time| Reverse(time));
            if node % 3 > 0 {
                assert_eq!(agenda.pop_before(expected[expected.len() - 1]), None);
                now = agenda.pop_before(Time::NEVER).unwrap().time;
                assert_eq!(Some(now), expected.pop());
            }
        }
    }
}
