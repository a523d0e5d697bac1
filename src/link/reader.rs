//! The thread that reads a link, and reconnects it.

use std::time::{Duration, Instant};

use super::connect::{self, Input, is_timeout};
use super::shared::Shared;
use super::stream::Stream;

/// The pause between attempts to reconnect.
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
/// How long a socket's peer has to read the last packets and hang up.
const LINGER: Duration = Duration::from_millis(500);
const READ_SIZE: usize = 16 << 10;

pub fn run(shared: &Shared, mut first: Option<Input>) {
    while let Some(input) = first.take().or_else(|| reconnect(shared)) {
        let Some(cause) = read_to_end(shared, input) else { break };
        shared.state().counters.outages += 1;
        shared.disconnect();
        if !shared.options.reconnect {
            tracing::info!("{} has ended: {cause}", shared.source);
            break;
        }
        tracing::warn!("lost {}: {cause}; waiting to reconnect", shared.source);
    }
    shared.close();
    shared.disconnect();
}

/// Returns `None` if the link is closed first.
fn reconnect(shared: &Shared) -> Option<Input> {
    let mut last_complaint = String::new();
    while !shared.wait(RETRY_INTERVAL, |_| false).closed {
        match connect::open(&shared.source, connect::RETRY_TIMEOUT) {
            Ok(connection) => return Some(shared.adopt(connection)),
            // The log already says that the peer is away.
            Err(super::Error::NoDevice { .. } | super::Error::NothingListening { .. }) => {}
            Err(error) if error.to_string() == last_complaint => {}
            Err(error) => {
                last_complaint = error.to_string();
                tracing::warn!("{error}; still waiting");
            }
        }
    }
    None
}

/// Returns why the connection ended, or `None` if the link was closed.
fn read_to_end(shared: &Shared, mut input: Input) -> Option<String> {
    let is_serial = shared.source.baud().is_some();
    let mut stream = Stream::new(shared);
    let mut buffer = vec![0; READ_SIZE];
    let cause = loop {
        let has_room = shared.wait_for_room();
        if shared.state().closed {
            break None;
        }
        match input.read(&mut buffer) {
            Ok(length @ 1..) => stream.feed(&buffer[..length], has_room),
            Err(error) if is_timeout(&error) => stream.idle(),
            _ if shared.state().closed => break None,
            _ if is_serial => break Some("the device is gone".into()),
            Ok(_) => break Some("the peer closed the connection".into()),
            Err(error) => break Some(error.to_string()),
        }
    };
    stream.finish(cause.is_some());
    if cause.is_none() && !is_serial && shared.state().counters.sent > 0 {
        // Closing with bytes unread resets the connection, and the peer may then drop what it was last sent.
        let began = Instant::now();
        while began.elapsed() < LINGER && input.read(&mut buffer).map_or_else(|error| is_timeout(&error), |n| n > 0) {}
    }
    cause
}
