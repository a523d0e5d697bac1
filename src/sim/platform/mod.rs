//! The terms of the nesC platform that a network is described and watched in. They need no compiler.

mod habits;
mod options;
mod warning;

pub use habits::{Habits, OneWayAcks};
pub use options::{DEFAULT_TIMEOUT, Options};
pub use warning::{Style, Warning};
