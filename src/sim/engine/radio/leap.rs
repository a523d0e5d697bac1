//! Crosses a long gap in a Markov chain with one draw.
//!
//! Some steps after a given state, the chances of all states stop changing or start to repeat. Those are worked out
//! once, and any later step is then known from them and from less than one repeat.

use rand::Rng as _;

use crate::sim::engine::random::Rng;

/// Chances that differ by less, all states together, count as the same.
const TOLERANCE: f64 = 1e-9;

/// From a state, to a state, and the chance of that.
pub type Transition = (u32, u32, f64);

#[derive(Debug)]
pub struct Leap {
    /// The steps until the chances repeat, and from one repeat to the next.
    settling: u64,
    period: u64,
    /// Running sums of those chances.
    sums: Vec<f64>,
}

impl Leap {
    /// From the state `start`, if the chances repeat within `most_steps`. This is Brent's search for a cycle.
    pub fn find(transitions: &[Transition], states: usize, start: usize, most_steps: u64) -> Option<Self> {
        let mut chances: Vec<f64> = (0..states).map(|state| f64::from(state == start)).collect();
        let (mut settling, mut settled) = (0, chances.clone());
        for step in 1..most_steps {
            let before = std::mem::replace(&mut chances, vec![0.0; states]);
            transitions.iter().for_each(|&(from, to, chance)| chances[to as usize] += before[from as usize] * chance);
            let mut differences = chances.iter().zip(&settled).map(|(now, then)| (now - then).abs());
            if differences.try_fold(0.0, |sum, more| Some(sum + more).filter(|&sum| sum < TOLERANCE)).is_some() {
                (1..states).for_each(|state| settled[state] += settled[state - 1]);
                return Some(Self { settling, period: step - settling, sums: settled });
            } else if step.is_power_of_two() {
                (settling, settled) = (step, chances.clone());
            }
        }
        None
    }

    /// Takes all of `steps` from the start but for one to a period of them. Returns the state then, and the steps left.
    pub fn take(&self, steps: u64, rng: &mut Rng) -> Option<(usize, u64)> {
        let left = steps.checked_sub(self.settling + 1)? % self.period + 1;
        let draw = rng.random::<f64>() * self.sums.last()?;
        Some((self.sums.partition_point(|&sum| sum <= draw), left))
    }
}
