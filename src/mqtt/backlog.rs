//! Packets that wait for the broker, as their bytes: their JSON would take several times the room.

use std::collections::VecDeque;
use std::time::Duration;

use crate::wire::MAX_PACKET;

/// Before each packet: its length, and its time in nanoseconds.
const HEADER_LEN: usize = 1 + size_of::<u64>();
/// No packet has this length, so it marks a line of text, whose length stands in place of the time.
const LINE: u8 = 0;
/// The room that stays taken once an outage is over.
const RESTING: usize = 64 << 10;

#[derive(Debug, PartialEq, Eq)]
pub enum Entry {
    Packet(Vec<u8>, Duration),
    Line(Vec<u8>),
}

pub struct Backlog {
    bytes: VecDeque<u8>,
    packets: u64,
    limit: usize,
}

impl Backlog {
    pub fn new(limit: usize) -> Self {
        Self { bytes: VecDeque::new(), packets: 0, limit: limit.max(HEADER_LEN + MAX_PACKET) }
    }

    pub fn len(&self) -> u64 {
        self.packets
    }

    /// Returns how many packets were lost: the oldest, to make room, or this one if no link could have carried it.
    pub fn push(&mut self, packet: &[u8], time: Duration) -> u64 {
        let Ok(length @ 1..) = u8::try_from(packet.len()) else { return 1 };
        self.push_entry(length, u64::try_from(time.as_nanos()).unwrap_or(u64::MAX), packet)
    }

    /// The same for a line of text.
    pub fn push_line(&mut self, line: &[u8]) -> u64 {
        self.push_entry(LINE, line.len() as u64, line)
    }

    fn push_entry(&mut self, first: u8, number: u64, body: &[u8]) -> u64 {
        let (size, mut dropped) = (HEADER_LEN + body.len(), 0);
        if size > self.limit {
            return 1;
        }
        while self.bytes.len() + size > self.limit && self.pop().is_some() {
            dropped += 1;
        }
        if self.bytes.len() + size > self.bytes.capacity() {
            // A ring touches all of its room in time, so that must not double past the limit.
            let room = (2 * self.bytes.capacity()).max(RESTING).max(self.bytes.len() + size).min(self.limit);
            self.bytes.reserve_exact(room - self.bytes.len());
        }
        self.bytes.push_back(first);
        self.bytes.extend(number.to_be_bytes());
        self.bytes.extend(body);
        self.packets += 1;
        dropped
    }

    pub fn pop(&mut self) -> Option<Entry> {
        let first = self.bytes.pop_front()?;
        let number = self.bytes.drain(..HEADER_LEN - 1).fold(0, |number, byte| number << 8 | u64::from(byte));
        let entry = match first {
            LINE => Entry::Line(self.bytes.drain(..number as usize).collect()),
            length => Entry::Packet(self.bytes.drain(..usize::from(length)).collect(), Duration::from_nanos(number)),
        };
        self.packets -= 1;
        if self.packets == 0 {
            self.bytes.shrink_to(RESTING);
        }
        Some(entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mqtt::Options;
    use crate::wire::am;

    #[test]
    fn the_newest_are_kept_in_order_with_their_times() {
        let entry = |number: u64| (vec![number as u8; 91], Duration::new(1_800_000_000 + number, 7));
        let mut backlog = Backlog::new(100_000);
        let dropped: u64 = (0..5000).map(entry).map(|(packet, time)| backlog.push(&packet, time)).sum();
        assert_eq!((dropped, backlog.len(), backlog.bytes.capacity()), (4000, 1000, 100_000));
        assert!(
            std::iter::from_fn(|| backlog.pop())
                .eq((4000..5000).map(entry).map(|(packet, time)| Entry::Packet(packet, time)))
        );
        assert_eq!(backlog.bytes.capacity(), RESTING);
    }

    #[test]
    fn lines_keep_their_place_among_packets() {
        let (mut backlog, line) = (Backlog::new(5000), vec![b'x'; 4096]);
        assert_eq!(
            [backlog.push_line(&line), backlog.push(&[7], Duration::ZERO), backlog.push_line(&[0; 5000])],
            [0, 0, 1]
        );
        assert!(std::iter::from_fn(|| backlog.pop()).eq([Entry::Line(line), Entry::Packet(vec![7], Duration::ZERO)]));
    }

    #[test]
    fn the_default_holds_an_hour_of_a_full_line() {
        // A frame adds at least a flag, a protocol byte and a CRC, and a byte takes ten bits.
        for length in am::HEADER_LEN..=MAX_PACKET {
            let packets = 3600 * 115_200 / 10 / (length + 4);
            assert!(packets * (HEADER_LEN + length) <= Options::BUFFER, "{length}");
        }
    }
}
