//! Whether a deployed network is healthy, from its firing messages.
//!
//! ```
//! use std::time::Duration;
//!
//! use mdwarf::analysis::health::{Monitor, Thresholds};
//! use mdwarf::wire::am::Message;
//! use mdwarf::wire::firing::{AM_TYPE, Entry, Header};
//!
//! let mut monitor = Monitor::new();
//! for seq in 0..10 {
//!     for (sender, other, phase_ms) in [(1, 2, 0), (2, 1, 5)] {
//!         let header = Header { seq, sender, period: 1024, shift: 0, last_delay: Some(0), total: 1 };
//!         let mut buffer = [0; 16];
//!         let payload = header.emit([Entry { id: other, phase: 0 }].into_iter(), &[], &mut buffer)?;
//!         let time = Duration::from_millis(1000 * u64::from(seq) + phase_ms);
//!         monitor.observe(&Message::broadcast(sender, AM_TYPE, payload), Some(time));
//!     }
//! }
//! let report = monitor.report(Thresholds::default()).expect("there were firing messages");
//! assert_eq!(report.findings[0].to_string(), "conflict: nodes 1 and 2 are within two hops, and fire 5.0 ms apart");
//! # Ok::<(), mdwarf::wire::Error>(())
//! ```

mod assess;
mod finding;
mod history;
mod jitter;
mod lateness;
mod lists;
mod monitor;
mod motion;
mod network;
mod notes;
mod report;
mod sequence;
mod table;
mod track;

pub use assess::Thresholds;
pub use finding::Finding;
pub use history::Timeline;
pub use jitter::{Jitter, Percentiles};
pub use monitor::Monitor;
pub use report::{Conflict, Node, OneWayLink, Report, Status};

/// How many nodes a [`Monitor`] follows. It leaves out any more, and its report says so.
pub const MAX_NODES: usize = 16_384;
/// How many links it follows, each direction counted.
pub const MAX_LINKS: usize = 1 << 19;
/// How many conflicts a report lists.
pub const MAX_CONFLICTS: usize = 10_000;
/// How many firings are kept for a plot. A longer capture is thinned evenly.
pub const MAX_PLOTTED_FIRINGS: usize = 40_000;

/// Seconds as milliseconds, to the microsecond.
fn in_ms(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e3
}
