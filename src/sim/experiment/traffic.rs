//! Data traffic, to show what the slots are worth.

use std::collections::VecDeque;

use serde::Serialize;

use super::{Settings, routes};
use crate::analysis::slots::SlotStats;
use crate::sim::engine::{Fate, Frame, Radio, Time, Topology};
use crate::wire::{am, ieee802154};

/// The AM type of the data frames.
pub const AM_TYPE: u8 = 0xD1;
/// A saturating source keeps this many frames with the link layer, so that one is always ready behind the one in the air.
const BACKLOG: usize = 2;

/// When a node sends data. It is for its next hop toward the hub: the node with the most good links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Traffic {
    /// In its own slot.
    #[default]
    Tdma,
    /// Whenever its radio is free.
    Csma,
}

/// How the data frames fared, each over its one hop.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrafficReport {
    /// When they were sent.
    pub access: Traffic,
    /// Transmissions, each retry counted.
    pub sent: u64,
    /// Transmissions that reached their addressee.
    pub delivered: u64,
    /// Transmissions lost while the addressee was reached by another frame, or was sending.
    pub collisions: u64,
    /// `delivered` over `sent`.
    pub delivery: Option<f64>,
    /// The payload of the frames that arrived, over the whole run with the time to settle, in kbit/s.
    pub goodput_kbps: f64,
    /// Jain's index of how many of each sender's frames arrived.
    pub fairness: Option<f64>,
    /// Frames that nodes had to send, those that a full queue refused included, and those in `waiting` not.
    pub offered: u64,
    /// Those of them that were passed up at their addressee, each counted once.
    pub arrived: u64,
    /// How often one was passed up again.
    pub duplicates: u64,
    /// The mean time from a frame's offer to its arrival.
    pub latency_ms: Option<f64>,
    /// Frames that a full queue refused.
    pub refused: u64,
    /// Frames that were still queued at the end, and had not arrived.
    pub waiting: u64,
    /// Transmissions in a slot that ended after the next firing within two hops.
    pub overruns: u64,
}

impl TrafficReport {
    /// `arrived` over `offered`.
    pub fn arrival(&self) -> Option<f64> {
        (self.offered > 0).then(|| self.arrived as f64 / self.offered as f64)
    }
}

/// The frame that a node last put on the air.
#[derive(Clone, Copy, Debug, Default)]
struct Latest {
    offered_at: Time,
    arrived: bool,
    /// Whether it is still the oldest of the queue. Its sender may finish with it before its addressee is told of it.
    is_queued: bool,
    ends: Time,
}

#[derive(Clone, Debug, Default)]
struct Source {
    next_hop: Option<usize>,
    /// When each frame that the node has yet to finish with was offered.
    queued: VecDeque<Time>,
    latest: Latest,
    offered: u64,
    arrived: u64,
}

#[derive(Debug)]
pub struct Generator {
    payload_len: usize,
    ids: Vec<u16>,
    sources: Vec<Source>,
    /// The time between one node's frames, unless it always has some.
    interval: Option<Time>,
    /// How many turns to offer a frame have passed. The nodes take them in order, evenly spaced.
    turns: u64,
    latency_ms: f64,
    counts: TrafficReport,
}

impl Generator {
    pub fn new(access: Traffic, settings: &Settings, motes: &Topology, radio: &Radio) -> Self {
        let source = |next_hop| Source { next_hop, ..Source::default() };
        Self {
            payload_len: settings.data_payload.into(),
            ids: motes.ids().to_vec(),
            sources: routes::next_hops(motes, radio).into_iter().map(source).collect(),
            interval: settings.rate.map(|rate| Time((Time::from(settings.node.period).0 as f64 / rate) as u64)),
            turns: 0,
            latency_ms: 0.0,
            counts: TrafficReport { access, ..TrafficReport::default() },
        }
    }

    pub fn access(&self) -> Traffic {
        self.counts.access
    }

    pub fn next_hop(&self, node: usize) -> Option<usize> {
        self.sources.get(node)?.next_hop
    }

    /// When a node next has a frame, if frames come at a rate.
    pub fn next_turn(&self) -> Time {
        let time = |interval: Time| u128::from(interval.0) * u128::from(self.turns) / self.sources.len().max(1) as u128;
        self.interval.and_then(|interval| time(interval).try_into().ok()).map_or(Time::NEVER, Time)
    }

