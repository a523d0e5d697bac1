use super::Time;

const TICKS_PER_SECOND: f64 = 32_768.0;

/// A node's crystal: it counts ticks of 1/32768 s from boot, a little fast or slow.
#[derive(Clone, Copy, Debug)]
pub struct Crystal {
    pub booted: Time,
    tick: f64,
}

impl Crystal {
    pub fn new(drift_ppm: f64) -> Self {
        let tick = Time::SECOND.0 as f64 / (TICKS_PER_SECOND * (1.0 + drift_ppm * 1e-6));
        Self { booted: Time::ZERO, tick }
    }

    #[inline]
    pub fn ticks_at(&self, time: Time) -> u64 {
        ((time - self.booted).0 as f64 / self.tick) as u64
    }

    /// When the count reaches `ticks`.
    pub fn time_of(&self, ticks: u64) -> Time {
        let mut time = self.booted + Time((ticks as f64 * self.tick) as u64);
        // Rounding must not let a timer fire while the clock still shows the tick before.
        while time < Time::NEVER && self.ticks_at(time) < ticks {
            time = time + Time(1);
        }
        time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timer_fires_on_its_tick() {
        for drift_ppm in [0.0, 50.0, -999.0] {
            let crystal = Crystal { booted: Time(12_345), ..Crystal::new(drift_ppm) };
            for ticks in [0, 1, 32_768, 1 << 32, (1 << 44) + 1] {
                assert_eq!(crystal.ticks_at(crystal.time_of(ticks)), ticks);
            }
        }
    }

    #[test]
    fn a_fast_crystal_gains() {
        assert_eq!(Crystal::new(50.0).ticks_at(Time::SECOND * 1000), 32_768_000 + 1638);
    }
}
