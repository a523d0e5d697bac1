use std::time::Duration;

/// How a link behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Whether to wait for a peer that is absent at first, rather than fail. Default: no.
    pub wait: bool,
    /// Whether to wait for a peer that was lost, rather than end. Default: yes.
    pub reconnect: bool,
    /// How long a mote has to ack, beyond the frame's time on the line. Default: 500 ms.
    pub ack_timeout: Duration,
    /// How often a packet without an ack is sent again. A mote does not filter repeats. Default: 3.
    pub retries: u8,
    /// The least time from one packet to the next. Default: 20 ms, since a BaseStation needs up to 14 ms to put one on
    /// the air, and acks the packets that its queue has no room for.
    pub gap: Duration,
    /// Whether a serial port's DTR line is raised or lowered on opening. Default: as the system leaves it.
    pub dtr: Option<bool>,
    /// The same for RTS.
    pub rts: Option<bool>,
    /// Whether what a serial line carries outside frames is text, as from `SerialPrintfC`, and not damage. Its lines then
    /// come among the packets, marked by [`is_line`](super::Received::is_line). Default: no.
    pub text: bool,
}

impl Default for Options {
    fn default() -> Self {
        let (ack_timeout, gap) = (Duration::from_millis(500), Duration::from_millis(20));
        Self { wait: false, reconnect: true, ack_timeout, retries: 3, gap, dtr: None, rts: None, text: false }
    }
}
