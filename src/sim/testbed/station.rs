//! BaseStations, through which a program outside hears the network and sends to it.

use super::run::Observer;
use super::{Happening, Measures, Run, Settings};
use crate::sim::engine::{Frame, SendError, Simulator};
use crate::wire::am::Message;

/// How many frames a stock BaseStation holds for its radio.
const QUEUE: usize = 12;

/// The radio of a BaseStation in range of every node. It suffers noise and collisions as any node does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Station(usize);

#[derive(Debug)]
pub struct Stations {
    /// The index of the first among the nodes.
    first: usize,
    /// For each, its address while it is attached.
    addresses: Vec<Option<u16>>,
    are_lossless: bool,
    group: u8,
    max_payload: usize,
}

impl Stations {
    pub fn new(&Settings { stations, lossless_stations, group, max_payload, .. }: &Settings, first: usize) -> Self {
        Self { first, addresses: vec![None; stations], are_lossless: lossless_stations, group, max_payload }
    }

    /// What comes of it that the radio `node`, which is no mote's, has got `message`.
    pub fn hear<'a>(&self, node: usize, message: Message<'a>) -> Option<Happening<'a>> {
        let Some(place) = node.checked_sub(self.first) else { return Some(Happening::Heard(message)) };
        (self.addresses[place].is_some() && !self.are_lossless)
            .then_some(Happening::StationHeard(Station(node), message))
    }

    /// If they are lossless, gives every other one the frame that `sender` has just finished with.
    pub fn overhear(&self, simulator: &Simulator, sender: usize, observe: Observer) {
        let all = self.first..self.first + if self.are_lossless { self.addresses.len() } else { 0 };
        for node in all.filter(|&node| node != sender && simulator.is_on(node)) {
            let message = simulator.frame(sender).message();
            observe(simulator.frame_end(sender), Happening::StationHeard(Station(node), message));
        }
    }
}

impl<M: Measures> Run<M> {
    /// The longest payload that the motes' radios take.
    pub fn max_payload(&self) -> usize {
        self.stations.max_payload
    }

    /// Switches on a station whose address is `id`, unless all of [`Settings::stations`] are in use.
    pub fn attach(&mut self, id: u16) -> Option<Station> {
        let free = self.stations.addresses.iter().position(Option::is_none)?;
        self.stations.addresses[free] = Some(id);
        let (node, now) = (self.stations.first + free, self.now());
        self.world.simulator_mut().power_on_at(node, now);
        Some(Station(node))
    }

    /// Switches `station` off. What it had yet to send is lost.
    pub fn detach(&mut self, station: Station) {
        self.stations.addresses[station.0 - self.stations.first] = None;
        self.world.drop_waiting(station.0);
        let now = self.now();
        self.world.simulator_mut().power_off_at(station.0, now);
    }

    /// Queues `frame` at `station`, which puts its own source and group on it and sends it after a backoff.
    ///
    /// A station that sends firing messages counts as a node in the slots, from the moment that it is given each.
    pub fn send(&mut self, station: Station, frame: &Frame) -> Result<(), SendError> {
        let id = self.stations.addresses[station.0 - self.stations.first].ok_or(SendError::Off)?;
        let message = Message { src: id, group: self.stations.group, ..frame.message() };
        let frame = Frame::new(message).filter(|_| self.unsent(station) < QUEUE).ok_or(SendError::Busy)?;
        self.measures.count_outsider(station.0, self.now(), &message);
        self.world.send(station.0, frame);
        Ok(())
    }

    /// How many frames `station` has yet to finish sending. It holds 12, as a stock BaseStation does.
    pub fn unsent(&self, station: Station) -> usize {
        self.world.unsent(station.0)
    }
}
