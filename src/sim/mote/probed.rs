//! A nesC mote that is loaded into the simulator, with `SlotProbeC` in it. `nesc/host/experiment/probe.h` is the other side.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use super::{LinkSettings, NescError, NescProgram, SlotEvent};
use crate::desync::{Algorithm, Config};
use crate::sim::engine::{Now, Request, Stimulus};
use crate::sim::host::{Host, HostMote, Options, Output, Warning};
use crate::toolchain::{Application, Program, Target, Toolchain};

const SETTINGS: u8 = 0;
pub const COUNTERS: u8 = 1;
pub const LEDS: u8 = 2;

const MAX_WARNINGS: usize = 256;

/// `None` if `program` is to be run as a process. Sources, and a build with no probe in it, are built first.
pub fn load(
    wanted: &NescProgram,
    seed: u64,
    stop: Option<Arc<AtomicBool>>,
) -> Result<Option<(Host, Application)>, NescError> {
    let path = &wanted.path;
    let build = |application| Toolchain::new()?.build(&application, Target::Experiment);
    let program = match Program::open(path).ok().flatten() {
        Some(program) if program.target == Target::Experiment => program,
        Some(program) => build(program.application)?,
        None if path.is_dir() || path.extension().is_some_and(|end| end == "nc") => build(Application::at(path)?)?,
        None => return Ok(None),
    };
    let options = Options { timeout: wanted.timeout(), stop, ..Options::default() };
    let host = Host::open(&program, &options, seed).map_err(|cause| NescError::Start { path: path.clone(), cause })?;
    Ok(Some((host, program.application)))
}

#[derive(Debug)]
pub struct ProbedMote {
    mote: HostMote,
    now: Now,
}

impl ProbedMote {
    pub fn new(host: &Host, config: &Config, link: Option<LinkSettings>) -> Self {
        let mut settings =
            vec![SETTINGS, config.max_payload, (config.algorithm == Algorithm::MDwarfPlus).into(), config.beta];
        settings.extend([config.period.binary_millis(), config.guard].into_iter().flat_map(u16::to_le_bytes));
        settings.extend(link.map(LinkSettings::bytes).unwrap_or_default());
        Self { mote: host.mote(config.id).asked_first(&settings), now: Now::default() }
    }

    #[inline]
    pub fn handle(
        &mut self,
        now: Now,
        stimulus: Stimulus,
        requests: &mut Vec<Request<SlotEvent>>,
    ) -> Result<(), NescError> {
        self.now = now;
        Ok(self.mote.react(now, stimulus, requests, |output| match output {
            Output::News(news) => SlotEvent::of_news(news),
            Output::Warning(text) => {
                log_once(Warning { node: self.mote.id(), time: now.time, text });
                None
            }
            _ => None,
        })?)
    }

    pub fn ask<const N: usize>(&mut self, topic: u8) -> Result<[u32; N], NescError> {
        let answer = self.mote.ask(self.now, &[topic])?;
        let (numbers, _) = answer.get(1..).unwrap_or_default().as_chunks();
        Ok(std::array::from_fn(|index| numbers.get(index).copied().map_or(0, u32::from_le_bytes)))
    }
}

/// Each run of an experiment loads the program afresh, and would give the same warnings.
#[cold]
fn log_once(warning: Warning) {
    static GIVEN: Mutex<BTreeSet<Vec<u8>>> = Mutex::new(BTreeSet::new());
    let mut given = GIVEN.lock().unwrap_or_else(PoisonError::into_inner);
    if given.len() < MAX_WARNINGS && given.insert(warning.text.to_owned()) {
        tracing::warn!("{warning}");
    }
}
