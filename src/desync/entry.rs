//! What a node remembers of one other.

/// The silent periods after which the published algorithms forget a neighbour.
pub const PUBLISHED_MEMORY: u8 = 3;

/// A node that rests has every neighbour listen to one firing in this many.
pub const ROLL_CALL_EVERY: u8 = 8;

/// Phases here count from the node's fixed origin, so they need no update when the node moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub id: u16,
    pub phase: u16,
    /// Where its last message was heard, plus the shift that it announced.
    pub heard_and_shifted: u16,
    /// Firings until the last report of it expires.
    pub reported_for: u16,
    /// Of its last message.
    pub seq: u8,
    /// For how many silent periods it stays a one-hop neighbour. 0 if it has never been heard.
    pub memory: u8,
    /// Firings until it stops being a one-hop neighbour.
    heard_for: u8,
    /// How much it is due to be listed, by how far it has moved and how long it has waited.
    pub urgency: u8,
    /// 0 unless it has given notice. Then one more than the firings for which it has promised to rest.
    notice: u8,
    /// For how long a sleeping node still expects data from it. The link layer counts this down.
    pub attention: u8,
}

impl Entry {
    pub fn new(id: u16) -> Self {
        Self { id, ..Self::default() }
    }

    pub fn is_direct(&self) -> bool {
        self.heard_for > 0
    }

    /// How often the node has fired since it heard this one, up to one more than the memory.
    pub fn silence(&self) -> u8 {
        self.memory + 1 - self.heard_for
    }

    /// Whether it is heard well enough to be worth a place in a short list. Ending the reports of a node long before
    /// it is forgotten keeps them from bringing it back.
    pub fn is_fresh(&self) -> bool {
        self.is_direct() && self.silence() <= self.memory / 2
    }

    /// Whether a message with `seq` was heard since the node last fired.
    pub fn is_repeat(&self, seq: u8) -> bool {
        self.seq == seq && self.silence() == 0
    }

    pub fn mark_heard(&mut self, seq: u8, memory: u8) {
        // The firing that ends the period of the hearing counts too.
        (self.seq, self.memory, self.heard_for) = (seq, memory, memory + 1);
    }

    pub fn gives_notice(&self) -> bool {
        self.notice > 0
    }

    /// Whether its next firing may be slept through.
    pub fn is_resting(&self) -> bool {
        self.notice > 1
    }

    /// Its message promised to `rest` for some firings, or had no notice.
    pub fn mark_notice(&mut self, rest: Option<u8>) {
        self.notice = rest.map_or(self.notice.min(1), |rest| rest + 1);
    }

    /// Takes a neighbour's word for `phase`, unless this node hears better for itself.
    #[inline]
    pub fn mark_reported(&mut self, phase: u16, lifetime: u16) {
        self.reported_for = self.reported_for.max(lifetime);
        if !self.is_direct() {
            self.phase = phase;
        }
    }

    /// Counts off a period, and says whether anything is left to remember.
    pub fn age(&mut self) -> bool {
        // A firing that may be slept through is not missed.
        if self.is_resting() && self.silence() > 0 {
            self.notice -= 1;
        } else {
            self.heard_for = self.heard_for.saturating_sub(1);
        }
        self.reported_for = self.reported_for.saturating_sub(1);
        self.heard_for > 0 || self.reported_for > 0
    }
}
