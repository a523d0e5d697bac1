//! A nesC mote compiled for the host, however it is run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::lines::LineMote;
#[cfg(feature = "nesc")]
use super::probed::{self, ProbedMote};
use super::{Action, Input, LinkSettings, NescError, NescProgram, SlotEvent};
use crate::desync::{Algorithm, Config, Counters};
use crate::sim::engine::{Fault, Mote, Now, Request, Stimulus, Time};

/// A running nesC mote, stepped in virtual time.
#[derive(Debug)]
pub struct NescMote(Kind);

#[derive(Debug)]
enum Kind {
    Process(Box<LineMote>),
    #[cfg(feature = "nesc")]
    Loaded(ProbedMote),
}

/// Starts the motes of one network, which share their code if it can be loaded.
#[derive(Debug)]
pub enum Launcher {
    Processes(NescProgram),
    #[cfg(feature = "nesc")]
    Loaded {
        host: crate::sim::host::Host,
        takes_traffic: bool,
    },
}

impl Launcher {
    #[cfg_attr(
        not(feature = "nesc"),
        expect(unused_variables, reason = "the host mote protocol has no seed and no stop")
    )]
    pub fn new(program: &NescProgram, seed: u64, stop: Option<Arc<AtomicBool>>) -> Result<Self, NescError> {
        #[cfg(feature = "nesc")]
        if let Some((host, application)) = probed::load(program, seed, stop)? {
            return Ok(Self::Loaded { host, takes_traffic: application.top.ends_with(super::program::LINK_MOTE) });
        }
        Ok(Self::Processes(program.clone()))
    }

    /// Whether its motes are known not to send what comes in on their serial lines. A process says so as it starts.
    pub fn ignores_traffic(&self) -> bool {
        match self {
            Self::Processes(_) => false,
            #[cfg(feature = "nesc")]
            Self::Loaded { takes_traffic, .. } => !takes_traffic,
        }
    }

    pub fn start(&self, config: Config, link: Option<LinkSettings>) -> Result<NescMote, NescError> {
        Ok(NescMote(match self {
            Self::Processes(program) => Kind::Process(Box::new(LineMote::start(program, config, link)?)),
            #[cfg(feature = "nesc")]
            Self::Loaded { host, .. } => Kind::Loaded(ProbedMote::new(host, &config, link)),
        }))
    }
}

impl NescMote {
    /// Starts `program`, which then waits for [`Input::Boot`].
    ///
    /// Its clock is [`Clock::Millis`](crate::desync::Clock::Millis) whatever `config` says.
    pub fn start(program: &NescProgram, config: Config) -> Result<Self, NescError> {
        Self::check(&config)?;
        Launcher::new(program, 0, None)?.start(config, None)
    }

    /// The same for a program with the link layer, such as [`NescProgram::with_link_layer`].
    pub fn start_with_link(program: &NescProgram, config: Config, link: LinkSettings) -> Result<Self, NescError> {
        Self::check(&config)?;
        Launcher::new(program, 0, None)?.start(config, Some(link))
    }

    /// Whether the nesC mote can run with `config`.
    pub fn check(config: &Config) -> Result<(), NescError> {
        config.check()?;
        match config.algorithm {
            _ if !config.relay => Err(NescError::Unsupported("without relaying")),
            _ if !config.absorb => Err(NescError::Unsupported("without absorption")),
            Algorithm::MDwarf | Algorithm::MDwarfPlus => Ok(()),
            baseline => Err(NescError::Unsupported(baseline.name())),
        }
    }

    /// Handles `input` when the clock shows `ticks`, and appends what the mote does to `actions`.
    pub fn step(&mut self, ticks: u64, input: Input, actions: &mut Vec<Action>) -> Result<(), NescError> {
        let now = Now { ticks, time: Time(ticks.saturating_mul(Time::SECOND.0 >> 10) >> 5) };
        let mut requests = Vec::new();
        let outcome = self.handle(now, input.into(), &mut requests);
        actions.extend(Action::all_of(requests));
        outcome
    }

    /// What the mote has had to leave aside.
    pub fn counters(&mut self) -> Result<Counters, NescError> {
        let [malformed, other_period, own_id, repeats, table_full] = match &mut self.0 {
            Kind::Process(mote) => mote.ask("counters")?,
            #[cfg(feature = "nesc")]
            Kind::Loaded(mote) => mote.ask(probed::COUNTERS)?,
        };
        Ok(Counters { malformed, other_period, own_id, repeats, table_full })
    }

    /// The LEDs, with LED 0 in the lowest bit.
    pub fn leds(&mut self) -> Result<u8, NescError> {
        let [leds] = match &mut self.0 {
            Kind::Process(mote) => mote.ask("leds")?,
            #[cfg(feature = "nesc")]
            Kind::Loaded(mote) => mote.ask(probed::LEDS)?,
        };
        Ok(leds as u8)
    }

    #[inline]
    fn handle(
        &mut self,
        now: Now,
        stimulus: Stimulus,
        requests: &mut Vec<Request<SlotEvent>>,
    ) -> Result<(), NescError> {
        match &mut self.0 {
            Kind::Process(mote) => mote.handle(now.ticks, stimulus, requests),
            #[cfg(feature = "nesc")]
            Kind::Loaded(mote) => mote.handle(now, stimulus, requests),
        }
    }
}

impl Mote<SlotEvent> for NescMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<SlotEvent>>) -> Result<(), Fault> {
        Ok(self.handle(now, stimulus, requests)?)
    }
}
