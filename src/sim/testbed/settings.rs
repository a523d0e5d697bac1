use std::io;
use std::time::Duration;

use rand::Rng as _;

use super::{Firmware, Injection, MoteOptions, Press};
use crate::sim::engine::{
    Change, ChangeKind, Fault, Layout, MAX_DRIFT_PPM, Radio, Selection, Simulator, Stream, Time, Topology,
    TopologyError,
};
use crate::wire::am;

/// The longest run: ten years.
pub const MAX_DURATION: Duration = Duration::from_secs(3653 * 24 * 60 * 60);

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
    /// A program could not be loaded or started.
    #[error("cannot start {0}: {1}")]
    Start(String, io::Error),
    /// A serial line could not be served.
    #[error("cannot serve a serial line: {0}")]
    Serial(io::Error),
    /// A mote failed. For one of nesC, this is a `host::Failure`.
    #[error(transparent)]
    Mote(#[from] Fault),
}

/// Everything about a run but its seed. Start from [`Settings::new`] and change what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The nodes and their links.
    pub layout: Layout,
    /// The radio and its noise.
    pub radio: Radio,
    /// How long the run is.
    pub duration: Duration,
    /// What runs on which nodes. At most one has no selection, and runs on all the rest.
    pub firmware: Vec<(Firmware, Option<Selection>)>,
    /// The motes' channels, sensors and faults.
    pub motes: MoteOptions,
    /// Each node's clock is off by a fixed amount, drawn uniformly from this many parts in a million either way.
    pub drift_ppm: f64,
    /// Joins, leaves and reboots. Nodes boot at random in the first second, unless their first change is a join.
    pub changes: Vec<Change>,
    /// Messages that nodes get from nowhere.
    pub injections: Vec<Injection>,
    /// When user buttons are pressed.
    pub presses: Vec<Press>,
    /// A radio in range of every node, which sends nothing.
    pub listener: Option<Listener>,
    /// How many [`Station`](super::Station)s can be attached at once.
    pub stations: usize,
    /// Whether stations get every frame. Real ones lose those that overlap, which in a large network is most.
    pub lossless_stations: bool,
    /// The AM group that stations send in.
    pub group: u8,
    /// The longest payload that stations send. 28 bytes by default.
    pub max_payload: usize,
}

/// What a radio in range of every node hears.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listener {
    /// It loses frames that overlap, as a BaseStation does.
    Real,
    /// Every frame.
    Lossless,
}

impl Settings {
    /// A network with no firmware yet.
    pub fn new(layout: Layout, duration: Duration) -> Self {
        Self {
            layout,
            radio: Radio::default(),
            duration,
            firmware: Vec::new(),
            motes: MoteOptions::default(),
            drift_ppm: 0.0,
            changes: Vec::new(),
            injections: Vec::new(),
            presses: Vec::new(),
            listener: None,
            stations: 0,
            lossless_stations: false,
            group: am::DEFAULT_GROUP,
            max_payload: am::DEFAULT_MAX_PAYLOAD,
        }
    }

    pub(super) fn check(&self, topology: &Topology) -> Result<(), String> {
        if !(0.0..=1.0).contains(&self.motes.radio_failures) {
            return Err(format!("the radio's failures are a chance from 0 to 1, not {}", self.motes.radio_failures));
        }
        let mut addressees = self.injections.iter().filter_map(|injection| Some((injection.line, injection.node?)));
        if let Some((line, id)) = addressees.find(|&(_, id)| topology.index_of(id).is_none()) {
            return Err(format!("the injection on line {line} is for node {id}, which the topology does not have"));
        }
        self.radio.check()
    }

    /// Sets the drift of each of the `motes`, and plans its boot and its changes.
    pub(super) fn plan(
        &self,
        radios: &mut Simulator,
        motes: &Topology,
        seed: u64,
        times: [Time; 2],
    ) -> Result<(), String> {
        let [boots_within, end] = times;
        if !(0.0..=MAX_DRIFT_PPM).contains(&self.drift_ppm) {
            return Err(format!("the drift is from 0 to {MAX_DRIFT_PPM} ppm, not {}", self.drift_ppm));
        }
        let mut changes = vec![Vec::new(); motes.len()];
        for change in &self.changes {
            if Time::from(change.time) >= end {
                let (time, end) = (change.time, Duration::from(end));
                return Err(format!("a change at {time:?} would never happen: the run ends at {end:?}"));
            }
            let selected = change.nodes.among(motes)?;
            for (own, _) in changes.iter_mut().zip(selected).filter(|&(_, selected)| selected) {
                own.push((change.time, change.kind));
            }
        }

        let mut rng = Stream::Boots.rng(seed);
        for (node, mut changes) in changes.into_iter().enumerate() {
            let boot = Time(rng.random_range(0..boots_within.0.max(1)));
            radios.set_drift(node, self.drift_ppm * rng.random_range(-1.0..=1.0));
            changes.sort_unstable();
            let first = changes.first().map_or((Time::NEVER, ChangeKind::Leave), |&(time, kind)| (time.into(), kind));
            let mut on = first.1 != ChangeKind::Join;
            if on && boot < first.0 {
                radios.power_on_at(node, boot);
            }
            for (time, kind) in changes {
                if on == (kind == ChangeKind::Join) {
                    let (id, state) = (motes.ids()[node], if on { "on" } else { "off" });
                    let verb = format!("{kind:?}").to_lowercase();
                    return Err(format!("node {id} cannot {verb} at {time:?}: it is {state} then"));
                }
                on = kind != ChangeKind::Leave;
                radios.power_off_at(node, time.into());
                if on {
                    radios.power_on_at(node, time.into());
                }
            }
        }
        Ok(())
    }

    /// For each node, the index of its firmware.
    pub(super) fn assignment(&self, topology: &Topology) -> Result<Vec<Option<usize>>, String> {
        let name = |index: usize| self.firmware[index].0.name();
        let (mut assigned, mut for_the_rest) = (vec![None; topology.len()], None);
        for (index, (_, selection)) in self.firmware.iter().enumerate() {
            let Some(selection) = selection else {
                if let Some(other) = for_the_rest.replace(index) {
                    return Err(format!("say which nodes run {} or {}, as in {1}@1-4", name(other), name(index)));
                }
                continue;
            };
            for (node, _) in selection.among(topology)?.into_iter().enumerate().filter(|&(_, selected)| selected) {
                if let Some(other) = assigned[node].replace(index) {
                    let id = topology.ids()[node];
                    return Err(format!("node {id} cannot run both {} and {}", name(other), name(index)));
                }
            }
        }
        Ok(assigned.into_iter().map(|index| index.or(for_the_rest)).collect())
    }
}
