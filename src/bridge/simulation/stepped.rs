//! TOSSIM's `SerialForwarder`: the serial lines of all of a script's motes behind one server.

use std::io;
use std::time::{Duration, Instant};

use super::GRACE;
use super::serial_line::SerialLine;
use crate::bridge::Server;
use crate::sim::testbed::Port;
use crate::sim::tossim::{Error, Network};

/// Scripts poll after every event, and a look at the sockets costs many of those.
const BETWEEN_LOOKS: Duration = Duration::from_micros(500);

/// A [`Server`] that a script drives. A client's packet goes to the mote that is its destination.
pub struct ScriptForwarder {
    line: SerialLine,
    last_look: Option<Instant>,
}

impl ScriptForwarder {
    /// One that has not looked for clients yet.
    pub fn new(server: Server) -> Self {
        Self { line: SerialLine::new(server, "the script's motes".into()), last_look: None }
    }

    /// Sends `packet` to every client.
    pub fn publish(&mut self, packet: &[u8]) -> io::Result<()> {
        self.line.server.publish(None, packet, Instant::now());
        self.line.server.poll(Duration::ZERO)
    }

    /// Takes in new clients, and gives a mote the next packet from any of them. It never waits.
    pub fn poll(&mut self, network: &mut Network) -> Result<(), Error> {
        if self.last_look.is_none_or(|last| last.elapsed() >= BETWEEN_LOOKS) {
            self.last_look = Some(Instant::now());
            self.line.server.poll(Duration::ZERO).map_err(Error::Serial)?;
        }
        self.line.server.take().map_or(Ok(()), |(_, packet)| self.deliver(&packet, network))
    }

    /// Treats `packet` as one from a client.
    pub fn deliver(&mut self, packet: &[u8], network: &mut Network) -> Result<(), Error> {
        let Some(message) = self.line.parse(packet) else { return Ok(()) };
        if !network.is_on(message.dest) {
            self.line.count_dropped(&format!("it goes to its destination, and {} is not on", message.dest));
        }
        network.inject(message.dest, Port::Serial, message, 0)
    }

    /// Lets the clients read what is left, and closes their connections.
    pub fn finish(self) -> io::Result<()> {
        self.line.finish(Instant::now() + GRACE)
    }
}
