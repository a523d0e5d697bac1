//! The frames that wait, and the tries of the oldest.

use heapless::Deque;

use super::frame::{Control, Frame, SendError};
use super::repeats::Prefaces;

/// How many frames can wait.
pub const QUEUE: usize = 8;
/// A frame is given up when this many tries have failed.
pub const MOST_TRIES: u8 = 128;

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
    /// [`MOST_TRIES`] have failed. It may still have arrived, since acks get lost too.
    GivenUp,
}

#[derive(Clone, Debug)]
pub struct Queue {
    frames: Deque<Frame, QUEUE>,
    /// Of the oldest frame.
    failures: u8,
    preface: Option<Control>,
    waivers_sent: u8,
    prefaces: Prefaces,
}

impl Queue {
    pub const EMPTY: Self =
        Self { frames: Deque::new(), failures: 0, preface: None, waivers_sent: 0, prefaces: Prefaces::EMPTY };

    pub fn len(&self) -> usize {
        self.frames.len()
    }

    pub fn oldest(&self) -> Option<&Frame> {
        self.frames.front()
    }

    pub fn failures(&self) -> u8 {
        self.failures
    }

    pub fn push(&mut self, frame: Frame) -> Result<(), SendError> {
        self.frames.push_back(frame).map_err(|_| SendError::Full)?;
        if self.frames.len() == 1 {
            self.take_up_oldest();
        }
        Ok(())
    }

    /// Whether a separator or a waiver must go before the oldest frame.
    pub fn needs_preface(&self) -> bool {
        self.preface.is_some()
    }

    /// The oldest frame, or its preface.
    pub fn next_try(&self) -> Option<Frame> {
        let frame = self.oldest()?;
        Some(self.preface.map_or_else(|| frame.clone(), |preface| preface.frame(frame.dest)))
    }

    /// Whether a try that the radio reports as `sent` did its job.
    pub fn succeeded(&self, sent: Sent) -> bool {
        sent == Sent::Acked || (sent == Sent::Unacked && self.oldest().is_some_and(|frame| !frame.wants_ack))
    }

    /// Counts a try, and returns the oldest frame if that is the end of it. `knows` tells who is in the node's table.
    pub fn tried(&mut self, sent: Sent, knows: impl FnOnce(u16) -> bool) -> Option<(Frame, Outcome)> {
        let (succeeded, frame) = (self.succeeded(sent), self.frames.front()?);
        match self.preface {
            _ if !succeeded => {
                self.failures += 1;
                if self.failures == MOST_TRIES {
                    return self.finish(Outcome::GivenUp);
                }
            }
            None => return self.finish(if frame.wants_ack { Outcome::Acked } else { Outcome::Sent }),
            Some(Control::Waiver(_)) => {
                self.waivers_sent += 1;
                // In the end the frame goes without, since its addressee may be one that never acks.
                if sent == Sent::Acked || self.waivers_sent >= self.prefaces.waiver_tries(frame, knows(frame.dest)) {
                    self.prefaces.waived(frame, sent == Sent::Acked);
                    self.preface = None;
                }
            }
            Some(_) => self.preface = None,
        }
        None
    }

    fn finish(&mut self, outcome: Outcome) -> Option<(Frame, Outcome)> {
        let frame = self.frames.pop_front()?;
        self.prefaces.finished(&frame, outcome != Outcome::GivenUp);
        self.take_up_oldest();
        Some((frame, outcome))
    }

    fn take_up_oldest(&mut self) {
        (self.failures, self.waivers_sent) = (0, 0);
        self.preface = self.frames.front().and_then(|frame| self.prefaces.needed(frame));
    }
}
