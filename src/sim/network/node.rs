//! What runs on each node of a network, and its frames on their way out.

use std::collections::VecDeque;

use super::{Error, MAX_NESC_NODES, Settings};
use crate::desync::Config;
use crate::sim::mote::{Action, Input, NescError, NescMote, RustMote};
use crate::sim::{Frame, Topology};

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "nearly all are Rust motes, and a box would cost each event a cache miss")]
#[repr(u8)] // Puts the tag first, beside the busy part of a mote.
pub enum Role {
    Off,
    Rust(RustMote),
    Nesc(Box<NescMote>),
    Station { id: u16 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sender {
    Node,
    Generator,
}

/// A node's frames on their way to its radio.
#[derive(Clone, Debug, Default)]
pub struct Outbox {
    pub waiting: VecDeque<Frame>,
    pub with_radio: Option<Sender>,
}

impl Outbox {
    const CAPACITY: usize = 12;

    pub fn len(&self) -> usize {
        self.waiting.len() + usize::from(self.with_radio.is_some())
    }

    pub fn push(&mut self, frame: Frame) -> bool {
        let has_room = self.len() < Self::CAPACITY;
        self.waiting.extend(has_room.then_some(frame));
        has_room
    }
}

impl Role {
    #[inline]
    pub fn step(&mut self, ticks: u64, input: Input, actions: &mut Vec<Action>) -> Result<(), NescError> {
        match self {
            Self::Rust(mote) => mote.step(ticks, input, actions),
            Self::Nesc(mote) => mote.step(ticks, input, actions)?,
            Self::Off | Self::Station { .. } => {}
        }
        Ok(())
    }
}

/// For each mote, its settings and whether it is nesC.
pub fn firmware_of(settings: &Settings, motes: &Topology) -> Result<Vec<(Config, bool)>, Error> {
    let configs = motes.ids().iter().map(|&id| Config { id, ..settings.node });
    let mut firmware: Vec<_> = configs.zip(settings.nesc.among(motes)?).collect();
    if let Some((algorithm, nodes)) = &settings.mix {
        let selected = firmware.iter_mut().zip(nodes.among(motes)?).filter(|&(_, selected)| selected);
        selected.for_each(|((config, _), _)| config.algorithm = *algorithm);
    }
    let mut nesc = firmware.iter().filter(|&&(_, nesc)| nesc);
    if nesc.clone().count() > MAX_NESC_NODES {
        return Err(Error::Invalid(format!("at most {MAX_NESC_NODES} nodes can be nesC, since each is a process")));
    }
    nesc.try_for_each(|(config, _)| NescMote::check(config)).map_err(|error| Error::Invalid(error.to_string()))?;
    Ok(firmware)
}
