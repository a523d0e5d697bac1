//! Changes to a network that is already running.

use std::sync::Arc;

use super::{Event, Simulator};
use crate::sim::engine::queue::Step;
use crate::sim::engine::{Frame, Noise};

impl Simulator {
    /// Sets the gain in dB from one node to another, or with `None` takes the link away.
    ///
    /// A frame that `from` has on the air keeps the links that it started with.
    pub fn set_link(&mut self, from: usize, to: usize, gain_db: Option<f32>) {
        Arc::make_mut(&mut self.topology).set_link(from, to, gain_db);
        self.channel.relink(from);
    }

    /// Gives `node` noise of its own.
    pub fn set_noise(&mut self, node: usize, noise: Noise) {
        self.channel.set_noise(node, noise);
    }

    /// Switches `node` on or off at once, and returns the event for that if it was not so already.
    pub fn switch(&mut self, node: usize, on: bool) -> Option<Event> {
        self.arrivals.retain(|&receiver| on || receiver as usize != node);
        self.take_step(node, if on { Step::PowerOn } else { Step::PowerOff }).map(|kind| Event { node, kind })
    }

    /// Changes the bytes of the frame that the radio of `node` has, if it has one.
    pub fn amend(&mut self, node: usize, frame: &Frame) {
        if self.nodes[node].sending.is_some() {
            self.nodes[node].frame.amend(frame);
        }
    }
}

/// For TOSSIM's scripts.
#[cfg(feature = "nesc")]
impl Simulator {
    /// Adds a node that is off and has no links. Its id must be above all the others'.
    pub(in crate::sim) fn add_node(&mut self, id: u16, noise: Noise) {
        Arc::make_mut(&mut self.topology).add_node(id);
        self.channel.add_node(noise);
        self.nodes.push(super::Node::new(id));
        self.crystals.push(super::Crystal::new(0.0));
        self.powered.push(false);
    }

    /// Takes over the backoffs and the timing of `radio`, from each frame's next step on.
    pub(in crate::sim) fn retune(&mut self, radio: &super::Radio) {
        (self.csma, self.symbols) = (radio.csma.clone(), radio.symbols);
    }

    /// From now on, draws the random numbers of `seed`.
    pub(in crate::sim) fn reseed(&mut self, seed: u64) {
        self.channel.reseed(seed);
    }
}
