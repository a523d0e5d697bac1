//! Packets from clients, in an order that is fair to each.
//!
//! The queue runs in rounds, and a client has at most one packet in each. A client that sends little goes in the
//! current round, ahead of the rest of any flood; packets of one round keep their order of arrival.

use std::collections::BTreeMap;

use bytes::Bytes;

use super::ClientId;

/// How many packets of one client may wait to be sent.
pub const MAX_QUEUED_PER_CLIENT: u64 = 1024;
/// How many may wait in all, counting those of clients that have left.
pub const MAX_QUEUED: usize = 16 * 1024;

/// The round that a client's next packet goes in, unless the queue has moved past it.
#[derive(Clone, Copy, Default)]
pub struct NextRound(u64);

pub struct Inbox {
    pub is_read_only: bool,
    /// By round, then by arrival.
    packets: BTreeMap<(u64, u64), (ClientId, Bytes)>,
    round: u64,
    arrivals: u64,
}

impl Inbox {
    pub fn new(is_read_only: bool) -> Self {
        Self { is_read_only, packets: BTreeMap::new(), round: 0, arrivals: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.packets.is_empty()
    }

    pub fn has_room(&self, next: NextRound) -> bool {
        !self.is_read_only && next.0 < self.round + MAX_QUEUED_PER_CLIENT
    }

    pub fn is_half_empty(&self, next: NextRound) -> bool {
        !self.is_read_only && next.0 <= self.round + MAX_QUEUED_PER_CLIENT / 2
    }

    /// Returns the sender of the packet that had to go to make room: the last in line, which is a flood's.
    pub fn push(&mut self, from: ClientId, next: &mut NextRound, packet: &[u8]) -> Option<ClientId> {
        let round = next.0.max(self.round);
        (next.0, self.arrivals) = (round + 1, self.arrivals + 1);
        self.packets.insert((round, self.arrivals), (from, Bytes::copy_from_slice(packet)));
        (self.packets.len() > MAX_QUEUED).then(|| self.packets.pop_last()).flatten().map(|(_, (sender, _))| sender)
    }

    pub fn pop(&mut self) -> Option<(ClientId, Bytes)> {
        let Some(((round, _), packet)) = self.packets.pop_first() else {
            // With nothing queued nobody owes a turn, not even for packets that were dropped.
            self.round += MAX_QUEUED_PER_CLIENT;
            return None;
        };
        self.round = round;
        Some(packet)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quiet_client_overtakes_floods_even_when_they_fill_the_queue() {
        let mut inbox = Inbox::new(false);
        for flood in 1..=20 {
            let mut next = NextRound::default();
            while inbox.has_room(next) {
                inbox.push(ClientId(flood), &mut next, &[0]);
            }
        }
        assert_eq!(inbox.packets.len(), MAX_QUEUED);
        assert_ne!(inbox.push(ClientId(21), &mut NextRound::default(), &[1]), Some(ClientId(21)));
        assert_eq!(std::iter::from_fn(|| inbox.pop()).position(|(sender, _)| sender == ClientId(21)), Some(20));
    }
}
