//! A stock BaseStation and its serial line, in simulated time. Its radio is a [`Station`] of the network.

use std::collections::VecDeque;

use crate::bridge::gateway::Gateway;
use crate::bridge::throttle::Losses;
use crate::sim::testbed::{Measures, Run};
use crate::sim::{Frame, Station, Time};
use crate::wire::{MAX_PACKET, am};

/// How many packets the mote queues for its serial line. The network keeps the radio's queue.
const SERIAL_QUEUE: usize = 12;
/// How many packets the host's side keeps while the line is busy.
const HOST_QUEUE: usize = 1024;

/// Why a packet from the host never goes on the air as it was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Dropped {
    #[error("it is not an Active Message")]
    NotAMessage,
    #[error("its payload is over the network's {0} bytes, so an empty frame went out in its place")]
    TooLong(usize),
    #[error("packets come faster than the radio sends them")]
    TooFast,
}

pub struct BaseStation {
    pub station: Station,
    pub address: u16,
    gateway: Gateway,
    max_payload: usize,
    /// Frames on their way to the radio, with when they reach it.
    to_radio: VecDeque<(Time, Frame)>,
    uplink_free: Time,
    /// Packets on their way to the host, with when they reach it.
    to_host: VecDeque<(Time, Vec<u8>)>,
    downlink_free: Time,
    pub unsent: Losses,
    pub unheard: Losses,
}

impl BaseStation {
    pub fn new(station: Station, address: u16, gateway: Gateway, max_payload: usize) -> Self {
        let (to_radio, uplink_free, to_host, downlink_free, unsent, unheard) = Default::default();
        Self { station, address, gateway, max_payload, to_radio, uplink_free, to_host, downlink_free, unsent, unheard }
    }

    /// The host writes `packet` at `now`, or as soon as the one before it is acked.
    pub fn write(&mut self, now: Time, packet: &[u8]) -> Result<(), Dropped> {
        if self.to_radio.len() >= HOST_QUEUE {
            return Err(Dropped::TooFast);
        }
        let [am::DISPATCH, dest_high, dest_low, _, _, length, _, am_type, ref given @ ..] = *packet else {
            return Err(Dropped::NotAMessage);
        };
        let written = now.max(self.uplink_free) + self.gateway.line_to_mote(packet).into();
        let arrives = written + self.gateway.handover(packet).into();
        self.uplink_free = arrives + self.gateway.line_ack().into();

        // The mote believes the length field, and sends garbage for a payload that it has no room for.
        let mut payload = given.to_vec();
        payload.resize(length.into(), 0);
        let fits = payload.len().max(given.len()) <= self.max_payload;
        let dest = u16::from_be_bytes([dest_high, dest_low]);
        let (dest, am_type, payload) = if fits { (dest, am_type, &payload[..]) } else { (0, 0, &[][..]) };
        let frame = Frame::new(am::Message { dest, ..am::Message::broadcast(self.address, am_type, payload) });
        self.to_radio.extend(frame.map(|frame| (arrives, frame)));
        if fits { Ok(()) } else { Err(Dropped::TooLong(self.max_payload)) }
    }

    /// When the next frame reaches the radio.
    pub fn next_send(&self) -> Time {
        self.to_radio.front().map_or(Time::NEVER, |&(time, _)| time)
    }

    /// Gives the radio the next frame, if it is due.
    pub fn send_due<M: Measures>(&mut self, run: &mut Run<M>) -> Result<(), Dropped> {
        let due = self.to_radio.pop_front_if(|(time, _)| *time <= run.now());
        due.map_or(Ok(()), |(_, frame)| run.send(self.station, &frame).map_err(|_| Dropped::TooFast))
    }

    pub fn has_sent_all<M: Measures>(&self, run: &Run<M>) -> bool {
        self.to_radio.is_empty() && run.unsent(self.station) == 0
    }

    /// Queues for the host a message whose frame ended at `time`, and says whether there was room.
    pub fn hear(&mut self, time: Time, message: am::Message) -> bool {
        let queued = self.to_host.iter().rev().take_while(|&&(arrives, _)| arrives > time).count();
        let mut buffer = [0; MAX_PACKET];
        let Some(packet) = message.emit(&mut buffer).ok().filter(|_| queued < SERIAL_QUEUE) else { return false };
        let begins = (time + self.gateway.handover(packet).into()).max(self.downlink_free);
        self.downlink_free = begins + self.gateway.line_to_host(packet).into();
        self.to_host.push_back((self.downlink_free, packet.to_vec()));
        true
    }

    /// When the next packet reaches the host.
    pub fn next_arrival(&self) -> Time {
        self.to_host.front().map_or(Time::NEVER, |&(time, _)| time)
    }

    /// The next packet that has reached the host by `now`, and when it did.
    pub fn read(&mut self, now: Time) -> Option<(Time, Vec<u8>)> {
        self.to_host.pop_front_if(|(time, _)| *time <= now)
    }
}
