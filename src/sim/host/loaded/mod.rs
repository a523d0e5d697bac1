//! Mote code, loaded into this process. This is the only `unsafe` in the library.
//!
//! # Why it is sound, and how far
//!
//! - **The interface.** Only a file that carries a build's label is loaded, and the label's version fixes the two
//!   functions of `nesc/host/driver/library.c`. Nothing crosses but bytes, which are copied at once and parsed in safe code.
//! - **Aliasing.** Each [`Loaded`] maps a private copy of the file, so no two share a variable, and `&mut self` keeps two
//!   threads out of one.
//! - **Faults.** A signal that mote code brings on ends in a jump back to `mdwarf_exchange`, which is C. The only Rust
//!   frames that it crosses are the signal handler's, which own nothing. The caller never enters that copy again. Any
//!   other signal is treated as it was before.
//! - **The C library.** Motes have a heap of their own, so no fault of theirs is in our allocator. A mote that is overdue
//!   is stopped as it comes out of the library, where it holds none of its locks. Only a call that will not return, such
//!   as a wait for a mutex, is left by a jump.
//! - **What is trusted.** The application is the user's own C. Unmapped pages fence its variables and its stack is
//!   checked, but a wild pointer can still reach our memory, as in any program that links C. `--sanitize` runs it apart.

#![allow(unsafe_code)]

mod signals;
mod thread;
mod watch;

use std::ffi::c_int;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

use libloading::Library;
use nix::sys::memfd::{MFdFlags, memfd_create};

use self::signals::Escape;
use self::watch::Watch;
use super::Options;
use super::transport::{Crash, Transport};
use super::watchdog::Watchdog;

type Exchange = unsafe extern "C" fn(*const u8, usize, *mut *const u8, *mut usize) -> c_int;

#[derive(Debug)]
pub struct Loaded {
    exchange: Exchange,
    escape: Escape,
    watch: Watch,
    _library: Library,
    /// The loader knows a library by its name, so this must keep its number until the library is gone.
    _copy: File,
}

impl Loaded {
    pub fn open(program: &Path, options: &Options) -> io::Result<Self> {
        let mut copy = File::from(memfd_create("mote", MFdFlags::MFD_CLOEXEC)?);
        io::copy(&mut File::open(program)?, &mut copy)?;
        signals::install();
        // After a fork, this thread has another id.
        thread::prepare()?;
        let load = || -> Result<_, libloading::Error> {
            // SAFETY: see the module's comment. The pointers are used only while `_library` keeps their code mapped.
            unsafe {
                let library = Library::new(format!("/proc/self/fd/{}", copy.as_raw_fd()))?;
                Ok((*library.get(b"mdwarf_exchange")?, *library.get(b"mdwarf_escape")?, library))
            }
        };
        let (exchange, escape, _library) = load().map_err(io::Error::other)?;
        Ok(Self { exchange, escape, watch: Watch::start(Watchdog::new(options))?, _library, _copy: copy })
    }
}

impl Transport for Loaded {
    fn exchange(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Crash> {
        let failed = |cause: String| Crash { cause: Some(cause), ..Crash::default() };
        let thread = thread::prepared().map_err(|cause| failed(cause.to_string()))?;
        let (mut start, mut length) = (std::ptr::null(), 0);
        let signal = self.watch.over(thread, |turns| {
            // SAFETY: it reads `input` only during the call, and `escape` is of the same library.
            unsafe {
                signals::catching(self.escape, turns, || {
                    (self.exchange)(input.as_ptr(), input.len(), &mut start, &mut length)
                })
            }
        });
        if length > 0 {
            // SAFETY: it has pointed these at a static buffer of its own, which stays as it is until the next call.
            output.extend_from_slice(unsafe { std::slice::from_raw_parts(start, length) });
        }
        match signal {
            0 => Ok(()),
            _ => {
                Err(signals::cause_of(signal).map_or_else(|| self.watch.verdict().into(), |cause| failed(cause.into())))
            }
        }
    }
}
