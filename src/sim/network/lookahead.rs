//! Loads what the coming events need while the present one is handled. It changes nothing but the speed.

use super::Network;
use crate::prefetch;

/// More hints than this at once would only queue up, and a dense network's nodes are in the cache anyway.
const MAX_RECEIVERS: usize = 12;

impl Network {
    pub(super) fn prefetch_next_timer(&self) {
        let mut nodes = self.simulator.next_timer_nodes();
        if let Some(node) = nodes.next() {
            self.measure.graph().prefetch_neighbours(node);
            self.simulator.prefetch_sender(node);
            self.measure.prefetch(node);
            prefetch::whole(&self.roles[node]);
            prefetch::whole(&self.outboxes[node]);
        }
        // Where a node's links are has to be loaded before they can be.
        for node in nodes {
            self.simulator.prefetch_index(node);
            self.measure.graph().prefetch_index(node);
        }
    }

    pub(super) fn prefetch_receivers(&self, sender: usize) {
        for node in self.simulator.receivers_of(sender).take(MAX_RECEIVERS) {
            self.simulator.prefetch_receiver(node);
            self.measure.prefetch(node);
            prefetch::whole(&self.roles[node]);
        }
    }
}
