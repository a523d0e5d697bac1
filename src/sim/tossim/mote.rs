//! A compiled mote that leaves its tasks and its timer to the network.

use crate::sim::engine::{Fault, Mote, Now, Request, Stimulus};
use crate::sim::host::{HostMote, Input};
use crate::sim::mote::Note;

/// What a script is to be told of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Happening {
    /// A mote calls `dbg` on a channel that is shown, or `printf`.
    Text {
        /// All the channels of the call, as it lists them.
        channels: Vec<u8>,
        /// As TOSSIM prints it, with any `DEBUG (3): `.
        text: Vec<u8>,
    },
    /// A mote has sent this packet on its serial line.
    Serial(Vec<u8>),
    /// The time of a [reminder](super::Network::remind_at) has come.
    Reminder {
        /// The caller's own.
        ticket: u64,
        /// Whether its node is on.
        is_on: bool,
    },
}

#[derive(Debug)]
pub struct SteppedMote(pub HostMote);

impl SteppedMote {
    #[inline]
    pub fn enter(&self, now: Now, input: Input, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        let outcome = self.0.exchange(now, input, requests, Note::of);
        for request in requests {
            if let Request::SetTimer(ticks) = *request {
                *request = Request::Note(Note::Alarm(ticks));
            }
        }
        Ok(outcome?)
    }
}

impl Mote<Note> for SteppedMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        self.enter(now, Input::Stimulus(stimulus), requests)
    }
}
