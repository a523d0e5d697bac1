//! Hands packets, acks and the connection itself between a link's reader and the threads that use the link.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;

use super::connect::{Connection, Input, Output};
use super::counters::Counters;
use super::error::Error;
use super::options::Options;
use super::source::Source;

/// How many packets wait for [`Link::recv`](super::Link::recv) before the link stops reading.
pub const MAX_UNREAD: usize = 4096;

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
    /// Whether `packet` is a line in UTF-8 instead, which takes [`Options::text`].
    pub is_line: bool,
}

pub struct Handoff {
    pub source: Source,
    pub options: Options,
    output: Mutex<Option<Output>>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
pub struct State {
    pub unread: VecDeque<Received>,
    /// The sequence number that a sender is waiting for. The reader clears it.
    pub awaited_ack: Option<u8>,
    pub connected: bool,
    pub closed: bool,
    pub counters: Counters,
    pub diagnosis: Option<String>,
    pub notify: Option<Arc<dyn Fn() + Send + Sync>>,
}

/// Nothing that these locks guard is left half-changed by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Handoff {
    pub fn new(source: Source, options: Options) -> Self {
        let (output, state, changed) = Default::default();
        Self { source, options, output, state, changed }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Waits for the state to be `ready`, for the link to close, or for `timeout` to pass.
    pub fn wait(&self, timeout: Duration, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let waited = self.changed.wait_timeout_while(self.state(), timeout, |state| !state.closed && !ready(state));
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Changes the state, and wakes whoever waits on it.
    pub fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        change(&mut state);
        let notify = state.notify.clone();
        drop(state);
        self.changed.notify_all();
        if let Some(notify) = notify {
            notify();
        }
    }

    pub fn take(&self, timeout: Duration) -> Result<Option<Received>, Error> {
        let mut state = self.wait(timeout, |state| !state.unread.is_empty());
        if state.unread.len() == MAX_UNREAD / 2 {
            self.changed.notify_all();
        }
        match state.unread.pop_front() {
            None if state.closed => Err(Error::Closed { link: self.source.clone() }),
            next => Ok(next),
        }
    }

    /// Waits while the caller is behind, which holds a TCP peer back. Returns false if an ack cannot wait any longer.
    pub fn wait_for_room(&self) -> bool {
        if self.state().unread.len() < MAX_UNREAD {
            return true;
        }
        let state =
            self.wait(Duration::MAX, |state| state.unread.len() < MAX_UNREAD / 2 || state.awaited_ack.is_some());
        state.unread.len() < MAX_UNREAD
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), Error> {
        match lock(&self.output).as_mut() {
            Some(output) => output.write(bytes).map_err(|cause| Error::io(&self.source, cause)),
            None => Err(Error::Disconnected { link: self.source.clone() }),
        }
    }

    /// Makes `connection` the one that packets are sent on, and returns the half to read.
    pub fn adopt(&self, connection: Connection) -> Input {
        *lock(&self.output) = Some(connection.output);
        self.update(|state| (state.connected, state.diagnosis) = (true, None));
        tracing::info!("connected to {}", self.source);
        connection.input
    }

    /// Lets go of the device, so that it can come back under the same name.
    pub fn disconnect(&self) {
        if let Some(output) = lock(&self.output).take() {
            output.finish();
        }
        self.update(|state| state.connected = false);
    }

    pub fn close(&self) {
        self.update(|state| state.closed = true);
        if let Some(output) = lock(&self.output).take() {
            output.finish();
        }
    }
}
