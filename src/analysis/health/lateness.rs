//! Time stamps that are late because the receiver's host stalled, and so say nothing of when a node fired.

/// A message is late when it comes this many seconds after it was due. TinyOS's backoff explains 5 ms.
const LATE: f64 = 0.015;
/// Messages that are still late after this many periods show that the clock has been set.
const LONGEST_DOUBT: f64 = 2.5;

/// Whether a node's messages come when it announced them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Lateness {
    /// It has not kept to a schedule, so there is none to hold against the stamps.
    #[default]
    Unknown,
    Punctual,
    /// In seconds: the stamp of the first that was late, and how late the latest was.
    Late {
        since: f64,
        by: f64,
    },
}

impl Lateness {
    /// The state after a message at `time` that came `by` seconds after it was due, if that is known.
    pub fn after(self, time: f64, by: Option<f64>) -> Self {
        match (self, by) {
            (_, Some(by)) if by.abs() <= LATE => Self::Punctual,
            (Self::Punctual, Some(by @ LATE..)) => Self::Late { since: time, by },
            (Self::Late { since, .. }, Some(by @ LATE..)) => Self::Late { since, by },
            _ => Self::Unknown,
        }
    }

    pub fn seconds(self) -> Option<f64> {
        if let Self::Late { by, .. } = self { Some(by) } else { None }
    }

    /// How late, if it has lasted too long for a stall. What a stall held up comes all at once, however long it was.
    pub fn lasting(self, now: f64, period: f64) -> Option<f64> {
        self.seconds().filter(|_| matches!(self, Self::Late { since, .. } if now - since > LONGEST_DOUBT * period))
    }
}
