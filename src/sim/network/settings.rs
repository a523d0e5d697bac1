use std::num::ParseIntError;
use std::str::FromStr;
use std::time::Duration;

use super::{Error, Traffic};
use crate::desync::{Algorithm, Config};
use crate::sim::mote::NescProgram;
use crate::sim::{Layout, Radio, Time, Topology};
use crate::wire::{am, ieee802154};

/// The longest run, in periods: 115 days of the default one.
pub const MAX_PERIODS: u32 = 10_000_000;
/// The largest drift: a hundred times a poor crystal's.
pub const MAX_DRIFT_PPM: f64 = 10_000.0;
/// The most nesC motes in a network. Each is a process.
pub const MAX_NESC_NODES: usize = 500;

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
    /// An algorithm that some nodes run in place of the one in `node`.
    pub mix: Option<(Algorithm, Selection)>,
    /// The nodes that run the compiled nesC mote.
    pub nesc: Selection,
    /// That program. By default, what [`NescProgram::find`] finds.
    pub program: Option<NescProgram>,
    /// How long the run is. 300 by default.
    pub periods: u32,
    /// Each node's clock is off by a fixed amount, drawn uniformly from this many parts in a million either way.
    pub drift_ppm: f64,
    /// Joins, leaves and reboots. Nodes boot at random in the first period, unless their first change is a join.
    pub changes: Vec<Change>,
    /// Saturating data traffic.
    pub traffic: Option<Traffic>,
    /// The payload of a data frame, in bytes. 28 by default.
    pub data_payload: u8,
    /// How many [`Station`](super::Station)s can be attached at once.
    pub stations: usize,
    /// Whether stations get every frame. Real ones lose those that overlap, which in a large network is most.
    pub lossless_stations: bool,
    /// Whether the report keeps every firing, for a plot.
    pub keep_firings: bool,
}

impl Settings {
    /// M-DWARF in Rust on every node of `layout`.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            radio: Radio::default(),
            node: Config { max_payload: ieee802154::MAX_PAYLOAD as u8, ..Config::new(0) },
            mix: None,
            nesc: Selection::Ids(Vec::new()),
            program: None,
            periods: 300,
            drift_ppm: 0.0,
            changes: Vec::new(),
            traffic: None,
            data_payload: am::DEFAULT_MAX_PAYLOAD as u8,
            stations: 0,
            lossless_stations: false,
            keep_firings: false,
        }
    }

    pub(super) fn end(&self) -> Time {
        Time::from(self.node.period) * self.periods
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let invalid = |cause: String| Err(Error::Invalid(cause));
        if !(1..=MAX_PERIODS).contains(&self.periods) {
            invalid(format!("a run has from 1 to {MAX_PERIODS} periods, not {}", self.periods))
        } else if !(0.0..=1.0).contains(&self.radio.loss) {
            invalid(format!("the loss is a chance from 0 to 1, such as 0.2, and not {}", self.radio.loss))
        } else if !(0.0..=MAX_DRIFT_PPM).contains(&self.drift_ppm) {
            invalid(format!("the drift is from 0 to {MAX_DRIFT_PPM} ppm, not {}", self.drift_ppm))
        } else if usize::from(self.data_payload) > ieee802154::MAX_PAYLOAD {
            invalid(format!("a data payload has at most {} bytes, not {}", ieee802154::MAX_PAYLOAD, self.data_payload))
        } else {
            self.node.check().or_else(|error| invalid(error.to_string()))
        }
    }
}

/// Some of a network's nodes. It parses from `all`, `half`, `none` or ids such as `0,2,5-9`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Every node.
    All,
    /// Every other node in order of id, from the second.
    Half,
    /// These.
    Ids(Vec<u16>),
}

impl Selection {
    /// For each node of `topology`, whether it is selected.
    pub(super) fn among(&self, topology: &Topology) -> Result<Vec<bool>, Error> {
        let mut selected: Vec<bool> =
            (0..topology.len()).map(|node| *self == Self::All || (*self == Self::Half && node % 2 == 1)).collect();
        if let Self::Ids(ids) = self {
            for &id in ids {
                selected[index_of(topology, id)?] = true;
            }
        }
        Ok(selected)
    }
}

impl FromStr for Selection {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |part: &str| -> Result<_, ParseIntError> {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            Ok(first.trim().parse::<u16>()?..=last.trim().parse()?)
        };
        match text.to_ascii_lowercase().as_str() {
            "all" => Ok(Self::All),
            "half" => Ok(Self::Half),
            "none" => Ok(Self::Ids(Vec::new())),
            ids => match ids.split(',').map(range).collect::<Result<Vec<_>, _>>() {
                Ok(ranges) if ranges.iter().all(|range| !range.is_empty()) => {
                    Ok(Self::Ids(ranges.into_iter().flatten().collect()))
                }
                _ => Err("expected all, half, none, or node ids such as 0,2,5-9".to_owned()),
            },
        }
    }
}

/// Nodes that are switched on or off during a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// What happens.
    pub kind: ChangeKind,
    /// To whom.
    pub nodes: Selection,
    /// When, from the start of the run.
    pub time: Duration,
}

/// The kinds of [`Change`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangeKind {
    /// A node that is on is switched off.
    Leave,
    /// A node that is off boots.
    Join,
    /// A node that is on starts afresh.
    Reboot,
}

pub(super) fn index_of(topology: &Topology, id: u16) -> Result<usize, Error> {
    topology.index_of(id).ok_or_else(|| Error::Invalid(format!("the topology has no node {id}")))
}
