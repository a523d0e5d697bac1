//! A mote's serial line behind a server.

use std::io;
use std::time::Instant;

use crate::bridge::Server;
use crate::bridge::gateway::Gateway;
use crate::bridge::throttle::Losses;
use crate::sim::Time;
use crate::wire::MAX_PACKET;
use crate::wire::am::Message;

pub struct SerialLine {
    pub node: u16,
    pub server: Server,
    /// Until then it carries a client's last packet. The next ones wait with the server, which holds their senders back.
    busy_until: Time,
    losses: Losses,
}

impl SerialLine {
    pub fn new((node, server): (u16, Server)) -> Self {
        Self { node, server, busy_until: Time::ZERO, losses: Losses::default() }
    }

    pub fn publish(&mut self, message: Message, sent: Instant) {
        message.emit(&mut [0; MAX_PACKET]).into_iter().for_each(|packet| self.server.publish(None, packet, sent));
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

    pub fn count_dropped(&mut self, cause: &str) {
        self.server.count_dropped();
        if let Some(total) = self.losses.add(1) {
            tracing::warn!("a client's packet for node {} is dropped ({total} so far): {cause}", self.node);
        }
    }

    pub fn finish(mut self, deadline: Instant) -> io::Result<()> {
        if let (unsent @ 1.., node) = (self.server.drop_waiting(), self.node) {
            tracing::warn!("{unsent} of the clients' packets were still waiting for node {node}, and are dropped");
        }
        self.server.finish(|_| Instant::now() < deadline)
    }
}
