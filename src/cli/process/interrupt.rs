//! Ctrl-C, and the end of `--duration`, as requests to finish cleanly.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Context;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static DEADLINE: OnceLock<Instant> = OnceLock::new();

/// The flag that the first Ctrl-C, SIGTERM or SIGHUP sets. A second Ctrl-C or SIGTERM ends the program at once.
pub fn stop_flag() -> anyhow::Result<Arc<AtomicBool>> {
    catch_signals(true)
}

/// The same flag, for a command that must always clean up: a second signal does no more than the first.
pub fn patient_stop_flag() -> anyhow::Result<Arc<AtomicBool>> {
    let stop = catch_signals(false)?;
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGQUIT, Arc::clone(&stop)).context("cannot catch SIGQUIT")?;
    Ok(stop)
}

fn catch_signals(second_is_fatal: bool) -> anyhow::Result<Arc<AtomicBool>> {
    if let Some(stop) = STOP.get() {
        return Ok(Arc::clone(stop));
    }
    let stop = STOP.get_or_init(Arc::default);
    // A closing terminal and its shell each send one, so a second one does not ask for haste.
    #[cfg(unix)]
    if is_ended_by_hangup() {
        flag::register(signal_hook::consts::SIGHUP, Arc::clone(stop)).context("cannot catch SIGHUP")?;
    }
    for signal in [SIGINT, SIGTERM] {
        if second_is_fatal {
            flag::register_conditional_shutdown(signal, 1, Arc::clone(stop)).context("cannot catch Ctrl-C")?;
        }
        flag::register(signal, Arc::clone(stop)).context("cannot catch Ctrl-C")?;
    }
    Ok(Arc::clone(stop))
}

/// Catching SIGHUP would undo `nohup`. Only Linux tells safe code whether it is ignored, so elsewhere it is left alone.
#[cfg(unix)]
fn is_ended_by_hangup() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|ignored| ignored & (1 << (signal_hook::consts::SIGHUP - 1)) == 0)
}

/// Gives the command this long from now, and returns when that is.
pub fn stop_after(duration: Duration) -> Instant {
    *DEADLINE.get_or_init(|| Instant::now() + duration)
}

/// Whether the [flag](stop_flag) is set, or the [time](stop_after) is up.
pub fn is_stopping() -> bool {
    STOP.get().is_some_and(|stop| stop.load(Ordering::Relaxed))
        || DEADLINE.get().is_some_and(|&deadline| Instant::now() >= deadline)
}
