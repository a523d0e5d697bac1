//! A discrete-event radio network that behaves as TOSSIM's does. The same seed always gives the same run.
//!
//! There are two levels. [`Simulator`] is the radio and the clocks alone, for any protocol: see `examples/flood.rs`.
//! [`Network`] runs desynchronizing [`mote`]s on it, Rust or compiled nesC, and measures their slots.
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

#[cfg(feature = "plot")]
mod charts;
mod clock;
mod input;
pub mod mote;
mod network;
mod queue;
mod radio;
mod runs;
mod simulator;
mod time;
mod topology;

pub use input::InputError;
pub use network::{
    Change, ChangeKind, Error, Heard, MAX_DRIFT_PPM, MAX_NESC_NODES, MAX_PERIODS, Network, PeriodStats, Report,
    Selection, Settings, Station, Traffic, TrafficReport,
};
pub use radio::{Csma, Fate, Frame, MAX_NOISE_SAMPLES, Noise, NoiseChain, Radio};
pub use runs::run_seeds;
pub use simulator::{Event, EventKind, SendError, Simulator};
pub use time::Time;
pub use topology::{Layout, Link, MAX_LINKS, MAX_NODES, Topology, TopologyError};

/// The generator behind every draw.
type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// What a stream of random numbers is for. Each has its own, so that changing one part of a run leaves the rest alone.
#[derive(Clone, Copy)]
enum Stream {
    Layout,
    Boots,
    Noise(usize),
    Radio(usize),
}

impl Stream {
    fn rng(self, seed: u64) -> Rng {
        use rand::{RngCore, SeedableRng};
        let stream = match self {
            Self::Layout => 0,
            Self::Boots => 1,
            Self::Noise(node) => 2 + 2 * node as u64,
            Self::Radio(node) => 3 + 2 * node as u64,
        };
        Rng::seed_from_u64(Rng::seed_from_u64(seed).next_u64() ^ stream)
    }
}
