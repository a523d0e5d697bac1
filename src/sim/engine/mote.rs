//! The one interface between the engine and whatever runs on a node.

use std::fmt::Debug;

use super::{Frame, Strength, Time};
use crate::wire::am;

/// Why a mote cannot go on.
pub type Fault = Box<dyn std::error::Error + Send + Sync>;

/// The program on a node. It tells whoever runs it what it is doing in notes of type `N`, which the engine only carries.
pub trait Mote<N>: Debug + Send + Sync {
    /// Handles `stimulus`, in no time, and appends what it wants done to `requests`.
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<N>>) -> Result<(), Fault>;
}

/// A moment, as a node sees it and as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Now {
    /// The node's own clock: ticks of 1/32768 s since it booted.
    pub ticks: u64,
    /// The time of the run, which no real mote could know.
    pub time: Time,
}

/// What happens to a mote.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stimulus<'a> {
    /// It starts, with its radio on. This comes first, and once.
    Boot,
    /// The time of its last [`Request::SetTimer`] has come.
    Timer,
    /// The radio has sent the oldest of its frames.
    SendDone {
        /// Whether the frame asked for an ack, and got one.
        acked: bool,
    },
    /// The radio got a message, for this mote or not.
    Receive {
        /// The message.
        message: am::Message<'a>,
        /// How loud it was.
        strength: Strength,
    },
    /// A message came in on its serial line.
    Serial(am::Message<'a>),
    /// The channel is busy for a frame that [reports that](Frame::reporting_congestion).
    ChannelBusy,
    /// Its user button goes down or up.
    Button {
        /// Whether it is down now.
        pressed: bool,
    },
}

/// What a mote wants done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request<N> {
    /// Send this, after any earlier frames, and once the radio is on.
    Send(Frame),
    /// Send these bytes in place of those of its oldest frame, as far as that has not arrived yet.
    Amend(Frame),
    /// Give it a [`Stimulus::Timer`] when its clock shows this, in place of any earlier setting.
    SetTimer(u64),
    /// Switch its radio on or off.
    SetRadio(bool),
    /// See [`Simulator::set_address`](super::Simulator::set_address).
    SetAddress {
        /// Its AM address.
        address: u16,
        /// Its AM group.
        group: u8,
    },
    /// In answer to [`Stimulus::ChannelBusy`]: back off for this many symbols, in place of the usual time.
    BackOff(u32),
    /// Pass this on.
    Note(N),
}
