//! Decides when a handler has had its time, by looking at the thread or process that runs it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{FailureKind, Options};

/// How often a handler that is under way is to be checked.
pub const TICK: Duration = Duration::from_millis(50);
/// A handler that ends within this is not interrupted, so a program that is merely busy stops whole.
const GRACE: Duration = Duration::from_millis(100);

/// It counts the time that a handler computes or waits. The time that a busy or suspended machine keeps from it is free.
#[derive(Debug)]
pub struct Watchdog {
    timeout: Duration,
    stop: Option<Arc<AtomicBool>>,
    spent: Duration,
    last_cpu_time: Option<Duration>,
}

impl Watchdog {
    pub fn new(options: &Options) -> Self {
        Self { timeout: options.timeout(), stop: options.stop.clone(), spent: Duration::ZERO, last_cpu_time: None }
    }

    /// For another handler.
    pub fn reset(&mut self) {
        (self.spent, self.last_cpu_time) = (Duration::ZERO, None);
    }

    /// Why the handler must end now, if it must. `task` is the folder in `/proc` of what runs it.
    pub fn check(&mut self, task: &str) -> Option<FailureKind> {
        // With no way to look, all time counts.
        let (is_waiting, cpu_time) = state_of(task).unwrap_or((true, Duration::ZERO));
        let computed = cpu_time.saturating_sub(self.last_cpu_time.replace(cpu_time)?);
        self.spent += if is_waiting { computed.max(TICK) } else { computed };
        if self.spent >= GRACE && self.stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            return Some(FailureKind::Interrupted);
        }
        (self.spent >= self.timeout).then_some(FailureKind::Timeout)
    }
}

/// Whether it sleeps, and its CPU time. proc_pid_stat(5) has the fields, and Linux counts them in 10 ms.
fn state_of(task: &str) -> Option<(bool, Duration)> {
    let stat = std::fs::read(format!("{task}/stat")).ok()?;
    let stat = String::from_utf8_lossy(&stat);
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    let is_waiting = fields.next()? == "S";
    let ticks: u64 = fields.skip(10).take(2).map(|field| field.parse::<u64>().ok()).sum::<Option<_>>()?;
    Some((is_waiting, Duration::from_millis(ticks * 10)))
}
