//! What waits to be published, between the threads that bring it and the one that talks to the broker.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::Notify;

use super::backlog::{Backlog, Entry};
use super::counters::Counters;
use super::error::Error;
use super::health::Health;
use crate::bridge::throttle::Losses;

/// How many outcomes of commands wait before the oldest is dropped.
const MAX_OUTCOMES: usize = 1024;

pub enum Item {
    Health(Health),
    Outcome(String),
    FromMote(Entry),
}

pub struct Outbox {
    state: Mutex<State>,
    changed: Notify,
}

pub struct State {
    backlog: Backlog,
    /// Only the latest is of use.
    pub health: Option<Health>,
    outcomes: VecDeque<String>,
    lost_packets: Losses,
    lost_outcomes: Losses,
    pub counters: Counters,
    /// Nothing more will come, so the connection may end once all is published.
    pub is_closed: bool,
    /// What has ended the bridge before it began.
    pub failure: Option<Error>,
}

impl Outbox {
    pub fn new(buffer: usize) -> Self {
        let (health, outcomes, lost_packets, lost_outcomes, counters, is_closed, failure) = Default::default();
        let backlog = Backlog::new(buffer);
        let state = State { backlog, health, outcomes, lost_packets, lost_outcomes, counters, is_closed, failure };
        Self { state: Mutex::new(state), changed: Notify::new() }
    }

    /// Nobody holds this while waiting for the broker.
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a change, or returns at once if there has been one since the last wait.
    pub async fn changed(&self) {
        self.changed.notified().await;
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state());
        self.changed.notify_one();
    }

    pub fn push_packet(&self, packet: &[u8], time: Duration) {
        self.push(|backlog| backlog.push(packet, time));
    }

    pub fn push_line(&self, line: &[u8]) {
        self.push(|backlog| backlog.push_line(line));
    }

    fn push(&self, push: impl FnOnce(&mut Backlog) -> u64) {
        self.update(|state| {
            let dropped = push(&mut state.backlog);
            state.counters.dropped += dropped;
            state.counters.waiting = state.counters.waiting + 1 - dropped;
            if let Some(total) = state.lost_packets.add(dropped) {
                let kept = state.backlog.len();
                tracing::warn!("the buffer is full at {kept} packets, so the oldest are dropped ({total} so far)");
            }
        });
    }

    pub fn push_outcome(&self, outcome: String) {
        self.update(|state| {
            state.outcomes.push_back(outcome);
            let excess = state.outcomes.len().saturating_sub(MAX_OUTCOMES);
            state.outcomes.drain(..excess);
            if let Some(total) = state.lost_outcomes.add(excess as u64) {
                tracing::warn!("the broker is too slow for the outcomes of commands ({total} dropped so far)");
            }
        });
    }

    pub fn set_health(&self, report: Health) {
        self.update(|state| state.health = Some(report));
    }

    pub fn close(&self) {
        self.update(|state| state.is_closed = true);
    }
}

impl State {
    /// Reports and outcomes go first, so that they do not grow old behind an hour of packets.
    pub fn pop(&mut self) -> Option<Item> {
        (self.health.take().map(Item::Health))
            .or_else(|| self.outcomes.pop_front().map(Item::Outcome))
            .or_else(|| self.backlog.pop().map(Item::FromMote))
    }
}
