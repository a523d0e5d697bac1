//! TOSSIM's `SerialForwarder`: the serial lines of all of a script's motes behind one server.

use std::io;
use std::time::{Duration, Instant};

use super::GRACE;
use crate::bridge::Server;
use crate::bridge::throttle::Losses;
use crate::sim::testbed::Port;
use crate::sim::tossim::{Error, Network};
use crate::wire::Packet;

/// Scripts poll after every event, and a look at the sockets costs many of those.
const BETWEEN_LOOKS: Duration = Duration::from_micros(500);

/// A [`Server`] that a script drives. A client's packet goes to the mote that is its destination.
pub struct ScriptForwarder {
    server: Server,
    last_look: Option<Instant>,
    losses: Losses,
}

impl ScriptForwarder {
    /// One that has not looked for clients yet.
    pub fn new(server: Server) -> Self {
        Self { server, last_look: None, losses: Losses::default() }
    }

    /// Sends `packet` to every client.
    pub fn publish(&mut self, packet: &[u8]) -> io::Result<()> {
        self.server.publish(None, packet, Instant::now());
        self.server.poll(Duration::ZERO)
    }

    /// Takes in new clients, and gives a mote the next packet from any of them. It never waits.
    pub fn poll(&mut self, network: &mut Network) -> Result<(), Error> {
        if self.last_look.is_none_or(|last| last.elapsed() >= BETWEEN_LOOKS) {
            self.last_look = Some(Instant::now());
            self.server.poll(Duration::ZERO).map_err(Error::Serial)?;
        }
        self.server.take().map_or(Ok(()), |(_, packet)| self.deliver(&packet, network))
    }

    /// Treats `packet` as one from a client.
    pub fn deliver(&mut self, packet: &[u8], network: &mut Network) -> Result<(), Error> {
        let cause = match Packet::parse(packet) {
            Ok(Packet::Am(message)) if network.is_on(message.dest) => {
                return network.inject(message.dest, Port::Serial, message, 0);
            }
            Ok(Packet::Am(message)) => {
                format!("it goes to the mote that is its destination, and {} is not on", message.dest)
            }
            _ => "it is not a well-formed Active Message".to_owned(),
        };
        if let Some(total) = self.losses.add(1) {
            tracing::warn!("a client's packet is dropped ({total} so far): {cause}");
        }
        Ok(())
    }

    /// Lets the clients read what is left, and closes their connections.
    pub fn finish(mut self) -> io::Result<()> {
        let began = Instant::now();
        self.server.finish(|_| began.elapsed() < GRACE)
    }
}
