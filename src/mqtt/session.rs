//! Connecting to the broker, again and again.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::codec::{Client, Version};
use super::command::Inbox;
use super::companion::Companion;
use super::connection::Connection;
use super::error::{Error, Failure, SettingError};
use super::options::Options;
use super::outbox::Outbox;
use super::publisher::Publisher;
use super::socket::Dialer;

/// The pause between attempts doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

pub struct Session {
    dialer: Dialer,
    client: Client,
    publisher: Publisher,
    companion: Companion,
    outbox: Arc<Outbox>,
    pause: Duration,
    /// How many connections in a row have ended before the broker accepted anything.
    fruitless: u32,
}

impl Session {
    pub fn new(options: &Options, outbox: Arc<Outbox>, inbox: Option<Inbox>) -> Result<Self, SettingError> {
        let id = options.client_id.clone();
        if !(1..=256).contains(&id.len()) || id.contains(char::is_control) {
            return Err(SettingError("a client id has 1 to 256 bytes, and no control character".into()));
        }
        let dialer = Dialer::new(options.broker.clone(), options.trust.clone())?;
        let (publisher, companion) = (Publisher::new(Arc::clone(&outbox), options), Companion::new(options, inbox));
        let client = Client { id, login: options.login.clone(), will: Some(publisher.will()) };
        Ok(Self { dialer, client, publisher, companion, outbox, pause: FIRST_PAUSE, fruitless: 0 })
    }

    /// Runs until the outbox is closed and empty, or until a broker that has never taken this client refuses it.
    pub async fn run(mut self) {
        let (broker, mut last_complaint) = (self.dialer.broker.clone(), None);
        loop {
            match self.connect().await.map_err(Failure::on_connecting) {
                Ok((first, second)) => {
                    let Err(error) = self.serve(first, second).await else { return };
                    self.outbox.state().counters.outages += 1;
                    tracing::warn!("lost {broker}: {error}; keeping packets until it is back");
                    last_complaint = None;
                }
                Err(Error::Refused(cause)) if self.outbox.state().counters.outages == 0 => {
                    self.outbox.state().failure = Some(Error::Refused(format!("{broker}: {cause}")));
                    return;
                }
                Err(error) if last_complaint.as_ref() == Some(&error) => {}
                Err(error) => {
                    tracing::warn!("{broker}: {error}; keeping packets, and trying again");
                    last_complaint = Some(error);
                }
            }
            tokio::time::sleep(self.pause).await;
            self.pause = LONGEST_PAUSE.min(2 * self.pause);
        }
    }

    /// Both are open before anything is published, so that whoever sees the bridge online can send it a command.
    async fn connect(&self) -> Result<(Connection, Option<Connection>), Failure> {
        let first = Connection::negotiate(&self.dialer, &self.client).await?;
        // Where each user may have one client, the second connection ends the first. So it is left out after two that
        // were fruitless, and then ever more rarely, since that did not help.
        let may_oust = self.fruitless > 1 && self.fruitless.is_power_of_two();
        let second = if !may_oust || self.companion.takes_commands() {
            self.companion.connect(&self.dialer, first.version).await?
        } else {
            self.companion.warn_of_no_will();
            None
        };
        if first.version == Version::Three {
            let commands = ", and a retained command shows as such only if it was there before now";
            let commands = if self.companion.takes_commands() { commands } else { "" };
            tracing::warn!("the broker lacks MQTT 5, so it may discard a packet without a word{commands}");
        }
        Ok((first, second))
    }

    /// The end of either connection is the end of both, so that both wills are published.
    async fn serve(&mut self, mut first: Connection, mut second: Option<Connection>) -> Result<(), Error> {
        let (began, counters) = (Instant::now(), self.outbox.state().counters);
        tracing::info!("publishing to {}; {counters}", self.dialer.broker);
        let (ended, is_of_first) = tokio::select! {
            ended = self.publisher.run(&mut first) => (ended, true),
            failure = self.companion.run(second.as_mut()) => (Err(failure), false),
        };
        let Err(failure) = ended else {
            for connection in second.into_iter().chain([first]).filter(|_| self.publisher.has_said_goodbye()) {
                connection.close().await;
            }
            return Ok(());
        };
        if (is_of_first && self.publisher.lost(&failure)) || began.elapsed() > LONGEST_PAUSE {
            self.pause = FIRST_PAUSE;
        }
        self.fruitless = if self.publisher.has_published() { 0 } else { self.fruitless.saturating_add(1) };
        Err(failure.into())
    }
}
