//! Live connections to motes, named as TinyOS's `MOTECOM` names them.
//!
//! A [`Link`] reads on a thread of its own, so arrival times and acks do not wait for the caller.
//!
//! ```
//! use std::io::Write;
//! use std::time::Duration;
//! use mdwarf::link::{Link, Options};
//!
//! // A forwarder that shakes hands and sends one packet.
//! let forwarder = std::net::TcpListener::bind("127.0.0.1:0")?;
//! let source = format!("sf@{}", forwarder.local_addr()?).parse()?;
//! let peer = std::thread::spawn(move || {
//!     let (mut client, _) = forwarder.accept()?;
//!     client.write_all(b"U \x09\x00\xFF\xFF\x00\x01\x01\x22\x06\x2A").map(|()| client)
//! });
//!
//! let link = Link::open(&source, Options::default())?;
//! let received = link.recv(Duration::from_secs(60))?.expect("a packet");
//! let message = mdwarf::wire::Packet::parse(&received.packet)?.message().expect("an Active Message");
//! assert_eq!((message.src, message.payload), (1, &[42][..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod connect;
mod error;
mod ports;
mod reader;
mod send;
mod shared;
mod source;
mod stream;

use std::fmt;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;

pub use error::Error;
pub use ports::{Port, ports};
pub use send::{PayloadTooLong, check_payload};
use shared::Shared;
pub use source::{ParseSourceError, Source};

/// How many packets wait for [`Link::recv`] before the link stops reading.
pub const MAX_UNREAD: usize = 4096;

/// How a [`Link`] behaves.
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
}

impl Default for Options {
    fn default() -> Self {
        let (ack_timeout, gap) = (Duration::from_millis(500), Duration::from_millis(20));
        Self { wait: false, reconnect: true, ack_timeout, retries: 3, gap }
    }
}

/// A packet from the peer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Received {
    /// The packet, dispatch byte first.
    pub packet: Bytes,
    /// When its last byte was read.
    pub time: SystemTime,
    /// The same moment, on the clock that never jumps.
    pub instant: Instant,
}

/// What a link has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Counters {
    /// Bytes read.
    pub bytes: u64,
    /// Packets read.
    pub received: u64,
    /// Damaged frames and empty records.
    pub damaged: u64,
    /// Packets dropped to get at an ack, with [`MAX_UNREAD`] packets waiting.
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

/// A connection that carries packets both ways, and comes back after an unplug. Threads may share it.
pub struct Link {
    shared: Arc<Shared>,
    reader: Option<JoinHandle<()>>,
}

impl Link {
    /// Connects to `source`.
    pub fn open(source: &Source, options: Options) -> Result<Self, Error> {
        let shared = Arc::new(Shared::new(source.clone(), options));
        let input = match connect::open(source, connect::FIRST_TIMEOUT) {
            Ok(connection) => Some(shared.adopt(connection)),
            Err(error) if options.wait => {
                tracing::warn!("{error}; waiting");
                None
            }
            Err(error) => return Err(error),
        };
        let for_reader = Arc::clone(&shared);
        let reader = thread::Builder::new().name("link".into()).spawn(move || reader::run(&for_reader, input));
        Ok(Self { shared, reader: Some(reader.map_err(|cause| Error::io(source, cause))?) })
    }

    /// What this link connects to.
    pub fn source(&self) -> &Source {
        &self.shared.source
    }

    /// The next packet, or `None` if none came within `timeout`.
    ///
    /// The only error is [`Error::Closed`], after the last packet of a link that does not reconnect.
    pub fn recv(&self, timeout: Duration) -> Result<Option<Received>, Error> {
        self.shared.take(timeout)
    }

    /// Whether [`recv`](Self::recv) has a packet at hand. Flush output when it has not.
    pub fn has_unread(&self) -> bool {
        !self.shared.state().unread.is_empty()
    }

    /// Sends a packet, dispatch byte first, and waits for its ack if the link [has acks](Source::has_acks).
    ///
    /// Waits out [`Options::gap`] first. Returns when the last transmission began.
    pub fn send(&self, packet: &[u8]) -> Result<Instant, Error> {
        send::send(&self.shared, packet)
    }

    /// Whether the peer is there now.
    pub fn is_connected(&self) -> bool {
        self.shared.state().connected
    }

    /// What the link has done so far.
    pub fn counters(&self) -> Counters {
        self.shared.state().counters
    }

    /// The likely cause, if bytes have been arriving on this connection but no frame has. The log says it too.
    pub fn diagnosis(&self) -> Option<String> {
        self.shared.state().diagnosis.clone()
    }

    /// Ends the link, and with it any `send` or `recv` that another thread is waiting in.
    pub fn close(&self) {
        self.shared.close();
    }

    /// Closes the link and waits until the port is free and the counters are final. Dropping it does the same.
    pub fn end(&mut self) {
        self.close();
        // A reader that is busy connecting holds nothing worth the wait.
        if let Some(reader) = self.reader.take().filter(|_| self.is_connected()) {
            let _ = reader.join();
        }
    }

    /// Has `notify` called whenever packets arrive or the link ends, for a caller that waits on something else.
    pub(crate) fn on_arrival(&self, notify: impl Fn() + Send + Sync + 'static) {
        self.shared.state().notify = Some(Arc::new(notify));
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.end();
    }
}
