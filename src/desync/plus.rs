//! `mdwarf-plus`: exact firing instants, a pull to the midpoint that tunes its own gain, and hops to wider gaps.

use super::Config;
use super::random::Random;
use super::table::{Entry, Gaps, Patience, Table};
use super::time::TURN;
use crate::wire::firing::Header;

/// At 20% loss, three messages in a row go missing every two minutes, and six every four hours.
pub const PATIENCE: Patience = Patience(6);

/// In ticks: how far the radio's backoff can put a reception from where it is expected.
const DELAY_SPREAD: i32 = 192;
const AVERAGED_RECEPTIONS: i16 = 4;
/// In ticks: a swing of the error that a millisecond clock explains, and that does no harm.
const SMALL_SWING: i32 = 40;
/// In ticks: an error that backoff alone does not explain.
const LARGE_ERROR: i32 = 256;

/// Gains are the part of the way to the midpoint that a node goes, in 64ths.
const GAIN_UNIT: i32 = 64;
/// Going all the way would let the leaves of a star, which act on equally old news, swing for ever.
const MOST_GAIN: u8 = 58;
const BRISK_GAIN: u8 = 45;
const LEAST_GAIN: u8 = 5;
const GAIN_STEP: u8 = 2;

/// The chance of looking for a wider gap at a firing, in 65536ths: 0.15.
const HOP_CHANCE: u16 = 9830;
/// A gap is worth a hop when it is this many twentieths of the node's own two together.
const HOP_RATIO: u32 = 23;
/// A young node with few neighbours takes a slightly worse gap too, which shakes a sparse network out of a poor order.
const EXPLORING_HOP_RATIO: u32 = 16;
const EXPLORING_FIRINGS: u8 = 48;
const EXPLORING_NEIGHBOURS: usize = 12;

/// A node that nobody seems to hear for this many firings may be firing in step with another.
const LONELY_FIRINGS: u8 = 4;
/// It then adds up to a 32nd of a turn, either way, to each move.
const MOST_NUDGE: u16 = 2048;

/// Updates `entry` for a message that was `heard` at that phase, and returns the phase of the firing behind it.
///
/// The previous message and this one's `last_delay` give that exactly. After a loss, the last prediction is better than
/// the `likely` phase, unless the two are too far apart for both to be right. A sender that never knows its delay, as
/// one behind a BaseStation, is followed by averaging.
pub fn track(entry: &mut Entry, header: &Header, heard: u16, likely: u16, config: &Config) -> u16 {
    let period = config.period;
    let surprise = likely.wrapping_sub(entry.phase) as i16;
    let fired = match header.last_delay {
        _ if !entry.is_direct() => likely,
        Some(delay) if header.seq == entry.seq.wrapping_add(1) => {
            entry.heard_and_shifted.wrapping_sub(period.phase_of(delay.into()))
        }
        _ if surprise.unsigned_abs() > period.phase_of(DELAY_SPREAD) => likely,
        Some(_) => entry.phase,
        None => entry.phase.wrapping_add_signed(surprise / AVERAGED_RECEPTIONS),
    };
    entry.phase = fired.wrapping_add_signed(header.shift);
    entry.heard_and_shifted = heard.wrapping_add_signed(header.shift);
    fired
}

#[derive(Clone, Debug)]
pub struct Plus {
    random: Random,
    gain: u8,
    last_error: i16,
    /// What the clock was too coarse to time of the last move.
    carry: i16,
    /// Up to [`EXPLORING_FIRINGS`].
    firings: u8,
    lonely_firings: u8,
}

impl Plus {
    pub fn new(id: u16) -> Self {
        Self { random: Random::new(id), gain: BRISK_GAIN, last_error: 0, carry: 0, firings: 0, lonely_firings: 0 }
    }

    pub fn decide(&mut self, own: u16, table: &Table, unheard: bool, config: &Config) -> i16 {
        self.firings = EXPLORING_FIRINGS.min(self.firings + 1);
        let lonely = unheard || table.entries().is_empty();
        self.lonely_firings = if lonely { LONELY_FIRINGS.min(self.lonely_firings + 1) } else { 0 };

        let gaps = table.gaps_around(own);
        // Between two reports the node acts on the same news again and again, so each time counts for less.
        let caution = table.report_interval(PATIENCE).div_ceil(2);
        if self.random.next() < HOP_CHANCE / caution
            && let Some(hop) = self.hop(own, table, gaps)
        {
            (self.gain, self.last_error, self.carry) = (BRISK_GAIN, 0, 0);
            return hop;
        }
        let nudge = if self.lonely_firings == LONELY_FIRINGS {
            (self.random.next() % (2 * MOST_NUDGE)).wrapping_sub(MOST_NUDGE) as i16
        } else {
            0
        };
        self.pull(gaps, caution, config).wrapping_add(nudge)
    }

    /// The move toward the midpoint of the two nearest firings.
    fn pull(&mut self, gaps: Gaps, caution: u16, config: &Config) -> i16 {
        let Config { period, clock, .. } = *config;
        let error = ((gaps.after as i32 - gaps.before as i32) / 2) as i16;
        // An error that keeps its sign is real, and one that alternates is noise or overshoot.
        let alternates =
            (error < 0) != (self.last_error < 0) && error.abs_diff(self.last_error) > period.phase_of(SMALL_SWING);
        self.gain = if alternates { LEAST_GAIN.max(self.gain / 2) } else { MOST_GAIN.min(self.gain + GAIN_STEP) };
        if error.unsigned_abs() > period.phase_of(LARGE_ERROR) {
            self.gain = self.gain.max(BRISK_GAIN);
        }
        self.last_error = error;

        let step = (i32::from(error) * i32::from(self.gain) / (GAIN_UNIT * i32::from(caution))) as i16;
        let wanted = step.saturating_add(self.carry);
        self.carry = wanted.wrapping_sub(period.phase_of(period.timeable(wanted, clock)) as i16);
        wanted
    }

    /// The move to somewhere in the middle quarter of the widest other gap, if that is wide enough.
    fn hop(&mut self, own: u16, table: &Table, gaps: Gaps) -> Option<i16> {
        let phases = table.phases_from(own);
        let gap_from = |start: u16| Some((phases.clone().filter(|&end| end > start).min()? - start, start));
        let (width, start) = phases.clone().filter_map(gap_from).max()?;
        let width = u32::from(width);

        let exploring = self.firings < EXPLORING_FIRINGS && phases.len() <= EXPLORING_NEIGHBOURS;
        let ratio = if exploring { EXPLORING_HOP_RATIO } else { HOP_RATIO };
        (width * 20 > (gaps.before + gaps.after) * ratio).then(|| {
            // Two nodes that pick the same gap must not pick the same spot.
            let spot = width * 3 / 8 + width / 4 * u32::from(self.random.next()) / TURN;
            start.wrapping_add(spot as u16) as i16
        })
    }
}
