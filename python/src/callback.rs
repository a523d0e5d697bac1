//! Calls from Rust back into Python.
//!
//! As Python exits it ends each daemon thread with `pthread_exit`, which aborts the process if it crosses Rust's frames.
//! So calls that are under way get to finish first, and no other thread begins one after that.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// A call that takes longer is blocked, as on an empty pipe, and is not likely to wake.
const EXIT_TIMEOUT: Duration = Duration::from_secs(1);

// Both change only under the GIL.
static UNDER_WAY: AtomicUsize = AtomicUsize::new(0);
static EXITING: OnceLock<ThreadId> = OnceLock::new();

pub fn guarded<T>(py: Python, call: impl FnOnce() -> T) -> T {
    while EXITING.get().is_some_and(|&exiting| exiting != thread::current().id()) {
        py.detach(thread::park);
    }
    UNDER_WAY.fetch_add(1, Ordering::Relaxed);
    let result = call();
    UNDER_WAY.fetch_sub(1, Ordering::Relaxed);
    result
}

/// For `atexit`.
#[pyfunction]
pub fn finish_callbacks(py: Python) {
    EXITING.get_or_init(|| thread::current().id());
    let start = Instant::now();
    while UNDER_WAY.load(Ordering::Relaxed) > 0 && start.elapsed() < EXIT_TIMEOUT {
        py.detach(|| thread::sleep(Duration::from_millis(1)));
    }
}
