//! The user's own applications on the engine, beside Rust nodes: what `mdwarf run` does.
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
mod injection;
mod network;
mod press;
mod settings;
mod tally;

pub use firmware::Firmware;
pub use injection::{Injection, MAX_INJECTIONS, Port};
pub use network::{Happening, Testbed};
pub use press::Press;
pub use settings::{Error, Listener, MAX_DURATION, Settings};
pub use tally::Tally;
