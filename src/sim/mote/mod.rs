//! The firmware of a simulated node: [`RustMote`], or compiled nesC as a [`NescMote`].
//!
//! Given the same inputs, and [`Clock::Millis`](crate::desync::Clock::Millis), the two take the same actions.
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

mod nesc;
mod process;
mod rust;

pub use nesc::{NescError, NescMote, NescProgram};
pub use rust::RustMote;

use super::Frame;
use crate::wire::am;

/// What happens to a mote. Each comes with the time on its clock, in ticks of 1/32768 s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input<'a> {
    /// It starts. This comes first, and once.
    Boot,
    /// The time of its last [`Action::SetTimer`] has come.
    Timer,
    /// The radio has sent the oldest of its frames.
    SendDone,
    /// The radio got a message, for this mote or not.
    Receive(am::Message<'a>),
}

/// What a mote does in answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// It hands a frame to the radio.
    Send(Frame),
    /// It fired, and its slot is open.
    OpenSlot {
        /// Whether the slot has settled.
        settled: bool,
    },
    /// Its slot is over.
    CloseSlot,
    /// It wants an [`Input::Timer`] when its clock shows this.
    SetTimer(u64),
}
