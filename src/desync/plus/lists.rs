//! What the neighbours' lists show, beyond the phases in them.

/// The pace of the slowest list is remembered for this many of its turns.
const TURNS_REMEMBERED: u16 = 6;

/// One that was heard.
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    /// The phase at which its sender fires next.
    pub next_firing: u16,
    pub count: u8,
    pub total: u8,
    /// How many periods its sender takes to list everyone.
    pub periods_per_report: u16,
    /// Whether it has a node that is not heard directly.
    pub has_news: bool,
    /// Whether its sender rests, so that only one of its lists in eight may be heard.
    pub is_resting: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Lists {
    /// Of this period's, the first whose sender has the most neighbours.
    pub hub: List,
    /// The fewest periods per report among this period's, or 0 if there was none.
    quickest: u16,
    /// The same among those of resting neighbours, which count only once in eight periods.
    quickest_resting: u16,
    /// Periods with lists since one had this node in it.
    unlisted: u16,
    /// The most periods per report of a two-hop neighbour, times [`TURNS_REMEMBERED`]. It counts down.
    slowest: u16,
}

impl Lists {
    #[inline]
    pub fn heard(&mut self, list: List) {
        if list.total > self.hub.total {
            self.hub = list;
        }
        let quickest = if list.is_resting { &mut self.quickest_resting } else { &mut self.quickest };
        if list.count > 0 && (*quickest == 0 || list.periods_per_report < *quickest) {
            *quickest = list.periods_per_report;
        }
        if list.has_news {
            self.slowest = self.slowest.max(list.periods_per_report.saturating_mul(TURNS_REMEMBERED));
        }
    }

    /// Every resting neighbour has had a roll call since this was last called.
    pub fn count_resting(&mut self) {
        let resting = core::mem::take(&mut self.quickest_resting);
        if self.quickest == 0 {
            self.quickest = resting;
        }
    }

    /// Whether short lists have gone round `turns` times without this node. Call it once a period.
    pub fn is_overlooked(&mut self, listed: bool, turns: u8) -> bool {
        self.unlisted = if listed { 0 } else { self.unlisted.saturating_add((self.quickest > 0).into()) };
        self.quickest > 0 && self.unlisted > self.quickest.saturating_mul(turns.into())
    }

    /// How many periods old the news of a two-hop neighbour can be.
    pub fn staleness(&self) -> u16 {
        self.slowest.div_ceil(TURNS_REMEMBERED).max(1)
    }

    pub fn end_period(&mut self) {
        (self.hub, self.quickest, self.slowest) = (List::default(), 0, self.slowest.saturating_sub(1));
    }
}
