//! Ctrl-C for what Python's own flag does not reach: a mote that is stuck, and threads that outlive the script.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use mdwarf::sim::host;
use pyo3::prelude::*;
use signal_hook::consts::SIGINT;

use crate::errors::{bad_input, seconds};

static PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static EVER_PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Takes note of Ctrl-C from now on. Only the main thread can start that.
#[pyfunction]
pub fn watch_interrupts(py: Python) -> PyResult<()> {
    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    let (signal, threading) = (py.import("signal")?, py.import("threading")?);
    let is_main_thread = threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?);
    // If Ctrl-C is ignored or fatal, it stays so.
    let is_handled = signal.call_method1("getsignal", (SIGINT,))?.is_callable();
    if is_main_thread && is_handled && !IS_WATCHING.swap(true, Ordering::Relaxed) {
        // Python's handler comes first, since setting one takes away the flags'.
        py.import("mdwarf.interrupts")?.call_method0("take_over")?;
        for flag in [&PRESSED, &EVER_PRESSED] {
            signal_hook::flag::register(SIGINT, Arc::clone(flag))?;
        }
        // That has made calls such as `input` resume after the signal, and Python needs them to end.
        signal.call_method1("siginterrupt", (SIGINT, true))?;
    }
    Ok(())
}

#[pyfunction]
pub fn was_interrupted() -> bool {
    EVER_PRESSED.load(Ordering::Relaxed)
}

/// Options whose motes stop at Ctrl-C, or after `timeout` seconds in one handler.
pub fn host_options(py: Python, timeout: f64) -> PyResult<host::Options> {
    watch_interrupts(py)?;
    let mut options = host::Options::default();
    options.timeout =
        Some(seconds(timeout)?).filter(|it| !it.is_zero()).ok_or_else(|| bad_input("a timeout is over 0"))?;
    options.stop = Some(Arc::clone(&PRESSED));
    Ok(options)
}

/// For whenever Python has had its chance to handle an earlier Ctrl-C.
#[inline]
pub fn forget() {
    PRESSED.store(false, Ordering::Relaxed);
}
