//! The description of a network, and the loop that runs it. As a [`Testbed`] it is what `mdwarf run` does.
//!
//! ```no_run
//! use mdwarf::sim::testbed::{Firmware, Happening, Settings, Testbed};
//! use mdwarf::toolchain::{Application, Target, Toolchain};
//!
//! let program = Toolchain::new()?.build(&Application::at("Blink".as_ref())?, Target::Simulator)?;
//! let mut settings = Settings::new("clique:3".parse()?, std::time::Duration::from_secs(60));
//! settings.firmware.push((Firmware::Nesc(program), None));
//! settings.motes.channels.push("all".into());
//!
//! let mut testbed = Testbed::new(&settings, 1)?;
//! testbed.run_until(testbed.end(), |_time, happening| {
//!     if let Happening::Text { node, text, .. } = happening {
//!         print!("{node}: {}", String::from_utf8_lossy(text));
//!     }
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod firmware;
mod happening;
mod injection;
mod measures;
mod plain;
mod press;
mod run;
mod settings;
mod station;
mod tally;

pub use firmware::Firmware;
pub(super) use firmware::Image;
pub use happening::Happening;
pub use injection::{Injection, MAX_INJECTIONS, Port};
pub(crate) use measures::Measures;
pub use plain::Testbed;
pub use press::Press;
pub use run::Run;
pub use settings::{Error, Listener, MAX_DURATION, Settings};
pub use station::Station;
pub use tally::Tally;

pub use super::platform::Options as MoteOptions;
