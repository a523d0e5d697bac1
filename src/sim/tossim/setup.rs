//! What a script sets up and asks, before a run and during it.

use std::collections::HashMap;
use std::sync::Arc;

use super::agenda::{Agenda, Duty, Entry};
use super::network::Node;
use super::traces::Traces;
use super::{Error, Mac, Network};
use crate::sim::engine::{HISTORY, MAX_LINKS, MAX_NOISE_SAMPLES, Noise, RANGE_DBM, Simulator, Time, Topology, World};
use crate::sim::host::{Habits, Host, Options};
use crate::sim::mote::Note;
use crate::sim::platform::OneWayAcks;
use crate::toolchain::Program;
use crate::wire::am;

/// What a node with no model hears in TOSSIM, in dBm.
const DEAFENING: f64 = 127.0;
/// In dB.
const MAX_GAIN: f64 = 300.0;

impl Network {
    /// An empty network at time 0, with the seed 0.
    pub fn new(program: &Program, options: &Options) -> Result<Self, Error> {
        let mut options = options.clone();
        options.like = Habits::Tossim;
        Ok(Self {
            world: empty_world(&Mac::default(), 0)?,
            host: Host::open_stepped(program, &options)
                .map_err(|cause| Error::Start(program.application.name(), cause))?,
            nodes: Vec::new(),
            agenda: Agenda::default(),
            now: Time::ZERO,
            current_node: 0,
            owed: 0,
            happenings: Vec::new(),
            traces: Traces::default(),
            gains: HashMap::new(),
            mac: Mac::default(),
            seed: 0,
            one_way_acks: OneWayAcks::default(),
        })
    }

    /// Goes back to time 0, with every mote off, nothing due and no noise. Links and the [`Mac`] stay.
    pub fn restart(&mut self) -> Result<(), Error> {
        let last_id = self.nodes.len().checked_sub(1);
        (self.world, self.nodes) = (empty_world(&self.mac, self.seed)?, Vec::new());
        (self.agenda, self.traces, self.now, self.owed) = Default::default();
        last_id.map_or(Ok(()), |id| self.add_node(id as u16))?;
        std::mem::take(&mut self.gains)
            .into_iter()
            .try_for_each(|((from, to), gain)| self.set_link(from, to, Some(gain)))
    }

    /// From now on, backoffs, noise and `sim_random` follow `seed`.
    pub fn reseed(&mut self, seed: u64) -> Result<(), Error> {
        self.seed = seed;
        self.world.simulator_mut().reseed(seed);
        self.host.reseed(seed).map_err(|cause| Error::Mote(cause.into()))
    }

    /// Shows these `dbg` channels, and no others.
    pub fn show(&mut self, channels: &[String]) -> Result<(), Error> {
        self.host.show(channels).map_err(|cause| Error::Invalid(cause.to_string()))
    }

    /// Makes the motes' serial lines work, as in TOSSIM's `sim-sf`. Until then a send there says `FAIL`, as in `sim`.
    pub fn connect_serial(&mut self) -> Result<(), Error> {
        self.host.connect_serial().map_err(|failure| Error::Mote(failure.into()))
    }

    /// The program, for the variables of its motes.
    pub fn host(&self) -> &Host {
        &self.host
    }

    /// The time of the last event.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    /// The node of the last event.
    pub fn current_node(&self) -> u16 {
        self.current_node
    }

    /// Makes `id` the [`current_node`](Self::current_node) until the next event.
    pub fn set_current_node(&mut self, id: u16) -> Result<(), Error> {
        self.add_node(id).map(|()| self.current_node = id)
    }

    /// Makes sure that there is a node `id`. It is off, and has no links.
    #[inline]
    pub fn add_node(&mut self, id: u16) -> Result<(), Error> {
        if id == am::BROADCAST {
            return Err(Error::Invalid(format!("node ids go up to {}, since {id} is the broadcast address", id - 1)));
        }
        while self.nodes.len() <= id.into() {
            self.world.add_node(self.nodes.len() as u16, Noise::constant(DEAFENING));
            self.nodes.push(Node::default());
        }
        Ok(())
    }

    /// Boots the mote `id` at `time`, or with the next event if that is past. If it is on by then, nothing happens.
    pub fn boot_at(&mut self, id: u16, time: Time) -> Result<(), Error> {
        self.schedule(id, time, Duty::Boot)?;
        if !self.is_on(id) {
            self.nodes[usize::from(id)].boot_time = time;
        }
        Ok(())
    }

    /// When the mote `id` booted, or is to.
    pub fn boot_time(&self, id: u16) -> Time {
        self.nodes.get(usize::from(id)).map_or(Time::ZERO, |node| node.boot_time)
    }

    /// Has an event of node `id` at `time`, or next if that is past, of which only a [`Happening`](super::Happening) comes.
    pub fn remind_at(&mut self, id: u16, time: Time, ticket: u64) -> Result<(), Error> {
        self.schedule(id, time, Duty::Reminder(ticket))
    }

