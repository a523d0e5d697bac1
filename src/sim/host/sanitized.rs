//! Mote code under the sanitizers, in a process of its own.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::records::Record;
use super::transport::{Crash, Transport};
use super::watchdog::{TICK, Watchdog};
use super::{FailureKind, Options};
use crate::text::Escaped;
use crate::toolchain::{Application, Program, sanitizer};

const MAX_OUTPUT: u64 = 8 << 20;
/// How long a mote that has failed may take to say where.
const REPORT_TIMEOUT: Duration = Duration::from_secs(20);

#[derive(Debug)]
pub struct Sanitized {
    child: Child,
    /// The process that started it. A fork of that shares the socket, and must keep off it.
    parent: Pid,
    socket: BufReader<UnixStream>,
    /// Its stdout and stderr, where the sanitizers report.
    log: File,
    application: Application,
    watchdog: Watchdog,
    /// It has only its report left to make.
    is_ending: bool,
}

impl Sanitized {
    pub fn start(program: &Program, options: &Options) -> io::Result<Self> {
        sanitizer::check_address_space()?;
        let ((ours, theirs), log) = (UnixStream::pair()?, tempfile::tempfile()?);
        let child = Command::new(std::path::absolute(&program.path)?)
            // A released build needs this, and ends itself after so many ms. The watchdog comes first.
            .arg(options.timeout().saturating_add(REPORT_TIMEOUT).as_millis().to_string())
            .stdin(OwnedFd::from(theirs))
            .stdout(log.try_clone()?)
            .stderr(log.try_clone()?)
            // Ctrl-C is for the simulator.
            .process_group(0)
            .spawn()?;
        ours.set_read_timeout(Some(TICK))?;
        let (application, watchdog) = (program.application.clone(), Watchdog::new(options));
        Ok(Self {
            child,
            parent: Pid::this(),
            socket: BufReader::new(ours),
            log,
            application,
            watchdog,
            is_ending: false,
        })
    }

    /// `verdict` is set if the watchdog ends the mote.
    fn converse(&mut self, input: &[u8], output: &mut Vec<u8>, verdict: &mut Option<FailureKind>) -> io::Result<()> {
        self.socket.get_mut().write_all(&[&(input.len() as u32).to_le_bytes(), input].concat())?;
        self.watchdog.reset();
        self.receive(4, output, verdict)?;
        let length = output.drain(output.len() - 4..).rfold(0, |length, byte| length << 8 | u64::from(byte));
        self.receive(length.min(MAX_OUTPUT), output, verdict)
    }

    fn receive(&mut self, length: u64, output: &mut Vec<u8>, verdict: &mut Option<FailureKind>) -> io::Result<()> {
        let end = output.len() as u64 + length;
        loop {
            match self.socket.by_ref().take(end - output.len() as u64).read_to_end(output) {
                Ok(_) if output.len() as u64 == end => return Ok(()),
                Ok(_) => return Err(ErrorKind::UnexpectedEof.into()),
                Err(error) if error.kind() == ErrorKind::WouldBlock && !self.is_ending => self.watch(verdict)?,
                Err(error) => return Err(error),
            }
        }
    }

    fn watch(&mut self, verdict: &mut Option<FailureKind>) -> io::Result<()> {
        let Some(kind) = self.watchdog.check(&format!("/proc/{}", self.child.id())) else { return Ok(()) };
        // A sanitizer that is slow to report a crash is left to finish. Otherwise an abort has it print the stack.
        if sanitizer::cause(&self.report()?).is_none() {
            *verdict = Some(kind);
            kill(Pid::from_raw(self.child.id() as i32), Signal::SIGABRT)?;
        }
        self.is_ending = true;
        self.socket.get_ref().set_read_timeout(Some(REPORT_TIMEOUT))
    }

    /// The child writes at the file's position, so this must not move it.
    fn report(&self) -> io::Result<String> {
        let length = self.log.metadata()?.len();
        let mut report = vec![0; length.min(MAX_OUTPUT) as usize];
        self.log.read_exact_at(&mut report, length.saturating_sub(MAX_OUTPUT))?;
        Ok(String::from_utf8_lossy(&report).into_owned())
    }
}

impl Transport for Sanitized {
    fn exchange(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Crash> {
        if self.parent != Pid::this() {
            let cause = "sanitized motes cannot be used after a fork; make the simulation in the process that runs it";
            return Err(Crash { cause: Some(cause.into()), ..Crash::default() });
        }
        let mut verdict = None;
        let has_ended = self.converse(input, output, &mut verdict).is_err();
        let mut records = &output[..];
        let last = std::iter::from_fn(|| Record::<()>::take(&mut records)).last();
        if !has_ended && verdict.is_none() && !matches!(last, Some(Record::Failure(_))) {
            return Ok(());
        }
        let report = self.report().unwrap_or_default();
        report.lines().for_each(|line| tracing::debug!("{}", Escaped::sentence(line)));
        let last_words = || report.lines().next_back().filter(|_| has_ended).map(str::to_owned);
        let crash = || Crash { cause: sanitizer::cause(&report).or_else(last_words), ..Crash::default() };
        Err(Crash { place: sanitizer::place(&report, &self.application), ..verdict.map_or_else(crash, Crash::from) })
    }
}

impl Drop for Sanitized {
    fn drop(&mut self) {
        if self.parent == Pid::this() {
            // Both fail only if it is gone already.
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
