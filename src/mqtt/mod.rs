//! A link's packets to an MQTT broker, and commands from there to the link. `docs/mqtt.md` has the topics.
//!
//! The caller reads the link and hands each packet to a [`Bridge`], which never makes it wait for the broker.
//!
//! ```no_run
//! use std::sync::Arc;
//! use std::time::{Duration, UNIX_EPOCH};
//! use mdwarf::link::{self, Link};
//! use mdwarf::mqtt::{Bridge, Options};
//!
//! let link = Arc::new(Link::open(&"serial@/dev/ttyUSB0:telosb".parse()?, link::Options::default())?);
//! let mut bridge = Bridge::start(Arc::clone(&link), Options::new("mqtt://localhost".parse()?, "shed"))?;
//! while let Ok(next) = link.recv(Duration::from_millis(100)) {
//!     if let Some(received) = next {
//!         bridge.take(&received.packet, received.time.duration_since(UNIX_EPOCH)?);
//!     }
//!     bridge.tick()?;
//! }
//! println!("{}", bridge.finish(|| false)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backlog;
mod bridge;
mod broker;
mod codec;
mod command;
mod companion;
mod connection;
mod counters;
mod error;
mod health;
mod options;
mod outbox;
mod publication;
mod publisher;
mod reason;
mod session;
mod socket;
mod suspects;
mod topics;
mod window;

pub use bridge::Bridge;
pub use broker::{Broker, Login, Trust};
pub use command::{MAX_COMMAND, MAX_WAITING_COMMANDS};
pub use counters::Counters;
pub use error::{Error, SettingError};
pub use options::Options;
pub use topics::Prefix;
