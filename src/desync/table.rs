//! The nodes that a node knows within two hops.

use core::cmp::Reverse;
use core::ops::{Deref, DerefMut};

use heapless::{Vec, VecView};

use super::entry::Entry;
use super::time::TURN;

/// How many neighbours a node remembers, unless it was made [`with_capacity`](super::Node::with_capacity).
///
/// When the table is full, a node heard directly takes the place of the two-hop neighbour that is nearest to expiry.
/// Any other newcomer is left out, and counted.
pub const CAPACITY: usize = 128;

/// So many ids are found with no search, which takes a third of a dense simulation. A mote cannot spare the RAM.
const RANKED_IDS: usize = if usize::BITS == 64 { 256 } else { 0 };

/// A node within two hops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its id.
    pub id: u16,
    /// The time from this node's last firing to its firing, in 1/65536 period.
    pub phase: u16,
    /// Whether it is heard directly, rather than known from a neighbour's list.
    pub direct: bool,
}

/// The distances to the firings just before and just after a node's own. Both are a whole turn when it is alone.
#[derive(Clone, Copy, Debug)]
pub struct Gaps {
    pub before: u32,
    pub after: u32,
}

/// A table of any capacity, which is how the rules see it.
pub type Table = TableIn<VecView<Entry>>;
/// A table with room for `N`.
pub type SizedTable<const N: usize> = TableIn<Vec<Entry, N>>;

/// Entries in order of id.
#[derive(Clone, Debug)]
pub struct TableIn<Entries: ?Sized> {
    /// The id at which the next partial list starts.
    rotation: u16,
    /// For each low id, how many entries have a lower one.
    ranks: [u8; RANKED_IDS],
    /// The same for the lists between a resting node's roll calls.
    spare_rotation: u16,
    entries: Entries,
}

impl<const N: usize> Default for SizedTable<N> {
    fn default() -> Self {
        Self { rotation: 0, spare_rotation: 0, ranks: [0; RANKED_IDS], entries: Vec::new() }
    }
}

impl<const N: usize> Deref for SizedTable<N> {
    type Target = Table;

    fn deref(&self) -> &Table {
        self
    }
}

impl<const N: usize> DerefMut for SizedTable<N> {
    fn deref_mut(&mut self) -> &mut Table {
        self
    }
}

impl Table {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The phases of all entries, counted from `own`.
    pub fn phases_from(&self, own: u16) -> impl ExactSizeIterator<Item = u16> + Clone {
        self.entries.iter().map(move |entry| entry.phase.wrapping_sub(own))
    }

    pub fn gaps_around(&self, own: u16) -> Gaps {
        let phases = self.phases_from(own).map(u32::from);
        Gaps { before: TURN - phases.clone().max().unwrap_or(0), after: phases.min().unwrap_or(TURN) }
    }

