//! The algorithms that M-DWARF is compared with. DWARF is in `force`.

use super::random::Random;
use super::table::{Gaps, Table};
use super::time::TURN;

/// DESYNC and EXT-DESYNC, which move on hearing the first firing after their own.
#[derive(Clone, Debug, Default)]
pub struct Desync {
    /// The phase of the last firing heard since the node's own.
    last_heard: Option<u16>,
    /// The distance back from the node's firing to the one before it, until the one after it is heard.
    gap_before: Option<u32>,
}

impl Desync {
    pub fn fired(&mut self, own: u16) {
        self.gap_before = self.last_heard.take().map(|heard| own.wrapping_sub(heard).into());
    }

    /// The move, if `heard` is the firing that the node was waiting for. Only EXT-DESYNC has reports in its `table`.
    pub fn heard(&mut self, heard: u16, after_own: bool, own: u16, table: &Table) -> Option<i16> {
        if !after_own {
            // The radio held it back until after the node's own.
            self.gap_before = Some(own.wrapping_sub(heard).into());
            return None;
        }
        self.last_heard = Some(heard);
        let mut gaps = Gaps { before: self.gap_before.take()?, after: heard.wrapping_sub(own).into() };
        for reported in table.entries().iter().filter(|entry| !entry.is_direct()) {
            let ahead = u32::from(reported.phase.wrapping_sub(own));
            gaps = Gaps { before: gaps.before.min(TURN - ahead), after: gaps.after.min(ahead) };
        }
        // 0.95 of the way to the midpoint.
        Some(((gaps.after as i32 - gaps.before as i32) * 19 / 40) as i16)
    }
}

/// LIGHTWEIGHT, which keeps the first random phase that it finds free.
#[derive(Clone, Debug)]
pub struct Lightweight {
    random: Random,
    /// The largest number of one-hop neighbours that this node or one of its neighbours has had.
    largest_degree: u8,
    /// Whether the node has fired before, so that its neighbours have had a period to show themselves.
    listened: bool,
    kept: bool,
}

impl Lightweight {
    pub fn new(id: u16) -> Self {
        Self { random: Random::new(id), largest_degree: 0, listened: false, kept: false }
    }

    pub fn heard_degree(&mut self, degree: u8) {
        self.largest_degree = self.largest_degree.max(degree);
    }

    pub fn decide(&mut self, own: u16, table: &Table) -> i16 {
        self.heard_degree(table.direct_count());
        if self.kept || !core::mem::replace(&mut self.listened, true) {
            return 0;
        }
        // Slots of half the fair share always leave room for one more.
        let slot = TURN / (2 * (u32::from(self.largest_degree) + 1));
        let gaps = table.gaps_around(own);
        self.kept = gaps.before.min(gaps.after) >= slot;
        if self.kept { 0 } else { self.random.next() as i16 }
    }
}
