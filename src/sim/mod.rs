//! A discrete-event radio network that behaves as TOSSIM's does. The same seed always gives the same run.
//!
//! The [`engine`] has the radios and clocks, for any protocol: see `examples/flood.rs`. A [`testbed`] describes a network
//! on it and runs that. A [`Network`] is a testbed of desynchronizing [`mote`]s, Rust or compiled nesC, or of [`rules`] of
//! one's own, whose slots are measured. With the feature `nesc`, `tossim` runs an application for a TOSSIM script.
//!
//! ```
//! use mdwarf::sim::{Network, Settings};
//!
//! let mut settings = Settings::new("clique:8".parse()?);
//! settings.periods = 100;
//! let report = Network::new(&settings, 1)?.run()?;
//! assert!(report.rmse_ms.expect("a clique has an ideal slot") < 6.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod engine;
mod experiment;
#[cfg(feature = "nesc")]
pub mod host;
pub mod mote;
mod platform;
pub mod rules;
pub mod testbed;
#[cfg(feature = "nesc")]
pub mod tossim;

pub use engine::{
    Change, ChangeKind, Csma, Event, EventKind, Fate, Frame, Hardware, InputError, Layout, Link, MAX_DRIFT_PPM,
    MAX_LINKS, MAX_NODES, MAX_NOISE_SAMPLES, Noise, NoiseChain, Radio, Selection, SendError, Simulator, Time, Topology,
    TopologyError, run_seeds,
};
pub use experiment::{
    DEFAULT_PERIODS, Error, Heard, MAX_PERIODS, MAX_RATE, Network, PeriodStats, Report, Settings, Traffic,
    TrafficReport,
};
pub use mote::process::MAX_NESC_NODES;
pub use testbed::Station;
