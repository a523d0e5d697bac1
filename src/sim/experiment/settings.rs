use super::Traffic;
use crate::desync::{Algorithm, Config, ConfigError, Period};
use crate::mac::Mode;
use crate::sim::engine::{Change, Fault, Layout, MAX_LINKS, Radio, Selection, Time, TopologyError};
use crate::sim::mote::{NescError, NescProgram};
use crate::sim::rules::NamedRule;
use crate::sim::testbed;
use crate::wire::{am, ieee802154};

/// How long a run is unless its settings say otherwise.
pub const DEFAULT_PERIODS: u32 = 300;
/// The longest run, in periods: 115 days of the default one.
pub const MAX_PERIODS: u32 = 10_000_000;
/// The most data frames that a node can be offered in a period: more than the longest period can carry.
pub const MAX_RATE: f64 = 100_000.0;

/// Why a run could not start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings make no sense, or do not fit the topology.
    #[error("{0}")]
    Invalid(String),
    /// The topology is too large.
    #[error(transparent)]
    Topology(#[from] TopologyError),
    /// The stations' links do not fit.
    #[error("each BaseStation has a link to and from every node, which makes more than {MAX_LINKS} links")]
    TooManyStations,
    /// A nesC mote failed.
    #[error(transparent)]
    Nesc(#[from] NescError),
    /// Another kind of mote failed.
    #[error(transparent)]
    Mote(Fault),
}

impl From<testbed::Error> for Error {
    fn from(error: testbed::Error) -> Self {
        match error {
            testbed::Error::Invalid(cause) => Self::Invalid(cause),
            // The motes' own topology has been made by then.
            testbed::Error::Topology(_) => Self::TooManyStations,
            testbed::Error::Mote(fault) => NescError::of(fault).map_or_else(Self::Mote, Self::Nesc),
            other => Self::Mote(other.into()),
        }
    }
}

/// Everything about a run but its seed. Start from [`Settings::new`] and change what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The nodes and their links.
    pub layout: Layout,
    /// The radio and its noise.
    pub radio: Radio,
    /// Every node's settings but its id. The payload limit is 114 bytes by default.
    pub node: Config,
    /// Rules that some nodes run in place of the algorithm in `node`. Of two for one node, the later counts. They have
    /// no link layer, so they go with neither `traffic` nor another `mac`.
    pub rules: Vec<(NamedRule, Selection)>,
    /// An algorithm that some nodes run in place of the one in `node`, or of a rule.
    pub mix: Option<(Algorithm, Selection)>,
    /// The nodes that run the compiled nesC mote.
    pub nesc: Selection,
    /// That program. By default, what [`NescProgram::find`] or [`NescProgram::with_link_layer`] gives.
    pub program: Option<NescProgram>,
    /// How long the run is.
    pub periods: u32,
    /// Each node's clock is off by a fixed amount, drawn uniformly from this many parts in a million either way.
    pub drift_ppm: f64,
    /// Joins, leaves and reboots. Nodes boot at random in the first period, unless their first change is a join.
    pub changes: Vec<Change>,
    /// How the nodes use their radios.
    pub mac: Mode,
    /// Data traffic.
    pub traffic: Option<Traffic>,
    /// How many data frames each node has in a period, up to [`MAX_RATE`]. By default it always has some.
    pub rate: Option<f64>,
    /// Whether data frames are acked, and tried again.
    pub acks: bool,
    /// The payload of a data frame, in bytes. 28 by default.
    pub data_payload: u8,
    /// How many [`Station`](crate::sim::Station)s can be attached at once.
    pub stations: usize,
    /// Whether stations get every frame. Real ones lose those that overlap, which in a large network is most.
    pub lossless_stations: bool,
    /// Whether the report keeps every firing, for a plot.
    pub keep_firings: bool,
    /// With that, about how many at most. A longer run keeps every second period, every fourth and so on, and its last
    /// three. By default there is no limit.
    pub most_firings: usize,
}

impl Settings {
    /// M-DWARF in Rust on every node of `layout`.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            radio: Radio::default(),
            node: Config { max_payload: ieee802154::MAX_PAYLOAD as u8, ..Config::new(0) },
            rules: Vec::new(),
            mix: None,
            nesc: Selection::Ids(Vec::new()),
            program: None,
            periods: DEFAULT_PERIODS,
            drift_ppm: 0.0,
            changes: Vec::new(),
            mac: Mode::Stock,
            traffic: None,
            rate: None,
            acks: false,
            data_payload: am::DEFAULT_MAX_PAYLOAD as u8,
            stations: 0,
            lossless_stations: false,
            keep_firings: false,
            most_firings: usize::MAX,
        }
    }

    /// Whether nesC nodes have to run the link layer, and so a program such as [`NescProgram::with_link_layer`].
    pub fn needs_link_layer(&self) -> bool {
        self.mac != Mode::Stock || self.acks || self.rate.is_some()
    }

    pub(super) fn testbed(&self) -> testbed::Settings {
        let Self { layout, radio, drift_ppm, changes, stations, lossless_stations, .. } = self.clone();
        let usual = testbed::Settings::new(layout, (Time::from(self.node.period) * self.periods).into());
        testbed::Settings { radio, drift_ppm, changes, stations, lossless_stations, ..usual }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let invalid = |cause: String| Err(Error::Invalid(cause));
        if !(1..=MAX_PERIODS).contains(&self.periods) {
            invalid(format!("a run has from 1 to {MAX_PERIODS} periods, not {}", self.periods))
        } else if usize::from(self.data_payload) > ieee802154::MAX_PAYLOAD {
            invalid(format!("a data payload has at most {} bytes, not {}", ieee802154::MAX_PAYLOAD, self.data_payload))
        } else if let Some(rate) = self.rate.filter(|&rate| !(rate > 0.0 && rate <= MAX_RATE)) {
            invalid(format!("a rate is more than 0 and at most {MAX_RATE} frames a period, not {rate}"))
        } else if self.traffic.is_none() && (self.acks || self.rate.is_some()) {
            invalid("acks and a rate are for data traffic, and there is none".to_owned())
        } else if self.mac == Mode::Sleep && self.traffic == Some(Traffic::Csma) {
            invalid(ConfigError::SleepWithoutSlots.to_string())
        } else {
            self.rules.iter().try_for_each(|(rule, _)| rule.check()).or_else(invalid)?;
            self.node.check().or_else(|error| invalid(error.to_string()))
        }
    }
}

impl From<Period> for Time {
    fn from(period: Period) -> Self {
        Self(Self::SECOND.0 / 1024) * period.binary_millis().into()
    }
}
