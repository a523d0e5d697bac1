//! The link layer's promise, in Rust and in nesC: a frame that was received is passed up exactly once.

mod judge;
mod network;
mod scenario;
mod stations;

use std::collections::BTreeMap;
use std::ops::Range;

use mdwarf::desync::{Config, Instant};
use mdwarf::mac::{CONTROL_TYPE, Mac, Mode, Options, Received};
use mdwarf::wire::am::Message;
use mdwarf::wire::firing::{self, Header};
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

use self::judge::Verdict;
use self::network::{Network, Record};
use self::scenario::Scenario;
use self::stations::{Kind, ReleasedFilter};
use crate::build;

/// Playing checks the promise. This checks that the histories put it to the test, and that its exceptions are rare.
fn assert_kept(seeds: Range<u64>, most_exceptions: f64, play: impl Fn(&Scenario) -> Record) {
    let mut verdicts = BTreeMap::new();
    for (verdict, count) in seeds.flat_map(|seed| play(&Scenario::new(seed)).verdicts) {
        *verdicts.entry(verdict).or_insert(0.0) += f64::from(count);
    }
    let [frames, repeats] = [Verdict::PassedUp, Verdict::RepeatDropped].map(|kept| verdicts.remove(&kept).unwrap());
    assert!(frames > 10_000.0 && repeats > 1000.0, "only {frames} frames and {repeats} repeats");
    assert!(verdicts.values().sum::<f64>() <= most_exceptions * frames, "{verdicts:?} in {frames} frames");
}

#[test]
fn rust_keeps_it() {
    assert_kept(0..300, 0.001, |scenario| Network::play(scenario, Kind::Rust));
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn nesc_keeps_it_and_sends_the_same_frames_at_the_same_times() {
    let program = build::loaded("nesc/test/promise");
    assert_kept(300..360, 0.001, |scenario| {
        let [by_rust, by_nesc] = [Kind::Rust, Kind::Nesc(&program)].map(|kind| Network::play(scenario, kind));
        for index in 0..by_rust.air.len().max(by_nesc.air.len()) {
            assert_eq!(by_rust.air.get(index), by_nesc.air.get(index), "seed {}", scenario.seed);
        }
        assert_eq!(by_rust.verdicts, by_nesc.verdicts, "seed {}", scenario.seed);
        by_nesc
    });
}

#[test]
fn todays_senders_keep_it_with_released_receivers() {
    assert_kept(0..100, 0.005, |scenario| Network::play(scenario, Kind::ReleasedReceiver));
}

/// A released sender has no waivers, and its separators have two bytes.
#[test]
fn todays_receivers_treat_released_senders_as_released_receivers_do() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut mac = Mac::new(Config::new(0), Options::new(Mode::Stock), Instant(0)).unwrap();
    for sender in 1..=4 {
        let header = Header { seq: 0, sender, period: 1024, shift: 0, last_delay: None, total: 0 };
        let payload = header.emit([].into_iter(), &[], &mut [0; 114]).unwrap().to_vec();
        assert_eq!(mac.receive(Instant(0), &Message::broadcast(sender, firing::AM_TYPE, &payload)), Received::Consumed);
    }
    let (mut released, mut repeats) = (ReleasedFilter::default(), 0);
    for _ in 0..2000 {
        // Half of the senders have no slot, and the streams just fill a released receiver.
        let (sender, am_type, byte) = (rng.random_range(1..=8), rng.random_range(0..2), rng.random_range(0..2));
        let (am_type, payload) =
            if rng.random_ratio(1, 50) { (CONTROL_TYPE, [1, am_type]) } else { (am_type, [byte; 2]) };
        let message = Message { dest: 0, ..Message::broadcast(sender, am_type, &payload) };
        let received = mac.receive(Instant(0), &message);
        assert_eq!(received == Received::Data, released.passes_up(&message, &mac), "{message:?}");
        repeats += u32::from(received == Received::Repeat);
    }
    assert!(repeats > 500, "{repeats}");
}
