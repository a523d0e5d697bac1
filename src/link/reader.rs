//! Reading a link, and reconnecting it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::connect::{self, Connection, Input, READ_TIMEOUT, is_timeout};
use super::counters::Counters;
use super::error::Error;
use super::handoff::Handoff;
use super::options::Options;
use super::source::Source;
use super::stream::{Arrival, Stream};

/// The pause between attempts to reconnect.
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
/// How long a socket's peer has to read the last packets and hang up.
const LINGER: Duration = Duration::from_millis(500);
pub const READ_SIZE: usize = 16 << 10;

/// A link that only listens, and does so on its caller's thread. It acks and reconnects as a [`Link`](super::Link) does.
///
/// No packet is copied and no thread is woken. In return the caller must come back soon, or arrival times are late.
///
/// ```no_run
/// use mdwarf::link::{Options, Reader};
///
/// let mut reader = Reader::open(&"serial@/dev/ttyUSB0:telosb".parse()?, Options::default())?;
/// while reader.read(|packet, arrival| println!("{:?} {packet:02X?}", arrival.time)).is_ok() {}
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader {
    handoff: Arc<Handoff>,
    connection: Option<(Input, Stream)>,
    /// While the peer is away. An attempt to connect can take seconds, so a thread makes them.
    next_connection: Option<Receiver<Connection>>,
    buffer: Vec<u8>,
}

impl Reader {
    /// Connects to `source`.
    pub fn open(source: &Source, options: Options) -> Result<Self, Error> {
        let handoff = Arc::new(Handoff::new(source.clone(), options));
        let mut reader = Self { handoff, connection: None, next_connection: None, buffer: vec![0; READ_SIZE] };
        match connect::open(source, &options, connect::FIRST_TIMEOUT) {
            Ok(connection) => reader.adopt(connection),
            Err(error) if options.wait => tracing::warn!("{error}; waiting"),
            Err(error) => return Err(error),
        }
        Ok(reader)
    }

    /// Waits up to a tenth of a second for bytes, and calls `on_packet` with each packet that they complete.
    ///
    /// The only error is [`Error::Closed`], after the last packet of a link that does not reconnect.
    pub fn read(&mut self, mut on_packet: impl FnMut(&[u8], Arrival)) -> Result<(), Error> {
        if self.handoff.state().closed {
            self.connection.iter_mut().for_each(|(_, stream)| stream.end_line(&mut on_packet));
            self.end();
            return Err(Error::Closed { link: self.handoff.source.clone() });
        }
        let is_serial = self.is_serial();
        let Some((input, stream)) = &mut self.connection else {
            self.await_connection();
            return Ok(());
        };
        match input.read(&mut self.buffer) {
            Ok(length @ 1..) => stream.feed(&self.buffer[..length], on_packet),
            Err(error) if is_timeout(&error) => stream.idle(on_packet),
            _ if self.handoff.state().closed => {}
            _ if is_serial => self.lose("the device is gone", on_packet),
            Ok(_) => self.lose("the peer closed the connection", on_packet),
            Err(error) => self.lose(&error.to_string(), on_packet),
        }
        Ok(())
    }

    /// What the link has done so far.
    pub fn counters(&self) -> Counters {
        self.handoff.state().counters
    }

    /// The likely cause, if bytes have been arriving on this connection but no frame has. The log says it too.
    pub fn diagnosis(&self) -> Option<String> {
        self.handoff.state().diagnosis.clone()
    }

    /// Frees the port, and makes the counters and the diagnosis final. Dropping it does the same.
    pub fn end(&mut self) {
        self.handoff.close();
        self.next_connection = None;
        let Some((mut input, stream)) = self.connection.take() else { return };
        stream.finish(false);
        if !self.is_serial() && self.counters().sent > 0 {
            // Closing with bytes unread resets the connection, and the peer may then drop what it was last sent.
            let began = Instant::now();
            let mut is_open = || input.read(&mut self.buffer).map_or_else(|error| is_timeout(&error), |n| n > 0);
            while began.elapsed() < LINGER && is_open() {}
        }
        self.handoff.disconnect();
    }

    pub(super) fn handoff(&self) -> Arc<Handoff> {
        Arc::clone(&self.handoff)
    }

    fn is_serial(&self) -> bool {
        matches!(self.handoff.source, Source::Serial { .. })
    }

    fn adopt(&mut self, connection: Connection) {
        self.connection = Some((self.handoff.adopt(connection), Stream::new(self.handoff())));
        self.next_connection = None;
    }

    fn lose(&mut self, cause: &str, on_packet: impl FnMut(&[u8], Arrival)) {
        if let Some((_, mut stream)) = self.connection.take() {
            stream.end_line(on_packet);
            stream.finish(true);
        }
        self.handoff.state().counters.outages += 1;
        self.handoff.disconnect();
        if self.handoff.options.reconnect {
            tracing::warn!("lost {}: {cause}; waiting to reconnect", self.handoff.source);
        } else {
            tracing::info!("{} has ended: {cause}", self.handoff.source);
            self.handoff.close();
        }
    }

    fn await_connection(&mut self) {
        let next = self.next_connection.get_or_insert_with(|| {
            let (handoff, (sender, next)) = (Arc::clone(&self.handoff), mpsc::channel());
            // If no thread can be had, the channel closes.
            let _ = thread::Builder::new()
                .name("reconnect".into())
                .spawn(move || reconnect(&handoff).map(|connection| sender.send(connection).is_ok()));
            next
        });
        match next.recv_timeout(READ_TIMEOUT) {
            Ok(connection) => self.adopt(connection),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => self.handoff.close(),
        }
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.end();
    }
}

/// Returns `None` if the link is closed first.
fn reconnect(handoff: &Handoff) -> Option<Connection> {
    let mut last_complaint = String::new();
    while !handoff.wait(RETRY_INTERVAL, |_| false).closed {
        match connect::open(&handoff.source, &handoff.options, connect::RETRY_TIMEOUT) {
            Ok(connection) => return Some(connection),
            // The log already says that the peer is away.
            Err(Error::NoDevice { .. } | Error::NothingListening { .. }) => {}
            Err(error) if error.to_string() == last_complaint => {}
            Err(error) => {
                last_complaint = error.to_string();
                tracing::warn!("{error}; still waiting");
            }
        }
    }
    None
}
