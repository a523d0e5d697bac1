//! The second connection. Commands come on it, and since a connection has only one will, it has that of the health.

use super::codec::{Client, Incoming, Version};
use super::command::Inbox;
use super::connection::Connection;
use super::error::{Error, Failure};
use super::health;
use super::options::Options;
use super::publication::{Kind, Publication};
use super::socket::Dialer;
use super::topics::Topic;

pub struct Companion {
    client: Client,
    command_topic: String,
    inbox: Option<Inbox>,
}

impl Companion {
    pub fn new(Options { client_id, login, prefix, .. }: &Options, inbox: Option<Inbox>) -> Self {
        let will = Publication::new(Kind::Health, prefix.topic(Topic::Health), health::OF_THE_DEAD);
        let client = Client { id: format!("{client_id}send"), login: login.clone(), will: Some(will) };
        Self { client, command_topic: prefix.topic(Topic::Send), inbox }
    }

    pub fn takes_commands(&self) -> bool {
        self.inbox.is_some()
    }

    /// Connects and subscribes. Without commands, the bridge can do without a connection that the broker refuses.
    pub async fn connect(&self, dialer: &Dialer, version: Version) -> Result<Option<Connection>, Failure> {
        let opened = Connection::open(dialer, &self.client, version).await;
        let has_will = opened.is_ok();
        let Some(inbox) = &self.inbox else { return Ok(opened.inspect_err(|_| self.warn_of_no_will()).ok()) };
        let mut connection = match opened {
            Ok(connection) => connection,
            Err(_) => Connection::open(dialer, &Client { will: None, ..self.client.clone() }, version).await?,
        };
        if !has_will {
            self.warn_of_no_will();
        }
        connection.subscribe(&self.command_topic);
        loop {
            match connection.next().await? {
                Incoming::SubAck(reason) if reason.is_success() => return Ok(Some(connection)),
                Incoming::SubAck(_) => {
                    let cause = "it refuses a subscription to the commands; check its access list";
                    return Err(Failure::Other(Error::Refused(cause.into())));
                }
                Incoming::Publish(delivery) => inbox.accept(&delivery),
                _ => {}
            }
        }
    }

    pub fn warn_of_no_will(&self) {
        tracing::warn!("the broker takes no second client with a will, so the health report may outlive the bridge");
    }

    /// Returns only if the connection fails.
    pub async fn run(&self, connection: Option<&mut Connection>) -> Failure {
        let Some(connection) = connection else { return std::future::pending().await };
        loop {
            match connection.next().await {
                Ok(Incoming::Publish(delivery)) => self.inbox.iter().for_each(|inbox| inbox.accept(&delivery)),
                Ok(_) => {}
                Err(failure) => return failure,
            }
        }
    }
}
