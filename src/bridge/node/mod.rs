//! A desynchronizing node on the real clock, whose radio is a BaseStation.

mod latency;
mod remote;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use super::throttle::Losses;
use crate::desync::{Config, ConfigError};
use crate::link::{self, Link, MAX_UNREAD};
use crate::wire::am;
use remote::RemoteNode;

/// The shortest period of a live node. A gateway's delays would fill a shorter one.
pub const MIN_LIVE_PERIOD: Duration = Duration::from_micros(62_500);

/// The settings of a [`LiveNode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeOptions {
    /// The state machine's settings.
    pub config: Config,
    /// The network's group. Default: TinyOS's.
    pub group: u8,
    /// The rate of the BaseStation's serial line. Default: the link's if it has one, else [`DEFAULT_BAUD`](super::DEFAULT_BAUD).
    pub baud: Option<u32>,
    /// What the link adds to the BaseStation's own delay, there and back. Default: learnt from neighbours.
    pub latency: Option<Duration>,
}

impl NodeOptions {
    /// The defaults.
    pub fn new(config: Config) -> Self {
        Self { config, group: am::DEFAULT_GROUP, baud: None, latency: None }
    }

    /// Whether a node can run with these settings.
    pub fn check(&self) -> Result<(), NodeError> {
        let period = self.config.period.duration();
        if period < MIN_LIVE_PERIOD {
            Err(NodeError::PeriodTooShort)
        } else if self.latency.is_some_and(|latency| latency > period / 3) {
            Err(NodeError::LatencyTooLong)
        } else {
            Ok(self.config.check()?)
        }
    }

    /// `options` as a node needs them: a firing that is repeated or held back would be heard at the wrong time.
    pub fn tune(&self, mut options: link::Options) -> link::Options {
        (options.retries, options.gap) = (0, Duration::ZERO);
        options.ack_timeout = options.ack_timeout.min(self.config.period.duration() / 3);
        options
    }
}

/// Why a [`LiveNode`] cannot start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum NodeError {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error("a live node needs a period of at least {MIN_LIVE_PERIOD:?}, to have room for the gateway's delays")]
    PeriodTooShort,
    #[error("the latency may be at most a third of the period")]
    LatencyTooLong,
}

/// What a node knew at a firing.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Status {
    /// Counts the firings, from 1.
    pub firing: u64,
    /// The node's id.
    pub id: u16,
    /// Whether the message was written, and acked on a link that has acks.
    pub sent: bool,
    /// From this firing to the next one within two hops.
    pub slot_ms: f64,
    /// The part of that in which the node may transmit: see [`Slot`](crate::desync::Slot).
    pub usable_ms: f64,
    /// Whether the neighbourhood has come to rest.
    pub settled: bool,
    /// The move that the node has decided on.
    pub shift_ms: f64,
    /// The link's delay beyond the BaseStation's, there and back, once it is known.
    pub latency_ms: Option<f64>,
    /// The nodes within two hops, in the order in which they fire after this one.
    pub neighbours: Vec<NeighbourStatus>,
}

/// A node within two hops.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct NeighbourStatus {
    /// Its id.
    pub id: u16,
    /// From this node's firing to its.
    pub phase_ms: f64,
    /// Whether it is heard directly.
    pub direct: bool,
}

/// The simulator's [`Node`](crate::desync::Node), on the real clock and through a stock BaseStation.
///
/// ```no_run
/// use mdwarf::bridge::{LiveNode, NodeOptions};
/// use mdwarf::{desync::Config, link};
///
/// let options = NodeOptions::new(Config::new(42));
/// let link = link::Link::open(&"serial@/dev/ttyUSB0:telosb".parse()?, options.tune(link::Options::default()))?;
/// let mut node = LiveNode::new(&link, options)?;
/// loop {
///     if let Some(status) = node.step(std::time::Duration::from_secs(1))? {
///         println!("a slot of {} ms", status.slot_ms);
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct LiveNode<'a> {
    link: &'a Link,
    remote: RemoteNode,
    booted: Instant,
    unused: Losses,
    unsent: Losses,
}

impl<'a> LiveNode<'a> {
    /// Boots a node, which listens for a period before it first fires. Open `link` with [`NodeOptions::tune`].
    pub fn new(link: &'a Link, mut options: NodeOptions) -> Result<Self, NodeError> {
        options.check()?;
        options.baud = options.baud.or(link.source().baud());
        let (unused, unsent) = Default::default();
        Ok(Self { link, remote: RemoteNode::new(options)?, booted: Instant::now(), unused, unsent })
    }

    /// Listens for up to `timeout`, and fires if the time comes. The node keeps its phase while the link is away.
    ///
    /// The only error is that of [`Link::recv`].
    pub fn step(&mut self, timeout: Duration) -> Result<Option<Status>, link::Error> {
        let began = Instant::now();
        let mut overdue_packets = 0;
        loop {
            let (until_write, left) = (self.until_write(), timeout.saturating_sub(began.elapsed()));
            let received = self.link.recv(until_write.min(left))?;
            if let Some(received) = &received {
                self.receive(received);
            }
            // What has already arrived comes first, though a flood must not keep the node from firing.
            overdue_packets += usize::from(until_write.min(left).is_zero());
            if received.is_none() || overdue_packets > MAX_UNREAD {
                if self.until_write().is_zero() {
                    return Ok(Some(self.fire()));
                } else if began.elapsed() >= timeout {
                    return Ok(None);
                }
            }
        }
    }

    fn until_write(&self) -> Duration {
        self.remote.until_write(self.booted.elapsed())
    }

    fn receive(&mut self, received: &link::Received) {
        if let Some(arrived) = received.instant.checked_duration_since(self.booted)
            && let Err(cause) = self.remote.receive(arrived, &received.packet)
            && let Some(total) = self.unused.add(1)
        {
            tracing::warn!("ignored a firing message ({total} so far): {cause}");
        }
    }

    fn fire(&mut self) -> Status {
        let sent = self.link.send(self.remote.fire(self.booted.elapsed()));
        if let Err(cause) = &sent
            && let Some(total) = self.unsent.add(1)
        {
            tracing::warn!("a firing was not sent ({total} so far): {cause}");
        }
        self.remote.written(sent.ok().map(|began| began - self.booted))
    }
}
