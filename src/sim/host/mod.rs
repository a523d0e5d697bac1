//! Motes that run a user's compiled application. All the motes of one [`Program`] share one copy of its code.

mod failure;
#[cfg(target_os = "linux")]
mod loaded;
mod mote;
mod records;
#[cfg(target_os = "linux")]
mod sanitized;
mod transport;
mod variable;
#[cfg(target_os = "linux")]
mod watchdog;

pub use failure::{Failure, FailureKind};
pub use mote::{Host, HostMote};
pub(super) use records::Input;
pub use records::{MAX_CHANNELS, Output};
pub use variable::{MAX_VARIABLE_SIZE, Variable};

pub use super::platform::{Habits, Options, Style, Warning};
#[cfg(doc)]
use crate::toolchain::Program;
