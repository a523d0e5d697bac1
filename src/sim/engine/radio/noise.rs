//! Noise: constant, or generated from a trace by closest-pattern matching (CPM).
//!
//! CPM draws each sample from those that followed the same 20 binned samples in the trace. That is the same as jumping
//! to a random place where the pattern occurs, and reading on. So a node's whole state is one position in the trace,
//! and the stretches in which every pattern is unique are crossed in one step. So is a long gap, by a [`Leap`].

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use rand::Rng as _;

use super::leap::{Leap, Transition};
use super::milliwatts;
use crate::sim::engine::Time;
use crate::sim::engine::random::{Rng, Stream};

/// The samples that make a pattern.
pub const HISTORY: usize = 20;
/// The values that a trace may hold, in dBm.
pub const RANGE_DBM: RangeInclusive<i8> = -115..=-5;
const BIN_DB: u8 = 5;
const BIN_BITS: usize = 5;
/// A leap is searched for within 4, 8, 16 or more steps, up to two to this power.
const LONGEST_SEARCH: usize = 16;

/// A noise model. Clones share one pattern table.
#[derive(Clone, Debug)]
pub struct Noise {
    quiet_dbm: f64,
    /// The least that it can be, in milliwatts.
    floor: f64,
    patterns: Option<Arc<Patterns>>,
}

#[derive(Debug)]
struct Patterns {
    /// One for each sample, and a last one for the end of the trace.
    places: Vec<Place>,
    /// Positions in the trace, grouped by the pattern before them. Each has the place after it, which spares a cache miss.
    occurrences: Vec<(u32, Place)>,
    /// The number of that pattern, by position; and where each pattern's group starts.
    pattern_at: Vec<u32>,
    firsts: Vec<u32>,
    /// The pattern from which leaps start: the most common of those that keep coming.
    hub: usize,
    transitions: OnceLock<Vec<Transition>>,
    leaps: [OnceLock<Option<Leap>>; LONGEST_SEARCH + 1],
    samples: Vec<i8>,
    /// By the negated sample.
    milliwatts: [f64; 128],
}

/// A position in the trace: the chain is about to read the sample there.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    /// How many samples follow with no choice to make.
    straight: u32,
    /// The choices after those: a range of `occurrences`.
    first: u32,
    count: u32,
}

impl Default for Noise {
    fn default() -> Self {
        Self::constant(-98.0)
    }
}

impl Noise {
    /// The same level at all times.
    pub fn constant(dbm: f64) -> Self {
        Self { quiet_dbm: dbm, floor: milliwatts(dbm), patterns: None }
    }

    /// `samples` has more than [`HISTORY`] values, all in [`RANGE_DBM`].
    pub(in crate::sim) fn from_samples(samples: Vec<i8>) -> Self {
        let mut sorted = samples.clone();
        sorted.sort_unstable();
        Self {
            quiet_dbm: sorted[sorted.len() / 10].into(),
            floor: milliwatts(sorted[0].into()),
            patterns: (sorted.first() != sorted.last()).then(|| Arc::new(Patterns::new(samples))),
        }
    }

    /// The level of the channel between bursts, in dBm: a tenth of the samples are at or under it.
    pub fn quiet_dbm(&self) -> f64 {
        self.quiet_dbm
    }

    /// The samples that a node would see, one a millisecond, in dBm.
    pub fn chain(&self, seed: u64) -> NoiseChain {
        NoiseChain { noise: self.clone(), cursor: self.cursor(seed, 0), millisecond: 0 }
    }

    pub(super) fn cursor(&self, seed: u64, node: usize) -> Cursor {
        let position = self.patterns.as_ref().map_or(0, |patterns| patterns.samples.len() as u32);
        Cursor { position, millisecond: HISTORY as u64 - 1, rng: Stream::Noise(node).rng(seed) }
    }

    pub(super) fn floor(&self) -> f64 {
        self.floor
    }

