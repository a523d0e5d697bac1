//! The frames that wait, and their tries.

use heapless::Vec;

use super::frame::{Control, Frame, SendError};
use super::repeats::Prefaces;

/// How many frames can wait.
pub const QUEUE: usize = 8;
/// The tries of a frame that may fail in one slot. After as many in all, it gives way to those for other addressees.
const FEW_FAILURES: u8 = 4;
/// It still has the first try in one slot of this many, or a busy node would never finish with it.
const FIRST_EVERY: u8 = 4;
/// A frame that has waited for this many slots goes even if the slot is unsettled or too short.
const LONGEST_WAIT: u8 = 64;
/// A node with no neighbour has nobody's slot to clash with, so each of its slots counts as this many.
const LONE_SLOT: u8 = 8;

/// What the radio made of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sent {
    /// It was sent, and its ack came back.
    Acked,
    /// It was sent, and no ack came or none was asked for.
    Unacked,
    /// It was not sent.
    Failed,
}

/// What became of a frame in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Its addressee's radio has it.
    Acked,
    /// It was sent, and wanted no ack.
    Sent,
    /// Its [tries](Frame::tries) have failed. It may still have arrived, since acks get lost too.
    GivenUp,
}

#[derive(Clone, Debug)]
pub struct Waiting {
    pub frame: Frame,
    pub failures: u8,
    failures_in_slot: u8,
    has_tried_in_slot: bool,
    waivers_sent: u8,
    /// Whether its separator or waiver is behind it, or it turned out to need none.
    is_prefaced: bool,
    /// Those that have opened since it was queued, or since the last settled one if those are more. From [`LONGEST_WAIT`] on it goes round.
    slots: u8,
}

impl Waiting {
    pub fn has_tries_in_slot(&self) -> bool {
        self.failures_in_slot < FEW_FAILURES
    }

    pub fn gives_way(&self) -> bool {
        self.is_stalled() && (self.slots % FIRST_EVERY != FIRST_EVERY - 1 || self.has_tried_in_slot)
    }

    pub fn has_waited_too_long(&self) -> bool {
        self.slots >= LONGEST_WAIT
    }

    /// Whether it goes in a slot that may overlap another. If it wants an ack, its loss is noticed.
    pub fn risks_clash(&self) -> bool {
        self.frame.wants_ack || self.has_waited_too_long()
    }

    fn is_stalled(&self) -> bool {
        self.failures.saturating_add(self.waivers_sent) >= FEW_FAILURES
    }
}

#[derive(Clone, Debug)]
pub struct Queue {
    /// The oldest first.
    frames: Vec<Waiting, QUEUE, u8>,
    last_dest: Option<u16>,
    /// Whether it has ever had frames for two addressees.
    is_shared: bool,
    /// In a row, up to [`LONGEST_WAIT`].
    unsettled_slots: u8,
    prefaces: Prefaces,
}

impl Queue {
    pub const EMPTY: Self =
        Self { frames: Vec::new(), last_dest: None, is_shared: false, unsettled_slots: 0, prefaces: Prefaces::EMPTY };

    pub fn len(&self) -> usize {
        self.frames.len()
    }

    pub fn at(&self, place: usize) -> &Waiting {
        &self.frames[place]
    }

    /// The oldest frame for each addressee, with its place.
    pub fn heads(&self) -> impl Iterator<Item = (usize, &Waiting)> {
        let is_head = |&(place, waiting): &(usize, &Waiting)| {
            self.frames[..place].iter().all(|older| older.frame.dest != waiting.frame.dest)
        };
        self.frames.iter().enumerate().filter(is_head)
    }

    pub fn push(&mut self, frame: Frame) -> Result<(), SendError> {
        self.is_shared |= self.last_dest.replace(frame.dest).is_some_and(|last| last != frame.dest);
        // An addressee that does not answer leaves the last place to the others.
        let would_fill = self.len() == QUEUE - 1 && self.frames.iter().all(|other| other.frame.dest == frame.dest);
        if self.is_shared && would_fill && self.frames[0].is_stalled() {
            return Err(SendError::Full);
        }
        let waiting = Waiting {
            frame,
            failures: 0,
            failures_in_slot: 0,
            has_tried_in_slot: false,
            waivers_sent: 0,
            is_prefaced: false,
            slots: self.unsettled_slots,
        };
        self.frames.push(waiting).map_err(|_| SendError::Full)
    }

