//! A mote's serial line behind a server.

use std::io;
use std::time::Instant;

use crate::bridge::Server;
use crate::bridge::gateway::Gateway;
use crate::bridge::throttle::Losses;
use crate::sim::Time;
use crate::wire::Packet;
use crate::wire::am::Message;

pub struct SerialLine {
    pub server: Server,
    /// Whose it is, for the log.
    owner: String,
    /// Until then it carries a client's last packet. The next ones wait with the server, which holds their senders back.
    busy_until: Time,
    losses: Losses,
}

impl SerialLine {
    pub fn new(server: Server, owner: String) -> Self {
        Self { server, owner, busy_until: Time::ZERO, losses: Losses::default() }
    }

    pub fn next_take(&self) -> Time {
        if self.server.has_packets() { self.busy_until } else { Time::NEVER }
    }

    /// A client's packet, if the line is free for it.
    pub fn take(&mut self, now: Time, gateway: Gateway) -> Option<bytes::Bytes> {
        let (_, packet) = (self.busy_until <= now).then(|| self.server.take())??;
        self.busy_until = now + (gateway.line_to_mote(&packet) + gateway.line_ack()).into();
        Some(packet)
    }

    pub fn parse<'a>(&mut self, packet: &'a [u8]) -> Option<Message<'a>> {
        let Ok(Packet::Am(message)) = Packet::parse(packet) else {
            self.count_dropped("it is not a well-formed Active Message");
            return None;
        };
        Some(message)
    }

    pub fn count_dropped(&mut self, cause: &str) {
        self.server.count_dropped();
        if let Some(total) = self.losses.add(1) {
            tracing::warn!("a client's packet for {} is dropped ({total} so far): {cause}", self.owner);
        }
    }

    pub fn finish(mut self, deadline: Instant) -> io::Result<()> {
        if let (unsent @ 1.., owner) = (self.server.drop_waiting(), self.owner) {
            tracing::warn!("{unsent} of the clients' packets were still waiting for {owner}, and are dropped");
        }
        self.server.finish(|_| Instant::now() < deadline)
    }
}
