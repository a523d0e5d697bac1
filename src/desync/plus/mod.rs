//! `mdwarf-plus`: exact firing instants, a pull to the midpoint that tunes its own gain, and hops to wider gaps.

mod lists;
mod pull;
pub mod tracking;

pub use lists::List;
use lists::Lists;
use pull::Pull;

use super::Config;
use super::random::Random;
use super::table::{Gaps, Table};
use super::time::TURN;

/// The chance of looking for a wider gap at a firing, in 65536ths: 0.15.
const HOP_CHANCE: u16 = 9830;
/// A gap is worth a hop when it is this many twentieths of the node's own two together.
const HOP_RATIO: u32 = 23;
/// A young node with few neighbours takes a slightly worse gap too, which shakes a sparse network out of a poor order.
const EXPLORING_HOP_RATIO: u32 = 16;
const YOUNG_FIRINGS: u8 = 48;
const EXPLORING_NEIGHBOURS: usize = 12;

/// A node is crowded when another fires within an even share over this.
const CROWDED: u32 = 4;
/// A node whose links need twice this memory on average has old news of most neighbours.
const LOSSY_MEMORY: u8 = 24;

/// A node that nobody seems to hear for this many firings may be firing in step with another.
const LONELY_FIRINGS: u8 = 4;
/// It then adds up to a 32nd of a turn, either way, to each move.
const MOST_NUDGE: u16 = 2048;

#[derive(Clone, Debug)]
pub struct Plus {
    pub lists: Lists,
    random: Random,
    pull: Pull,
    usual_memory: u8,
    /// Up to [`YOUNG_FIRINGS`].
    firings: u8,
    lonely_firings: u8,
    /// Whether it has taken its place as a leaf.
    placed: bool,
    /// Firings for which it stays there.
    resting: u16,
}

impl Plus {
    pub fn new(id: u16) -> Self {
        Self {
            lists: Lists::default(),
            random: Random::new(id),
            pull: Pull::FRESH,
            usual_memory: 0,
            firings: 0,
            lonely_firings: 0,
            placed: false,
            resting: 0,
        }
    }

    /// The mean memory of the node's links, as of its last firing.
    pub fn usual_memory(&self) -> u8 {
        self.usual_memory
    }

    /// Whether short lists have left the node out for longer than loss explains. Call it once a period.
    pub fn is_overlooked(&mut self, listed: bool) -> bool {
        self.lists.is_overlooked(listed, self.usual_memory.max(tracking::LEAST_MEMORY) / 3)
    }

    /// A node that has promised to rest `stays` where it is.
    pub fn decide(&mut self, own: u16, table: &Table, unheard: bool, stays: bool, config: &Config) -> i16 {
        self.usual_memory = table.usual_memory();
        self.firings = YOUNG_FIRINGS.min(self.firings + 1);
        let lonely = unheard || table.entries().is_empty();
        self.lonely_firings = if lonely { LONELY_FIRINGS.min(self.lonely_firings + 1) } else { 0 };

        let wanted = match stays {
            true => 0,
            false => self.as_young_leaf(own, table, unheard).unwrap_or_else(|| self.hop_or_pull(own, table, config)),
        };
        self.lists.end_period();
        wanted
    }

    /// The leaves of a hub with short lists hear of each other too seldom to feel their way. So each waits until it
    /// knows them all, goes straight to its place in an even spacing, and rests until the others' places are listed.
    fn as_young_leaf(&mut self, own: u16, table: &Table, unheard: bool) -> Option<i16> {
        if self.resting > 0 {
            self.resting -= 1;
            return Some(0);
        }
        if self.placed || self.firings == YOUNG_FIRINGS || table.direct_count() > 1 {
            return None;
        }
        let (hub, known) = (self.lists.hub, table.entries().len() as u8);
        if self.firings == 1 {
            // Two that booted together must not wait in step, where the hub would hear neither.
            Some(self.nudge())
        } else if hub.count == hub.total || self.lonely_firings == LONELY_FIRINGS {
            None
        } else if known < hub.total {
            Some(0)
        } else if known == hub.total && !unheard {
            (self.placed, self.resting) = (true, self.lists.staleness() + 1);
            let place = own.wrapping_sub(hub.next_firing);
            let rank = table.phases_from(hub.next_firing).filter(|&other| other < place).count() as u32;
            Some(((rank * TURN / (u32::from(known) + 1)) as u16).wrapping_sub(place) as i16)
        } else {
            None
        }
    }

    fn hop_or_pull(&mut self, own: u16, table: &Table, config: &Config) -> i16 {
        let gaps = table.gaps_around(own);
        let is_crowded = gaps.before.min(gaps.after) * (table.entries().len() as u32 + 1) * CROWDED < TURN;
        // Over bad links a gap may only look empty, and a move is long in being heard of. With room enough, a node has
        // nothing to gain by haste.
        let restraint = if is_crowded { 1 } else { u16::from(self.usual_memory / LOSSY_MEMORY).max(1) };
        // Between two reports the node acts on the same news again and again, so each time counts for less.
        let staleness = self.lists.staleness();
        if self.random.next() < HOP_CHANCE / staleness.div_ceil(2)
            && restraint == 1
            && let Some(hop) = self.hop(own, table, gaps)
        {
            self.pull = Pull::FRESH;
            return hop;
        }
        let nudge = if self.lonely_firings == LONELY_FIRINGS { self.nudge() } else { 0 };
        self.pull.step(pull::error(own, table, gaps), (staleness + 5) / 4 * restraint, config).wrapping_add(nudge)
    }

    fn nudge(&mut self) -> i16 {
        (self.random.next() % (2 * MOST_NUDGE)).wrapping_sub(MOST_NUDGE) as i16
    }

    /// The move to somewhere in the middle quarter of the widest other gap, if that is wide enough.
    fn hop(&mut self, own: u16, table: &Table, gaps: Gaps) -> Option<i16> {
        let phases = table.phases_from(own);
        let gap_from = |start: u16| Some((phases.clone().filter(|&end| end > start).min()? - start, start));
        let (width, start) = phases.clone().filter_map(gap_from).max()?;
        let width = u32::from(width);

        let exploring = self.firings < YOUNG_FIRINGS && phases.len() <= EXPLORING_NEIGHBOURS;
        let ratio = if exploring { EXPLORING_HOP_RATIO } else { HOP_RATIO };
        (width * 20 > (gaps.before + gaps.after) * ratio).then(|| {
            // Two nodes that pick the same gap must not pick the same spot.
            let spot = width * 3 / 8 + width / 4 * u32::from(self.random.next()) / TURN;
            start.wrapping_add(spot as u16) as i16
        })
    }
}
