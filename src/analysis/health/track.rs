//! What is remembered of one node.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::jitter::{Sizes, Timings};
use super::lateness::Lateness;
use super::lists::Lists;
use super::motion::Moves;
use super::sequence::{Arrival, Step, seconds, step};

/// A node is silent once this many periods have passed without a message. Its neighbours forget it after 3.
const SILENT_PERIODS: f64 = 5.0;
/// Two nodes that came together are taken to share a slot for this many periods, in which they may well collide.
const COMPANY_PERIODS: f64 = 20.0;
/// How many of a node's latest firings are kept.
const KEPT_FIRINGS: usize = 8;
/// A firing is taken to be where it was announced if the message then comes this many seconds after.
const PLAUSIBLE_DELAY: RangeInclusive<f64> = -0.005..=0.05;
/// TinyOS's backoff varies by this many seconds either way. A guess that is further from the arrival is wrong.
const DELAY_SPREAD: f64 = 0.005;
/// How many intervals it takes for a measured period to tell better than the announced one when a node will fire.
const INTERVALS_TO_FORESEE: u64 = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub heard: u64,
    pub lost: u64,
    /// Those of `lost` that went missing while another node was firing at the same time.
    pub lost_in_company: u64,
    pub repeats: u64,
    pub reboots: u64,
    pub out_of_sequence: u64,
    pub on_schedule: u64,
    pub off_schedule: u64,
    /// Those of `off_schedule` that a stall of the host explains.
    pub held_up: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Track {
    pub counts: Counts,
    pub lists: Lists,
    pub jitter: Sizes,
    pub moves: Moves,
    /// The period that it announces, or that a node which lists it does.
    pub period: u16,
    /// The monitor's clock at its last message.
    pub heard_at: Option<f64>,
    /// When its message last came right before or after another node's.
    pub in_company_at: Option<f64>,
    /// Until when a neighbour's word for it holds.
    listed_until: Option<f64>,
    last: Option<Arrival>,
    /// Estimates of its latest firing instants, oldest first.
    firings: VecDeque<f64>,
    /// When the firing of `last` was due, by the exact instant of the one before and its shift.
    announced_firing: Option<f64>,
    usual_delay: Option<f64>,
    pub lateness: Lateness,
    /// The sum and the number of the intervals between successive messages, less the shifts.
    intervals: (f64, u64),
}

impl Track {
    /// Takes in a message of this node's, at `now` on the monitor's clock. Returns false for a repeat.
    pub fn hear(&mut self, arrival: Arrival, now: f64, timings: &mut Timings) -> bool {
        let step = self.last.map(|last| step(&last, &arrival));
        self.count(step, &arrival);
        if step == Some(Step::Repeat) {
            return false;
        }
        if std::mem::replace(&mut self.period, arrival.header.period) != arrival.header.period {
            (self.intervals, self.last, self.moves) = ((0.0, 0), None, Moves::default());
            self.firings.clear();
        }
        self.moves.push(arrival.header.shift);
        timings.shift.record(arrival.shift());
        if let Some(delay) = arrival.last_delay() {
            timings.delay.record(delay);
            self.usual_delay = Some(self.usual_delay.map_or(delay, |usual| usual + (delay - usual) / 8.0));
        }

        let expected = self.announced_firing.take();
        let (due, was_late) = (step.and_then(|step| self.due(step)), self.lateness.seconds().is_some());
        if let Some(time) = arrival.time {
            self.lateness = self.lateness.after(time, due.map(|due| time - self.usual_delay.unwrap_or(0.0) - due));
        }
        // A stamp that is late spoils the interval before it and the one after.
        let is_spoilt = was_late || self.lateness.seconds().is_some();
        self.counts.held_up += u64::from(is_spoilt && matches!(step, Some(Step::FiredOffSchedule(_))));
        if let Some(before) = self.last.filter(|_| step == Some(Step::Fired(1))) {
            self.compare(&before, &arrival, expected, is_spoilt, timings);
        }
        if let Some(due) = due.filter(|_| self.lateness.seconds().is_some()) {
            self.push_firing(due);
        } else if let Some(time) = arrival.time {
            let announced = self.announced_firing.filter(|firing| PLAUSIBLE_DELAY.contains(&(time - firing)));
            let by_arrival = time - self.usual_delay.unwrap_or(0.0);
            let carried = || self.carried_over(step?).filter(|firing| (firing - by_arrival).abs() <= DELAY_SPREAD);
            self.push_firing(announced.or_else(carried).unwrap_or(by_arrival));
        }
        (self.last, self.heard_at) = (Some(arrival), Some(now));
        true
    }

    /// When it was to fire after `step`. Past a lost message, that is known only of a node at rest.
    fn due(&self, step: Step) -> Option<f64> {
        let (Step::Fired(firings) | Step::FiredOffSchedule(firings), Some(before)) = (step, self.last) else {
            return None;
        };
        let period = self.measured_period(INTERVALS_TO_FORESEE).unwrap_or(before.period());
        let is_known = firings == 1 || (firings <= 4 && before.shift().abs() <= DELAY_SPREAD);
        Some(self.latest_firing().filter(|_| is_known)? + firings as f64 * period + before.shift())
    }

