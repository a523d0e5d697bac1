//! Desynchronizing motes on the simulated radio.

mod lookahead;
mod measure;
mod node;
mod report;
mod schedule;
mod settings;
mod station;
mod traffic;

use std::sync::Arc;

use measure::Measure;
use node::{Firmware, Outbox, Role, Sender, firmware_of};
pub use report::{PeriodStats, Report};
pub use settings::{Change, ChangeKind, MAX_DRIFT_PPM, MAX_NESC_NODES, MAX_PERIODS, Selection, Settings};
pub use station::{Heard, Station};
use traffic::Generator;
pub use traffic::{Traffic, TrafficReport};

use super::mote::{Action, Input, NescError, NescProgram};
use super::{Event, EventKind, Fate, MAX_LINKS, Simulator, Time, TopologyError};
use crate::wire::firing;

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
}

/// One run of a network of motes.
#[derive(Debug)]
pub struct Network {
    simulator: Simulator,
    seed: u64,
    period: Time,
    end: Time,
    /// How many nodes are motes. The stations come after them.
    motes: usize,
    firmware: Vec<Firmware>,
    lossless_stations: bool,
    frames_sent: u64,
    program: Option<NescProgram>,
    roles: Vec<Role>,
    outboxes: Vec<Outbox>,
    actions: Vec<Action>,
    traffic: Option<Generator>,
    measure: Measure,
}

impl Network {
    /// A network at time 0, with no node booted yet.
    pub fn new(settings: &Settings, seed: u64) -> Result<Self, Error> {
        settings.check()?;
        let motes = settings.layout.topology(seed)?;
        let firmware = firmware_of(settings, &motes)?;
        let program = firmware
            .iter()
            .any(|firmware| firmware.nesc)
            .then(|| settings.program.clone().map_or_else(NescProgram::find, Ok));

        let topology = match settings.stations {
            0 => Arc::clone(&motes),
            stations => Arc::new(motes.with_stations(stations).ok_or(Error::TooManyStations)?),
        };
        let graph = measure::hop_graph(&topology, &settings.radio.noise);
        let mut simulator = Simulator::new(Arc::clone(&topology), &settings.radio, seed);
        schedule::plan(&mut simulator, &motes, settings, seed)?;
        let period = settings.node.period.into();
        Ok(Self {
            simulator,
            seed,
            period,
            end: settings.end(),
            motes: motes.len(),
            firmware,
            lossless_stations: settings.lossless_stations,
            frames_sent: 0,
            program: program.transpose()?,
            roles: (0..topology.len()).map(|_| Role::Off).collect(),
            outboxes: vec![Outbox::default(); topology.len()],
            actions: Vec::new(),
            traffic: settings.traffic.map(|access| Generator::new(access, settings.data_payload, &graph, motes.ids())),
            measure: Measure::new(graph, topology.ids(), period, settings.keep_firings),
        })
    }

    /// The ids of the motes.
    pub fn ids(&self) -> &[u16] {
        &self.simulator.topology().ids()[..self.motes]
    }

    /// The longest payload that the motes' radios take.
    pub fn max_payload(&self) -> usize {
        self.firmware.first().map_or(0, |firmware| firmware.config.max_payload.into())
    }

    /// How far the run has come.
    pub fn now(&self) -> Time {
        self.simulator.now()
    }

    /// When the run is over.
    pub fn end(&self) -> Time {
        self.end
    }

    /// Nothing happens before this time, unless a station is given something to send.
    pub fn quiet_until(&self) -> Time {
        self.simulator.quiet_until().min(self.end)
    }

    /// How many frames have been sent, of any kind.
    pub fn frames_sent(&self) -> u64 {
        self.frames_sent
    }

    /// The figures of the last whole period.
    pub fn last_period(&self) -> Option<&PeriodStats> {
        self.measure.last_period()
    }

    /// Runs to the end.
    pub fn run(mut self) -> Result<Report, Error> {
        self.run_until(self.end, |_| ())?;
        Ok(self.into_report())
    }

    /// Runs up to `time` or the end, and passes on what the stations hear.
    pub fn run_until(&mut self, time: Time, mut on_heard: impl FnMut(Heard)) -> Result<(), Error> {
        let time = time.min(self.end);
        while self.now() < time {
            let period_end = self.period * (self.measure.periods() + 1);
            while let Some(event) = self.simulator.next_event(time.min(period_end)) {
                self.handle(event, &mut on_heard)?;
            }
            if self.now() == period_end {
                self.measure.end_period();
            }
        }
        Ok(())
    }

