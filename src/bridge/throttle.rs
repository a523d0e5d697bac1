//! Keeps a fault that repeats from filling the log.

use std::time::{Duration, Instant};

const BURST: u32 = 5;
const WINDOW: Duration = Duration::from_secs(10);

/// Lets a few log lines through in each window.
#[derive(Default)]
pub struct Throttle {
    window_began: Option<Instant>,
    used: u32,
}

impl Throttle {
    pub fn is_due(&mut self) -> bool {
        if self.window_began.is_none_or(|began| began.elapsed() >= WINDOW) {
            *self = Self { window_began: Some(Instant::now()), used: 0 };
        }
        self.used = self.used.saturating_add(1);
        self.used <= BURST
    }
}

/// A count of losses that is worth a log line at the first, and then once in each window.
#[derive(Default)]
pub struct Losses {
    pub total: u64,
    logged_at: Option<Instant>,
}

impl Losses {
    /// Returns the total if it is time to log it.
    pub fn add(&mut self, count: u64) -> Option<u64> {
        self.total += count;
        let is_due = count > 0 && self.logged_at.is_none_or(|logged| logged.elapsed() >= WINDOW);
        is_due.then(|| {
            self.logged_at = Some(Instant::now());
            self.total
        })
    }
}