    /// Moves its firings to a clock that is `seconds` ahead, or as far ahead as its own messages show.
    pub fn follow_clock(&mut self, seconds: f64) {
        let seconds = std::mem::take(&mut self.lateness).seconds().unwrap_or(seconds);
        self.firings.iter_mut().for_each(|firing| *firing += seconds);
    }

    /// Where a firing after a few lost messages would be, had the node kept moving as it last did.
    fn carried_over(&self, step: Step) -> Option<f64> {
        let (Step::Fired(firings @ 2..=4), Some(before)) = (step, self.last) else { return None };
        Some(self.latest_firing()? + firings as f64 * (before.period() + before.shift()))
    }

    fn count(&mut self, step: Option<Step>, arrival: &Arrival) {
        let counts = &mut self.counts;
        counts.heard += u64::from(step != Some(Step::Repeat));
        match step {
            None => {}
            Some(Step::Repeat) => counts.repeats += 1,
            Some(Step::OutOfSequence) => counts.out_of_sequence += 1,
            Some(Step::Rebooted) => {
                counts.reboots += 1;
                counts.lost = counts.lost.saturating_add(arrival.header.seq.into());
            }
            Some(Step::Fired(firings) | Step::FiredOffSchedule(firings)) => {
                counts.lost = counts.lost.saturating_add(firings - 1);
                let since_company = self.in_company_at.zip(arrival.time).map(|(then, now)| now - then);
                if since_company.is_some_and(|seconds| seconds <= COMPANY_PERIODS * arrival.period()) {
                    counts.lost_in_company += firings - 1;
                }
                let is_on_schedule = step == Some(Step::Fired(firings));
                *if is_on_schedule { &mut counts.on_schedule } else { &mut counts.off_schedule } += 1;
            }
        }
    }

    /// Learns from two successive messages. The second tells how long the first was delayed, and so when it was fired.
    fn compare(
        &mut self,
        before: &Arrival,
        arrival: &Arrival,
        expected: Option<f64>,
        is_spoilt: bool,
        timings: &mut Timings,
    ) {
        let Some((then, now)) = before.time.zip(arrival.time) else { return };
        let interval = now - then - before.shift();
        if !is_spoilt {
            self.intervals = (self.intervals.0 + interval, self.intervals.1 + 1);
        }
        self.jitter.record(interval - before.period());
        timings.arrival.record(interval - before.period());

        let Some(fired) = arrival.last_delay().map(|delay| then - delay) else { return };
        if let Some(expected) = expected {
            timings.firing.record(fired - expected);
        }
        if !is_spoilt {
            self.firings.pop_back();
            self.firings.push_back(fired);
        }
        self.announced_firing = Some(fired + before.period() + before.shift());
    }

    /// Takes a neighbour's word that this node fires at `firing`, unless it is heard directly. Returns whether it did.
    pub fn hear_of(&mut self, firing: Option<f64>, period: u16, periods_per_list: f64, now: f64) -> bool {
        if self.is_heard(now) {
            return false;
        }
        self.period = period;
        let until = now + SILENT_PERIODS * periods_per_list * seconds(period);
        self.listed_until = Some(self.listed_until.map_or(until, |earlier| earlier.max(until)));
        // Several neighbours tell of the same firing.
        let is_news = |firing: &f64| self.latest_firing().is_none_or(|latest| firing - latest > seconds(period) / 2.0);
        firing.filter(is_news).map(|firing| self.push_firing(firing)).is_some()
    }

    fn push_firing(&mut self, firing: f64) {
        if self.firings.len() == KEPT_FIRINGS {
            self.firings.pop_front();
        }
        self.firings.push_back(firing);
    }

    /// Forgets the times so far, which are on another clock than those to come.
    pub fn forget_times(&mut self) {
        self.firings.clear();
        (self.announced_firing, self.lateness) = (None, Lateness::Unknown);
        self.last = self.last.map(|last| Arrival { time: None, ..last });
    }

    pub fn is_heard(&self, now: f64) -> bool {
        self.heard_at.is_some_and(|then| now - then <= SILENT_PERIODS * seconds(self.period))
    }

    pub fn is_listed(&self, now: f64) -> bool {
        self.listed_until.is_some_and(|until| now <= until)
    }

    pub fn latest_firing(&self) -> Option<f64> {
        self.firings.back().copied()
    }

    pub fn latest_firing_by(&self, time: f64) -> Option<f64> {
        self.firings.iter().rev().copied().find(|&firing| firing <= time)
    }

    /// The mean time between its messages with its shifts taken out, once there are `least` intervals to average.
    pub fn measured_period(&self, least: u64) -> Option<f64> {
        (self.intervals.1 >= least).then(|| self.intervals.0 / self.intervals.1 as f64)
    }

    /// How many periods it takes to list all its neighbours.
    pub fn periods_per_list(&self) -> f64 {
        (self.counts.heard as f64 / self.lists.rotations()).clamp(1.0, 256.0)
    }
}
