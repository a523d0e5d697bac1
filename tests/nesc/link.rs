//! Given the same history, the two link layers send the same frames, switch the radio and give up at the same times.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use mdwarf::desync::{CAPACITY, Config};
use mdwarf::mac::{CONTROL_TYPE, Mode, Options, Outcome};
use mdwarf::sim::Frame;
use mdwarf::sim::engine::{Mote, Now, Request, Stimulus, Strength};
use mdwarf::sim::mote::{LinkSettings, MacMote, NescMote, NescProgram, SlotEvent};
use mdwarf::wire::am::{BROADCAST, Message};
use mdwarf::wire::firing::{self, Firing, Notice};
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::build;
use crate::history::History;

const DATA_TYPE: u8 = 0xD1;

enum Happening {
    Receive(Frame),
    Offer(Frame),
    /// Until this time the mote's timer does not go off, and nothing comes.
    Stall(u64),
}

/// The same firing with a random notice, in the place of its last entry if need be.
fn with_notice(frame: &Frame, config: &Config, rng: &mut Xoshiro256PlusPlus) -> Option<Frame> {
    let firing = Firing::parse(frame.message().payload).ok()?;
    // Most keep to a roll call at every eighth firing.
    let rest = if rng.random_ratio(1, 10) { rng.random_range(0..8) } else { !firing.header.seq % 8 };
    let notice = Notice {
        rest,
        is_roll_call: rest == 7 || rng.random_ratio(1, 10),
        broadcasts: rng.random_ratio(1, 10),
        addressee: *[None, None, Some(config.id), Some(9), Some(BROADCAST)].choose(rng)?,
        stay_awake: rng.random(),
        slot: rng.random_range(0..30).min(Notice::LONG_SLOT),
    };
    let entries = firing.entries().take(firing::entries_that_fit(config.max_payload.into()) - 1);
    let payload = firing.header.emit(entries, &notice.emit(), &mut [0; 114]).ok()?.to_vec();
    Frame::new(Message { payload: &payload, ..frame.message() })
}

/// The peers' firings, and data to and from a few nodes, with so few payloads that many look like repeats.
fn script(history: &mut History, periods: u64) -> Vec<(u64, Happening)> {
    let (config, start, period) = (history.config, history.start, u64::from(history.config.period.ticks()));
    let end = start + periods * period;
    let firings =
        history.frames_before(end).into_iter().filter(|(_, frame)| frame.message().am_type == firing::AM_TYPE);
    let rng = &mut history.rng;
    let notices = *[0.0, 0.9, 1.0].choose(rng).unwrap();
    let receive = |(time, frame): (u64, Frame)| {
        let noticed = rng.random_bool(notices).then(|| with_notice(&frame, &config, rng)).flatten();
        (time, Happening::Receive(noticed.unwrap_or(frame)))
    };
    let mut script: Vec<_> = firings.map(receive).collect();
    let (peers, in_eight_periods) = (*[1, 3, 12, 50].choose(rng).unwrap(), *[1, 8, 8, 32, 128].choose(rng).unwrap());
    let mut time = start;
    for _ in 0..periods * in_eight_periods / 8 {
        // Some follow the last after a forwarder's pause.
        time = if rng.random() { rng.random_range(start..end) } else { (time + rng.random_range(0..4000)).min(end) };
        let peer = rng.random_range(1..=peers);
        let length = *[0, 2, 2, 2, usize::from(config.max_payload)].choose(rng).unwrap();
        let (data, control) =
            (vec![rng.random_range(254..=255); length], [rng.random_range(0..4), DATA_TYPE, rng.random()]);
        let dest = |rng: &mut Xoshiro256PlusPlus, dest| if rng.random_ratio(1, 8) { BROADCAST } else { dest };
        let frame = |dest, src, am_type, payload| {
            Frame::new(Message { dest, ..Message::broadcast(src, am_type, payload) }).unwrap()
        };
        let happening = match rng.random_range(0..100) {
            0..50 => Happening::Offer(frame(dest(rng, peer), config.id, DATA_TYPE, &data)),
            50..93 => Happening::Receive(frame(dest(rng, config.id), peer, DATA_TYPE, &data)),
            93..99 => {
                Happening::Receive(frame(config.id, peer, CONTROL_TYPE, &control[..rng.random_range(1..=5).min(3)]))
            }
            _ => Happening::Stall(time + rng.random_range(0..period)),
        };
        script.push((time, happening));
    }
    script.sort_by_key(|&(time, _)| time);
    script.push((end, Happening::Stall(end)));
    script
}

/// One mote, and its radio.
struct Bench<'a> {
    mote: &'a mut dyn Mote<SlotEvent>,
    rng: Xoshiro256PlusPlus,
    ack_chance: f64,
    now: u64,
    timer: u64,
    radio_on: bool,
    /// When each frame will have been sent, and whether it is acked.
    sending: VecDeque<(u64, bool)>,
    /// What it did, and in which millisecond. The two wake at different times for what shows nowhere.
    deeds: Vec<(u64, Request<SlotEvent>)>,
}

