use std::fmt;

/// What a bridge has done with the packets that it was to publish. A line of text counts as a packet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Counters {
    /// Acknowledged by the broker.
    pub published: u64,
    /// Kept for the broker, or sent and not yet acknowledged.
    pub waiting: u64,
    /// Dropped from a full buffer, or rejected.
    pub dropped: u64,
    /// Those of the dropped that the broker would not take.
    pub rejected: u64,
    /// How often the connection to the broker was lost.
    pub outages: u64,
}

impl fmt::Display for Counters {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { published, waiting, dropped, rejected, outages } = self;
        write!(out, "{published} packets published, {waiting} waiting, {dropped} dropped, {outages} outages")?;
        if *rejected > 0 { write!(out, "; the broker rejected {rejected}") } else { Ok(()) }
    }
}
