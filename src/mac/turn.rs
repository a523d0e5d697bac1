//! What a node may send in its present slot.

use super::frame::Frame;
use super::options::{Mode, Options};
use crate::desync::{Clock, Instant, Node};
use crate::wire::am;

/// In ticks, from the end of a frame to the end of its ack.
pub const ACK_TIME: i32 = 48;
/// The tries in a slot that has to leave the channel mostly free, and the failures in any slot.
const FEW_TRIES: u8 = 4;
/// A burst with no backoff drowns a newcomer that the sender cannot hear. So one slot in this many has few tries.
const QUIET_EVERY: u8 = 32;
/// From this slot on in which the queue has not moved, frames that want an ack get their few tries even without room.
const OVERDUE_SLOTS: u8 = 3;

/// Who is still awake to hear a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Audience {
    Everyone,
    Only(u16),
    #[default]
    Nobody,
}

#[derive(Clone, Debug, Default)]
pub struct Turn {
    audience: Audience,
    /// Counts the slots, and wraps.
    number: u8,
    tries: u8,
    failures: u8,
    /// Slots since the queue last moved or was empty.
    stalled_slots: u8,
    overdue: bool,
}

impl Turn {
    pub fn open(&mut self, has_frames: bool) {
        let stalled_slots = if has_frames { OVERDUE_SLOTS.min(self.stalled_slots + 1) } else { 0 };
        let (number, overdue) = (self.number.wrapping_add(1), stalled_slots == OVERDUE_SLOTS);
        *self = Self { audience: Audience::Everyone, number, tries: 0, failures: 0, stalled_slots, overdue };
    }

    /// Sleeping neighbours do not wait through a pause.
    pub fn close(&mut self) {
        self.audience = Audience::Nobody;
    }

    pub fn tried(&mut self, succeeded: bool) {
        if succeeded {
            self.stalled_slots = 0;
        } else {
            self.failures = self.failures.saturating_add(1);
        }
    }

    /// Whether `frame` may be tried `now`. If so, it counts as tried. `awaits_ack` is of this try, which may be a waiver.
    pub fn admit<const N: usize>(
        &mut self,
        frame: &Frame,
        awaits_ack: bool,
        now: Instant,
        node: &Node<N>,
        options: &Options,
    ) -> bool {
        let config = node.config();
        let is_heard = self.audience == Audience::Everyone || self.audience == Audience::Only(frame.dest);
        let is_quiet = options.skips_backoff() && self.number.wrapping_add(config.id as u8).is_multiple_of(QUIET_EVERY);
        let (settled, is_early) = (node.slot().settled, self.tries < FEW_TRIES);
        // A frame that will be tried again can risk a slot that may overlap another.
        let has_tries = if settled { is_early || !is_quiet } else { is_early && frame.wants_ack };
        if !is_heard || !has_tries || self.failures >= FEW_TRIES {
            return false;
        }

        let needed = node.guard_for(frame.payload.len() as u8) + if awaits_ack { ACK_TIME } else { 0 };
        let least = if options.skips_backoff() { 0 } else { i32::from(config.guard) * Clock::Millis.step() as i32 };
        if node.slot_limit().since(now) < needed.max(least) && !(self.overdue && is_early && awaits_ack) {
            return false;
        }
        self.tries = self.tries.saturating_add(1);
        if options.mode == Mode::Sleep && frame.dest != am::BROADCAST {
            // The others are not told of a frame that is not theirs, and so go back to sleep.
            self.audience = Audience::Only(frame.dest);
        }
        true
    }
}
