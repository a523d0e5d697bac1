//! Motes that run a user's compiled application. All the motes of one [`Program`] share one copy of its code.

mod failure;
mod habits;
#[cfg(target_os = "linux")]
mod loaded;
mod mote;
mod options;
mod records;
#[cfg(target_os = "linux")]
mod sanitized;
mod transport;
mod variable;
mod warning;
#[cfg(target_os = "linux")]
mod watchdog;

pub use failure::{Failure, FailureKind};
pub use habits::Habits;
pub(super) use habits::OneWayAcks;
pub use mote::{Host, HostMote};
pub use options::Options;
pub(super) use records::Input;
pub use records::{MAX_CHANNELS, Output, Style};
pub use variable::{MAX_VARIABLE_SIZE, Variable};
pub use warning::Warning;

#[cfg(doc)]
use crate::toolchain::Program;
