//! What runs on each node of a network.

use super::{Error, Settings, Traffic, traffic};
use crate::desync::{CAPACITY, Config, ConfigError};
use crate::mac::Options;
use crate::sim::engine::{Fault, Mote, Radio, Topology, World};
use crate::sim::mote::{Launcher, LinkSettings, MacMote, NescMote, NescProgram, Note, RustMote, launcher_of};
use crate::sim::rules::RuleSetup;
use crate::sim::testbed::{self, Image};

/// Enough for a grid. With tables this small, ten thousand motes nearly fit in the processor's cache.
const SMALL_TABLE: usize = 20;

/// The firmware of every mote, in order of id.
#[derive(Debug)]
pub struct Cast {
    motes: Vec<Firmware>,
    /// What starts the nesC motes, if there are any.
    launcher: Option<Box<dyn Launcher>>,
    has_traffic: bool,
}

#[derive(Debug)]
struct Firmware {
    config: Config,
    nesc: bool,
    /// Its link layer, if it needs one.
    link: Option<LinkSettings>,
    /// What it runs in place of the algorithm in `config`.
    rule: Option<Box<RuleSetup>>,
    /// It can never learn of more nodes than a small table holds, so one behaves just as a full-sized one would.
    small: bool,
}

impl Cast {
    pub fn new(settings: &Settings, testbed: &testbed::Settings, motes: &Topology, seed: u64) -> Result<Self, Error> {
        let motes = firmware_of(settings, testbed, motes, seed)?;
        let launcher = match motes.iter().filter(|firmware| firmware.nesc).count() {
            0 => None,
            count => {
                let find = if settings.needs_link_layer() { NescProgram::with_link_layer } else { NescProgram::find };
                let launcher = launcher_of(&settings.program.clone().map_or_else(find, Ok)?, &testbed.motes, seed)?;
                let sends_data = settings.needs_link_layer() && settings.traffic.is_some();
                let data = if sends_data { check_nesc_data(settings) } else { Ok(()) };
                data.and(launcher.check(count, sends_data)).map_err(Error::Invalid)?;
                Some(launcher)
            }
        };
        Ok(Self { motes, launcher, has_traffic: settings.traffic.is_some() })
    }

    pub fn nesc_ids(&self) -> Vec<u16> {
        self.motes.iter().filter(|firmware| firmware.nesc).map(|firmware| firmware.config.id).collect()
    }

    #[inline]
    pub fn has_link(&self, node: usize) -> bool {
        self.motes[node].link.is_some()
    }

    /// Whether the frame in the radio of `node` is the traffic's, and not one that a program made up itself.
    pub fn is_sending_data(&self, world: &World<Note>, node: usize) -> bool {
        self.motes.get(node).is_some_and(|firmware| match firmware.link {
            Some(_) => world.simulator().frame(node).message().am_type == traffic::AM_TYPE,
            None => world.is_sending_for_caller(node),
        })
    }

    fn start_rust<const N: usize>(&self, firmware: &Firmware) -> Result<Box<dyn Mote<Note>>, ConfigError> {
        Ok(match firmware.link {
            Some(link) => Box::new(MacMote::<N>::new(firmware.config, link)?),
            None => Box::new(RustMote::<N>::with_capacity(firmware.config, self.has_traffic)?),
        })
    }
}

impl Image for Cast {
    fn start(&self, id: u16) -> Result<Box<dyn Mote<Note>>, Fault> {
        let firmware = &self.motes[self.motes.partition_point(|firmware| firmware.config.id < id)];
        Ok(match (&firmware.rule, self.launcher.as_ref().filter(|_| firmware.nesc)) {
            (Some(rule), _) => rule.start(firmware.config),
            (_, Some(launcher)) => launcher.start(firmware.config, firmware.link)?,
            _ if firmware.small => self.start_rust::<SMALL_TABLE>(firmware)?,
            _ => self.start_rust::<CAPACITY>(firmware)?,
        })
    }
}

