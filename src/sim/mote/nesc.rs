//! A nesC mote compiled for the host, however it is run.

use super::launcher::{Launcher, Probed, Topic};
use super::{Action, Input, LinkSettings, NescError, NescProgram, SlotEvent, process};
use crate::desync::{Algorithm, Config, Counters};
use crate::sim::engine::{Fault, Mote, Now, Request, Stimulus, Time};
use crate::sim::platform::Options;

/// A running nesC mote, stepped in virtual time.
#[derive(Debug)]
pub struct NescMote(Box<dyn Probed>, Now);

/// The one that suits the kind of `program`.
#[cfg_attr(not(feature = "nesc"), expect(unused_variables))]
pub fn launcher_of(program: &NescProgram, options: &Options, seed: u64) -> Result<Box<dyn Launcher>, NescError> {
    #[cfg(feature = "nesc")]
    if let Some(library) = super::loaded::Library::open(program, options, seed)? {
        return Ok(Box::new(library));
    }
    Ok(Box::new(process::Executable(program.clone(), options.clone())))
}

impl NescMote {
    /// Starts `program`, which then waits for [`Input::Boot`].
    ///
    /// Its clock is [`Clock::Millis`](crate::desync::Clock::Millis) whatever `config` says.
    pub fn start(program: &NescProgram, config: Config) -> Result<Self, NescError> {
        Self::launch(program, config, None)
    }

    /// The same for a program with the link layer, such as [`NescProgram::with_link_layer`].
    pub fn start_with_link(program: &NescProgram, config: Config, link: LinkSettings) -> Result<Self, NescError> {
        Self::launch(program, config, Some(link))
    }

    fn launch(program: &NescProgram, config: Config, link: Option<LinkSettings>) -> Result<Self, NescError> {
        Self::check(&config)?;
        Ok(Self(launcher_of(program, &Options::default(), 0)?.start(config, link)?, Now::default()))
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
        self.1 = Now { ticks, time: Time(ticks.saturating_mul(Time::SECOND.0 >> 10) >> 5) };
        let mut requests = Vec::new();
        let outcome = self.0.step(self.1, input.into(), &mut requests);
        actions.extend(Action::all_of(requests));
        outcome
    }

    /// What the mote has had to leave aside.
    pub fn counters(&mut self) -> Result<Counters, NescError> {
        let [malformed, other_period, own_id, repeats, table_full] = self.ask(Topic::Counters)?;
        Ok(Counters { malformed, other_period, own_id, repeats, table_full })
    }

    /// The LEDs, with LED 0 in the lowest bit.
    pub fn leds(&mut self) -> Result<u8, NescError> {
        self.ask(Topic::Leds).map(|[leds]| leds as u8)
    }

    fn ask<const N: usize>(&mut self, topic: Topic) -> Result<[u32; N], NescError> {
        let mut numbers = [0; N];
        self.0.ask(self.1, topic, &mut numbers).map(|()| numbers)
    }
}

impl Mote<SlotEvent> for NescMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<SlotEvent>>) -> Result<(), Fault> {
        self.1 = now;
        Ok(self.0.step(now, stimulus, requests)?)
    }
}
