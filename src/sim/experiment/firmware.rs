//! What runs on each node of a network.

use super::{Error, MAX_NESC_NODES, Settings, Traffic};
use crate::desync::{CAPACITY, Config, ConfigError};
use crate::mac::Options;
use crate::sim::engine::{Mote, Topology};
use crate::sim::mote::{Launcher, LinkSettings, MacMote, NescMote, NescProgram, RustMote, SlotEvent};
use crate::sim::rules::RuleSetup;

/// Enough for a grid. With tables this small, ten thousand motes nearly fit in the processor's cache.
const SMALL_TABLE: usize = 20;

/// What a mote runs.
#[derive(Clone, Debug)]
pub struct Firmware {
    pub config: Config,
    pub nesc: bool,
    /// Its link layer, if it needs one.
    pub link: Option<LinkSettings>,
    /// What it runs in place of the algorithm in `config`.
    rule: Option<Box<RuleSetup>>,
    /// It can never learn of more nodes than a small table holds, so one behaves just as a full-sized one would.
    small: bool,
}

impl Firmware {
    pub fn start(&self, program: Option<&Launcher>, has_traffic: bool) -> Result<Box<dyn Mote<SlotEvent>>, Error> {
        if let Some(rule) = &self.rule {
            return Ok(rule.start(self.config));
        }
        let invalid = |error: ConfigError| Error::Invalid(error.to_string());
        Ok(match program.filter(|_| self.nesc) {
            Some(program) => Box::new(program.start(self.config, self.link)?),
            None if self.small => self.start_rust::<SMALL_TABLE>(has_traffic).map_err(invalid)?,
            None => self.start_rust::<CAPACITY>(has_traffic).map_err(invalid)?,
        })
    }

    fn start_rust<const N: usize>(&self, has_traffic: bool) -> Result<Box<dyn Mote<SlotEvent>>, ConfigError> {
        Ok(match self.link {
            Some(link) => Box::new(MacMote::<N>::new(self.config, link)?),
            None => Box::new(RustMote::<N>::with_capacity(self.config, has_traffic)?),
        })
    }
}

/// What starts the nesC motes, if there are any.
pub fn launcher_of(settings: &Settings, firmware: &[Firmware], seed: u64) -> Result<Option<Launcher>, Error> {
    let motes @ 1.. = firmware.iter().filter(|firmware| firmware.nesc).count() else { return Ok(None) };
    let find = if settings.needs_link_layer() { NescProgram::with_link_layer } else { NescProgram::find };
    let program = settings.program.clone().map_or_else(find, Ok)?;
    let launcher = Launcher::new(&program, seed, settings.stop.clone())?;
    if settings.needs_link_layer() && settings.traffic.is_some() {
        let (data, limit) = (settings.data_payload, settings.node.max_payload);
        let cause = if settings.traffic == Some(Traffic::Csma) {
            Some("the link layer of a nesC mote sends only in slots, and not by CSMA".to_owned())
        } else if data > limit {
            Some(format!("a nesC mote with a payload limit of {limit} bytes cannot send data of {data}"))
        } else {
            launcher.ignores_traffic().then(|| {
                format!(
                    "{} does not pass the simulator's data to the link layer, as the built-in mote does",
                    program.path.display()
                )
            })
        };
        cause.map_or(Ok(()), |cause| Err(Error::Invalid(cause)))?;
    }
    if motes > MAX_NESC_NODES && matches!(launcher, Launcher::Processes(_)) {
        let cause =
            format!("at most {MAX_NESC_NODES} nodes can run what scripts/build-mote builds, since each is a process");
        return Err(Error::Invalid(cause));
    }
    Ok(Some(launcher))
}

pub fn firmware_of(settings: &Settings, motes: &Topology, seed: u64) -> Result<Vec<Firmware>, Error> {
    let nesc = settings.nesc.among(motes).map_err(Error::Invalid)?;
    let mix = settings
        .mix
        .as_ref()
        .map(|(algorithm, nodes)| nodes.among(motes).map(|mixed| (*algorithm, mixed)))
        .transpose()
        .map_err(Error::Invalid)?;
    let mut rules = rules_of(settings, motes, mix.as_ref().map_or(&[], |(_, mixed)| mixed), seed)?;
    // A station, or a program or rule of the user's, may name any node at all.
    let is_closed = settings.stations == 0 && settings.rules.is_empty() && !nesc.contains(&true);
    let slotted = settings.traffic != Some(Traffic::Csma);
    let options = Options { max_data: settings.data_payload, slotted, ..Options::new(settings.mac) };
    let reach = most_within_two_hops(motes);

    let firmware = |(node, &id): (usize, &u16)| {
        let other = mix.as_ref().filter(|(_, mixed)| mixed[node]).map(|&(algorithm, _)| algorithm);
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
        let free = |&(node, ref setup): &(usize, &mut Option<_>)| {
            selected[node] && setup.is_none() && mixed.get(node) != Some(&true)
        };
        for (rank, (_, setup)) in setups.iter_mut().enumerate().filter(free).enumerate() {
            *setup = Some(Box::new(RuleSetup::new(rule, &settings.radio, motes.len(), rank == 0, seed)));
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
