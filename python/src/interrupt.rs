//! Ctrl-C for a mote that is stuck, and so never lets Python look at its own flag.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use mdwarf::sim::host;
use pyo3::prelude::*;
use signal_hook::consts::SIGINT;

use crate::errors::{bad_input, seconds};

static PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Options whose motes stop at Ctrl-C, or after `timeout` seconds in one handler.
pub fn host_options(py: Python, timeout: f64) -> PyResult<host::Options> {
    static CAUGHT: Once = Once::new();
    let signal = py.import("signal")?;
    // If Ctrl-C is ignored or fatal, it stays so.
    if signal.call_method1("getsignal", (SIGINT,))?.is_callable() && !CAUGHT.is_completed() {
        CAUGHT.call_once(|| drop(signal_hook::flag::register(SIGINT, Arc::clone(&PRESSED))));
        // That has made calls such as `input` resume after the signal, and Python needs them to end.
        signal.call_method1("siginterrupt", (SIGINT, true))?;
    }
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
