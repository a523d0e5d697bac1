//! Who hears what: signal, interference and noise at each receiver.

use std::ops::Range;

use rand::Rng as _;

use super::curve::{self, HOPELESS};
use super::noise::Cursor;
use super::{Noise, Radio, Strength, milliwatts};
use crate::sim::engine::random::{Rng, Stream};
use crate::sim::engine::{Link, Time, Topology};

#[derive(Clone, Copy, Debug)]
struct Path {
    to: u32,
    milliwatts: f32,
}

/// The state that every passing frame touches, kept small for the cache's sake.
#[derive(Clone, Debug, Default)]
struct Receiver {
    /// Of all frames on the air here, in milliwatts.
    power: f64,
    /// When two frames, or a frame and the node's own, last met here.
    last_clash: Time,
    /// The sender and power of the frame that may still arrive. There is never a second: each would have to be
    /// stronger than the other.
    candidate: Option<(u32, f32)>,
    /// Of that frame and all else, as it started.
    strength: f32,
    frames: u32,
    /// Busy with a frame. As in TOSSIM, the end of any frame clears it.
    locked: bool,
    on: bool,
    /// From finding the channel clear until `sendDone`.
    deaf: bool,
    sending: bool,
}

#[derive(Clone, Debug)]
struct Chance {
    noise: Noise,
    cursor: Cursor,
    rng: Rng,
}

impl Chance {
    fn new(noise: Noise, seed: u64, node: usize) -> Self {
        Self { cursor: noise.cursor(seed, node), noise, rng: Stream::Radio(node).rng(seed) }
    }

    #[inline]
    fn noise_at(&mut self, now: Time) -> f64 {
        self.noise.power(&mut self.cursor, now)
    }
}

/// A node's links, as its last frame found them.
#[derive(Clone, Debug, Default)]
struct Paths {
    list: Vec<Path>,
    is_current: bool,
}

/// The shared medium.
#[derive(Debug)]
pub struct Channel {
    paths: Vec<Paths>,
    receivers: Vec<Receiver>,
    chances: Vec<Chance>,
    /// No node's noise is ever less, in milliwatts.
    least_noise: f64,
    busy: f64,
    loss: f64,
    acks_without_link: bool,
    seed: u64,
}

impl Channel {
    pub fn new(nodes: usize, radio: &Radio, seed: u64) -> Self {
        Self {
            paths: vec![Paths::default(); nodes],
            receivers: vec![Receiver::default(); nodes],
            chances: (0..nodes).map(|node| Chance::new(radio.noise.clone(), seed, node)).collect(),
            least_noise: radio.noise.floor(),
            busy: milliwatts(radio.csma.busy_dbm),
            loss: radio.loss,
            acks_without_link: radio.acks_without_link,
            seed,
        }
    }

    #[cfg(feature = "nesc")]
    pub fn add_node(&mut self, noise: Noise) {
        self.least_noise = self.least_noise.min(noise.floor());
        self.chances.push(Chance::new(noise, self.seed, self.chances.len()));
        self.paths.push(Paths::default());
        self.receivers.push(Receiver::default());
    }

    /// The links of `sender` have changed, and its next frame is to use the new ones.
    pub fn relink(&mut self, sender: usize) {
        self.paths[sender].is_current = false;
    }

    pub fn set_noise(&mut self, node: usize, noise: Noise) {
        self.least_noise = self.least_noise.min(noise.floor());
        let chance = &mut self.chances[node];
        (chance.cursor, chance.noise) = (noise.cursor(self.seed, node), noise);
    }

    #[cfg(feature = "nesc")]
    pub fn reseed(&mut self, seed: u64) {
        self.seed = seed;
        for (node, chance) in self.chances.iter_mut().enumerate() {
            *chance = Chance::new(chance.noise.clone(), seed, node);
        }
    }

    pub fn is_on(&self, node: usize) -> bool {
        self.receivers[node].on
    }

    /// Whatever the receiver was in the middle of is lost.
    pub fn set_power(&mut self, node: usize, on: bool) {
        let receiver = &mut self.receivers[node];
        (receiver.on, receiver.locked, receiver.candidate) = (on, false, None);
    }

    #[inline]
    pub fn strength(&self, node: usize) -> Strength {
        Strength(self.receivers[node].strength)
    }

