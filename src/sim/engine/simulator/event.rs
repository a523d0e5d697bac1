//! What the simulator tells its caller.

use crate::sim::engine::Fate;

/// Something that happened to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The node's index in the [`Topology`](crate::sim::Topology).
    pub node: usize,
    /// What happened.
    pub kind: EventKind,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// It was switched on, and its clock reads 0.
    Booted,
    /// It was switched off. Its timer and any frame that it was sending are gone.
    Stopped,
    /// Its timer fired.
    Timer,
    /// It found the channel busy and is backing off, with a frame that reports congestion.
    ChannelBusy,
    /// Its frame went on the air.
    Transmitting,
    /// It got a frame, whomever that was addressed to. [`Simulator::frame`](super::Simulator::frame) of `from` has it until the next event.
    Received {
        /// The sender's index.
        from: usize,
    },
    /// Its radio is free again.
    SendDone(Fate),
}

/// Why a radio did not take a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum SendError {
    #[error("the node or its radio is off")]
    Off,
    #[error("the radio is still busy with an earlier frame")]
    Busy,
}
