//! What each way of running a desynchronizing nesC mote has to offer.

use std::fmt::Debug;

use super::{LinkSettings, NescError, Note, SlotEvent};
use crate::desync::Config;
use crate::sim::engine::{Mote, Now, Request, Stimulus};

/// Starts the motes of one program.
pub trait Launcher: Debug + Send + Sync {
    /// Fails if it cannot run so many `motes`, or if they could not send the simulator's data.
    fn check(&self, motes: usize, sends_data: bool) -> Result<(), String>;

    fn start(&self, config: Config, link: Option<LinkSettings>) -> Result<Box<dyn Probed>, NescError>;
}

/// A mote whose slots are watched. Besides running in a network, it can be stepped and asked by hand.
pub trait Probed: Mote<Note> {
    fn step(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<SlotEvent>>) -> Result<(), NescError>;

    /// Fills `numbers` with its answer.
    fn ask(&mut self, now: Now, topic: Topic, numbers: &mut [u32]) -> Result<(), NescError>;
}

/// The numbers are those of `nesc/host/experiment/probe.h`.
#[derive(Clone, Copy)]
pub enum Topic {
    Counters = 1,
    Leds = 2,
}
