//! A node whose radio is at the far end of a link. It has no clock and does no I/O.
//!
//! The state machine lives on the radio's time: a packet is dated back to when it left the air, and a firing is
//! written early enough to reach the radio at its instant.

use std::time::Duration;

use super::latency::Estimator;
use super::{NeighbourStatus, NodeOptions, Status};
use crate::bridge::gateway::{DEFAULT_BAUD, Gateway};
use crate::desync::{ConfigError, Ignored, Instant, Node, TICKS_PER_SECOND};
use crate::wire::firing::{self, Firing};
use crate::wire::{MAX_PACKET, Packet, am};

/// Why a firing message had no effect.
#[derive(Debug, thiserror::Error)]
pub enum Unused {
    #[error("it is from group {0:#04x}, which is not ours")]
    OtherGroup(u8),
    #[error(transparent)]
    Ignored(#[from] Ignored),
}

/// Times count from the node's boot.
pub struct RemoteNode {
    node: Node,
    options: NodeOptions,
    gateway: Gateway,
    estimator: Estimator,
    /// The delay beyond the gateway's model, there and back, in ticks.
    round_trip: Option<i32>,
    /// The last message, which the next will resemble in length.
    packet: Vec<u8>,
    firings: u64,
}

impl RemoteNode {
    pub fn new(options: NodeOptions) -> Result<Self, ConfigError> {
        let config = options.config;
        Ok(Self {
            node: Node::new(config, Instant(0))?,
            options,
            gateway: Gateway::new(options.baud.unwrap_or(DEFAULT_BAUD)),
            estimator: Estimator::new(config.period),
            round_trip: options.latency.map(ticks),
            packet: vec![0; am::HEADER_LEN + firing::HEADER_LEN],
            firings: 0,
        })
    }

    /// How long after `now` the next firing must be written.
    pub fn until_write(&self, now: Duration) -> Duration {
        let wait = u32::try_from(self.node.next_firing().since(self.reaches_radio(now))).ok();
        // A firing is never two periods away, unless the clock wrapped while the process was stopped.
        let wait = wait.filter(|&wait| wait <= 2 * self.options.config.period.ticks()).unwrap_or(0);
        Duration::from_secs(wait.into()) / TICKS_PER_SECOND
    }

    /// Takes any packet that reached the host at `arrived`.
    pub fn receive(&mut self, arrived: Duration, packet: &[u8]) -> Result<(), Unused> {
        let message = Packet::parse(packet).ok().and_then(|packet| packet.message());
        let Some(message) = message.filter(|message| message.am_type == firing::AM_TYPE) else { return Ok(()) };
        // A mote's radio would have filtered it, but a BaseStation passes every group on.
        if message.group != self.options.group {
            return Err(Unused::OtherGroup(message.group));
        }
        let ended = Instant::from_elapsed(arrived).plus(-ticks(self.gateway.air_to_host(packet)));
        self.node.receive(ended.plus(-self.one_way()), message.payload)?;
        if let Ok(firing) = Firing::parse(message.payload) {
            self.estimator.heard(&firing, ended, ticks(self.gateway.radio(packet)));
        }
        Ok(())
    }

    /// Fires, and returns the packet to write at once. Call [`written`](Self::written) next.
    pub fn fire(&mut self, now: Duration) -> &[u8] {
        let (due, earliest) = (self.node.next_firing(), self.reaches_radio(now));
        // A late wake-up only delays this message. After a long one, as when the computer slept, the old phase is void.
        let is_stale = earliest.since(due).unsigned_abs() > self.options.config.period.ticks() / 4;
        let payload = self.node.fire(if is_stale { earliest } else { due });
        let mut message = am::Message::broadcast(self.options.config.id, firing::AM_TYPE, &payload);
        message.group = self.options.group;
        self.packet = message.emit(&mut [0; MAX_PACKET]).expect("a radio's payload fits a packet").to_vec();
        self.firings += 1;
        &self.packet
    }

    /// The packet's write began `at` this time, or failed.
    ///
    /// A BaseStation does not say when a frame left, so the next message gives its delay as unknown.
    pub fn written(&mut self, at: Option<Duration>) -> Status {
        let on_air = self.gateway.host_to_radio(&self.packet) + self.gateway.radio(&self.packet);
        let firing = Firing::parse(&self.packet[am::HEADER_LEN..]).ok();
        let ended = at.map(|at| Instant::from_elapsed(at + on_air));
        self.estimator.fired(firing.as_ref().map(|firing| &firing.header).zip(ended));
        if self.options.latency.is_none() {
            self.round_trip = self.estimator.round_trip();
        }
        self.status(at.is_some())
    }

    fn status(&self, sent: bool) -> Status {
        let (period, slot) = (self.options.config.period, self.node.slot());
        let mut neighbours: Vec<_> = self.node.neighbours().collect();
        neighbours.sort_by_key(|neighbour| neighbour.phase);
        let after = |phase| millis(period.ticks_of(phase) as i32);
        Status {
            firing: self.firings,
            id: self.options.config.id,
            sent,
            slot_ms: neighbours.first().map_or(millis(period.ticks() as i32), |next| after(next.phase)),
            usable_ms: millis(slot.end.since(slot.start)),
            settled: slot.settled,
            shift_ms: millis(self.node.next_firing().since(slot.start) - period.ticks() as i32),
            latency_ms: self.round_trip.map(millis),
            neighbours: neighbours
                .iter()
                .map(|found| NeighbourStatus { id: found.id, phase_ms: after(found.phase), direct: found.direct })
                .collect(),
        }
    }

    /// When a firing that is written `now` reaches the radio.
    fn reaches_radio(&self, now: Duration) -> Instant {
        Instant::from_elapsed(now + self.gateway.host_to_radio(&self.packet)).plus(self.one_way())
    }

    fn one_way(&self) -> i32 {
        self.round_trip.unwrap_or(0) / 2
    }
}

fn ticks(duration: Duration) -> i32 {
    Instant::from_elapsed(duration).0 as i32
}

/// To a hundredth, which is still finer than a tick.
fn millis(ticks: i32) -> f64 {
    (f64::from(ticks) * 1e5 / f64::from(TICKS_PER_SECOND)).round() / 100.0
}
