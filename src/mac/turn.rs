//! What a node may send in its present slot.

use super::options::Options;
use super::queue::Waiting;
use crate::desync::{Clock, Instant, Node};

/// In ticks, from the end of a frame to the end of its ack.
pub const ACK_TIME: i32 = 48;
/// The tries in a slot that has to leave the channel mostly free.
const FEW_TRIES: u8 = 4;
/// A burst with no backoff drowns a newcomer that the sender cannot hear. So one slot in this many has few tries.
const QUIET_EVERY: u8 = 32;
/// From this slot on in which the queue has not moved, frames that want an ack get their few tries even without room.
const OVERDUE_SLOTS: u8 = 3;

#[derive(Clone, Debug, Default)]
pub struct Turn {
    is_open: bool,
    /// Counts the slots, and wraps.
    number: u8,
    tries: u8,
    /// Slots since the queue last moved or was empty.
    stalled_slots: u8,
    overdue: bool,
}

impl Turn {
    pub fn open(&mut self, has_frames: bool) {
        let stalled_slots = if has_frames { OVERDUE_SLOTS.min(self.stalled_slots + 1) } else { 0 };
        let (number, overdue) = (self.number.wrapping_add(1), stalled_slots == OVERDUE_SLOTS);
        *self = Self { is_open: true, number, tries: 0, stalled_slots, overdue };
    }

    pub fn begin_try(&mut self) {
        self.tries = self.tries.saturating_add(1);
    }

    pub fn succeeded(&mut self) {
        self.stalled_slots = 0;
    }

    /// Whether a frame may be tried at `start`. `awaits_ack` is of this try, which may be a waiver.
    pub fn allows<const N: usize>(
        &self,
        waiting: &Waiting,
        awaits_ack: bool,
        start: Instant,
        node: &Node<N>,
        options: &Options,
    ) -> bool {
        let (config, is_early) = (node.config(), self.tries < FEW_TRIES);
        let is_quiet = options.skips_backoff() && self.number.wrapping_add(config.id as u8).is_multiple_of(QUIET_EVERY);
        let has_tries = if node.slot().settled { is_early || !is_quiet } else { is_early && waiting.risks_clash() };
        if !self.is_open || !has_tries || !waiting.has_tries_in_slot() {
            return false;
        }
        let needed = node.guard_for(waiting.frame.payload.len() as u8) + if awaits_ack { ACK_TIME } else { 0 };
        let least = if options.skips_backoff() { 0 } else { i32::from(config.guard) * Clock::Millis.step() as i32 };
        let may_overrun = is_early && ((self.overdue && awaits_ack) || waiting.has_waited_too_long());
        may_overrun || node.slot_limit().since(start) >= needed.max(least)
    }
}