fn check_nesc_data(settings: &Settings) -> Result<(), String> {
    let (data, limit) = (settings.data_payload, settings.node.max_payload);
    if settings.traffic == Some(Traffic::Csma) {
        Err("the link layer of a nesC mote sends only in slots, and not by CSMA".to_owned())
    } else if data > limit {
        Err(format!("a nesC mote with a payload limit of {limit} bytes cannot send data of {data}"))
    } else {
        Ok(())
    }
}

fn firmware_of(
    settings: &Settings,
    on: &testbed::Settings,
    motes: &Topology,
    seed: u64,
) -> Result<Vec<Firmware>, Error> {
    let nesc = settings.nesc.among(motes).map_err(Error::Invalid)?;
    let mixed = settings.mix.as_ref().map_or(Ok(vec![false; motes.len()]), |(_, nodes)| nodes.among(motes));
    let mixed = mixed.map_err(Error::Invalid)?;
    let mut rules = rules_of(settings, &on.radio, motes, &mixed, seed)?;
    // A station, an injection, or a program or rule of the user's, may name any node at all.
    let is_closed = on.stations == 0 && on.injections.is_empty() && settings.rules.is_empty() && !nesc.contains(&true);
    let slotted = settings.traffic != Some(Traffic::Csma);
    let (max_data, start_up) = (settings.data_payload, on.radio.hardware.start_up_ticks());
    let options = Options { max_data, slotted, start_up, ..Options::new(settings.mac) };
    let reach = most_within_two_hops(motes);

    let firmware = |(node, &id): (usize, &u16)| {
        let other = settings.mix.as_ref().filter(|_| mixed[node]).map(|&(algorithm, _)| algorithm);
        let config = Config { id, algorithm: other.unwrap_or(settings.node.algorithm), ..settings.node };
        let rule = rules[node].take();
        if let Some(rule) = rule.as_ref().filter(|_| nesc[node]) {
            return Err(Error::Invalid(format!("node {id} cannot run both nesC and the rule {}", rule.name())));
        }
        if nesc[node] {
            NescMote::check(&config).map_err(|error| Error::Invalid(error.to_string()))?;
        }
        // Any nesC mote can carry plain saturating traffic, with the simulator feeding its radio.
        let has_link = settings.needs_link_layer() || (settings.traffic.is_some() && !nesc[node]);
        let link = has_link.then_some(LinkSettings::new(options, settings.acks));
        Ok(Firmware { config, nesc: nesc[node], link, rule, small: is_closed && reach[node] <= SMALL_TABLE })
    };
    motes.ids().iter().enumerate().map(firmware).collect()
}

/// For each node its rule, unless it is among the `mixed`.
fn rules_of(
    settings: &Settings,
    radio: &Radio,
    motes: &Topology,
    mixed: &[bool],
    seed: u64,
) -> Result<Vec<Option<Box<RuleSetup>>>, Error> {
    let mut setups = vec![None; motes.len()];
    for (rule, nodes) in settings.rules.iter().rev() {
        if settings.needs_link_layer() || settings.traffic.is_some() {
            let cause = "only chooses when to fire: it has no link layer for data traffic, exact timing or sleep";
            return Err(Error::Invalid(format!("the rule {} {cause}", rule.name())));
        }
        let selected = nodes.among(motes).map_err(Error::Invalid)?;
        let free = |&(node, ref setup): &(usize, &mut Option<_>)| selected[node] && setup.is_none() && !mixed[node];
        for (rank, (_, setup)) in setups.iter_mut().enumerate().filter(free).enumerate() {
            *setup = Some(Box::new(RuleSetup::new(rule, radio, motes.len(), rank == 0, seed)));
        }
    }
    Ok(setups)
}

/// For each node, a bound on the nodes that it hears and that those hear, over links however weak.
fn most_within_two_hops(topology: &Topology) -> Vec<usize> {
    let sum_over_senders = |weight: &dyn Fn(usize) -> usize| {
        let mut sums = vec![0; topology.len()];
        for from in 0..topology.len() {
            topology.links_from(from).iter().for_each(|link| sums[link.to as usize] += weight(from));
        }
        sums
    };
    let heard = sum_over_senders(&|_| 1);
    sum_over_senders(&|from| 1 + heard[from])
}
