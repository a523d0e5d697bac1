//! The fuzzed program, playing the histories that it is given. `nesc/host/driver/fuzz/main.c` has its requests.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use tempfile::NamedTempFile;

use super::history::{ADDRESSEES, PORTS};
use super::{Error, Handler, History, Kind, Subject, guide};
use crate::toolchain::sanitizer;

const MAX_LINE: u64 = 4096;
const FAILED: &str = "the program that was built for the fuzzer does not run";

/// A fault as the driver tells of it.
pub struct Fault {
    pub kind: Kind,
    pub trace: Trace,
    pub addresses: Vec<u64>,
    pub cause: String,
    /// How many steps had begun.
    pub steps: usize,
    pub ticks: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Trace {
    Stack,
    /// The last stores and returns, newest first.
    Return,
    /// The stack at a signed overflow in this line and column.
    Overflow(u32, u32),
}

/// A child that ends with its owner.
pub struct Process(pub Child);

impl Process {
    /// The program with `guide` for its whole environment. Ctrl-C does not reach it.
    pub fn command(subject: &Subject, guide: &Path) -> Command {
        let mut command = Command::new(&subject.program.path);
        command.env_clear().env("MDWARF_GUIDE", guide).process_group(0).stdout(Stdio::piped());
        command
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Player<'a> {
    subject: &'a Subject,
    guide: NamedTempFile,
    running: Option<(Process, BufReader<ChildStdout>)>,
}

impl<'a> Player<'a> {
    pub fn new(subject: &'a Subject) -> Result<Self, Error> {
        Ok(Self { subject, guide: guide::write(subject, &[])?, running: None })
    }

    pub fn play(&mut self, history: &History) -> Result<Vec<Fault>, Error> {
        match self.ask(b'p', &history.to_bytes()) {
            Ok(lines) => Ok(lines.iter().filter_map(|line| parse_fault(line)).collect()),
            Err(ended) if ended.kind() == io::ErrorKind::UnexpectedEof => Ok(vec![Fault {
                kind: Kind::Abort,
                trace: Trace::Stack,
                addresses: Vec::new(),
                cause: format!("it ends the program that runs it, with {ended}"),
                steps: history.steps.len(),
                ticks: 0,
            }]),
            Err(cause) => Err(Error::of(FAILED)(cause)),
        }
    }

    /// Looking for them reaches code that no history has, so it takes a process of its own.
    pub fn handlers(&mut self) -> Result<Vec<Handler>, Error> {
        let lines = self.ask(b'h', &[]).map_err(Error::of(FAILED))?;
        self.running = None;
        let handler = |[port, to, am_type]: [usize; 3]| {
            Some(Handler { port: *PORTS.get(port)?, to: *ADDRESSEES.get(to)?, am_type: am_type.try_into().ok()? })
        };
        Ok(lines.iter().filter_map(|line| handler(numbers(line)?)).collect())
    }

    /// The start of each basic block, and whether a history has reached it since the program last started.
    pub fn blocks(&mut self) -> Result<Vec<(u64, bool)>, Error> {
        let lines = self.ask(b'c', &[]).map_err(Error::of(FAILED))?;
        Ok(lines.iter().filter_map(|line| numbers(line)).map(|[start, reached]| (start as u64, reached != 0)).collect())
    }

    /// An error of the kind `UnexpectedEof` says that the program ended, and how.
    fn ask(&mut self, letter: u8, body: &[u8]) -> io::Result<Vec<String>> {
        let (mut process, mut answers) = self.running.take().map_or_else(|| self.start(), Ok)?;
        let request = [&[letter][..], &(body.len() as u16).to_le_bytes(), body].concat();
        // If it has ended, reading says so.
        let _ = process.0.stdin.as_ref().map(|mut requests| requests.write_all(&request));
        let mut lines = Vec::new();
        loop {
            let mut line = Vec::new();
            if answers.by_ref().take(MAX_LINE).read_until(b'\n', &mut line)? == 0 {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, process.0.wait()?.to_string()));
            } else if line == b"\n" {
                self.running = Some((process, answers));
                return Ok(lines);
            }
            lines.push(String::from_utf8_lossy(line.trim_ascii_end()).into_owned());
        }
    }

    fn start(&self) -> io::Result<(Process, BufReader<ChildStdout>)> {
        sanitizer::check_address_space()?;
        let mut command = Process::command(self.subject, self.guide.path());
        let mut process = Process(command.arg("serve").stdin(Stdio::piped()).stderr(Stdio::null()).spawn()?);
        let answers = process.0.stdout.take().ok_or_else(|| io::Error::other("it has no output"))?;
        Ok((process, BufReader::new(answers)))
    }
}

fn numbers<const N: usize>(line: &str) -> Option<[usize; N]> {
    line.split(' ').map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn parse_fault(line: &str) -> Option<Fault> {
    let (end_of_numbers, _) = line.match_indices(' ').nth(5)?;
    let [kind, trace, steps, ticks, row, column] = numbers(&line[..end_of_numbers])?;
    let (addresses, cause) = line[end_of_numbers + 1..].split_once(' ')?;
    Some(Fault {
        kind: *Kind::ALL.get(kind)?,
        trace: *[Trace::Stack, Trace::Return, Trace::Overflow(row as u32, column as u32)].get(trace)?,
        addresses: addresses.split(',').filter_map(|address| address.parse().ok()).collect(),
        cause: cause.to_owned(),
        steps,
        ticks: ticks as u64,
    })
}
