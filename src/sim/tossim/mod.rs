//! A network that a script builds as it goes, and runs one of TOSSIM's events at a time.
//!
//! Most TOSSIM scripts run a fixed number of events, so the same number has to cover the same time here. Every task,
//! look at the channel and faint frame is therefore a [step](Network::step), and so is each tick of an idle mote's timer.
//!
//! ```no_run
//! use mdwarf::sim::{Time, host, tossim::Network};
//! use mdwarf::toolchain::{Application, Target, Toolchain};
//!
//! let program = Toolchain::new()?.build(&Application::at("Blink".as_ref())?, Target::Simulator)?;
//! let mut network = Network::new(&program, &host::Options::default())?;
//! network.show(&["LedsC".into()])?;
//! network.boot_at(1, Time::ZERO)?;
//! for _ in 0..100 {
//!     network.step()?;
//!     network.take_happenings().for_each(|happening| println!("{happening:?}"));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agenda;
mod mac;
mod mote;
mod network;
mod setup;
mod ticker;
mod traces;

pub use mac::{MAX_MAC_SETTING, Mac};
pub use mote::Happening;
pub use network::Network;

pub use super::testbed::Error;
