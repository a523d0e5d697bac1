//! A port in front of mosquitto that answers some packets as other brokers would.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use super::broker::{Broker, PUBLISHING};
use crate::support::{Mote, Program, mdwarf};

/// One from the bridge.
pub struct Packet {
    bytes: Vec<u8>,
    /// Where its fixed header ends.
    start: usize,
}

impl Packet {
    fn read(stream: &mut TcpStream) -> io::Result<Self> {
        let mut bytes = Vec::new();
        while !matches!(bytes[..], [_, .., 0..0x80]) {
            let mut byte = [0];
            stream.read_exact(&mut byte)?;
            bytes.extend(byte);
        }
        let length = bytes[1..].iter().rev().fold(0, |length, &byte| length << 7 | usize::from(byte & 0x7F));
        let start = bytes.len();
        bytes.resize(start + length, 0);
        stream.read_exact(&mut bytes[start..])?;
        Ok(Self { bytes, start })
    }

    /// Of a CONNECT: 4 for MQTT 3.1.1, or 5.
    pub fn version(&self) -> Option<u8> {
        (self.bytes[0] == 0x10).then(|| self.bytes[self.start + 6])
    }

    /// Whether it is a PUBLISH with `text` in its topic or payload.
    pub fn publishes(&self, text: &str) -> bool {
        self.bytes[0] >> 4 == 3 && String::from_utf8_lossy(&self.bytes).contains(text)
    }

    /// A PUBACK for it.
    pub fn ack(&self, reason: u8) -> Action {
        let id = self.start + 2 + usize::from(self.bytes[self.start + 1]);
        Action::Answer(vec![0x40, 3, self.bytes[id], self.bytes[id + 1], reason])
    }
}

pub enum Action {
    Pass,
    Answer(Vec<u8>),
    /// After these last bytes.
    HangUp(&'static [u8]),
}

/// How an MQTT 3.1.1 broker should turn down MQTT 5.
pub const UNSUPPORTED_VERSION: Action = Action::HangUp(&[0x20, 2, 0, 1]);

/// Starts `mdwarf mqtt` behind a relay that follows `rule`, and waits until it is connected.
#[track_caller]
pub fn bridge_through(
    broker: &Broker,
    mote: &Mote,
    options: &str,
    rule: impl FnMut(&Packet) -> Action + Send + 'static,
) -> Program {
    let (listener, broker, rule) = (TcpListener::bind("127.0.0.1:0").unwrap(), broker.port, Arc::new(Mutex::new(rule)));
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        for client in listener.incoming().map(Result::unwrap) {
            let (server, rule) = (TcpStream::connect(("127.0.0.1", broker)).unwrap(), Arc::clone(&rule));
            thread::spawn(move || relay(client, server, |packet| rule.lock().unwrap()(packet)));
        }
    });
    let bridge = mdwarf(&format!("mqtt {} --broker mqtt://{address} {options}", mote.source()));
    bridge.expect_log(PUBLISHING);
    bridge
}

fn relay(mut client: TcpStream, mut server: TcpStream, rule: impl Fn(&Packet) -> Action) -> io::Result<()> {
    client.set_nodelay(true).and(server.set_nodelay(true))?;
    let (mut from, mut to) = (server.try_clone()?, client.try_clone()?);
    thread::spawn(move || io::copy(&mut from, &mut to).and(to.shutdown(Shutdown::Both)));
    while let Ok(packet) = Packet::read(&mut client) {
        match rule(&packet) {
            Action::Pass => server.write_all(&packet.bytes)?,
            Action::Answer(bytes) => client.write_all(&bytes)?,
            Action::HangUp(bytes) => {
                client.write_all(bytes)?;
                break;
            }
        }
    }
    server.shutdown(Shutdown::Write)
}
