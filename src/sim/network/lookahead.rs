//! Loads what the coming events need while the present one is handled. It changes nothing but the speed.

use super::Network;
use crate::prefetch;

/// A mote's own state, and its table as far as a sparse network fills it.
const BUSY_PART_OF_MOTE: usize = 320;
/// More hints than this at once would only queue up, and a dense network's nodes are in the cache anyway.
const MAX_RECEIVERS: usize = 12;

impl Network {
    pub(super) fn prefetch_next_timer(&self) {
        if let Some(node) = self.simulator.next_timer_node() {
            self.simulator.prefetch_sender(node);
            self.measure.prefetch(node);
            prefetch::start_of(&self.roles[node], BUSY_PART_OF_MOTE);
            prefetch::whole(&self.outboxes[node]);
        }
    }

    pub(super) fn prefetch_receivers(&self, sender: usize) {
        for node in self.simulator.receivers_of(sender).take(MAX_RECEIVERS) {
            self.simulator.prefetch_receiver(node);
            self.measure.prefetch(node);
            prefetch::start_of(&self.roles[node], BUSY_PART_OF_MOTE);
        }
    }
}
