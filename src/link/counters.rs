use std::fmt;

/// What a link has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Counters {
    /// Bytes read.
    pub bytes: u64,
    /// Packets read, and lines of text.
    pub received: u64,
    /// Damaged frames and empty records.
    pub damaged: u64,
    /// Packets dropped to get at an ack, with [`MAX_UNREAD`](super::MAX_UNREAD) packets waiting.
    pub overrun: u64,
    /// Packets sent, and acked where the link has acks.
    pub sent: u64,
    /// Repeated transmissions.
    pub retries: u64,
    /// Packets that could not be sent, or got no ack.
    pub failed: u64,
    /// How often the connection was lost.
    pub outages: u64,
}

impl fmt::Display for Counters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { received, damaged, sent, retries, failed, outages, .. } = self;
        write!(
            f,
            "{received} read, {damaged} damaged, {sent} sent, {retries} retries, {failed} failed, {outages} outages"
        )
    }
}
