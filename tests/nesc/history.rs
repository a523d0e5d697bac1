//! Seeded random settings and traffic for one mote.

use mdwarf::desync::{Algorithm, Clock, Config, Period};
use mdwarf::sim::Frame;
use mdwarf::wire::am::Message;
use mdwarf::wire::firing::{self, Entry, Header};
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;

struct Peer {
    id: u16,
    seq: u8,
    next_firing: u64,
    last_delay: Option<u16>,
}

pub struct History {
    pub config: Config,
    /// The clock at boot.
    pub start: u64,
    pub rng: Xoshiro256PlusPlus,
    peers: Vec<Peer>,
    /// The ids that peers list.
    universe: u16,
    loss: f64,
    /// The peers stand still and send only good messages, so that the mote can settle.
    calm: bool,
}

impl History {
    pub fn new(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut config = Config::new(*[0, 3, 77, 0x8000, 0xFFFE].choose(&mut rng).unwrap());
        config.clock = Clock::Millis;
        config.algorithm = if seed.is_multiple_of(2) { Algorithm::MDwarf } else { Algorithm::MDwarfPlus };
        let millis = *[1024, 1024, 1024, 1, 7, 103, 3001, 32_769, 65_535].choose(&mut rng).unwrap();
        config.period = Period::from_binary_millis(millis).unwrap();
        config.max_payload = *[16, 28, 28, 61, 114, 114].choose(&mut rng).unwrap();
        config.beta = *[0, 0, 0, 1, 16, 255].choose(&mut rng).unwrap();
        config.guard = *[16, 16, 0, 300, 65_535].choose(&mut rng).unwrap();

        let period = u64::from(config.period.ticks());
        // The tick count wraps at 2^32, and the millisecond count at 2^37.
        let start = [0, 1 << 32, 1 << 37].choose(&mut rng).map(|wrap: &u64| wrap.saturating_sub(10 * period)).unwrap();
        let count = *[0, 1, 2, 5, 12, 40, 150].choose(&mut rng).unwrap();
        let universe = *[8, 20, 400, u16::MAX].choose(&mut rng).unwrap();
        let peer = |index: u16| Peer {
            id: if universe == u16::MAX { rng.random() } else { index + 1 },
            seq: rng.random(),
            next_firing: start + rng.random_range(0..period),
            last_delay: None,
        };
        let peers = (0..count).map(peer).collect();
        let (loss, calm) = (*[0.0, 0.2, 0.7].choose(&mut rng).unwrap(), rng.random_ratio(1, 4));
        Self { config, start, rng, peers, universe, loss, calm }
    }

    /// The frames of the peers that fire before `end`, with their times of arrival.
    pub fn frames_before(&mut self, end: u64) -> Vec<(u64, Frame)> {
        let mut frames = Vec::new();
        for index in 0..self.peers.len() {
            while self.peers[index].next_firing < end {
                let (time, frame) = self.fire(index);
                let copies =
                    if self.rng.random_bool(self.loss) { 0 } else { 1 + u64::from(self.rng.random_ratio(1, 20)) };
                frames.extend((0..copies).map(|copy| (time + 100 * copy, frame.clone())));
            }
        }
        frames
    }

    fn fire(&mut self, index: usize) -> (u64, Frame) {
        let Self { config, rng, calm, .. } = self;
        let peer = &mut self.peers[index];
        let shift: i16 = if *calm { 0 } else { rng.random::<i16>() >> rng.random_range(0..16) };
        let delay = rng.random_range(30..400);
        let count = if *calm { 0 } else { rng.random_range(0..=firing::entries_that_fit(config.max_payload.into())) };
        let entry = |_| Entry { id: rng.random_range(0..=self.universe), phase: rng.random() };
        let entries: Vec<Entry> = (0..count).map(entry).collect();
        let header = Header {
            seq: peer.seq,
            sender: peer.id,
            period: config.period.binary_millis(),
            shift,
            last_delay: peer.last_delay.replace(delay).filter(|_| rng.random_ratio(9, 10)),
            total: if *calm || rng.random() { rng.random_range(count as u8 + 1..=255) } else { count as u8 },
        };
        let mut payload = header.emit(entries.into_iter(), &[], &mut [0; 114]).unwrap().to_vec();
        let mut message = Message::broadcast(peer.id, firing::AM_TYPE, &[]);
        match if *calm { u8::MAX } else { rng.random_range(0..60) } {
            0..=3 => *payload[..12].choose_mut(rng).unwrap() = rng.random(),
            4 => payload.truncate(rng.random_range(0..payload.len())),
            5 => payload.resize(rng.random_range(payload.len()..=114), 0xEE),
            6 => payload[2..4].copy_from_slice(&config.id.to_be_bytes()),
            7 => message.dest = *[config.id, 9].choose(rng).unwrap(),
            8 => message.group = 0x33,
            9 => message.am_type = 6,
            _ => {}
        }

        let (time, period) = (peer.next_firing + u64::from(delay), i64::from(config.period.ticks()));
        peer.seq = peer.seq.wrapping_add(1);
        peer.next_firing += (period + period * i64::from(shift) / 65536) as u64;
        (time, Frame::new(Message { payload: &payload, ..message }).unwrap())
    }
}
