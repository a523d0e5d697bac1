//! Holds a receiver to the promise. It knows which frame is which, and looks at no payload of data.

use std::collections::BTreeMap;

use mdwarf::mac::{CONTROL_TYPE, Frame};

/// A node is still in a table at this many firings after it was last heard.
const LEAST_MEMORY: u32 = 2;
const UNACKED_REMEMBERED: u32 = 4;

/// The exceptions are those that `protocol/link.md` lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    PassedUp,
    RepeatDropped,
    TwiceAfterForgetting,
    TwiceFromAStranger,
    DroppedAfterALostWaiver,
    DroppedAfterFourLosses,
    Broken,
}

/// What happened on the air in a stream since its last data frame came.
#[derive(Default)]
struct Gap {
    /// That frame's number.
    after: Option<u32>,
    frames_lost: u32,
    waivers_lost: bool,
    waiver_came: bool,
}

/// What a receiver has had the chance to remember of a stream.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Memory {
    /// Only frames, from a sender that may not have been in the table.
    Doubtful,
    Filtered,
    Waived,
}

/// For one receiver.
pub struct Judge {
    streams: usize,
    knows_waivers: bool,
    gaps: BTreeMap<(u16, u8), Gap>,
    /// Since its boot, the latest last.
    memories: Vec<((u16, u8), Memory)>,
    /// Its firings since it heard each sender's.
    silences: BTreeMap<u16, u32>,
}

impl Judge {
    pub fn new(streams: usize, knows_waivers: bool) -> Self {
        Self { streams, knows_waivers, gaps: BTreeMap::new(), memories: Vec::new(), silences: BTreeMap::new() }
    }

    pub fn rebooted(&mut self) {
        self.memories.clear();
        self.silences.clear();
    }

    pub fn fired(&mut self) {
        self.silences.values_mut().for_each(|silence| *silence += 1);
    }

    pub fn heard_firing(&mut self, sender: u16) {
        self.silences.insert(sender, 0);
    }

    pub fn lost(&mut self, sender: u16, frame: &Frame) {
        match (frame.am_type, &frame.payload[..]) {
            (CONTROL_TYPE, &[1, am_type, 1]) => self.gaps.entry((sender, am_type)).or_default().waivers_lost = true,
            (CONTROL_TYPE, _) => {}
            (am_type, _) => self.gaps.entry((sender, am_type)).or_default().frames_lost += 1,
        }
    }

    pub fn got_control(&mut self, sender: u16, payload: &[u8]) {
        let [1, am_type, ref flags @ ..] = *payload else { return };
        let (stream, is_waiver) = ((sender, am_type), flags == [1]);
        self.gaps.entry(stream).or_default().waiver_came |= is_waiver;
        self.remember(stream, if is_waiver && self.knows_waivers { Memory::Waived } else { Memory::Filtered });
    }

    /// A copy of the unicast with this `number` has come.
    pub fn got_data(&mut self, sender: u16, frame: &Frame, number: u32, passed_up: bool) -> Verdict {
        let stream = (sender, frame.am_type);
        let gap = self.gaps.insert(stream, Gap { after: Some(number), ..Gap::default() }).unwrap_or_default();
        let memory = self.memories.iter().find(|&&(known, _)| known == stream).map(|&(_, memory)| memory);
        let is_known = self.silences.get(&sender).is_some_and(|&silence| silence <= LEAST_MEMORY);
        let fresh = if is_known { Memory::Filtered } else { Memory::Doubtful };
        self.remember(stream, memory.filter(|&memory| memory != Memory::Doubtful).unwrap_or(fresh));

        match (gap.after == Some(number), passed_up, memory) {
            (false, true, _) => Verdict::PassedUp,
            (true, false, _) => Verdict::RepeatDropped,
            (true, true, None) => Verdict::TwiceAfterForgetting,
            (true, true, Some(Memory::Doubtful)) => Verdict::TwiceFromAStranger,
            (true, true, _) => Verdict::Broken,
            _ if (frame.wants_ack && frame.tries > 1) || memory == Some(Memory::Waived) || gap.waiver_came => {
                Verdict::Broken
            }
            _ if gap.waivers_lost => Verdict::DroppedAfterALostWaiver,
            _ if gap.frames_lost >= UNACKED_REMEMBERED => Verdict::DroppedAfterFourLosses,
            _ => Verdict::Broken,
        }
    }

    fn remember(&mut self, stream: (u16, u8), memory: Memory) {
        self.memories.retain(|&(known, _)| known != stream);
        self.memories.push((stream, memory));
        self.memories.drain(..self.memories.len().saturating_sub(self.streams));
    }
}
