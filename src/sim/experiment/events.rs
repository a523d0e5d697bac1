//! What a network does at each event: it counts, passes the event on, and keeps the data coming.

use super::{Error, Heard, Network, Station, Traffic, traffic};
use crate::sim::engine::{Event, EventKind, Fate, Stimulus};
use crate::sim::mote::SlotEvent;
use crate::wire::firing;

impl Network {
    #[inline]
    pub(super) fn handle(&mut self, event: Event, on_heard: &mut dyn FnMut(Heard)) -> Result<(), Error> {
        let (node, now) = (event.node, self.now());
        let mut data_from = None;
        match event.kind {
            EventKind::Received { from } => data_from = self.count_reception(node, from, on_heard),
            EventKind::Transmitting => self.count_transmission(node),
            EventKind::SendDone(fate) => self.count_fate(node, fate, on_heard),
            EventKind::Booted => {
                if let Some(firmware) = self.firmware.get(node) {
                    self.world.install(node, firmware.start(self.program.as_ref(), self.traffic.is_some())?);
                    self.pace.booted(node, now);
                }
            }
            EventKind::Stopped => {
                self.measure.left(node);
                if node < self.firmware.len() {
                    self.in_settled_slot[node] = false;
                    self.pace.stopped(node, now);
                    self.traffic.iter_mut().for_each(|traffic| traffic.stopped(node));
                }
            }
            EventKind::Timer | EventKind::ChannelBusy => {}
        }
        self.world.pass_on(event).map_err(Error::of_mote)?;
        self.take_notes(node, data_from);
        if self.traffic.is_some() && node < self.firmware.len() { self.saturate(node) } else { Ok(()) }
    }

    /// Offers the frame whose turn it is, unless one of its ends is off.
    pub(super) fn offer_in_turn(&mut self) -> Result<(), Error> {
        let Some(traffic) = &mut self.traffic else { return Ok(()) };
        let (node, simulator) = (traffic.take_turn(), self.world.simulator());
        if traffic.next_hop(node).is_some_and(|next_hop| simulator.is_on(node) && simulator.is_on(next_hop)) {
            self.offer(node)?;
        }
        Ok(())
    }

    /// `data_from` is the node whose data frame this one has just got.
    #[inline]
    fn take_notes(&mut self, node: usize, data_from: Option<usize>) {
        while let Some(note) = self.world.take_note() {
            let now = self.now();
            match (note, &mut self.traffic) {
                (SlotEvent::Opened { settled }, _) => {
                    self.measure.fired(node, now);
                    self.pace.fired(node, now, settled);
                    self.in_settled_slot[node] = settled;
                }
                (SlotEvent::Closed, _) => self.in_settled_slot[node] = false,
                (SlotEvent::Refused, Some(traffic)) => traffic.refused(node),
                (SlotEvent::Finished(_), Some(traffic)) => traffic.finished(node),
                (SlotEvent::Delivered, Some(traffic)) => {
                    data_from.into_iter().for_each(|from| traffic.passed_up(from, now))
                }
                (_, None) => {}
            }
        }
    }

    /// Returns the sender of a data frame for `node`.
    #[inline]
    fn count_reception(&mut self, node: usize, from: usize, on_heard: &mut dyn FnMut(Heard)) -> Option<usize> {
        let (message, now) = (self.world.simulator().frame(from).message(), self.now());
        let Some(firmware) = self.firmware.get(node) else {
            if !self.lossless_stations && self.address_of_station(node).is_some() {
                on_heard(Heard { station: Station(node), time: now, message });
            }
            return None;
        };
        self.measure.receptions += u64::from(message.am_type == firing::AM_TYPE);
        let traffic = self.traffic.as_mut()?;
        if message.am_type != traffic::AM_TYPE || traffic.next_hop(from) != Some(node) {
            return None;
        }
        if firmware.link.is_none() {
            traffic.passed_up(from, now);
        }
        Some(from)
    }

    fn count_transmission(&mut self, node: usize) {
        let (simulator, is_data) = (self.world.simulator(), self.is_sending_data(node));
        if simulator.frame(node).message().am_type == firing::AM_TYPE {
            self.measure.went_on_air(node, simulator.now());
            let receivers = simulator.topology().links_from(node).iter().map(|link| link.to as usize);
            let listening = receivers.filter(|&to| to < self.firmware.len() && simulator.is_on(to));
            self.measure.possible_receptions += listening.count() as u64;
        } else if let Some(traffic) = self.traffic.as_mut().filter(|_| is_data) {
            traffic.transmitting(node, simulator.frame_end(node));
        }
    }

    fn count_fate(&mut self, node: usize, fate: Fate, on_heard: &mut dyn FnMut(Heard)) {
        self.frames_sent += 1;
        if self.lossless_stations {
            self.tell_stations(node, on_heard);
        }
        let is_data = self.is_sending_data(node);
        if let Some(traffic) = self.traffic.as_mut().filter(|_| is_data) {
            traffic.transmitted(node, fate, self.measure.slot_end(node));
            if self.world.is_sending_for_caller(node) {
                traffic.finished(node);
            }
        }
    }

    /// Whether the frame in the radio of `node` is the traffic's, and not one that a program made up itself.
    fn is_sending_data(&self, node: usize) -> bool {
        self.firmware.get(node).is_some_and(|firmware| match firmware.link {
            Some(_) => self.world.simulator().frame(node).message().am_type == traffic::AM_TYPE,
            None => self.world.is_sending_for_caller(node),
        })
    }

    /// Keeps a link layer supplied. For a mote that has none, it feeds the idle radio itself.
    #[inline]
    fn saturate(&mut self, node: usize) -> Result<(), Error> {
        let Some(traffic) = self.traffic.as_ref().filter(|traffic| traffic.is_short(node)) else { return Ok(()) };
        let may_send = traffic.access() == Traffic::Csma || self.in_settled_slot[node];
        let is_wanted = self.firmware[node].link.is_some() || (may_send && self.world.unsent(node) == 0);
        if is_wanted && self.world.simulator().is_on(node) { self.offer(node) } else { Ok(()) }
    }

    fn offer(&mut self, node: usize) -> Result<(), Error> {
        let now = self.now();
        match self.traffic.as_mut().and_then(|traffic| traffic.offer(node, now)) {
            Some(frame) if self.firmware[node].link.is_some() => {
                self.world.stimulate(node, Stimulus::Serial(frame.message())).map_err(Error::of_mote)?;
                self.take_notes(node, None);
            }
            Some(frame) => self.world.send(node, frame),
            None => {}
        }
        Ok(())
    }
}
