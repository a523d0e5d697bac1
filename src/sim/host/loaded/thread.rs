//! What a thread needs to run motes. It may be any thread, such as one that Python has started.

use std::cell::{Cell, RefCell};
use std::io;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use nix::errno::Errno;
use nix::libc::{self, pid_t, stack_t};
use nix::sys::signal::SigSet;

use super::signals;

const SIGNAL_STACK: usize = 64 << 10;
/// The driver steps over 128 KiB at once, and would miss the guard page of a small stack.
const LEAST_STACK: usize = 256 << 10;

thread_local! {
    /// 0 until the thread is prepared.
    static ID: Cell<pid_t> = const { Cell::new(0) };
    static OWN_SIGNAL_STACK: RefCell<SignalStack> = const { RefCell::new(SignalStack(Vec::new())) };
}

/// This thread's id, once it is prepared.
#[inline]
pub fn prepared() -> io::Result<pid_t> {
    match ID.get() {
        0 => prepare(),
        id => Ok(id),
    }
}

#[cold]
pub fn prepare() -> io::Result<pid_t> {
    if let Some(size @ ..LEAST_STACK) = stack_size() {
        let (has, needs) = (size >> 10, LEAST_STACK >> 10);
        return Err(io::Error::other(format!("this thread's stack has {has} KiB, and motes need {needs} KiB")));
    }
    if signal_stack().ss_size < SIGNAL_STACK {
        OWN_SIGNAL_STACK.try_with(|stack| stack.borrow_mut().install()).map_err(io::Error::other)??;
    }
    SigSet::from_iter(signals::caught()).thread_unblock()?;
    ID.set(nix::unistd::gettid().as_raw());
    Ok(ID.get())
}

fn stack_size() -> Option<usize> {
    let (mut attributes, mut size) = (MaybeUninit::uninit(), 0);
    // SAFETY: the attributes are read and destroyed only if they have been filled in.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let result = libc::pthread_attr_getstacksize(attributes.as_ptr(), &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (result == 0).then_some(size)
    }
}

const NO_STACK: stack_t = stack_t { ss_sp: null_mut(), ss_flags: libc::SS_DISABLE, ss_size: 0 };

fn signal_stack() -> stack_t {
    let mut current = NO_STACK;
    // SAFETY: it only writes to `current`.
    unsafe { libc::sigaltstack(null(), &mut current) };
    current
}

/// Where the signal handler runs when a mote has used up the thread's stack.
struct SignalStack(Vec<u8>);

impl SignalStack {
    fn install(&mut self) -> nix::Result<()> {
        self.0.reserve_exact(SIGNAL_STACK);
        let stack = stack_t { ss_sp: self.0.as_mut_ptr().cast(), ss_flags: 0, ss_size: SIGNAL_STACK };
        // SAFETY: the memory is not used for anything else, and `drop` takes it back from the kernel.
        Errno::result(unsafe { libc::sigaltstack(&stack, null_mut()) }).map(drop)
    }
}

impl Drop for SignalStack {
    fn drop(&mut self) {
        ID.set(0);
        if signal_stack().ss_sp == self.0.as_mut_ptr().cast() {
            // SAFETY: it leaves the thread with none, as it began.
            unsafe { libc::sigaltstack(&NO_STACK, null_mut()) };
        }
    }
}
