//! Plays a scenario on stations that are all in range, over a radio with no collisions.

use std::collections::{BTreeMap, VecDeque};

use mdwarf::desync::{Clock, Config};
use mdwarf::mac::{CONTROL_TYPE, Frame, Options, Outcome, QUEUE};
use mdwarf::wire::am::BROADCAST;
use mdwarf::wire::firing;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::judge::{Judge, Verdict};
use super::scenario::{Happening, PERIOD, Scenario};
use super::stations::{Input, Kind, Output, ReleasedFilter, Station, on_air};

const TICKS_PER_MILLI: u64 = 32;
const AIRTIME: u64 = 2 * TICKS_PER_MILLI;
const STREAMS: usize = 32;

#[derive(Default)]
pub struct Record {
    /// What was sent: when, and by whom.
    pub air: Vec<(u64, u16, Frame)>,
    pub verdicts: BTreeMap<Verdict, u32>,
}

struct Node {
    station: Box<dyn Station>,
    judge: Judge,
    timer: u64,
    radio_on: bool,
    cut_off_until: u64,
    /// What its radio has, and when each will have been sent.
    sending: VecDeque<(u64, Frame)>,
    /// The addressee of the last that was.
    last_dest: u16,
    /// What it has queued, each with a number of its own, and whether that has been passed up.
    queued: VecDeque<(u32, Frame, bool)>,
}

impl Node {
    /// The place of the oldest frame for that addressee.
    fn head(&self) -> usize {
        self.queued.iter().position(|(_, frame, _)| frame.dest == self.last_dest).unwrap()
    }
}

pub struct Network<'a> {
    scenario: &'a Scenario,
    kind: Kind<'a>,
    nodes: Vec<Node>,
    now: u64,
    rng: Xoshiro256PlusPlus,
    record: Record,
}

impl<'a> Network<'a> {
    /// Fails as soon as the promise is broken.
    pub fn play(scenario: &'a Scenario, kind: Kind<'a>) -> Record {
        let rng = Xoshiro256PlusPlus::seed_from_u64(!scenario.seed);
        let mut network = Self { scenario, kind, nodes: Vec::new(), now: 0, rng, record: Record::default() };
        for id in 0..scenario.nodes {
            network.run_until(PERIOD * u64::from(id) / u64::from(scenario.nodes + 1));
            let judge = match kind {
                Kind::ReleasedReceiver => Judge::new(ReleasedFilter::STREAMS, false),
                _ => Judge::new(STREAMS, true),
            };
            let (station, (sending, queued)) = (network.boot(id), Default::default());
            network.nodes.push(Node {
                station,
                judge,
                timer: 0,
                radio_on: true,
                cut_off_until: 0,
                sending,
                last_dest: 0,
                queued,
            });
            network.react(id, Input::Timer);
        }
        for (number, (time, id, happening)) in (0..).zip(&scenario.script) {
            network.run_until(*time);
            network.take(number, *id, happening);
        }
        network.run_until(scenario.end);
        network.record
    }

    fn boot(&self, id: u16) -> Box<dyn Station> {
        let mut config = Config::new(id);
        (config.algorithm, config.clock, config.max_payload) = (self.scenario.algorithm, Clock::Millis, 28);
        let mut options = Options::new(self.scenario.mode);
        options.start_up = if self.scenario.seed.is_multiple_of(2) { 0 } else { 96 };
        self.kind.boot(config, options, self.now)
    }

    fn node(&mut self, id: u16) -> &mut Node {
        &mut self.nodes[usize::from(id)]
    }

    fn take(&mut self, number: u32, id: u16, happening: &Happening) {
        match happening {
            // The last place may be refused.
            Happening::Offer(frame) if self.node(id).queued.len() < QUEUE - 1 => {
                self.node(id).queued.push_back((number, frame.clone(), false));
                self.react(id, Input::Offer(frame));
            }
            Happening::Offer(_) => {}
            Happening::CutOff(until) => self.node(id).cut_off_until = until * TICKS_PER_MILLI,
            Happening::Reboot => {
                let (station, node) = (self.boot(id), self.node(id));
                (node.station, node.radio_on, (node.sending, node.queued)) = (station, true, Default::default());
                node.judge.rebooted();
                self.react(id, Input::Timer);
            }
        }
    }

