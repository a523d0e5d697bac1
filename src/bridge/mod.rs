//! The serial forwarder, and the live node.
//!
//! One [`Server`] speaks the forwarder protocol for three sources of packets: a mote ([`forward`]), a capture
//! ([`Replay`]) and a simulated network ([`LiveTestbed`]). A [`LiveNode`] takes part in a network through any link.
//!
//! ```
//! use std::time::Duration;
//! use mdwarf::bridge::{Replay, ReplayOptions, Server, ServerOptions};
//! use mdwarf::capture::Record;
//! use mdwarf::link::{Link, Options};
//!
//! let mut server = Server::bind("127.0.0.1:0".parse()?, ServerOptions::default())?;
//! let source = format!("sf@{}", server.address()).parse()?;
//! let client = std::thread::spawn(move || Link::open(&source, Options::default())?.recv(Duration::from_secs(60)));
//!
//! let packet = b"\x00\xFF\xFF\x00\x01\x01\x22\x06\x2A";
//! let mut replay = Replay::new(&mut server, ReplayOptions::default(), |_| true);
//! replay.play(Record { packet, time: None })?;
//! replay.finish()?;
//! assert_eq!(client.join().unwrap()?.unwrap().packet, packet[..]);
//! assert_eq!(server.report().delivered, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod forward;
mod gateway;
mod node;
mod pace;
mod replay;
mod server;
mod simulation;
pub(crate) mod throttle;

pub use forward::forward;
pub use gateway::DEFAULT_BAUD;
pub use node::{LiveNode, MIN_LIVE_PERIOD, NeighbourStatus, NodeError, NodeOptions, Status};
pub use pace::Pace;
pub use replay::{Replay, ReplayOptions};
pub use server::{Latency, MAX_HANDSHAKES, MAX_QUEUED, MAX_QUEUED_PER_CLIENT, Report, Server, ServerOptions};
pub use simulation::LiveTestbed;
pub use simulation::experiment::{Simulation, SimulationError};
#[cfg(feature = "nesc")]
pub use simulation::stepped::ScriptForwarder;
