//! The nodes that a node knows within two hops.

use core::ops::{Deref, DerefMut};

use heapless::{Vec, VecView};

use super::time::TURN;

/// How many neighbours a node remembers, unless it was made [`with_capacity`](super::Node::with_capacity).
///
/// When the table is full, a node heard directly takes the place of the two-hop neighbour that is nearest to expiry.
/// Any other newcomer is left out, and counted.
pub const CAPACITY: usize = 128;

/// After how many periods a neighbour is forgotten, if it should have been heard of in each and was not.
#[derive(Clone, Copy, Debug)]
pub struct Patience(pub u8);

impl Patience {
    pub const PUBLISHED: Self = Self(3);

    /// How many firings a hearing lasts. The firing that ends the period of the hearing counts too.
    fn for_hearing(self) -> u8 {
        self.0 + 1
    }

    /// How many firings a report lasts, when its sender repeats it once in `periods_per_report`.
    pub fn for_report(self, periods_per_report: u16) -> u16 {
        periods_per_report.saturating_mul(self.0.into()).saturating_add(1)
    }
}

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

/// Phases here count from the node's fixed origin, so they need no update when the node moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub id: u16,
    pub phase: u16,
    /// Where its last message was heard, plus the shift that it announced.
    pub heard_and_shifted: u16,
    /// Of its last message.
    pub seq: u8,
    /// Firings until it stops being a one-hop neighbour.
    heard_for: u8,
    /// Firings until the last report of it expires.
    reported_for: u16,
}

impl Entry {
    pub fn is_direct(&self) -> bool {
        self.heard_for > 0
    }

    /// Whether a message with `seq` was heard since the node last fired.
    pub fn is_repeat(&self, seq: u8, patience: Patience) -> bool {
        (self.seq, self.heard_for) == (seq, patience.for_hearing())
    }

    pub fn mark_heard(&mut self, seq: u8, patience: Patience) {
        (self.seq, self.heard_for) = (seq, patience.for_hearing());
    }

    /// Takes a neighbour's word for `phase`, unless this node hears better for itself.
    #[inline]
    pub fn mark_reported(&mut self, phase: u16, lifetime: u16) {
        self.reported_for = self.reported_for.max(lifetime);
        if !self.is_direct() {
            self.phase = phase;
        }
    }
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
#[derive(Clone, Debug, Default)]
pub struct TableIn<Entries: ?Sized> {
    /// The id at which the next partial list starts.
    rotation: u16,
    entries: Entries,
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

    /// About how many periods pass between reports of the two-hop neighbour that is reported least often.
    pub fn report_interval(&self, patience: Patience) -> u16 {
        let lifetimes = self.entries.iter().filter(|entry| !entry.is_direct()).map(|entry| entry.reported_for);
        lifetimes.max().map_or(1, |lifetime| lifetime.div_ceil(patience.0.into()))
    }

    pub fn direct_count(&self) -> u8 {
        self.entries.iter().filter(|entry| entry.is_direct()).count() as u8
    }

    /// The entry for a node that was heard directly, if there is or can be one.
    #[inline]
    pub fn admit_heard(&mut self, id: u16) -> Option<&mut Entry> {
        let mut found = self.find(id);
        if found.is_err() && self.entries.is_full() {
            let reported = self.entries.iter().enumerate().filter(|(_, entry)| !entry.is_direct());
            let (weakest, _) = reported.min_by_key(|(_, entry)| entry.reported_for)?;
            self.entries.remove(weakest);
            found = self.find(id);
        }
        self.get_or_insert(id, found)
    }

    /// The entry for a node that a list names, if there is or can be one. `cursor` carries over within a list.
    #[inline]
    pub fn admit_reported(&mut self, id: u16, cursor: &mut usize) -> Option<&mut Entry> {
        // Lists are in order of id too, so the entry is usually the one after the last.
        let found =
            if self.entries.get(*cursor).is_some_and(|entry| entry.id == id) { Ok(*cursor) } else { self.find(id) };
        let (Ok(index) | Err(index)) = found;
        *cursor = index + 1;
        self.get_or_insert(id, found)
    }

    /// Counts off a period, and forgets the nodes whose time is up.
    pub fn age(&mut self) {
        self.entries.retain_mut(|entry| {
            entry.heard_for = entry.heard_for.saturating_sub(1);
            entry.reported_for = entry.reported_for.saturating_sub(1);
            entry.heard_for > 0 || entry.reported_for > 0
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

    #[inline]
    fn find(&self, id: u16) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&id, |entry| entry.id)
    }

    #[inline]
    fn get_or_insert(&mut self, id: u16, found: Result<usize, usize>) -> Option<&mut Entry> {
        let index = found.or_else(|index| self.entries.insert(index, Entry { id, ..Entry::default() }).map(|()| index));
        self.entries.get_mut(index.ok()?)
    }
}
