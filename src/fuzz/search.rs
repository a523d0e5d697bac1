//! libFuzzer at work, in a process of its own.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::player::Process;
use super::{Error, Handler, Subject, guide};
use crate::text::Escaped;

/// The longest input: a few dozen messages.
pub const MAX_INPUT: u64 = 2048;

/// When a search ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// After this long. A minute by default.
    pub time: Option<Duration>,
    /// After so many histories. With this and an empty corpus, the same seed gives the same search.
    pub histories: Option<u32>,
    /// libFuzzer's seed. By default it chooses one.
    pub seed: Option<u32>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Some(Duration::from_secs(60)), histories: None, seed: None }
    }
}

pub struct Search {
    process: Process,
    played: Arc<AtomicU64>,
    counter: Option<JoinHandle<()>>,
    log: File,
    _guide: NamedTempFile,
}

impl Search {
    /// It adds to `corpus` each history that does something new.
    pub fn start(subject: &Subject, handlers: &[Handler], corpus: &Path, limits: &Limits) -> Result<Self, Error> {
        let guide = guide::write(subject, handlers)?;
        let mut command = Process::command(subject, guide.path());
        command.current_dir(corpus).arg(".").arg(format!("-max_len={MAX_INPUT}"));
        command.args(["-reload=0", "-verbosity=0", "-timeout=60", "-detect_leaks=0"]);
        // The driver catches these itself.
        command.args(["segv", "bus", "abrt", "ill", "fpe"].map(|signal| format!("-handle_{signal}=0")));
        // To favour quick histories makes for many more of them, but for a search that depends on the clock.
        command.arg(
            limits.histories.map_or("-entropic_scale_per_exec_time=1".into(), |most| {
                format!("-runs={}", most.min(i32::MAX as u32))
            }),
        );
        // To libFuzzer, 0 means any.
        command.args(limits.seed.map(|seed| format!("-seed={}", seed.wrapping_add(1).max(1))));

        let start = move || {
            let log = tempfile::tempfile()?;
            let mut process = Process(command.stdin(Stdio::null()).stderr(log.try_clone()?).spawn()?);
            let (counts, played) = (process.0.stdout.take(), Arc::new(AtomicU64::new(0)));
            let shared = Arc::clone(&played);
            let counter = thread::Builder::new().name("count".into()).spawn(move || {
                let lines = counts.into_iter().flat_map(|counts| BufReader::new(counts).lines().map_while(Result::ok));
                lines.filter_map(|line| line.parse().ok()).for_each(|count| shared.store(count, Ordering::Relaxed));
            })?;
            Ok(Self { process, played, counter: Some(counter), log, _guide: guide })
        };
        start().map_err(Error::of("cannot start libFuzzer"))
    }

    pub fn played(&self) -> u64 {
        self.played.load(Ordering::Relaxed)
    }

    /// An end that the limits did not ask for is an error.
    pub fn is_running(&mut self) -> Result<bool, Error> {
        let mut look = || match self.process.0.try_wait()? {
            Some(status) if !status.success() => Err(io::Error::other(format!("{status}; {}", self.last_words()?))),
            status => Ok(status.is_none()),
        };
        look().map_err(Error::of("libFuzzer has stopped"))
    }

    pub fn stop(&mut self) {
        // It fails only if that has ended already.
        let _ = self.process.0.kill();
        self.counter.take().into_iter().for_each(|counter| drop(counter.join()));
    }

    fn last_words(&mut self) -> io::Result<String> {
        let mut tail = Vec::new();
        self.log.seek(io::SeekFrom::Start(self.log.metadata()?.len().saturating_sub(400)))?;
        self.log.read_to_end(&mut tail)?;
        Ok(Escaped::sentence(&String::from_utf8_lossy(&tail)).to_string())
    }
}
