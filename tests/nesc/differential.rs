//! Given the same history, the Rust node and the nesC mote send the same bytes and set the same timers.

use std::collections::BTreeSet;
use std::ops::Range;

use mdwarf::sim::Frame;
use mdwarf::sim::mote::{Action, Input, NescMote, NescProgram, RustMote};
use mdwarf::wire::firing::Firing;
use rand::Rng;

use crate::build;
use crate::history::History;

struct Pair {
    seed: u64,
    rust: RustMote,
    nesc: NescMote,
    timer: u64,
    /// The kinds of thing that have happened, so that a tame history cannot pass for a test.
    seen: BTreeSet<&'static str>,
}

impl Pair {
    /// Returns whether they sent a frame.
    fn step(&mut self, ticks: u64, input: Input) -> bool {
        let (mut by_rust, mut by_nesc) = (Vec::new(), Vec::new());
        self.rust.step(ticks, input, &mut by_rust);
        self.nesc.step(ticks, input, &mut by_nesc).unwrap();
        assert_eq!(by_rust, by_nesc, "seed {}, at {ticks}, {input:?}, {:?}", self.seed, self.rust.node().config());

        let sent = matches!(by_rust.first(), Some(Action::Send(_)));
        for action in by_rust {
            match action {
                Action::SetTimer(timer) => self.timer = timer,
                Action::OpenSlot { settled } => self.note([(settled, "settled"), (!sent, "silent firing")]),
                Action::Send(frame) => {
                    let firing = Firing::parse(frame.message().payload).unwrap();
                    let partial = (1..firing.header.total.into()).contains(&firing.entries().len());
                    self.note([(partial, "rotation"), (firing.header.total == 128, "128 neighbours")]);
                }
                _ => {}
            }
        }
        sent
    }

    fn note<const N: usize>(&mut self, things: [(bool, &'static str); N]) {
        self.seen.extend(things.into_iter().filter_map(|(happened, name)| happened.then_some(name)));
    }
}

fn compare(program: &NescProgram, seed: u64, firings: usize) -> BTreeSet<&'static str> {
    let mut history = History::new(seed);
    let (rust, nesc) = (RustMote::new(history.config).unwrap(), NescMote::start(program, history.config).unwrap());
    let mut pair = Pair { seed, rust, nesc, timer: 0, seen: BTreeSet::new() };
    let mut now = history.start;
    pair.step(now, Input::Boot);

    // A frame arrives, or the radio is done.
    let mut pending: Vec<(u64, Option<Frame>)> = Vec::new();
    for _ in 0..2 * firings {
        let lateness = if history.rng.random_ratio(1, 20) { history.rng.random_range(0..200) } else { 0 };
        let wake = pair.timer.max(now) + lateness;
        pending.extend(history.frames_before(wake).into_iter().map(|(time, frame)| (time, Some(frame))));
        pending.sort_by_key(|&(time, _)| time);
        for (time, frame) in pending.drain(..pending.partition_point(|&(time, _)| time < wake)) {
            now = now.max(time);
            pair.step(now, frame.as_ref().map_or(Input::SendDone, |frame| Input::Receive(frame.message())));
        }
        now = wake;
        if pair.step(now, Input::Timer) {
            let longest = if history.rng.random_ratio(1, 30) { 100_000 } else { 400 };
            pending.push((now + history.rng.random_range(0..longest), None));
        }
    }

    let counters = pair.rust.counters();
    assert_eq!(counters, pair.nesc.counters().unwrap(), "seed {seed}");
    pair.note([
        (counters.malformed > 0, "malformed"),
        (counters.other_period > 0, "other period"),
        (counters.own_id > 0, "own id"),
        (counters.repeats > 0, "repeat"),
        (counters.table_full > 0, "full table"),
        (history.start < 1 << 32 && now > 1 << 32, "ticks wrap"),
        (history.start < 1 << 37 && now > 1 << 37, "milliseconds wrap"),
    ]);
    pair.seen
}

fn compare_all(program: &NescProgram, seeds: Range<u64>, firings: usize) {
    let seen: BTreeSet<_> = seeds.flat_map(|seed| compare(program, seed, firings)).collect();
    assert_eq!(seen.len(), 11, "the histories had only {seen:?}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn the_mote_matches() {
    compare_all(&build::REFERENCE, 0..300, 270);
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn it_matches_under_sanitizers() {
    compare_all(&build::sanitized(), 300..360, 60);
}

#[test]
#[ignore = "needs nescc, avr-gcc and simavr: run scripts/test"]
fn it_matches_where_int_has_16_bits() {
    compare_all(&build::avr(), 400..460, 25);
}
