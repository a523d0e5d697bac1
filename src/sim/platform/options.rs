//! What a program's motes find around them.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::Habits;

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// What a program's motes find around them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The `dbg` channels that are shown. `all` stands for every one.
    pub channels: Vec<String>,
    /// Whom they take after, where TOSSIM and real motes differ.
    pub like: Habits,
    /// Each reading of a sensor is drawn from these. By default it is always 0xBEEF, as in TOSSIM.
    pub readings: RangeInclusive<u16>,
    /// The chance, from 0 to 1, that the radio fails to start, refuses a message, or fails to send one that it took.
    pub radio_failures: f64,
    /// The ticks that the radio takes to start, which a mote that sleeps is told. A testbed sets it from its radio.
    pub(in crate::sim) radio_start_up: u8,
    /// How long a handler may compute or wait before it is held never to return. 10 s by default.
    pub timeout: Duration,
    /// The same by another name. It counts in place of `timeout` if it is not the default.
    #[deprecated = "use `timeout`"]
    pub patience: Duration,
    /// While this is set, a handler that has taken a tenth of a second ends as
    /// [`Interrupted`](crate::sim::host::FailureKind::Interrupted). A quicker one is left to finish, and the caller can go on later.
    ///
    /// Any thread or signal handler may set it. The library catches neither SIGINT nor SIGTERM itself. Where another
    /// handler is in place, as Python's is, `signal_hook::flag::register` sets a flag and then calls that one too.
    pub stop: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    #[expect(deprecated)]
    fn default() -> Self {
        Self {
            channels: Vec::new(),
            like: Habits::Mote,
            readings: 0xBEEF..=0xBEEF,
            radio_failures: 0.0,
            radio_start_up: 0,
            timeout: DEFAULT_TIMEOUT,
            patience: DEFAULT_TIMEOUT,
            stop: None,
        }
    }
}

impl Options {
    /// Whether text on `channel` is shown.
    pub fn shows(&self, channel: &str) -> bool {
        self.channels.iter().any(|shown| shown == channel || shown == "all")
    }

    #[cfg(all(feature = "nesc", target_os = "linux"))]
    #[expect(deprecated)]
    pub(in crate::sim) fn timeout(&self) -> Duration {
        if self.patience == DEFAULT_TIMEOUT { self.timeout } else { self.patience }
    }
}
