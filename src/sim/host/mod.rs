//! Motes that run a user's compiled application. All the motes of one [`Program`] share one copy of its code.

#[cfg(target_os = "linux")]
mod loaded;
mod mote;
mod records;
#[cfg(target_os = "linux")]
mod sanitized;
mod transport;
mod warning;

pub use mote::{Failure, Host, HostMote, Options};
pub use records::{MAX_CHANNELS, Output, Style};
pub use warning::Warning;

#[cfg(doc)]
use crate::toolchain::Program;