    /// The noise at `time` in milliwatts. Times must not go backwards for one cursor.
    #[inline]
    pub(super) fn power(&self, cursor: &mut Cursor, time: Time) -> f64 {
        let Some(patterns) = &self.patterns else { return self.floor };
        patterns.milliwatts[usize::from(patterns.sample(cursor, time.0 / Time::MILLISECOND.0).unsigned_abs())]
    }
}

/// One node's place in the noise.
#[derive(Clone, Debug)]
pub(super) struct Cursor {
    /// Just after the current sample.
    position: u32,
    millisecond: u64,
    rng: Rng,
}

/// An endless iterator over generated noise, in dBm.
#[derive(Clone, Debug)]
pub struct NoiseChain {
    noise: Noise,
    cursor: Cursor,
    millisecond: u64,
}

impl Iterator for NoiseChain {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<f64> {
        let next = self.millisecond.checked_add(skipped as u64)?;
        self.millisecond = next.checked_add(1)?;
        let generated = self.noise.patterns.as_ref().map(|patterns| patterns.sample(&mut self.cursor, next));
        Some(generated.map_or(self.noise.quiet_dbm, f64::from))
    }
}

impl Patterns {
    fn new(samples: Vec<i8>) -> Self {
        let (mut pattern_at, counts) = number_patterns(&samples);
        let firsts: Vec<u32> = counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect();
        let mut occurrences: Vec<u32> = (HISTORY as u32..samples.len() as u32).collect();
        occurrences.sort_by_key(|&position| pattern_at[position as usize]);

        // Only the pattern that ends the trace can lack a successor. TOSSIM goes on from the most common one.
        let common = (0..counts.len()).rev().max_by_key(|&pattern| counts[pattern]).unwrap_or(0);
        if counts[pattern_at[samples.len()] as usize] == 0 {
            pattern_at[samples.len()] = common as u32;
        }
        let mut places = vec![Place::default(); samples.len() + 1];
        // The chain starts at the end, and never comes to what lies before every jump.
        let (mut hub, mut earliest) = (pattern_at[samples.len()] as usize, samples.len());
        for position in (HISTORY..=samples.len()).rev() {
            let pattern = pattern_at[position] as usize;
            if position >= earliest {
                earliest = earliest.min(occurrences[firsts[pattern] as usize] as usize);
                hub = if counts[pattern] > counts[hub] { pattern } else { hub };
            }
            places[position] = match places.get(position + 1) {
                Some(&next) if counts[pattern] == 1 => Place { straight: next.straight + 1, ..next },
                _ => Place { straight: 0, first: firsts[pattern], count: counts[pattern] },
            };
        }
        let occurrences = occurrences.into_iter().map(|position| (position, places[position as usize + 1])).collect();
        let (transitions, leaps) = Default::default();
        let milliwatts = std::array::from_fn(|level| milliwatts(-(level as f64)));
        Self { places, occurrences, pattern_at, firsts, hub, transitions, leaps, samples, milliwatts }
    }

    /// A search takes a pass over the patterns for each step, so it may cost what one node's walk has cost by then.
    fn leap_over(&self, steps: u64, millisecond: u64) -> Option<&Leap> {
        let affordable = millisecond >> self.firsts.len().next_power_of_two().ilog2();
        let power = (steps.min(affordable).checked_ilog2().filter(|&power| power > 1)? as usize).min(LONGEST_SEARCH);
        let transitions = || self.transitions.get_or_init(|| self.list_transitions());
        self.leaps[power].get_or_init(|| Leap::find(transitions(), self.firsts.len(), self.hub, 1 << power)).as_ref()
    }

    fn list_transitions(&self) -> Vec<Transition> {
        let mut pairs: Vec<_> = self.pattern_at[HISTORY..].windows(2).map(|pair| (pair[0], pair[1])).collect();
        pairs.sort_unstable();
        let groups = pairs.chunk_by(|one, other| one.0 == other.0);
        let runs = groups.flat_map(|all| all.chunk_by(PartialEq::eq).map(move |same| (same, all.len() as f64)));
        runs.map(|(same, all)| (same[0].0, same[0].1, same.len() as f64 / all)).collect()
    }

