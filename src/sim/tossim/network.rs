//! Runs the events.

use std::collections::{HashMap, VecDeque};

use super::agenda::{Agenda, Duty, Entry, TASK_LATENCY};
use super::mote::{Happening, SteppedMote};
use super::ticker::{MILLI, Ticker};
use super::traces::{Trace, Traces};
use super::{Error, Mac};
use crate::sim::engine::{Event, EventKind, Fate, Fault, NoiseChain, Time, World};
use crate::sim::host::{Host, Input, Style, Warning};
use crate::sim::mote::Note;
use crate::sim::platform::OneWayAcks;
use crate::sim::testbed::Port;
use crate::wire::MAX_PACKET;
use crate::wire::am::Message;

const TICKS_PER_MILLI: u64 = 32;

/// The motes of one program, with TOSSIM's habits. A node is there from when its id is first used.
///
/// Warnings go to the log.
#[derive(Debug)]
pub struct Network {
    pub(super) world: World<Note>,
    pub(super) host: Host,
    /// By id, which is also their index in the world.
    pub(super) nodes: Vec<Node>,
    pub(super) agenda: Agenda,
    pub(super) now: Time,
    pub(super) current_node: u16,
    /// Events that have been taken together with an earlier one, and have yet to be counted.
    pub(super) owed: usize,
    pub(super) happenings: Vec<Happening>,
    pub(super) traces: Traces,
    /// As they were given, those of a node to itself too.
    pub(super) gains: HashMap<(u16, u16), f64>,
    pub(super) mac: Mac,
    pub(super) seed: u64,
    pub(super) one_way_acks: OneWayAcks,
}

#[derive(Debug, Default)]
pub(super) struct Node {
    is_on: bool,
    ticker: Option<Ticker>,
    /// Its scheduler's queue.
    chores: VecDeque<Chore>,
    has_turn_coming: bool,
    /// When its next timer is due, by its own clock.
    alarm: u64,
    pub boot_time: Time,
    pub hears_itself: bool,
    pub trace: Trace,
    /// Its model, from the start and as far as a script has drawn from it, with the next millisecond there.
    pub noise: Option<Box<(NoiseChain, NoiseChain, u32)>>,
}

/// TinyOS's timers have two tasks of their own. Ours have none, so the network takes their turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Chore {
    Task,
    FireTimer,
    UpdateAlarm,
}

impl Network {
    /// Runs one event. Says false if there is none, or if it is for a mote that is off.
    #[inline]
    pub fn step(&mut self) -> Result<bool, Error> {
        loop {
            if self.owed > 0 {
                self.owed -= 1;
                return Ok(true);
            }
            let radio = self.world.simulator().quiet_until();
            if let Some(entry) = self.agenda.pop_before(radio) {
                return Ok(self.carry_out(entry)?);
            } else if radio == Time::NEVER {
                return Ok(false);
            }
            self.step_radio(radio)?;
        }
    }

    /// Whether there is anything to [take](Self::take_happenings).
    #[inline]
    pub fn has_happenings(&self) -> bool {
        !self.happenings.is_empty()
    }

    /// What has happened since the last call, even if a mote then failed.
    pub fn take_happenings(&mut self) -> impl Iterator<Item = Happening> + use<> {
        std::mem::take(&mut self.happenings).into_iter()
    }

    /// Whether the mote `id` is on.
    pub fn is_on(&self, id: u16) -> bool {
        self.nodes.get(usize::from(id)).is_some_and(|node| node.is_on)
    }

    /// Boots the mote `id` now, or switches it off. If it is so already, nothing happens.
    pub fn switch(&mut self, id: u16, on: bool) -> Result<(), Error> {
        self.add_node(id)?;
        Ok(self.set_power(id, on)?)
    }