impl Bench<'_> {
    fn react(&mut self, stimulus: Stimulus) {
        let (mut requests, was_on) = (Vec::new(), self.radio_on);
        self.mote.react(Now { ticks: self.now, ..Now::default() }, stimulus, &mut requests).unwrap();
        for request in requests {
            match &request {
                Request::SetTimer(ticks) => self.timer = *ticks,
                Request::SetRadio(on) => self.radio_on = *on,
                Request::SetAddress { .. } | Request::Note(SlotEvent::Closed) => {}
                Request::Send(frame) => {
                    let longest = if frame.backoff().is_some() { 70 } else { 400 };
                    let ends =
                        self.sending.back().map_or(self.now, |&(ends, _)| ends) + self.rng.random_range(50..longest);
                    self.sending.push_back((ends, frame.wants_ack() && self.rng.random_bool(self.ack_chance)));
                    self.deeds.push((self.now / 32, request));
                }
                _ => self.deeds.push((self.now / 32, request)),
            }
        }
        self.deeds.extend((self.radio_on != was_on).then_some((self.now / 32, Request::SetRadio(self.radio_on))));
    }

    fn run_until(&mut self, time: u64) {
        loop {
            let sent = self.sending.front().map_or(u64::MAX, |&(ends, _)| ends).max(self.now);
            let timer = self.timer.max(self.now);
            if timer.min(sent) > time.max(self.now) {
                return self.now = self.now.max(time);
            }
            self.now = timer.min(sent);
            if timer <= sent {
                self.timer = u64::MAX;
                self.react(Stimulus::Timer);
            } else if let Some((_, acked)) = self.sending.pop_front() {
                self.react(Stimulus::SendDone { acked });
            }
        }
    }
}

fn deeds(
    mote: &mut dyn Mote<SlotEvent>,
    seed: u64,
    start: u64,
    script: &[(u64, Happening)],
) -> Vec<(u64, Request<SlotEvent>)> {
    let (rng, ack_chance) = (Xoshiro256PlusPlus::seed_from_u64(seed), [1.0, 0.7, 0.7, 0.2, 0.0][seed as usize % 5]);
    let (sending, deeds) = Default::default();
    let mut bench = Bench { mote, rng, ack_chance, now: start, timer: u64::MAX, radio_on: true, sending, deeds };
    bench.react(Stimulus::Boot);
    for (time, happening) in script {
        bench.run_until(*time);
        match happening {
            Happening::Receive(frame) if bench.radio_on => {
                bench.react(Stimulus::Receive { message: frame.message(), strength: Strength::from_dbm(-60) });
            }
            Happening::Receive(_) => {}
            Happening::Offer(frame) => bench.react(Stimulus::Serial(frame.message())),
            Happening::Stall(until) => bench.now = bench.now.max(*until),
        }
    }
    bench.deeds.sort_by_key(|(millis, deed)| (*millis, matches!(deed, Request::Note(_))));
    bench.deeds
}

fn name_of(deed: &Request<SlotEvent>) -> Option<&'static str> {
    Some(match deed {
        Request::Send(frame) if frame.message().am_type == CONTROL_TYPE => match frame.message().payload {
            [1, _] => "separator",
            [1, _, 1] => "waiver",
            _ => "knock",
        },
        Request::Send(frame) => match Notice::parse(Firing::in_message(&frame.message())?.ok()?.trailer)? {
            Notice { addressee: Some(_), stay_awake: false, .. } => "rendezvous",
            Notice { addressee: Some(_), .. } => "stay awake",
            Notice { rest: 1.., .. } => "rest",
            _ => return None,
        },
        Request::SetRadio(false) => "sleep",
        Request::Note(SlotEvent::Opened { settled: true }) => "settled",
        Request::Note(SlotEvent::Refused) => "full queue",
        Request::Note(SlotEvent::Delivered) => "delivered",
        Request::Note(SlotEvent::Finished(Outcome::Acked)) => "acked",
        Request::Note(SlotEvent::Finished(Outcome::Sent)) => "sent",
        Request::Note(SlotEvent::Finished(Outcome::GivenUp)) => "given up",
        _ => return None,
    })
}

/// Returns whether any mote came to rest.
fn compare<const N: usize>(program: &NescProgram, controls_backoff: bool, seeds: Range<u64>, periods: u64) -> bool {
    let mut seen = BTreeSet::new();
    for seed in seeds {
        let mut history = History::new(seed);
        let mut options = Options::new([Mode::Stock, Mode::Exact, Mode::Sleep][seed as usize % 3]);
        (options.max_data, options.controls_backoff) = (history.config.max_payload, controls_backoff);
        options.start_up = [0, 96, 96, 37][seed as usize / 3 % 4];
        let (config, link) = (history.config, LinkSettings::new(options, seed % 7 > 0));
        let script = script(&mut history, periods);
        let by_rust = deeds(&mut MacMote::<N>::new(config, link).unwrap(), seed, history.start, &script);
        let by_nesc =
            deeds(&mut NescMote::start_with_link(program, config, link).unwrap(), seed, history.start, &script);
        for index in 0..by_rust.len().max(by_nesc.len()) {
            let before = &by_rust[index.saturating_sub(3)..index];
            assert_eq!(by_rust.get(index), by_nesc.get(index), "seed {seed}, {config:?}, {link:?}, after {before:?}");
        }
        seen.extend(by_rust.iter().filter_map(|(_, deed)| name_of(deed)));
    }
    let has_rested = seen.remove("rest");
    assert_eq!(seen.len(), 12, "the histories had only {seen:?}");
    has_rested
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_link_layer_matches() {
    assert!(compare::<CAPACITY>(&build::LINK, true, 0..600, 80));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn it_matches_under_sanitizers_on_a_radio_that_keeps_its_backoff() {
    assert!(!compare::<CAPACITY>(&build::sanitized_link_with_backoff(), false, 600..660, 50));
}

#[test]
#[ignore = "needs nescc, avr-gcc and simavr: run scripts/test"]
fn it_matches_where_int_has_16_bits() {
    compare::<{ build::AVR_LINK_CAPACITY }>(&build::AVR_LINK, true, 700..730, 45);
}