    fn run_until(&mut self, millis: u64) {
        let end = millis * TICKS_PER_MILLI;
        // At equal times every timer comes before any frame, so a timer that does nothing changes no order.
        let next = |(id, node): (u16, &Node)| {
            (node.timer, false, id).min((node.sending.front().map_or(u64::MAX, |&(ends, _)| ends), true, id))
        };
        while let Some((time, is_frame, id)) = (0..).zip(&self.nodes).map(next).min().filter(|next| next.0 <= end) {
            self.now = self.now.max(time);
            if is_frame {
                self.carry(id);
            } else {
                self.node(id).timer = u64::MAX;
                self.react(id, Input::Timer);
            }
        }
        self.now = end;
    }

    /// Returns whether a frame was passed up.
    fn react(&mut self, id: u16, input: Input) -> bool {
        let (now, seed, node) = (self.now, self.scenario.seed, self.node(id));
        let mut passed_up = false;
        for output in node.station.react(now, input) {
            match output {
                Output::Fired => node.judge.fired(),
                Output::Transmit(frame) => {
                    node.sending.push_back((node.sending.back().map_or(now, |&(ends, _)| ends) + AIRTIME, frame));
                }
                Output::SetRadio(on) => node.radio_on = on,
                Output::SetTimer(ticks) => node.timer = ticks,
                Output::PassedUp => passed_up = true,
                Output::Finished(outcome) => {
                    let (_, frame, arrived) = node.queued.remove(node.head()).unwrap();
                    assert!(
                        arrived || outcome != Outcome::Acked,
                        "seed {seed}: {frame:?} was acked, but not passed up"
                    );
                }
            }
        }
        passed_up
    }

    fn carry(&mut self, sender: u16) {
        let (now, (_, frame)) = (self.now, self.node(sender).sending.pop_front().unwrap());
        self.node(sender).last_dest = frame.dest;
        let mut acked = false;
        for id in (0..self.nodes.len() as u16).filter(|&id| id != sender && [id, BROADCAST].contains(&frame.dest)) {
            let is_open = self.node(id).radio_on && [id, sender].iter().all(|&end| self.node(end).cut_off_until <= now);
            if is_open && !self.rng.random_bool(self.scenario.loss) {
                self.deliver(sender, id, &frame);
                acked = frame.wants_ack && !self.rng.random_bool(self.scenario.ack_loss);
            } else if frame.dest == id {
                self.node(id).judge.lost(sender, &frame);
            }
        }
        self.record.air.push((now, sender, frame));
        self.react(sender, Input::SendDone { acked });
    }

    fn deliver(&mut self, sender: u16, id: u16, frame: &Frame) {
        let passed_up = self.react(id, Input::Receive(frame.message(sender)));
        let place = (self.scenario.seed, self.now, sender);
        match frame.am_type {
            firing::AM_TYPE => self.node(id).judge.heard_firing(sender),
            CONTROL_TYPE => self.node(id).judge.got_control(sender, &frame.payload),
            _ if frame.dest == BROADCAST => return assert!(passed_up, "seed, time and sender {place:?}: {frame:?}"),
            _ => {
                let head = self.node(sender).head();
                let (number, queued, arrived) = &mut self.node(sender).queued[head];
                assert_eq!(*frame, on_air(queued.clone()), "seed, time and sender {place:?}");
                *arrived |= passed_up;
                let (number, queued) = (*number, queued.clone());
                let verdict = self.node(id).judge.got_data(sender, &queued, number, passed_up);
                assert_ne!(verdict, Verdict::Broken, "seed, time and sender {place:?}: {frame:?}, {passed_up}");
                return *self.record.verdicts.entry(verdict).or_default() += 1;
            }
        }
        assert!(!passed_up, "seed, time and sender {place:?}: {frame:?} is no data");
    }
}
