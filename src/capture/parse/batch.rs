use std::ops::Range;
use std::time::Duration;

use crate::capture::{Cause, Damage, Diagnosis, Error, Event, Format, Place, Record, Summary};
use crate::wire::serial::{Deframed, Frame};
use crate::wire::{self, Packet};

enum Item {
    Packet { bytes: Range<usize>, time: Option<Duration> },
    Damage(Box<Damage>),
}

/// The events of one chunk of input, and the counts of all chunks.
#[derive(Default)]
pub struct Batch {
    pub summary: Summary,
    pub ignore_fcs: bool,
    /// The first bytes that should have been a serial stream, to explain it if they are not.
    pub sample: Vec<u8>,
    bytes: Vec<u8>,
    items: Vec<Item>,
    taken: usize,
}

impl Batch {
    #[inline]
    pub fn packet(&mut self, place: Place, time: Option<Duration>, packet: &[u8]) {
        match Packet::parse(packet) {
            Ok(_) => {}
            Err(error) if packet.is_empty() || packet.len() > wire::MAX_PACKET => {
                return self.damage(place, Cause::Frame(error), packet);
            }
            Err(error) => self.damage(place, Cause::Packet(error), packet),
        }
        self.summary.packets += 1;
        let start = self.bytes.len();
        self.bytes.extend_from_slice(packet);
        self.items.push(Item::Packet { bytes: start..self.bytes.len(), time });
    }

    #[inline]
    pub fn stretch(&mut self, place: Place, time: Option<Duration>, stretch: &Deframed) {
        match stretch.frame {
            Ok(Frame::Ack { .. }) => self.summary.acks += 1,
            Ok(Frame::AckWanted { packet, .. } | Frame::NoAck { packet }) => self.packet(place, time, packet),
            Err(error) => self.damage(place, Cause::Frame(error), stretch.body),
        }
    }

    #[cold]
    pub fn damage(&mut self, place: Place, cause: Cause, bytes: &[u8]) {
        let damage = Damage::new(place, cause, bytes);
        self.summary.count(&damage);
        self.items.push(Item::Damage(Box::new(damage)));
    }

    pub fn add_to_sample(&mut self, bytes: &[u8]) {
        self.sample.extend(bytes.iter().take(Diagnosis::SAMPLE - self.sample.len()));
    }

    /// Whether a checksum or a length field has vouched for anything yet.
    pub fn has_frames(&self) -> bool {
        self.summary.packets + self.summary.acks > 0
    }

    pub fn require_packets(&self) -> Result<(), Error> {
        match self.summary.format {
            _ if self.summary.packets > 0 => Ok(()),
            _ if self.summary.acks > 0 => Err(Error::NoPackets(Diagnosis::OnlyAcks)),
            None | Some(Format::Serial | Format::SerialHex) if !self.sample.is_empty() => {
                Err(Error::NoPackets(Diagnosis::of(&self.sample)))
            }
            None => Err(Error::NoPackets(Diagnosis::Noise)),
            Some(format) if self.summary.damaged() + self.summary.skipped_lines > 0 => Err(Error::NoneIntact(format)),
            Some(format) => Err(Error::Empty(format)),
        }
    }

    /// Forgets all but the first `kept` events. The summary still counts them.
    pub fn truncate(&mut self, kept: usize) {
        self.items.truncate(kept);
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.items.clear();
        self.taken = 0;
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.taken == self.items.len()
    }

    /// Drops the next event if it is damage.
    pub fn skip_damage(&mut self) -> bool {
        let is_damage = matches!(self.items.get(self.taken), Some(Item::Damage(_)));
        self.taken += usize::from(is_damage);
        is_damage
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Event<'_>> {
        let item = self.items.get(self.taken)?;
        self.taken += 1;
        Some(match item {
            Item::Packet { bytes, time } => Event::Packet(Record { packet: &self.bytes[bytes.clone()], time: *time }),
            Item::Damage(damage) => Event::Damage(damage),
        })
    }
}