    pub fn set_deaf(&mut self, node: usize, deaf: bool) {
        self.receivers[node].deaf = deaf;
    }

    /// In symbols.
    pub fn backoff(&mut self, node: usize, symbols: Range<u32>) -> u32 {
        if symbols.is_empty() { symbols.start } else { self.chances[node].rng.random_range(symbols) }
    }

    pub fn is_clear(&mut self, node: usize, now: Time) -> bool {
        self.total_power(node, now) < self.busy
    }

    /// Whether anything met at `node` from `since` on.
    pub fn clashed(&self, node: usize, since: Time) -> bool {
        self.receivers[node].last_clash >= since || self.receivers[node].deaf
    }

    /// Whether an ack gets through to `to` now, over a link of this gain if there is one.
    pub fn carries_ack(&mut self, gain_db: Option<f32>, to: usize, now: Time) -> bool {
        /// What TOSSIM takes for the gain of a link that it was not given.
        const MISSING_DB: f32 = 1.0;
        gain_db.or(self.acks_without_link.then_some(MISSING_DB)).is_some_and(|gain_db| {
            curve::survives(power_over(gain_db).into(), self.total_power(to, now), &mut self.chances[to].rng)
        })
    }

    /// How many nodes the last frame of `sender` reached, however faintly.
    pub fn reach(&self, sender: usize) -> usize {
        self.paths[sender].list.len()
    }

    pub fn start_frame(&mut self, sender: usize, topology: &Topology, now: Time) {
        if !self.paths[sender].is_current {
            let path = |link: &Link| Path { to: link.to, milliwatts: power_over(link.gain_db) };
            self.paths[sender] =
                Paths { list: topology.links_from(sender).iter().map(path).collect(), is_current: true };
        }
        let own = &mut self.receivers[sender];
        (own.candidate, own.sending, own.last_clash) = (None, true, now);

        for path in &self.paths[sender].list {
            let (receiver, chance) = (&mut self.receivers[path.to as usize], &mut self.chances[path.to as usize]);
            let signal = f64::from(path.milliwatts);
            if receiver.frames > 0 || receiver.sending {
                receiver.last_clash = now;
            }
            // An older frame has to stand up to this one alone, without the noise.
            if receiver.candidate.is_some_and(|(_, older)| !curve::survives(older.into(), signal, &mut chance.rng)) {
                receiver.candidate = None;
            }
            let may_lock = receiver.on && !receiver.locked && !receiver.sending;
            // The noise is worked out only for a frame that has a chance against the least of it.
            if may_lock && signal > HOPELESS * (receiver.power + self.least_noise) {
                let disturbance = receiver.power + chance.noise_at(now);
                if curve::survives(signal, disturbance, &mut chance.rng) {
                    (receiver.locked, receiver.candidate) = (true, Some((sender as u32, path.milliwatts)));
                    receiver.strength = (signal + disturbance) as f32;
                }
            }
            receiver.frames += 1;
            receiver.power += signal;
        }
    }

    /// Takes the frame off the air, and appends the nodes that got it to `arrivals`.
    pub fn end_frame(&mut self, sender: usize, now: Time, arrivals: &mut Vec<u32>) {
        self.receivers[sender].sending = false;
        for path in &self.paths[sender].list {
            let (receiver, chance) = (&mut self.receivers[path.to as usize], &mut self.chances[path.to as usize]);
            let signal = f64::from(path.milliwatts);
            receiver.frames -= 1;
            // Starting afresh keeps rounding from building up.
            receiver.power = if receiver.frames == 0 { 0.0 } else { receiver.power - signal };
            receiver.locked = false;
            if receiver.candidate.take_if(|(from, _)| *from as usize == sender).is_some() && !receiver.deaf {
                let disturbance = receiver.power + chance.noise_at(now);
                let survived = curve::survives(signal, disturbance, &mut chance.rng);
                if survived && (self.loss <= 0.0 || chance.rng.random::<f64>() >= self.loss) {
                    arrivals.push(path.to);
                }
            }
        }
    }

    fn total_power(&mut self, node: usize, now: Time) -> f64 {
        self.receivers[node].power + self.chances[node].noise_at(now)
    }
}

/// In milliwatts.
fn power_over(gain_db: f32) -> f32 {
    milliwatts(gain_db.into()) as f32
}