    /// Gives the mote `id` a message now, if it is on, whether or not it has started that port.
    pub fn inject(&mut self, id: u16, port: Port, message: Message, dbm: i8) -> Result<(), Error> {
        if self.is_on(id) {
            self.enter(id, Input::Inject { is_serial: port == Port::Serial, message, dbm })?;
        }
        Ok(())
    }

    #[inline]
    fn carry_out(&mut self, Entry { time, node: id, duty }: Entry) -> Result<bool, Fault> {
        (self.now, self.current_node) = (time, id);
        let node = &mut self.nodes[usize::from(id)];
        let is_on = node.is_on;
        match duty {
            Duty::Tick => {
                let schedule = |due| self.agenda.push(time, Entry { time: due, node: id, duty });
                if node.ticker.as_mut().is_some_and(|ticker| ticker.tick(time, schedule)) {
                    self.post(id, Chore::FireTimer);
                }
            }
            Duty::Turn => self.take_turn(id)?,
            Duty::Boot => return self.set_power(id, true).map(|()| true),
            Duty::Reminder(ticket) => self.happenings.push(Happening::Reminder { ticket, is_on }),
        }
        Ok(is_on)
    }

    /// Takes what the radios have due at `time`, up to the first event that a mote is told of.
    fn step_radio(&mut self, time: Time) -> Result<(), Fault> {
        let event = self.world.next_event(time + Time(1));
        self.owed = std::mem::take(&mut self.world.simulator_mut().silent_steps) + usize::from(event.is_some());
        if self.owed > 0 {
            self.now = self.now.max(time);
        }
        let Some(event) = event else { return Ok(()) };
        self.current_node = event.node as u16;
        match event.kind {
            EventKind::Transmitting => self.owed += usize::from(self.nodes[event.node].hears_itself),
            EventKind::SendDone(Fate::Unsent) => {
                // In TOSSIM this is one event with the last look at the channel.
                self.owed -= 1;
                self.pass_on(event)?;
                return self.enter(self.current_node, Input::Unsent);
            }
            EventKind::SendDone(fate) => {
                let warning = self.one_way_acks.check(self.world.simulator(), event.node, fate);
                warning.inspect(|text| self.warn(self.current_node, text));
            }
            _ => {}
        }
        self.pass_on(event)
    }

    fn set_power(&mut self, id: u16, on: bool) -> Result<(), Fault> {
        self.catch_up();
        let Some(event) = self.world.simulator_mut().switch(id.into(), on) else { return Ok(()) };
        let node = &mut self.nodes[event.node];
        (node.is_on, node.ticker) = (on, None);
        node.chores.clear();
        if on {
            node.boot_time = self.world.simulator().now();
            self.world.install(event.node, Box::new(SteppedMote(self.host.mote(id))));
        }
        self.pass_on(event)
    }

    fn take_turn(&mut self, id: u16) -> Result<(), Fault> {
        let node = &mut self.nodes[usize::from(id)];
        node.has_turn_coming = false;
        let Some(chore) = node.chores.pop_front() else { return Ok(()) };
        // Even after the last task, the scheduler comes back to find none.
        self.give_turn(id);
        match chore {
            Chore::Task => self.enter(id, Input::RunTask),
            Chore::FireTimer => self.fire_timer(id),
            Chore::UpdateAlarm => self.update_alarm(id),
        }
    }

    fn fire_timer(&mut self, id: u16) -> Result<(), Fault> {
        self.catch_up();
        self.pass_on(Event { node: id.into(), kind: EventKind::Timer })
    }

