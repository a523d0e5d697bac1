//! The firmware of a simulated node: [`RustMote`], [`MacMote`] with the link layer, or compiled nesC as a [`NescMote`].
//!
//! Given the same inputs, and [`Clock::Millis`](crate::desync::Clock::Millis), Rust and nesC take the same actions.
//! Each is a [`Mote`](super::engine::Mote) of the engine, and can also be stepped by hand:
//!
//! ```
//! use mdwarf::desync::Config;
//! use mdwarf::sim::mote::{Action, Input, RustMote};
//!
//! let (mut mote, mut actions) = (RustMote::new(Config::new(7))?, Vec::new());
//! mote.step(0, Input::Boot, &mut actions);
//! assert_eq!(actions, [Action::SetTimer(32768)]);
//! # Ok::<(), mdwarf::desync::ConfigError>(())
//! ```

mod action;
mod launcher;
#[cfg(feature = "nesc")]
mod loaded;
mod mac;
mod nesc;
pub(super) mod process;
mod program;
mod rust;

pub(super) use action::Note;
pub use action::{Action, Input, SlotEvent};
pub(super) use launcher::Launcher;
pub use mac::{LinkSettings, MacMote};
pub use nesc::NescMote;
pub(super) use nesc::launcher_of;
pub use program::{NescError, NescProgram};
pub use rust::RustMote;
pub(super) use rust::is_firing_for;
