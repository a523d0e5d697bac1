//! How an addressee waits through its sender's pauses. Both ends work out the same times, in ticks.

use crate::desync::Instant;
use crate::wire::firing::Notice;

/// A pause of 100 ms, and the time for the sender's radio to start.
pub const LONGEST_PAUSE: i32 = 3584;
/// From one rendezvous to the next.
pub const RENDEZVOUS: i32 = 1024;
/// The unit of a notice's slot.
pub const SLOT_UNIT: i32 = 256;

#[derive(Clone, Copy, Debug)]
pub struct Vigil {
    /// The end of the firing message, from which each rendezvous counts.
    pub anchor: Instant,
    /// The end of the last frame that got through.
    pub last_frame: Instant,
    pub stay_awake: bool,
    /// As a notice has it.
    pub slot: u8,
}

impl Vigil {
    /// The one that `notice` asks for, in a message that ended `now`.
    pub fn new(notice: &Notice, now: Instant) -> Self {
        Self { anchor: now, last_frame: now, stay_awake: notice.stay_awake, slot: notice.slot }
    }

    /// The first instant from `earliest` on at which a frame may be handed over, if that is at most `grace` too late.
    pub fn next_chance(&self, earliest: Instant, grace: i32) -> Option<Instant> {
        let rendezvous = (earliest.since(self.anchor).max(1) as u32).next_multiple_of(RENDEZVOUS as u32);
        let chance = if self.stay_awake { earliest } else { self.anchor.plus(rendezvous as i32) };
        (self.end().since(chance) + grace >= 0).then_some(chance)
    }

    /// No frame is handed over after this.
    pub fn end(&self) -> Instant {
        let end = self.last_frame.plus(LONGEST_PAUSE + if self.stay_awake { 0 } else { RENDEZVOUS });
        let slot_end = self.anchor.plus(i32::from(self.slot) * SLOT_UNIT);
        if self.slot < Notice::LONG_SLOT && end.since(slot_end) > 0 { slot_end } else { end }
    }
}
