//! What a node may run, and what it then says.

use std::io;

use crate::desync::{Config, ConfigError};
use crate::sim::engine::{Fault, Mote, Now, Request, Stimulus};
use crate::sim::host::{self, Host, HostMote, Output, Style};
use crate::sim::mote::{RustMote, SlotEvent};
use crate::toolchain::Program;
use crate::wire::am::Message;

/// What a node runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Firmware {
    /// A compiled application.
    Nesc(Program),
    /// A desynchronizing Rust node. It takes its id from the topology.
    Rust(Config),
}

impl Firmware {
    /// The application's or the algorithm's.
    pub fn name(&self) -> String {
        match self {
            Self::Nesc(program) => program.application.name(),
            Self::Rust(config) => config.algorithm.to_string(),
        }
    }

    pub(super) fn prepare(&self, options: &host::Options, seed: u64) -> io::Result<Prepared> {
        Ok(match self {
            Self::Nesc(program) => Prepared::Nesc(Host::open(program, options, seed)?),
            Self::Rust(config) => Prepared::Rust(*config),
        })
    }
}

#[derive(Debug)]
pub enum Prepared {
    Nesc(Host),
    Rust(Config),
}

impl Prepared {
    pub fn start(&self, id: u16) -> Result<Box<dyn Mote<Note>>, ConfigError> {
        Ok(match self {
            Self::Nesc(host) => Box::new(host.mote(id)),
            Self::Rust(config) => Box::new(RustMote::new(Config { id, ..*config })?),
        })
    }
}

#[derive(Debug)]
pub enum Note {
    /// The channel's name is the start of `bytes`.
    Text {
        style: Style,
        channel_length: usize,
        bytes: Vec<u8>,
    },
    Serial {
        header: Message<'static>,
        payload: Vec<u8>,
    },
    Refusal,
    ButtonTaken,
    Warning(Vec<u8>),
    Slot(SlotEvent),
}

impl From<SlotEvent> for Note {
    fn from(event: SlotEvent) -> Self {
        Self::Slot(event)
    }
}

impl Mote<Note> for HostMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        Ok(HostMote::react(self, now, stimulus, requests, |output| match output {
            Output::Text { style, channel, text } => {
                Some(Note::Text { style, channel_length: channel.len(), bytes: [channel, text].concat() })
            }
            Output::Serial(message) => {
                Some(Note::Serial { header: Message { payload: &[], ..message }, payload: message.payload.to_owned() })
            }
            Output::ButtonTaken => Some(Note::ButtonTaken),
            Output::Refusal => Some(Note::Refusal),
            Output::Warning(text) => Some(Note::Warning(text.to_owned())),
            Output::News(_) | Output::Tasks(_) | Output::Answer(_) => None,
        })?)
    }
}
