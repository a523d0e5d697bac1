//! A child process that speaks in lines, and cannot keep its parent waiting for ever.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

#[cfg(unix)]
type Stream = std::os::unix::net::UnixStream;
#[cfg(not(unix))]
type Stream = std::fs::File;

const MAX_LINE: u64 = 1024;

#[derive(Debug)]
pub enum Ended {
    Exit(Option<ExitStatus>),
    Silent,
}

#[derive(Debug)]
pub struct Process {
    child: Child,
    reader: BufReader<Stream>,
    /// Lines wait here until an answer is needed, which saves a switch of process for each.
    unsent: Vec<u8>,
    line: Vec<u8>,
}

impl Process {
    pub fn spawn(program: &Path, timeout: Duration) -> io::Result<Self> {
        let (child, stream) = connect(program, timeout)?;
        Ok(Self { child, reader: BufReader::new(stream), unsent: Vec::new(), line: Vec::new() })
    }

    /// Where to put whole lines for the child.
    pub fn unsent(&mut self) -> &mut Vec<u8> {
        &mut self.unsent
    }

    pub fn flush(&mut self) -> Result<(), Ended> {
        let written = self.reader.get_mut().write_all(&self.unsent);
        self.unsent.clear();
        written.map_err(|error| self.fault(error.kind()))
    }

    /// The child's next line, or the start of one that is far too long.
    pub fn read_line(&mut self) -> Result<String, Ended> {
        self.line.clear();
        match self.reader.by_ref().take(MAX_LINE).read_until(b'\n', &mut self.line) {
            Ok(0) => Err(self.fault(ErrorKind::UnexpectedEof)),
            Ok(_) => Ok(String::from_utf8_lossy(self.line.trim_ascii_end()).into_owned()),
            Err(error) => Err(self.fault(error.kind())),
        }
    }

    fn fault(&mut self, kind: ErrorKind) -> Ended {
        if matches!(kind, ErrorKind::WouldBlock | ErrorKind::TimedOut) {
            return Ended::Silent;
        }
        // The stream closes a moment before the exit status is there.
        let deadline = Instant::now() + Duration::from_secs(2);
        loop {
            match self.child.try_wait() {
                Ok(None) if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(2)),
                status => return Ended::Exit(status.ok().flatten()),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Uses a socket, because a pipe has no timeouts.
#[cfg(unix)]
fn connect(program: &Path, timeout: Duration) -> io::Result<(Child, Stream)> {
    use std::os::fd::OwnedFd;
    use std::os::unix::process::CommandExt;

    let (ours, theirs) = Stream::pair()?;
    ours.set_read_timeout(Some(timeout))?;
    ours.set_write_timeout(Some(timeout))?;
    let child = std::process::Command::new(std::path::absolute(program)?)
        .stdin(OwnedFd::from(theirs.try_clone()?))
        .stdout(OwnedFd::from(theirs))
        // Ctrl-C is for the simulator, which still needs its motes to finish the period.
        .process_group(0)
        .spawn()?;
    Ok((child, ours))
}

#[cfg(not(unix))]
fn connect(_program: &Path, _timeout: Duration) -> io::Result<(Child, Stream)> {
    Err(io::Error::new(ErrorKind::Unsupported, "nesC motes run on Unix systems only; on Windows, use WSL"))
}
