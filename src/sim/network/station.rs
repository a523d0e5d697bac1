//! BaseStations, through which a program outside hears the network and sends to it.

use super::{Network, Role};
use crate::sim::radio::TURNAROUND;
use crate::sim::{Frame, SendError, Time};
use crate::wire::am;
use crate::wire::firing::Firing;

/// The radio of a BaseStation in range of every node. It suffers noise and collisions as any node does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Station(pub(super) usize);

/// A message that a [`Station`] got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Heard<'a> {
    /// Which one.
    pub station: Station,
    /// When the frame ended.
    pub time: Time,
    /// The message, whomever it was for.
    pub message: am::Message<'a>,
}

impl Network {
    /// Switches on a station whose address is `id`, unless all of [`Settings::stations`](super::Settings) are in use.
    pub fn attach(&mut self, id: u16) -> Option<Station> {
        let node = (self.motes..self.roles.len()).find(|&node| matches!(self.roles[node], Role::Off))?;
        self.roles[node] = Role::Station { id };
        self.simulator.power_on_at(node, self.now());
        Some(Station(node))
    }

    /// Switches `station` off. What it had yet to send is lost.
    pub fn detach(&mut self, station: Station) {
        self.roles[station.0] = Role::Off;
        self.outboxes[station.0].waiting.clear();
        self.simulator.power_off_at(station.0, self.now());
    }

    /// Queues `frame` at `station`, which puts its own source and group on it and sends it after a backoff.
    ///
    /// A station that sends firing messages counts as a node in the slots, from the moment that it is given each.
    pub fn send(&mut self, station: Station, frame: &Frame) -> Result<(), SendError> {
        let Role::Station { id } = self.roles[station.0] else { return Err(SendError::Off) };
        let message = am::Message { src: id, group: am::DEFAULT_GROUP, ..frame.message() };
        if !Frame::new(message).is_some_and(|frame| self.outboxes[station.0].push(frame)) {
            return Err(SendError::Busy);
        }
        if let Some(Ok(firing)) = Firing::in_message(&message) {
            self.measure.rename(station.0, firing.header.sender);
            self.measure.fired(station.0, self.now());
        }
        self.feed_radio(station.0);
        Ok(())
    }

    /// How many frames `station` has yet to finish sending. It holds 12, as a stock BaseStation does.
    pub fn unsent(&self, station: Station) -> usize {
        self.outboxes[station.0].len()
    }

    /// Gives every other station the frame that `sender` has just finished with.
    pub(super) fn tell_stations(&self, sender: usize, on_heard: &mut dyn FnMut(Heard)) {
        let (time, message) = (self.now() - TURNAROUND, self.simulator.frame(sender).message());
        for node in (self.motes..self.roles.len()).filter(|&node| node != sender && self.simulator.is_on(node)) {
            on_heard(Heard { station: Station(node), time, message });
        }
    }
}