    pub fn direct(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.is_direct())
    }

    /// The mean memory of the one-hop neighbours, or 0 if there is none.
    pub fn usual_memory(&self) -> u8 {
        let sum: u16 = self.direct().map(|entry| u16::from(entry.memory)).sum();
        (sum / u16::from(self.direct_count().max(1))) as u8
    }

    pub fn contains(&self, id: u16) -> bool {
        self.find(id).is_ok()
    }

    pub fn get(&self, id: u16) -> Option<&Entry> {
        self.entries.get(self.find(id).ok()?)
    }

    pub fn get_mut(&mut self, id: u16) -> Option<&mut Entry> {
        let index = self.find(id).ok()?;
        self.entries.get_mut(index)
    }

    pub fn entries_mut(&mut self) -> &mut [Entry] {
        &mut self.entries
    }

    pub fn direct_count(&self) -> u8 {
        self.direct().count() as u8
    }

    /// The entry for a node that was heard directly, if there is or can be one.
    #[inline(always)]
    pub fn admit_heard(&mut self, id: u16) -> Option<&mut Entry> {
        let index =
            self.find(id).ok().or_else(|| self.make_room().and_then(|()| self.insert(id, self.find(id).err()?)))?;
        self.entries.get_mut(index)
    }

    /// The entry for a node that a list names, if there is or can be one. `cursor` carries over within a list.
    #[inline(always)]
    pub fn admit_reported(&mut self, id: u16, cursor: &mut usize) -> Option<&mut Entry> {
        // Lists are in order of id too, so the entry is usually the one after the last.
        let found =
            if self.entries.get(*cursor).is_some_and(|entry| entry.id == id) { Ok(*cursor) } else { self.find(id) };
        let (Ok(index) | Err(index)) = found;
        *cursor = index + 1;
        if found.is_err() {
            self.insert(id, index)?;
        }
        self.entries.get_mut(index)
    }

    /// Counts off a period, and forgets the nodes whose time is up.
    pub fn age(&mut self) {
        self.entries.retain_mut(|entry| {
            let is_kept = entry.age();
            if !is_kept {
                shift_ranks(&mut self.ranks, entry.id, -1);
            }
            is_kept
        });
    }

    /// Up to `room` one-hop neighbours. When not all fit, each call goes on where the last one stopped.
    pub fn next_list<const N: usize>(&mut self, room: usize) -> Vec<Entry, N> {
        let start = if usize::from(self.direct_count()) <= room { 0 } else { self.rotation };
        let (passed, due) = self.entries.split_at(self.entries.partition_point(|entry| entry.id < start));
        let list: Vec<Entry, N> =
            due.iter().chain(passed).filter(|entry| entry.is_direct()).take(room.min(N)).copied().collect();
        if let Some(last) = list.last() {
            self.rotation = last.id.wrapping_add(1);
        }
        list
    }

    /// The same in a rotation of its own. Those who hear only the roll calls must not miss anyone through these.
    pub fn spare_list<const N: usize>(&mut self, room: usize) -> Vec<Entry, N> {
        core::mem::swap(&mut self.rotation, &mut self.spare_rotation);
        let list = self.next_list(room);
        core::mem::swap(&mut self.rotation, &mut self.spare_rotation);
        list
    }

    /// Up to `room` one-hop neighbours, in order of id. When not all fit, those whose news is most urgent.
    pub fn urgent_list<const N: usize>(&mut self, room: usize) -> Vec<Entry, N> {
        let (room, total) = (room.min(N), usize::from(self.direct_count()));
        if room == 0 {
            return Vec::new();
        }
        // Waiting alone makes an entry as urgent as can be within two turns of a plain rotation.
        let wait = (total > room).then(|| (128 * room).div_ceil(total) as u8);
        for entry in self.entries.iter_mut().filter(|entry| entry.is_direct()) {
            entry.urgency = wait.map_or(0, |wait| entry.urgency.saturating_add(wait));
        }
        for _ in 0..wait.map_or(0, |_| room) {
            let start = self.entries.partition_point(|entry| entry.id < self.rotation);
            let (passed, due) = self.entries.split_at_mut(start);
            let waiting = due.iter_mut().chain(passed).filter(|entry| entry.is_fresh() && entry.urgency > 0);
            let Some(chosen) = waiting.min_by_key(|entry| Reverse(entry.urgency)) else { break };
            (chosen.urgency, self.rotation) = (0, chosen.id.wrapping_add(1));
        }
        self.direct().filter(|entry| entry.urgency == 0).copied().collect()
    }

    #[inline(always)]
    fn find(&self, id: u16) -> Result<usize, usize> {
        match self.ranks.get(usize::from(id)).map(|&rank| usize::from(rank)) {
            Some(rank) if self.entries.get(rank).is_some_and(|entry| entry.id == id) => Ok(rank),
            Some(rank) => Err(rank),
            None => self.entries.binary_search_by_key(&id, |entry| entry.id),
        }
    }

    /// If the table is full, forgets the two-hop neighbour that is nearest to expiry. `None` if there is none.
    fn make_room(&mut self) -> Option<()> {
        if self.entries.is_full() {
            let reported = self.entries.iter().enumerate().filter(|(_, entry)| !entry.is_direct());
            let (weakest, _) = reported.min_by_key(|(_, entry)| entry.reported_for)?;
            shift_ranks(&mut self.ranks, self.entries.remove(weakest).id, -1);
        }
        Some(())
    }

    /// Returns `index`, unless the table is full.
    fn insert(&mut self, id: u16, index: usize) -> Option<usize> {
        self.entries.insert(index, Entry::new(id)).ok()?;
        shift_ranks(&mut self.ranks, id, 1);
        Some(index)
    }
}

/// For an entry with `id` that comes or goes.
fn shift_ranks(ranks: &mut [u8], id: u16, change: i8) {
    ranks.iter_mut().skip(id.into()).skip(1).for_each(|rank| *rank = rank.wrapping_add_signed(change));
}
