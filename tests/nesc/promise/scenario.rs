//! Seeded random networks, traffic and mishaps.

use mdwarf::desync::Algorithm;
use mdwarf::mac::{Frame, MOST_TRIES, Mode};
use mdwarf::wire::am::BROADCAST;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

/// In milliseconds of 1/1024 s, as all times here.
pub const PERIOD: u64 = 1024;
/// The second and third share a fingerprint.
const PAYLOADS: [&[u8]; 8] = [b"poll", &[0, 33], &[1, 0], b"", b"a", b"b", b"c", &[7; 28]];

pub enum Happening {
    Offer(Frame),
    Reboot,
    /// Until this time it hears nothing, and nobody hears it.
    CutOff(u64),
}

pub struct Scenario {
    pub seed: u64,
    pub nodes: u16,
    pub algorithm: Algorithm,
    pub mode: Mode,
    /// Of each reception, and of each ack.
    pub loss: f64,
    pub ack_loss: f64,
    /// When, at which node, and what, in order of time.
    pub script: Vec<(u64, u16, Happening)>,
    pub end: u64,
}

impl Scenario {
    pub fn new(seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let nodes: u16 = *[2, 2, 3, 3, 5, 10, 10, 20, 36].choose(rng).unwrap();
        let (types, payloads) = (*[1, 1, 3, 12].choose(rng).unwrap(), *[1, 2, 3, 8].choose(rng).unwrap());
        let acked = *[0.0, 0.0, 0.1, 0.5, 1.0].choose(rng).unwrap();
        // Small networks run past the wrap of the firings' and the slots' numbers.
        let end = PERIOD * if nodes <= 5 { 300 } else { 80 };
        let (polls, collects, in_turn) = (rng.random_ratio(1, 3), rng.random_ratio(1, 3), rng.random());

        let has_few_tries = seed.is_multiple_of(3);
        let offers = *[100, 1000, 1000].choose(rng).unwrap();
        let mut times: Vec<u64> = (0..offers).map(|_| rng.random_range(PERIOD..end)).collect();
        times.sort_unstable();
        let offer = |(turn, time): (u16, u64)| {
            let sender = if polls { 0 } else { rng.random_range(0..nodes) };
            let step = if in_turn { 1 + turn % (nodes - 1) } else { rng.random_range(1..nodes) };
            let dest = match rng.random_range(0..200) {
                // A node that is not there.
                0 => nodes,
                1..10 => BROADCAST,
                _ if collects && sender > 0 => 0,
                _ => (sender + step) % nodes,
            };
            let am_type = if in_turn { (turn / (nodes - 1)) as u8 % types } else { rng.random_range(0..types) };
            let mut frame = Frame::new(dest, am_type, PAYLOADS[..payloads].choose(rng).unwrap()).unwrap();
            frame.tries = if has_few_tries { *[1, 1, 3, MOST_TRIES].choose(rng).unwrap() } else { MOST_TRIES };
            (time, sender, Happening::Offer(if rng.random_bool(acked) { frame } else { frame.without_ack() }))
        };
        let mut script: Vec<_> = (0..).zip(times).map(offer).collect();

        for _ in 0..*[0, 0, 4, 12].choose(rng).unwrap() {
            let (time, node) = (rng.random_range(PERIOD..end), rng.random_range(0..nodes.min(4)));
            let silence = PERIOD * [1, 5, 40, 130].choose(rng).unwrap();
            script.push((
                time,
                node,
                if rng.random_ratio(3, 4) { Happening::Reboot } else { Happening::CutOff(time + silence) },
            ));
        }
        script.sort_by_key(|&(time, ..)| time);
        Self {
            seed,
            nodes,
            algorithm: *[Algorithm::MDwarf, Algorithm::MDwarfPlus, Algorithm::MDwarfPlus].choose(rng).unwrap(),
            mode: *[Mode::Stock, Mode::Exact, Mode::Sleep].choose(rng).unwrap(),
            loss: *[0.0, 0.1, 0.3, 0.6].choose(rng).unwrap(),
            ack_loss: *[0.0, 0.3, 0.3, 0.7].choose(rng).unwrap(),
            script,
            end,
        }
    }
}
