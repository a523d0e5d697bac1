//! Whom a node hears, pieced together from the lists in its messages.

use std::collections::BTreeMap;

use crate::wire::firing::Firing;

/// A neighbour is forgotten once this many rotations of the list have left it out.
const MEMORY: f64 = 8.0;
/// This many rotations must agree before a link is called one-way.
const PROOF: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
struct Listed {
    /// In 1/65536 period after the firing of the node that lists it.
    phase: u16,
    /// The values of `rotations` when it was first and last listed.
    first: f64,
    last: f64,
}

/// Age is counted in rotations seen, so it does not matter how a list is split, how seldom it is sent, or what is lost.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    neighbours: BTreeMap<u16, Listed>,
    /// How many times over the node has listed all its neighbours.
    rotations: f64,
    /// How many neighbours it last said it had.
    total: u8,
}

impl Lists {
    /// Takes in a message. `room` is how many more links may be kept in all. Returns whether all could be.
    pub fn update(&mut self, firing: &Firing<'_>, room: &mut usize) -> bool {
        self.total = firing.header.total;
        let now =
            self.rotations + if self.total == 0 { 1.0 } else { firing.entries().len() as f64 / f64::from(self.total) };
        self.rotations = now;
        *room += self.neighbours.extract_if(.., |_, listed| now - listed.last > MEMORY).count();
        let mut all_kept = true;
        for entry in firing.entries().filter(|entry| entry.id != firing.header.sender) {
            if let Some(listed) = self.neighbours.get_mut(&entry.id) {
                (listed.phase, listed.last) = (entry.phase, now);
            } else if *room > 0 {
                *room -= 1;
                self.neighbours.insert(entry.id, Listed { phase: entry.phase, first: now, last: now });
            } else {
                all_kept = false;
            }
        }
        all_kept
    }

    pub fn rotations(&self) -> f64 {
        self.rotations
    }

    pub fn total(&self) -> u8 {
        self.total
    }

    pub fn ids(&self) -> impl Iterator<Item = u16> {
        self.neighbours.keys().copied()
    }

    /// Whether as many neighbours have been listed as the node says it has.
    pub fn is_complete(&self) -> bool {
        self.neighbours.len() >= self.total.into()
    }

    /// Where `id` fires after this node, in 1/65536 period, if that is fresh news.
    pub fn phase_of(&self, id: u16) -> Option<u16> {
        self.neighbours.get(&id).filter(|listed| self.rotations - listed.last < PROOF).map(|listed| listed.phase)
    }

    pub fn surely_hears(&self, id: u16) -> bool {
        let spans_proof = |listed: &Listed| listed.last - listed.first >= PROOF - 1.0;
        self.phase_of(id).is_some() && self.neighbours.get(&id).is_some_and(spans_proof)
    }

    pub fn surely_lacks(&self, id: u16) -> bool {
        self.rotations >= PROOF && self.is_complete() && !self.neighbours.contains_key(&id)
    }
}