    /// Sets the gain in dB from one node to another, or with `None` takes the link away.
    pub fn set_link(&mut self, from: u16, to: u16, gain_db: Option<f64>) -> Result<(), Error> {
        self.add_node(from.max(to))?;
        match gain_db {
            Some(gain) if gain.is_nan() || gain > MAX_GAIN => {
                return Err(Error::Invalid(format!("a gain is at most {MAX_GAIN} dB, not {gain}")));
            }
            Some(_) if self.gains.len() >= MAX_LINKS && self.gain(from, to).is_none() => {
                return Err(Error::Invalid(format!("a network has at most {MAX_LINKS} links")));
            }
            Some(gain) => self.gains.insert((from, to), gain),
            None => self.gains.remove(&(from, to)),
        };
        if from == to {
            self.nodes[usize::from(from)].hears_itself = gain_db.is_some();
        }
        self.world.simulator_mut().set_link(from.into(), to.into(), gain_db.map(|gain| gain as f32));
        Ok(())
    }

    /// The gain in dB from one node to another, if there is a link.
    pub fn gain(&self, from: u16, to: u16) -> Option<f64> {
        self.gains.get(&(from, to)).copied()
    }

    /// Adds a millisecond to the noise trace of node `id`.
    #[inline]
    pub fn add_noise_reading(&mut self, id: u16, dbm: i32) -> Result<(), Error> {
        self.add_node(id)?;
        let sample = dbm.clamp((*RANGE_DBM.start()).into(), (*RANGE_DBM.end()).into());
        if sample != dbm {
            self.warn(id, "a noise reading is outside -115 to -5 dBm, the model's range, and is taken as its end");
        }
        let trace = &mut self.nodes[usize::from(id)].trace;
        if trace.length == MAX_NOISE_SAMPLES {
            return Err(Error::Invalid(format!("a noise trace has at most {MAX_NOISE_SAMPLES} readings")));
        }
        self.traces.push(trace, sample as i8);
        Ok(())
    }

    /// Gives node `id` the noise of its trace so far. Until then it hears nothing, and never finds the channel clear.
    pub fn create_noise_model(&mut self, id: u16) -> Result<(), Error> {
        self.add_node(id)?;
        let node = &mut self.nodes[usize::from(id)];
        if node.trace.length <= HISTORY {
            let (given, needed) = (node.trace.length, HISTORY + 1);
            return Err(Error::Invalid(format!("node {id} has {given} noise readings, and a model needs {needed}")));
        }
        let noise = self.traces.model(node.trace);
        let chain = noise.chain(self.seed ^ u64::from(id));
        node.noise = Some(Box::new((chain.clone(), chain, 0)));
        self.world.simulator_mut().set_noise(id.into(), noise);
        Ok(())
    }

    /// What the model of node `id` gives for a millisecond, in dBm. It is drawn apart from what the radio meets.
    pub fn noise_at(&mut self, id: u16, millisecond: u32) -> Result<f64, Error> {
        if millisecond as usize >= MAX_NOISE_SAMPLES {
            return Err(Error::Invalid(format!("noise is drawn for the first {MAX_NOISE_SAMPLES} milliseconds only")));
        }
        let model = self.nodes.get_mut(usize::from(id)).and_then(|node| node.noise.as_deref_mut());
        let Some((start, chain, next)) = model else { return Ok(DEAFENING) };
        if millisecond < *next {
            (*chain, *next) = (start.clone(), 0);
        }
        let skipped = millisecond - std::mem::replace(next, millisecond + 1);
        Ok(chain.nth(skipped as usize).unwrap_or(DEAFENING))
    }

    /// How all motes send.
    pub fn mac(&self) -> Mac {
        self.mac
    }

    /// Changes that, from each frame's next step on.
    pub fn set_mac(&mut self, mac: Mac) -> Result<(), Error> {
        self.world.simulator_mut().retune(&mac.radio().map_err(Error::Invalid)?);
        self.mac = mac;
        Ok(())
    }

    fn schedule(&mut self, node: u16, time: Time, duty: Duty) -> Result<(), Error> {
        if time.0 > i64::MAX as u64 {
            return Err(Error::Invalid(format!("a time is at most {} ticks, which is 29 years", i64::MAX)));
        }
        self.add_node(node)?;
        self.agenda.push(self.now, Entry { time: time.max(self.now), node, duty });
        Ok(())
    }
}

fn empty_world(mac: &Mac, seed: u64) -> Result<World<Note>, Error> {
    let topology = Topology::new([], []).map_err(|error| Error::Invalid(error.to_string()))?;
    Ok(World::new(Simulator::new(Arc::new(topology), &mac.radio().map_err(Error::Invalid)?, seed)))
}
