//! From the outbox to the broker: what comes first and last on a connection, and the count of what became of it all.

use std::collections::HashSet;
use std::sync::Arc;

use tokio::time::{Instant, sleep_until};

use super::codec::Incoming;
use super::connection::Connection;
use super::error::Failure;
use super::health::Health;
use super::options::Options;
use super::outbox::{Item, Outbox};
use super::publication::{Kind, Publication, Renderer};
use super::window::Window;
use crate::bridge::throttle::Losses;

pub struct Publisher {
    outbox: Arc<Outbox>,
    renderer: Renderer,
    window: Window,
    /// The latest report. A lost connection's will replaces it, so each new one repeats it.
    health: Option<Health>,
    /// Whether the broker has accepted the latest of each.
    has_status: bool,
    has_health: bool,
    has_said_offline: bool,
    rejected: Losses,
    /// What has been logged of the rejections that are not counted.
    complaints: HashSet<String>,
}

impl Publisher {
    pub fn new(outbox: Arc<Outbox>, options: &Options) -> Self {
        let (window, health, has_status, has_health, has_said_offline, rejected, complaints) = Default::default();
        let renderer = Renderer::new(options);
        Self { outbox, renderer, window, health, has_status, has_health, has_said_offline, rejected, complaints }
    }

    pub fn will(&self) -> Publication {
        self.renderer.status(false)
    }

    /// Whether the broker has accepted anything on the latest connection.
    pub fn has_published(&self) -> bool {
        self.window.has_accepted
    }

    /// Whether the broker has the last status and the last report, so that no will is needed.
    pub fn has_said_goodbye(&self) -> bool {
        self.has_said_offline && self.has_status && self.has_health
    }

    /// Publishes on a new connection until it fails, or the outbox is closed and empty.
    pub async fn run(&mut self, connection: &mut Connection) -> Result<(), Failure> {
        self.health = self.outbox.state().health.take().or(self.health.take());
        let health = self.health.as_ref().map(|health| self.renderer.health(health, Kind::Health));
        self.window.restart([self.renderer.status(true)].into_iter().chain(health));
        (self.has_status, self.has_health, self.has_said_offline) = (false, false, false);
        loop {
            self.fill();
            if self.has_said_offline && self.window.is_empty() {
                return Ok(());
            }
            let next_repeat = self.window.send(connection);
            if self.count_settled() {
                tokio::task::coop::consume_budget().await;
                continue;
            }
            tokio::select! {
                incoming = connection.next() => match incoming? {
                    Incoming::PubAck(id, reason) => self.window.acknowledged(id, reason),
                    Incoming::PingResp => self.window.answered_up_to(connection.pinged_at),
                    _ => {}
                },
                () = self.outbox.changed() => {}
                () = sleep_until(next_repeat.unwrap_or_else(Instant::now)), if next_repeat.is_some() => {}
            }
            self.count_settled();
        }
    }

    /// Notes the end of a connection. Returns whether a publication is the likely cause, and not the broker.
    pub fn lost(&mut self, failure: &Failure) -> bool {
        let is_publications_fault = self.window.lost(failure);
        self.count_settled();
        is_publications_fault
    }

    fn fill(&mut self) {
        // Read first, so that nothing can have been added since the outbox was found empty.
        let is_closed = self.outbox.state().is_closed;
        while self.window.has_room() {
            let Some(item) = self.outbox.state().pop() else { break };
            let publication = match item {
                Item::FromMote(entry) => self.renderer.entry(entry),
                Item::Outcome(outcome) => self.renderer.outcome(outcome),
                Item::Health(health) => {
                    if !self.has_status && !self.window.has(Kind::Status) {
                        self.window.push(self.renderer.status(true));
                    }
                    self.renderer.health(self.health.insert(health), Kind::Health)
                }
            };
            self.window.push(publication);
        }
        if is_closed && self.window.is_empty() && !self.has_said_offline {
            self.window.push(self.renderer.status(false));
            self.has_said_offline = true;
        }
    }

    /// Returns whether there were any.
    fn count_settled(&mut self) -> bool {
        let mut has_any = false;
        while let Some((publication, outcome)) = self.window.pop_settled() {
            has_any = true;
            match publication.kind {
                Kind::FromMote => {
                    let counters = &mut self.outbox.state().counters;
                    counters.waiting -= 1;
                    counters.published += u64::from(outcome.is_ok());
                    counters.dropped += u64::from(outcome.is_err());
                    counters.rejected += u64::from(outcome.is_err());
                }
                Kind::Status => self.has_status = outcome.is_ok(),
                Kind::Health | Kind::AbridgedHealth => self.has_health = outcome.is_ok(),
                Kind::Outcome => {}
            }
            if let Err(cause) = outcome {
                self.note_rejection(&publication, &cause);
            }
        }
        has_any
    }

    fn note_rejection(&mut self, Publication { kind, topic, payload, .. }: &Publication, cause: &str) {
        if *kind == Kind::FromMote {
            if let Some(total) = self.rejected.add(1) {
                let size = payload.len();
                tracing::warn!(
                    "the broker rejects {size} bytes on {topic} ({cause}), so that is dropped ({total} so far)"
                );
            }
            return;
        }
        let mut complaint = format!("the broker rejects a message on {topic} ({cause})");
        if let Some(health) = self.health.as_ref().filter(|_| *kind == Kind::Health) {
            self.window.push(self.renderer.health(health, Kind::AbridgedHealth));
            complaint += "; trying an abridged report";
        }
        if self.complaints.insert(complaint.clone()) {
            tracing::warn!("{complaint}");
        }
    }
}
