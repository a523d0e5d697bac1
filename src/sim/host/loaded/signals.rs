//! The signal handler, which ends a mote for what it has brought on itself, and passes on everything else.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::OnceLock;

use nix::libc::{self, siginfo_t};
use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, raise, sigaction};

use super::watch::{OVERDUE, Turns};

pub type Escape = unsafe extern "C" fn(c_int, *mut c_void);

const FAULTS: [(Signal, &str); 6] = [
    (Signal::SIGSEGV, "it used a null or wild pointer, or ran out of stack"),
    (Signal::SIGBUS, "it used a wild pointer"),
    (Signal::SIGFPE, "it divided by zero"),
    (Signal::SIGILL, "it ran into an illegal instruction"),
    (Signal::SIGTRAP, "it ran into a trap"),
    (Signal::SIGABRT, "it aborted, as it does when an assertion fails or a local buffer overflows"),
];
/// After so many of the watchdog's signals, a call of the C library is held never to return.
const SIGNALS_BEFORE_FORCE: u32 = 1000;

static EARLIER_HANDLERS: OnceLock<Vec<(Signal, SigHandler)>> = OnceLock::new();

thread_local! {
    /// While this thread is in mote code.
    static RUNNING: Cell<Option<(Escape, *const Turns)>> = const { Cell::new(None) };
}

pub fn caught() -> impl Iterator<Item = Signal> {
    FAULTS.into_iter().map(|(signal, _)| signal).chain([OVERDUE])
}

/// `None` for the watchdog's signal.
pub fn cause_of(number: c_int) -> Option<&'static str> {
    FAULTS.into_iter().find(|&(signal, _)| signal as c_int == number).map(|(_, cause)| cause)
}

pub fn install() {
    EARLIER_HANDLERS.get_or_init(|| {
        // Without SA_RESTART, a call in which an overdue mote waits returns to it.
        let flags = SaFlags::SA_ONSTACK | SaFlags::SA_NODEFER;
        let action = SigAction::new(SigHandler::SigAction(on_signal), flags, SigSet::empty());
        // SAFETY: the handler touches only atomics and a thread-local without a destructor, and allocates nothing.
        caught().filter_map(|signal| Some((signal, unsafe { sigaction(signal, &action) }.ok()?.handler()))).collect()
    });
}

/// Calls `enter`, which runs mote code.
///
/// # Safety
///
/// `escape` must be of the library that it enters, and `enter` must not unwind.
#[inline]
pub unsafe fn catching<T>(escape: Escape, turns: &Turns, enter: impl FnOnce() -> T) -> T {
    RUNNING.set(Some((escape, turns)));
    let result = enter();
    RUNNING.set(None);
    result
}

extern "C" fn on_signal(number: c_int, details: *mut siginfo_t, context: *mut c_void) {
    // SAFETY: the details are the kernel's, and a signal that was sent has a sender.
    let (code, sender) = unsafe { ((*details).si_code, (*details).si_pid()) };
    let is_sent = code <= libc::SI_USER;
    let is_from_here = is_sent && sender == nix::unistd::getpid().as_raw();

    if number == OVERDUE as c_int && is_from_here && code == libc::SI_TKILL {
        // SAFETY: `catching` is under way on this thread, so `turns` is borrowed and the library is loaded.
        unsafe {
            if let Some((escape, turns)) = RUNNING.get()
                && let Some(signals) = (*turns).count_signal()
            {
                escape(number, if signals < SIGNALS_BEFORE_FORCE { context } else { std::ptr::null_mut() });
            }
        }
        return;
    }
    if let Some((escape, _)) = RUNNING.get().filter(|_| number != OVERDUE as c_int && (!is_sent || is_from_here)) {
        // SAFETY: as above.
        unsafe { escape(number, std::ptr::null_mut()) };
    }
    pass_on(number, details, context, is_sent || number == OVERDUE as c_int);
}

/// Does what would have happened without our handler, which stays in place if the process lives.
fn pass_on(number: c_int, details: *mut siginfo_t, context: *mut c_void, can_be_ignored: bool) {
    let Ok(signal) = Signal::try_from(number) else { return };
    let earlier = EARLIER_HANDLERS.get().into_iter().flatten().find(|&&(caught, _)| caught == signal);
    match earlier.map(|&(_, handler)| handler) {
        Some(SigHandler::SigIgn) if can_be_ignored => return,
        Some(SigHandler::Handler(handler)) => handler(number),
        Some(SigHandler::SigAction(handler)) => handler(number, details, context),
        // SAFETY: the default action runs no code.
        _ => drop(unsafe { nix::sys::signal::signal(signal, SigHandler::SigDfl) }),
    }
    // Rust's own handler also only restores the default, and counts on a fault that recurs. One that was sent does not.
    if has_default_action(number) {
        let _ = raise(signal);
    }
}

fn has_default_action(number: c_int) -> bool {
    // SAFETY: it changes nothing, and all zeros are a valid `sigaction`.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(number, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_DFL
    }
}