    pub fn open_slot(&mut self, is_settled: bool, is_alone: bool) {
        let unsettled = self.unsettled_slots + if is_alone { LONE_SLOT } else { 1 };
        self.unsettled_slots = if is_settled && !is_alone { 0 } else { unsettled.min(LONGEST_WAIT) };
        for waiting in &mut self.frames {
            (waiting.failures_in_slot, waiting.has_tried_in_slot) = (0, false);
            waiting.slots = waiting.slots.checked_add(1).unwrap_or(LONGEST_WAIT).max(self.unsettled_slots);
        }
    }

    /// Has a waiver go before each frame that wants no ack, if an ack `is_wanted` from its addressee.
    pub fn seek_acks(&mut self, is_wanted: impl Fn(u16) -> bool) {
        for Waiting { frame, .. } in self.frames.iter().filter(|it| !it.frame.wants_ack && is_wanted(it.frame.dest)) {
            self.prefaces.waive_again(frame);
        }
    }

    /// The separator or the waiver that must go before a frame.
    pub fn preface(&self, waiting: &Waiting) -> Option<Control> {
        if waiting.is_prefaced { None } else { self.prefaces.needed(&waiting.frame) }
    }

    /// The frame at `place`, or its preface.
    pub fn begin_try(&mut self, place: usize) -> Frame {
        let (preface, waiting) = (self.preface(&self.frames[place]), &mut self.frames[place]);
        (waiting.is_prefaced, waiting.has_tried_in_slot) = (preface.is_none(), true);
        preface.map_or_else(|| waiting.frame.clone(), |preface| preface.frame(waiting.frame.dest))
    }

    /// Whether a try that the radio reports as `sent` did its job. A waiver needs no ack for that.
    pub fn succeeded(&self, place: usize, sent: Sent) -> bool {
        let Waiting { frame, is_prefaced, .. } = &self.frames[place];
        let needs_ack = if *is_prefaced { frame.wants_ack } else { frame.is_retried() };
        sent == Sent::Acked || (sent == Sent::Unacked && !needs_ack)
    }

    /// Counts a try, and returns the frame if that is the end of it. `knows` tells who is in the node's table.
    pub fn end_try(&mut self, place: usize, sent: Sent, knows: impl FnOnce(u16) -> bool) -> Option<(Frame, Outcome)> {
        let (succeeded, waiting) = (self.succeeded(place, sent), &mut self.frames[place]);
        let frame = &waiting.frame;
        if !succeeded {
            (waiting.failures, waiting.failures_in_slot) = (waiting.failures + 1, waiting.failures_in_slot + 1);
            // One that is sent only once has taken its place in the stream, acked or not.
            let went = sent == Sent::Unacked && !frame.is_retried();
            return (waiting.failures >= frame.tries).then(|| (self.finish(place, went), Outcome::GivenUp));
        }
        if waiting.is_prefaced {
            let outcome = if frame.wants_ack { Outcome::Acked } else { Outcome::Sent };
            return Some((self.finish(place, true), outcome));
        }
        if !frame.is_retried() {
            waiting.waivers_sent += 1;
            // In the end the frame goes without, since its addressee may be one that never acks.
            if sent != Sent::Acked && waiting.waivers_sent < self.prefaces.waiver_tries(frame, knows(frame.dest)) {
                return None;
            }
            self.prefaces.waived(frame, sent == Sent::Acked);
        }
        waiting.is_prefaced = true;
        None
    }

    fn finish(&mut self, place: usize, went: bool) -> Frame {
        let frame = self.frames.remove(place).frame;
        self.prefaces.finished(&frame, went);
        frame
    }
}
