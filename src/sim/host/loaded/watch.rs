//! The watchdog's thread. An exchange pays two stores for it, and no thread is signalled unless its mote is overdue.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use nix::libc::{self, pid_t};
use nix::sys::signal::Signal;

use crate::sim::host::FailureKind;
use crate::sim::host::watchdog::{TICK, Watchdog};

/// What the watchdog sends to a thread whose mote is overdue.
pub const OVERDUE: Signal = Signal::SIGVTALRM;
const BETWEEN_SIGNALS: Duration = Duration::from_millis(1);
const IDLE: u64 = 0;

/// A turn is the number of an exchange, and in its low half the id of the thread that makes it.
#[derive(Debug, Default)]
pub struct Turns {
    current: AtomicU64,
    overdue: AtomicU64,
    /// How often the thread has been signalled in the overdue turn.
    signals: AtomicU32,
    is_interruption: AtomicBool,
}

impl Turns {
    /// For the signal handler: how often it has come in this turn before. `None` if the turn is not the overdue one.
    pub fn count_signal(&self) -> Option<u32> {
        let is_overdue = self.overdue.load(Ordering::Acquire) == self.current.load(Ordering::Relaxed);
        is_overdue.then(|| self.signals.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Debug)]
pub struct Watch {
    turns: Arc<Turns>,
    exchanges: u32,
    /// The thread ends when this goes.
    _alive: Sender<Infallible>,
}

impl Watch {
    pub fn start(watchdog: Watchdog) -> io::Result<Self> {
        let (turns, (_alive, owner)) = (Arc::<Turns>::default(), mpsc::channel());
        let watched = Arc::clone(&turns);
        let thread = std::thread::Builder::new().name("watchdog".into()).stack_size(128 << 10);
        thread.spawn(move || keep_watch(watchdog, &watched, &owner)).map_err(|cause| {
            io::Error::new(cause.kind(), format!("the watchdog gets no thread, as under `ulimit -u` or `-v`: {cause}"))
        })?;
        Ok(Self { turns, exchanges: 0, _alive })
    }

    /// Watches `thread`, which is this one, for as long as `exchange` takes.
    #[inline]
    pub fn over<T>(&mut self, thread: pid_t, exchange: impl FnOnce(&Turns) -> T) -> T {
        self.exchanges = self.exchanges.wrapping_add(1);
        self.turns.current.store(u64::from(self.exchanges) << 32 | thread as u64, Ordering::Relaxed);
        let result = exchange(&self.turns);
        self.turns.current.store(IDLE, Ordering::Relaxed);
        result
    }

    /// Why it ended the last exchange.
    pub fn verdict(&self) -> FailureKind {
        if self.turns.is_interruption.load(Ordering::Relaxed) { FailureKind::Interrupted } else { FailureKind::Timeout }
    }
}

fn keep_watch(mut watchdog: Watchdog, turns: &Turns, owner: &Receiver<Infallible>) {
    let mut last = IDLE;
    while owner.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let turn = turns.current.load(Ordering::Relaxed);
        if std::mem::replace(&mut last, turn) != turn || turn == IDLE {
            watchdog.reset();
            continue;
        }
        let thread = turn as u32 as pid_t;
        let Some(verdict) = watchdog.check(&format!("/proc/self/task/{thread}")) else { continue };
        turns.is_interruption.store(verdict == FailureKind::Interrupted, Ordering::Relaxed);
        turns.signals.store(0, Ordering::Relaxed);
        turns.overdue.store(turn, Ordering::Release);
        while turns.current.load(Ordering::Relaxed) == turn {
            // SAFETY: it takes only numbers, and reaches only a thread of this process.
            unsafe { libc::syscall(libc::SYS_tgkill, libc::getpid(), thread, OVERDUE as libc::c_int) };
            std::thread::sleep(BETWEEN_SIGNALS);
        }
    }
}
