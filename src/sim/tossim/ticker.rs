//! The 8-bit timer of TOSSIM's MicaZ, whose events are most of those that a script counts.
//!
//! It interrupts when the next of the mote's timers is due, and at least every [`IDLE_PERIOD`]. TOSSIM never takes an
//! event out of its queue. So each change of period leaves a tick there that does nothing, and so does each interrupt,
//! for the overflow that it has put off.

use crate::sim::engine::Time;

/// The unit of `TMilli`, and of the periods here.
pub const MILLI: Time = Time(Time::SECOND.0 / 1024);
pub const IDLE_PERIOD: u64 = 230;
pub const OVERFLOW_PERIOD: u64 = 256;
const LEAST_PERIOD: u64 = 2;

/// Its methods call `schedule` with the time of each tick that is to come of them.
#[derive(Clone, Copy, Debug)]
pub struct Ticker {
    last_interrupt: Time,
    next_interrupt: Time,
    alarm: Time,
}

impl Ticker {
    /// One whose counter was last at 0 at `origin`.
    pub fn start(origin: Time, mut schedule: impl FnMut(Time)) -> Self {
        let mut ticker = Self { last_interrupt: origin, next_interrupt: Time::NEVER, alarm: Time::NEVER };
        // The hardware starts with one more.
        ticker.set_period(IDLE_PERIOD + 1, &mut schedule);
        ticker.set_period(IDLE_PERIOD, &mut schedule);
        ticker
    }

    /// Returns whether the alarm goes off.
    #[inline]
    pub fn tick(&mut self, now: Time, mut schedule: impl FnMut(Time)) -> bool {
        if now != self.next_interrupt {
            return false;
        }
        (self.last_interrupt, self.next_interrupt) = (now, now + (now - self.last_interrupt));
        schedule(now + millis(OVERFLOW_PERIOD));
        schedule(self.next_interrupt);
        let goes_off = self.alarm <= now;
        if goes_off {
            self.alarm = Time::NEVER;
        }
        self.set_period(self.period_for_alarm(), schedule);
        goes_off
    }

    /// `alarm` is later than `now`, and on an edge of `TMilli`.
    pub fn arm(&mut self, now: Time, alarm: Time, schedule: impl FnMut(Time)) {
        self.alarm = alarm;
        let is_imminent = self.next_interrupt - now <= MILLI;
        if alarm != Time::NEVER && !is_imminent {
            // The counter cannot be told to stop at the very next count.
            let counted = (now - self.last_interrupt).0 / MILLI.0;
            self.set_period(self.period_for_alarm().max(counted + 2), schedule);
        }
    }

    #[inline]
    fn period_for_alarm(&self) -> u64 {
        ((self.alarm - self.last_interrupt).min(millis(IDLE_PERIOD)).0 / MILLI.0).max(LEAST_PERIOD)
    }

    #[inline]
    fn set_period(&mut self, period: u64, mut schedule: impl FnMut(Time)) {
        let next = self.last_interrupt + millis(period);
        if std::mem::replace(&mut self.next_interrupt, next) != next {
            schedule(next);
        }
    }
}

fn millis(count: u64) -> Time {
    Time(count * MILLI.0)
}
