//! Motes that run a user's compiled application. All the motes of one [`Program`] share one copy of its code.

mod failure;
#[cfg(target_os = "linux")]
mod loaded;
mod mote;
mod options;
mod records;
#[cfg(target_os = "linux")]
mod sanitized;
mod transport;
mod warning;
#[cfg(target_os = "linux")]
mod watchdog;

pub use failure::{Failure, FailureKind};
pub use mote::{Host, HostMote};
pub use options::Options;
pub use records::{MAX_CHANNELS, Output, Style};
pub use warning::Warning;

#[cfg(doc)]
use crate::toolchain::Program;