    fn update_alarm(&mut self, id: u16) -> Result<(), Fault> {
        self.catch_up();
        let (now, node, simulator) = (self.now, &mut self.nodes[usize::from(id)], self.world.simulator_mut());
        let millis = node.alarm / TICKS_PER_MILLI;
        let mut alarm = node.boot_time + Time(millis.saturating_mul(MILLI.0));
        if node.alarm <= simulator.clock(id.into()) {
            return self.fire_timer(id);
        } else if alarm != Time::NEVER && node.alarm != millis * TICKS_PER_MILLI {
            // TOSSIM has no finer alarm than TMilli. Here one goes off on time, as an event of its own.
            simulator.set_timer(id.into(), node.alarm);
            alarm = Time::NEVER;
        }
        let schedule = |time| self.agenda.push(now, Entry { time, node: id, duty: Duty::Tick });
        if let Some(ticker) = &mut node.ticker {
            ticker.arm(now, alarm, schedule);
        }
        Ok(())
    }

    fn pass_on(&mut self, event: Event) -> Result<(), Fault> {
        let outcome = self.world.pass_on(event);
        self.take_notes(event.node as u16);
        outcome
    }

    fn enter(&mut self, id: u16, input: Input) -> Result<(), Fault> {
        self.catch_up();
        let mote = SteppedMote(self.host.mote(id));
        let outcome = self.world.act(id.into(), |now, requests| mote.enter(now, input, requests));
        self.take_notes(id);
        outcome
    }

    /// The world's clock is left behind by events that do not concern it. It has none of its own before now.
    fn catch_up(&mut self) {
        if self.world.simulator().now() < self.now {
            self.world.next_event(self.now);
        }
    }

    fn take_notes(&mut self, id: u16) {
        while let Some(note) = self.world.take_note() {
            match note {
                Note::Text(style, channel_length, mut channels) => {
                    let mut text = if style == Style::Lines { Style::Bare } else { style }.label(id).into_bytes();
                    text.extend(channels.drain(channel_length..));
                    self.happenings.push(Happening::Text { channels, text });
                }
                Note::Serial(header, payload) => {
                    let packet = Message { payload: &payload, ..header }.emit(&mut [0; MAX_PACKET]).map(Vec::from);
                    self.happenings.extend(packet.map(Happening::Serial));
                }
                Note::Slot(_) | Note::Taken(_) => {}
                Note::Warning(text) => self.warn(id, text),
                Note::Tasks(waiting) => {
                    let known =
                        self.nodes[usize::from(id)].chores.iter().filter(|&&chore| chore == Chore::Task).count();
                    (known..waiting.into()).for_each(|_| self.post(id, Chore::Task));
                }
                Note::Alarm(ticks) => self.note_alarm(id, ticks),
            }
        }
        if self.world.unsent(id.into()) > 0 && self.nodes[usize::from(id)].noise.is_none() {
            self.warn(id, "it has no noise model, so as in TOSSIM it can neither send nor receive");
        }
    }

    fn note_alarm(&mut self, id: u16, ticks: u64) {
        let (now, node) = (self.now, &mut self.nodes[usize::from(id)]);
        node.alarm = ticks;
        if node.ticker.is_none() {
            let origin = now - Time((now - node.boot_time).0 % MILLI.0);
            let schedule = |time| self.agenda.push(now, Entry { time, node: id, duty: Duty::Tick });
            node.ticker = Some(Ticker::start(origin, schedule));
            // A mote says so as it boots, only to show that it has timers.
            if ticks == u64::MAX {
                return;
            }
        }
        self.post(id, Chore::UpdateAlarm);
    }

    fn post(&mut self, id: u16, chore: Chore) {
        let chores = &mut self.nodes[usize::from(id)].chores;
        if chore == Chore::Task || !chores.contains(&chore) {
            chores.push_back(chore);
        }
        self.give_turn(id);
    }

    fn give_turn(&mut self, id: u16) {
        if !std::mem::replace(&mut self.nodes[usize::from(id)].has_turn_coming, true) {
            self.agenda.push(self.now, Entry { time: self.now + TASK_LATENCY, node: id, duty: Duty::Turn });
        }
    }

    pub(super) fn warn(&self, node: u16, text: impl AsRef<[u8]>) {
        Warning { node, time: self.now, text: text.as_ref() }.log_once();
    }
}