    /// What has been measured so far.
    pub fn into_report(self) -> Report {
        Report {
            seed: self.seed,
            nodes: self.motes,
            nesc_nodes: self
                .firmware
                .iter()
                .filter(|firmware| firmware.nesc)
                .map(|firmware| firmware.config.id)
                .collect(),
            traffic: self.traffic.map(|traffic| traffic.report(self.simulator.now())),
            ..self.measure.into_report()
        }
    }

    fn handle(&mut self, Event { node, kind }: Event, on_heard: &mut dyn FnMut(Heard)) -> Result<(), Error> {
        match kind {
            EventKind::Received { from } => {
                let message = self.simulator.frame(from).message();
                if let Role::Station { .. } = self.roles[node] {
                    if !self.lossless_stations {
                        on_heard(Heard { station: Station(node), time: self.now(), message });
                    }
                    return Ok(());
                }
                self.measure.receptions += u64::from(message.am_type == firing::AM_TYPE && node < self.motes);
                self.roles[node].step(self.simulator.clock(node), Input::Receive(message), &mut self.actions)?;
                if self.actions.is_empty() {
                    return Ok(());
                }
            }
            EventKind::Timer => {
                self.prefetch_next_timer();
                self.step(node, Input::Timer)?;
            }
            EventKind::Transmitting => self.count_transmission(node),
            EventKind::SendDone(fate) => {
                self.frames_sent += 1;
                if self.lossless_stations {
                    self.tell_stations(node, on_heard);
                }
                self.finish_sending(node, fate)?;
            }
            EventKind::Booted => self.boot(node)?,
            EventKind::Stopped => self.stop(node),
        }
        self.carry_out_actions(node);
        self.feed_radio(node);
        Ok(())
    }

    fn boot(&mut self, node: usize) -> Result<(), Error> {
        let Some(firmware) = self.firmware.get(node) else { return Ok(()) };
        self.roles[node] = firmware.start(self.program.as_ref(), self.traffic.is_some())?;
        self.step(node, Input::Boot)
    }

    fn stop(&mut self, node: usize) {
        // A station was cleared when it was detached, and may have a new owner by now.
        if node < self.motes {
            self.roles[node] = Role::Off;
            self.outboxes[node].waiting.clear();
        }
        self.outboxes[node].with_radio = None;
        self.set_in_settled_slot(node, false);
        self.measure.left(node);
    }

    fn count_transmission(&mut self, node: usize) {
        if self.simulator.frame(node).message().am_type == firing::AM_TYPE {
            self.measure.went_on_air(node, self.now());
            let listening = self.simulator.receivers_of(node).filter(|&to| to < self.motes && self.simulator.is_on(to));
            self.measure.possible_receptions += listening.count() as u64;
        }
    }

    fn finish_sending(&mut self, node: usize, fate: Fate) -> Result<(), Error> {
        match (self.outboxes[node].with_radio.take(), &mut self.traffic) {
            (Some(Sender::Generator), Some(traffic)) => traffic.count(node, fate),
            _ => self.step(node, Input::SendDone)?,
        }
        Ok(())
    }

    fn step(&mut self, node: usize, input: Input) -> Result<(), Error> {
        Ok(self.roles[node].step(self.simulator.clock(node), input, &mut self.actions)?)
    }

    fn carry_out_actions(&mut self, node: usize) {
        let mut actions = std::mem::take(&mut self.actions);
        for action in actions.drain(..) {
            match action {
                Action::Send(frame) => self.outboxes[node].waiting.push_back(frame),
                Action::SetTimer(ticks) => self.simulator.set_timer(node, ticks),
                Action::OpenSlot { settled } => {
                    self.prefetch_receivers(node);
                    self.measure.fired(node, self.now());
                    self.set_in_settled_slot(node, settled);
                }
                Action::CloseSlot => self.set_in_settled_slot(node, false),
            }
        }
        self.actions = actions;
    }

    fn set_in_settled_slot(&mut self, node: usize, in_settled_slot: bool) {
        if let Some(traffic) = &mut self.traffic {
            traffic.set_in_settled_slot(node, in_settled_slot);
        }
    }

    /// Gives a free radio the node's next frame, or else a data frame.
    fn feed_radio(&mut self, node: usize) {
        let outbox = &mut self.outboxes[node];
        if outbox.with_radio.is_none() && self.simulator.is_on(node) {
            let data = || Some((self.traffic.as_ref()?.next_frame(node)?, Sender::Generator));
            if let Some((frame, sender)) = outbox.waiting.pop_front().map(|frame| (frame, Sender::Node)).or_else(data) {
                outbox.with_radio = self.simulator.send(node, frame).is_ok().then_some(sender);
            }
        }
    }
}
