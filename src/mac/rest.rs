//! When a sleeping node lets its neighbours sleep through its firings.

use super::options::Options;
use crate::desync::{Algorithm, Node, ROLL_CALL_EVERY};

/// Until it has fired this often, a node may still be looking for a better place.
const YOUNG_FIRINGS: u8 = 48;
/// In ticks: a move that is no more than keeping up with the clocks.
const SMALL_MOVE: u32 = 128;
/// A node that needs a roll call for its frames more often than once in this many periods does not rest.
const DEMAND: u8 = 12;

#[derive(Clone, Debug, Default)]
pub struct Rest {
    /// Up to [`YOUNG_FIRINGS`].
    firings: u8,
    /// The firings that are left of its promise.
    left: u8,
    /// It rises by [`DEMAND`] at each roll call that a frame has waited for, and falls by one at each firing.
    demand: u8,
}

impl Rest {
    pub fn left(&self) -> u8 {
        self.left
    }

    /// The node has fired. `is_in_demand` if a frame waits whose addressee listens only at roll calls.
    pub fn fired<const N: usize>(&mut self, node: &Node<N>, options: &Options, is_in_demand: bool, searches: bool) {
        self.firings = YOUNG_FIRINGS.min(self.firings + 1);
        self.demand = self.demand.saturating_sub(1);
        if self.left > 0 {
            self.left -= 1;
            return;
        }
        if is_in_demand {
            self.demand = (3 * DEMAND).min(self.demand + DEMAND);
        }
        let (config, slot) = (node.config(), node.slot());
        // Otherwise its firings could not be foretold for so long, or a roll call might have no list.
        let is_able = config.algorithm == Algorithm::MDwarfPlus && options.skips_backoff() && config.beta == 0;
        let moved = node.next_firing().since(slot.start).abs_diff(config.period.ticks() as i32);
        let is_calm = slot.settled && moved <= SMALL_MOVE && !searches && self.firings == YOUNG_FIRINGS;
        if is_able && node.has_room_for_notice() && is_calm && self.demand <= DEMAND {
            self.left = ROLL_CALL_EVERY - 1;
        }
    }
}
