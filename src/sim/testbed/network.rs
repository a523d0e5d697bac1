//! One run.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::firmware::{Note, Prepared};
use super::press::{self, Edge};
use super::tally::Tallies;
use super::{Error, Injection, Listener, Port, Settings, Tally};
use crate::sim::engine::{Event, EventKind, Simulator, Stimulus, Strength, Time, TopologyError, World};
use crate::sim::host::{Habits, Host, OneWayAcks, Style, Warning};
use crate::sim::mote::SlotEvent;
use crate::wire::am::Message;

/// Rust nodes say on this channel when they fire, as the reference mote does.
const RUST_CHANNEL: &str = "MDwarf";
/// Of an injected message: that of a named topology's links.
const INJECTED_DBM: i8 = -60;

/// What can be seen of a run from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Happening<'a> {
    /// A mote calls `dbg` on a channel that is shown, or `printf`.
    Text {
        /// The mote's id.
        node: u16,
        /// What goes before the text.
        style: Style,
        /// The channel.
        channel: &'a [u8],
        /// The bytes, which may be any.
        text: &'a [u8],
    },
    /// A mote has sent a message on its serial line.
    Serial {
        /// The mote's id.
        node: u16,
        /// The message.
        message: Message<'a>,
    },
    /// The [`Listener`] hears a message.
    Heard(Message<'a>),
    /// A mote warns the user. The motes of one program give each warning once between them.
    Warning(Warning<'a>),
}

/// One run of a network of applications.
#[derive(Debug)]
pub struct Testbed {
    world: World<Note>,
    end: Time,
    firmware: Vec<(String, Prepared)>,
    /// For each node but the listener, which comes last, the index of its firmware.
    assignment: Vec<Option<usize>>,
    listener: Option<Listener>,
    shows_firings: bool,
    /// The next one last.
    injections: Vec<Injection>,
    /// The next one last.
    button_edges: Vec<Edge>,
    tallies: Tallies,
    one_way_acks: OneWayAcks,
    stop: Arc<AtomicBool>,
}

/// What a mote made of something from outside.
#[derive(Default)]
struct Answer {
    refused_message: bool,
    took_button: bool,
}

impl Testbed {
    /// A network at time 0, with no node booted yet.
    pub fn new(settings: &Settings, seed: u64) -> Result<Self, Error> {
        let motes = settings.layout.topology(seed)?;
        settings.check(&motes).map_err(Error::Invalid)?;
        let assignment = settings.assignment(&motes).map_err(Error::Invalid)?;
        let button_edges = press::edges(&settings.presses, &motes, settings.duration).map_err(Error::Invalid)?;
        let has_radio = settings.listener == Some(Listener::Real);
        let topology = match has_radio {
            true => Arc::new(motes.with_stations(1).ok_or(TopologyError::TooManyLinks)?),
            false => Arc::clone(&motes),
        };
        let mut radio = settings.radio.clone();
        radio.acks_without_link |= settings.motes.like == Habits::Tossim;
        let mut simulator = Simulator::new(topology, &radio, seed);
        settings.scenario().plan(&mut simulator, &motes, seed).map_err(Error::Invalid)?;
        if has_radio {
            simulator.power_on_at(motes.len(), Time::ZERO);
        }
        let mut firmware = Vec::new();
        for (given, _) in &settings.firmware {
            let prepared = given.prepare(&settings.motes, seed).map_err(|cause| Error::Start(given.name(), cause))?;
            firmware.push((given.name(), prepared));
        }
        let mut injections: Vec<_> = settings.injections.iter().rev().cloned().collect();
        injections.sort_by_key(|injection| Reverse(injection.time));
        Ok(Self {
            tallies: Tallies::new(&simulator, &settings.radio, motes.len()),
            world: World::new(simulator),
            end: settings.duration.into(),
            firmware,
            assignment,
            listener: settings.listener,
            shows_firings: settings.motes.shows(RUST_CHANNEL),
            injections,
            button_edges,
            one_way_acks: OneWayAcks::default(),
            stop: settings.motes.stop.clone().unwrap_or_default(),
        })
    }

    /// How far the run has come.
    pub fn now(&self) -> Time {
        self.world.simulator().now()
    }

    /// When the run is over.
    pub fn end(&self) -> Time {
        self.end
    }

    /// Nothing happens before this time, unless a node is given a message.
    pub fn quiet_until(&self) -> Time {
        self.world.simulator().quiet_until().min(self.next_input()).min(self.end)
    }

    /// Each node's id, the name of its firmware if it has any, and its tally so far.
    pub fn nodes(&self) -> impl Iterator<Item = (u16, Option<&str>, Tally)> {
        let names = self.assignment.iter().map(|&index| Some(self.firmware[index?].0.as_str()));
        let ids = self.world.simulator().topology().ids();
        ids.iter().zip(names).zip(&self.tallies.of_nodes).map(|((&id, name), &tally)| (id, name, tally))
    }

    /// Runs up to `time` or the end. If a mote fails, what it said until then is still passed on.
    ///
    /// While the motes' [`stop`](crate::sim::host::Options::stop) flag is set, it returns after one event.
    pub fn run_until(&mut self, time: Time, mut observe: impl FnMut(Time, Happening)) -> Result<(), Error> {
        let time = time.min(self.end);
        while self.now() < time {
            while let Some(injection) =
                self.injections.pop_if(|next| Time::from(next.time) <= self.world.simulator().now())
            {
                self.inject(&injection, &mut observe)?;
            }
            while let Some(edge) = self.button_edges.pop_if(|next| next.time <= self.world.simulator().now()) {
                if !self.set_button(edge.node, edge.pressed, &mut observe)? && edge.pressed {
                    let (node, seconds) = (edge.node, edge.time.as_millis() / 1000.0);
                    tracing::warn!("the press at {seconds} s is lost: node {node} is off, or has no UserButtonC");
                }
            }
            let pause = time.min(self.next_input());
            while let Some(event) = self.world.next_event(pause) {
                self.handle(event, &mut observe)?;
                if self.stop.load(Ordering::Relaxed) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Gives the mote `id` a message now, from nowhere. Says whether its radio or serial line was on to take it.
    pub fn deliver(
        &mut self,
        id: u16,
        port: Port,
        message: Message,
        mut observe: impl FnMut(Time, Happening),
    ) -> Result<bool, Error> {
        let simulator = self.world.simulator();
        let node =
            simulator.topology().index_of(id).filter(|&node| port == Port::Serial || simulator.is_radio_on(node));
        let Some(node) = node else { return Ok(false) };
        let stimulus = match port {
            Port::Radio => Stimulus::Receive { message, strength: Strength::from_dbm(INJECTED_DBM) },
            Port::Serial => Stimulus::Serial(message),
        };
        let outcome = self.world.stimulate(node, stimulus);
        let answer = self.pass_on_notes(node, &mut observe);
        Ok(outcome? && !answer.refused_message)
    }

    /// Presses or releases the user button of the mote `id` now. Says whether the mote is on and has a `UserButtonC`.
    pub fn set_button(
        &mut self,
        id: u16,
        pressed: bool,
        mut observe: impl FnMut(Time, Happening),
    ) -> Result<bool, Error> {
        let Some(node) = self.world.simulator().topology().index_of(id) else { return Ok(false) };
        let outcome = self.world.stimulate(node, Stimulus::Button { pressed });
        let answer = self.pass_on_notes(node, &mut observe);
        Ok(outcome? && answer.took_button)
    }

    /// Boots the node `id` now, or switches it off. If it is so already, nothing happens.
    pub fn switch(&mut self, id: u16, on: bool, mut observe: impl FnMut(Time, Happening)) -> Result<(), Error> {
        let node = self.index_of(id)?;
        self.world.simulator_mut().switch(node, on).map_or(Ok(()), |event| self.handle(event, &mut observe))
    }

    /// Sets the gain in dB from one node to another, or with `None` takes the link away.
    pub fn set_link(&mut self, from: u16, to: u16, gain_db: Option<f32>) -> Result<(), Error> {
        let (from, to) = (self.index_of(from)?, self.index_of(to)?);
        if let Some(gain) = gain_db.filter(|gain| !gain.is_finite()) {
            return Err(Error::Invalid(format!("a gain cannot be {gain} dB")));
        }
        self.world.simulator_mut().set_link(from, to, gain_db);
        self.tallies.relink(self.world.simulator(), from);
        Ok(())
    }

    /// The program that the node `id` runs, for its variables.
    pub fn host(&self, id: u16) -> Result<&Host, Error> {
        match self.assignment[self.index_of(id)?].map(|index| &self.firmware[index].1) {
            Some(Prepared::Nesc(host)) => Ok(host),
            _ => Err(Error::Invalid(format!("node {id} runs no nesC application"))),
        }
    }

    fn index_of(&self, id: u16) -> Result<usize, Error> {
        let ids = &self.world.simulator().topology().ids()[..self.assignment.len()];
        ids.binary_search(&id).map_err(|_| Error::Invalid(format!("the topology has no node {id}")))
    }

    /// When the next message is injected, or the next button moves.
    fn next_input(&self) -> Time {
        let injection = self.injections.last().map_or(Time::NEVER, |next| next.time.into());
        self.button_edges.last().map_or(injection, |next| next.time.min(injection))
    }

    fn inject(&mut self, injection: &Injection, observe: &mut dyn FnMut(Time, Happening)) -> Result<(), Error> {
        let ids = injection.node.map_or_else(|| self.nodes().map(|(id, ..)| id).collect(), |id| vec![id]);
        let mut arrived = false;
        for id in ids {
            arrived |= self.deliver(id, injection.port, injection.message(), &mut *observe)?;
        }
        if !arrived {
            tracing::warn!("the injection on line {} is lost: its node or that port is off", injection.line);
        }
        Ok(())
    }

    #[inline]
    fn handle(&mut self, event: Event, observe: &mut dyn FnMut(Time, Happening)) -> Result<(), Error> {
        let (node, simulator) = (event.node, self.world.simulator());
        match (event.kind, self.assignment.get(node)) {
            (EventKind::Received { from }, None) => {
                observe(self.now(), Happening::Heard(simulator.frame(from).message()))
            }
            (EventKind::Received { from }, Some(_)) => self.tallies.count_reception(simulator, node, from),
            (EventKind::SendDone(fate), _) => {
                self.tallies.count_fate(simulator, node, fate);
                if let Some(text) = self.one_way_acks.check(simulator, node, fate) {
                    let (node, time) = (simulator.topology().ids()[node], simulator.now());
                    observe(time, Happening::Warning(Warning { node, time, text: text.as_bytes() }));
                }
                if self.listener == Some(Listener::Lossless) {
                    observe(simulator.frame_end(node), Happening::Heard(simulator.frame(node).message()));
                }
            }
            (EventKind::Booted, Some(&Some(index))) => {
                let mote = self.firmware[index].1.start(simulator.topology().ids()[node]);
                self.world.install(node, mote.map_err(|error| Error::Invalid(error.to_string()))?);
            }
            // A node with no firmware must not ack.
            (EventKind::Booted, Some(None)) => self.world.simulator_mut().set_radio(node, false),
            _ => {}
        }
        let outcome = self.world.pass_on(event);
        self.pass_on_notes(node, observe);
        Ok(outcome?)
    }

    #[inline]
    fn pass_on_notes(&mut self, index: usize, observe: &mut dyn FnMut(Time, Happening)) -> Answer {
        let mut answer = Answer::default();
        while let Some(note) = self.world.take_note() {
            let node = self.world.simulator().topology().ids()[index];
            match note {
                Note::Text { style, channel_length, bytes } => {
                    let (channel, text) = bytes.split_at(channel_length);
                    observe(self.now(), Happening::Text { node, style, channel, text });
                }
                Note::Serial { header, payload } => {
                    self.tallies.of_nodes[index].serial += 1;
                    observe(self.now(), Happening::Serial { node, message: Message { payload: &payload, ..header } });
                }
                Note::Slot(SlotEvent::Opened { settled }) if self.shows_firings => {
                    let text = format!("fired, settled {}\n", u8::from(settled));
                    let (channel, text) = (RUST_CHANNEL.as_bytes(), text.as_bytes());
                    observe(self.now(), Happening::Text { node, style: Style::Debug, channel, text });
                }
                Note::Slot(_) => {}
                Note::Warning(text) => {
                    observe(self.now(), Happening::Warning(Warning { node, time: self.now(), text: &text }));
                }
                Note::Refusal => answer.refused_message = true,
                Note::ButtonTaken => answer.took_button = true,
            }
        }
        answer
    }
}