    /// Whose turn that is.
    pub fn take_turn(&mut self) -> usize {
        self.turns += 1;
        ((self.turns - 1) % self.sources.len().max(1) as u64) as usize
    }

    /// Whether the traffic is saturating, and the link layer of `node` is running short.
    #[inline]
    pub fn is_short(&self, node: usize) -> bool {
        self.interval.is_none() && self.sources[node].queued.len() < BACKLOG
    }

    /// The next frame of `node`, if it has a route. The payload starts with a count.
    pub fn offer(&mut self, node: usize, now: Time) -> Option<Frame> {
        let source = &mut self.sources[node];
        let (src, dest) = (self.ids[node], self.ids[source.next_hop?]);
        let mut payload = [0; ieee802154::MAX_PAYLOAD];
        payload[..2].copy_from_slice(&(source.offered as u16).to_be_bytes());
        let start = usize::from(self.payload_len == 1);
        source.offered += 1;
        source.queued.push_back(now);
        Frame::new(am::Message { dest, ..am::Message::broadcast(src, AM_TYPE, &payload[start..][..self.payload_len]) })
    }

    /// The frame that `node` was just offered is lost.
    pub fn refused(&mut self, node: usize) {
        self.counts.refused += u64::from(self.sources[node].queued.pop_back().is_some());
    }

    /// The oldest frame of `node` is on the air until `ends`.
    pub fn transmitting(&mut self, node: usize, ends: Time) {
        let Source { queued, latest, .. } = &mut self.sources[node];
        if let Some(&offered_at) = queued.front().filter(|_| !latest.is_queued) {
            *latest = Latest { offered_at, arrived: false, is_queued: true, ends };
        }
        latest.ends = ends;
    }

    /// That transmission is over. The node's slot ended at `slot_end`, if it has.
    pub fn transmitted(&mut self, node: usize, fate: Fate, slot_end: Option<Time>) {
        let is_late = slot_end.is_some_and(|end| end < self.sources[node].latest.ends);
        self.counts.sent += 1;
        self.counts.delivered += u64::from(matches!(fate, Fate::Delivered | Fate::Acked));
        self.counts.collisions += u64::from(fate == Fate::Collided);
        self.counts.overruns += u64::from(is_late && self.counts.access == Traffic::Tdma);
    }

    /// The latest frame of `node` was passed up at its addressee.
    pub fn passed_up(&mut self, node: usize, now: Time) {
        let source = &mut self.sources[node];
        if std::mem::replace(&mut source.latest.arrived, true) {
            self.counts.duplicates += 1;
        } else {
            source.arrived += 1;
            self.latency_ms += (now - source.latest.offered_at).as_millis();
        }
    }

    /// `node` is done with its oldest frame.
    pub fn finished(&mut self, node: usize) {
        self.sources[node].queued.pop_front();
        self.sources[node].latest.is_queued = false;
    }

    /// What `node` had queued is lost.
    pub fn stopped(&mut self, node: usize) {
        self.sources[node].queued.clear();
        self.sources[node].latest.is_queued = false;
    }

    pub fn into_report(self, elapsed: Time) -> TrafficReport {
        let senders = || self.sources.iter().filter(|source| source.next_hop.is_some());
        let waits =
            |source: &Source| source.queued.len() - usize::from(source.latest.is_queued && source.latest.arrived);
        let (arrived, waiting) =
            (senders().map(|source| source.arrived).sum(), senders().map(waits).sum::<usize>() as u64);
        let TrafficReport { sent, delivered, .. } = self.counts;
        TrafficReport {
            delivery: (sent > 0).then(|| delivered as f64 / sent as f64),
            goodput_kbps: (arrived * 8 * self.payload_len as u64) as f64 / elapsed.max(Time(1)).as_millis(),
            fairness: senders().map(|source| source.arrived as f64).collect::<SlotStats>().fairness(),
            offered: senders().map(|source| source.offered).sum::<u64>() - waiting,
            arrived,
            latency_ms: (arrived > 0).then(|| self.latency_ms / arrived as f64),
            waiting,
            ..self.counts
        }
    }
}
