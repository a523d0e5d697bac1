//! nesC motes that are loaded into the simulator. For `SlotProbeC`, `nesc/host/experiment/probe.h` is the other side.

use super::launcher::{Launcher, Probed, Topic};
use super::program::LINK_MOTE;
use super::{LinkSettings, NescError, NescProgram, Note, SlotEvent};
use crate::desync::{Algorithm, Config};
use crate::sim::engine::{Fault, Mote, Now, Request, Stimulus};
use crate::sim::host::{Host, HostMote, Options, Output, Warning};
use crate::toolchain::{Application, Program, Target, Toolchain};
use crate::wire::am::Message;

const SETTINGS: u8 = 0;

#[derive(Debug)]
pub struct Library(Host, Program);

impl Library {
    /// `None` if `wanted` is neither sources nor a build. Sources, and a build with no probe in it, are built first.
    pub fn open(wanted: &NescProgram, options: &Options, seed: u64) -> Result<Option<Self>, NescError> {
        let path = &wanted.path;
        let build = |application| Toolchain::new()?.build(&application, Target::Experiment);
        let program = match Program::open(path).ok().flatten() {
            Some(program) if program.target == Target::Experiment => program,
            Some(program) => build(program.application)?,
            None if path.is_dir() || path.extension().is_some_and(|end| end == "nc") => build(Application::at(path)?)?,
            None => return Ok(None),
        };
        let options = Options { timeout: wanted.timeout(), ..options.clone() };
        let host = Host::open(&program, &options, seed);
        Ok(Some(Self(host.map_err(|cause| NescError::Start { path: path.clone(), cause })?, program)))
    }
}

impl Launcher for Library {
    fn check(&self, _: usize, sends_data: bool) -> Result<(), String> {
        let top = &self.1.application.top;
        let cause = "does not pass the simulator's data to the link layer, as the built-in mote does";
        if sends_data && !top.ends_with(LINK_MOTE) { Err(format!("{} {cause}", top.display())) } else { Ok(()) }
    }

    fn start(&self, config: Config, link: Option<LinkSettings>) -> Result<Box<dyn Probed>, NescError> {
        let mut settings =
            vec![SETTINGS, config.max_payload, (config.algorithm == Algorithm::MDwarfPlus).into(), config.beta];
        settings.extend([config.period.binary_millis(), config.guard].into_iter().flat_map(u16::to_le_bytes));
        settings.extend(link.map(LinkSettings::bytes).unwrap_or_default());
        Ok(Box::new(self.0.mote(config.id).asked_first(&settings)))
    }
}

impl Note {
    #[inline]
    pub fn of(output: Output) -> Option<Self> {
        Some(match output {
            Output::News(news) => Self::Slot(SlotEvent::of_news(news)?),
            Output::Text { style, channel, text } => Self::Text(style, channel.len(), [channel, text].concat()),
            Output::Serial(message) => Self::Serial(Message { payload: &[], ..message }, message.payload.to_owned()),
            Output::ButtonTaken | Output::Refusal => Self::Taken(output == Output::ButtonTaken),
            Output::Warning(text) => Self::Warning(text.to_owned()),
            Output::Tasks(waiting) => Self::Tasks(waiting),
            Output::Answer(_) => return None,
        })
    }
}

impl Mote<Note> for HostMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        Ok(HostMote::react(self, now, stimulus, requests, Note::of)?)
    }
}

impl Probed for HostMote {
    fn step(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<SlotEvent>>) -> Result<(), NescError> {
        Ok(HostMote::react(self, now, stimulus, requests, |output| {
            if let Output::Warning(text) = output {
                Warning { node: self.id(), time: now.time, text }.log_once();
            }
            if let Output::News(news) = output { SlotEvent::of_news(news) } else { None }
        })?)
    }

    fn ask(&mut self, now: Now, topic: Topic, numbers: &mut [u32]) -> Result<(), NescError> {
        let answer = HostMote::ask(self, now, &[topic as u8])?;
        let (given, _) = answer.get(1..).unwrap_or_default().as_chunks();
        numbers.iter_mut().zip(given).for_each(|(number, &bytes)| *number = u32::from_le_bytes(bytes));
        Ok(())
    }
}