    #[inline]
    fn sample(&self, cursor: &mut Cursor, millisecond: u64) -> i8 {
        // As in TOSSIM, the first samples are the trace's own, and generating starts from the pattern at its end.
        if millisecond < HISTORY as u64 {
            return self.samples[millisecond as usize];
        }
        let mut steps = millisecond - std::mem::replace(&mut cursor.millisecond, millisecond);
        let (mut position, mut leap) = (cursor.position, self.leap_over(steps, millisecond));
        let mut place = self.places[position as usize];
        while steps > 0 {
            if steps <= place.straight.into() {
                position += steps as u32;
                break;
            }
            steps -= u64::from(place.straight);
            if let Some(leap) = leap.take_if(|_| place.first == self.firsts[self.hub])
                && let Some((pattern, left)) = leap.take(steps, &mut cursor.rng)
            {
                (position, steps) = (self.occurrences[self.firsts[pattern] as usize].0, left);
                place = self.places[position as usize];
                continue;
            }
            steps -= 1;
            let choice = (u64::from(cursor.rng.random::<u32>()) * u64::from(place.count)) >> 32;
            (position, place) = self.occurrences[place.first as usize + choice as usize];
            position += 1;
        }
        cursor.position = position;
        self.samples[position as usize - 1]
    }
}

/// Numbers the patterns in order of appearance. Returns the one before each position, and how often each has a successor.
fn number_patterns(samples: &[i8]) -> (Vec<u32>, Vec<u32>) {
    let mut numbers = HashMap::new();
    let (mut pattern_at, mut counts) = (vec![0; samples.len() + 1], Vec::new());
    let mut bins = 0_u128;
    for (position, sample) in (1..).zip(samples) {
        let bin = sample.abs_diff(*RANGE_DBM.start()) / BIN_DB;
        bins = (bins << BIN_BITS | u128::from(bin)) % (1 << (BIN_BITS * HISTORY));
        if position >= HISTORY {
            let pattern = *numbers.entry(bins).or_insert_with(|| {
                counts.push(0);
                counts.len() as u32 - 1
            });
            pattern_at[position] = pattern;
            counts[pattern as usize] += u32::from(position < samples.len());
        }
    }
    (pattern_at, counts)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Quiet, with two kinds of burst.
    fn bursty() -> Vec<i8> {
        [&[-98; 30][..], &[-60, -70, -80], &[-97; 25], &[-40], &[-99; 22]].concat()
    }

    #[test]
    fn every_generated_sample_followed_the_same_pattern_in_the_trace() {
        let binned = |window: &[i8]| window[..HISTORY].iter().map(|sample| (sample + 115) / 5).collect::<Vec<_>>();
        let trace = bursty();
        let generated: Vec<i8> = Noise::from_samples(trace.clone()).chain(1).take(2000).map(|dbm| dbm as i8).collect();
        assert_eq!(generated[..HISTORY], trace[..HISTORY]);
        for window in generated[HISTORY..].windows(HISTORY + 1) {
            let same = |seen: &[i8]| binned(seen) == binned(window) && seen[HISTORY] == window[HISTORY];
            assert!(trace.windows(HISTORY + 1).any(same), "{window:?}");
        }
        assert!(generated.contains(&-40) && generated.contains(&-70));
    }

    #[test]
    fn skipping_ahead_gives_what_stepping_would() {
        let noise = Noise::from_samples(bursty());
        let stepped: Vec<f64> = noise.chain(7).take(5000).collect();
        let mut cursor = noise.cursor(7, 0);
        for millisecond in (1..5000).step_by(37) {
            let power = noise.power(&mut cursor, Time::MILLISECOND * millisecond);
            assert_eq!(power, milliwatts(stepped[millisecond as usize]));
        }
    }

    #[test]
    fn an_unknown_pattern_goes_on_from_the_most_common_one() {
        let trace = [&[-98; 25][..], &[-50]].concat();
        let generated: Vec<f64> = Noise::from_samples(trace).chain(1).take(6000).collect();
        let loud = generated.iter().filter(|&&dbm| dbm == -50.0).count();
        assert!((900..1100).contains(&loud), "one successor in six is loud, but {loud} of 6000 were");
    }
}
