//! The log on stderr.

use std::fmt::Arguments;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use mdwarf::text::Escaped;
use tracing::Level;
use tracing_appender::non_blocking::{NonBlocking, NonBlockingBuilder, WorkerGuard};

/// How many lines wait for stderr before more are dropped.
const MAX_WAITING: usize = 4096;
/// How long those that wait at exit have to get out.
const GRACE: Duration = Duration::from_secs(1);

/// The guard is never dropped: faced with a stalled stderr, it would complain on stdout.
static QUEUE: OnceLock<(NonBlocking, WorkerGuard)> = OnceLock::new();
static DIVERSION: OnceLock<SyncSender<String>> = OnceLock::new();
static OFFERED: AtomicUsize = AtomicUsize::new(0);
/// The lines that have been written, or whose loss has been.
static SETTLED: AtomicUsize = AtomicUsize::new(0);

#[derive(clap::Args)]
#[group(id = "log")]
#[command(next_help_heading = "Logging")]
pub struct Args {
    /// Log details.
    #[arg(short, long, global = true, display_order = 900)]
    verbose: bool,
    /// Log only warnings and errors.
    #[arg(short, long, global = true, conflicts_with = "verbose", display_order = 901)]
    quiet: bool,
}

impl Args {
    pub fn start(&self) {
        start(match (self.verbose, self.quiet) {
            (true, _) => Level::DEBUG,
            (_, true) => Level::WARN,
            _ => Level::INFO,
        });
    }
}

/// Logs what is of `level` or graver, unless the log has been started already.
pub fn start(level: Level) {
    let log = tracing_subscriber::fmt().with_writer(|| Lines).with_max_level(level).with_target(false);
    let _ = log.log_internal_errors(false).try_init();
}

/// From now on nothing waits for stderr: a thread writes it, and lines for which it has no time are dropped and counted.
///
/// Every live command starts with this. The others keep their log in step with what they print.
pub fn never_block() {
    let builder = NonBlockingBuilder::default().buffered_lines_limit(MAX_WAITING).thread_name("log");
    QUEUE.get_or_init(|| builder.finish(Backlog { losses_told: 0 }));
}

/// For as long as the result is kept, lines go to it, and to stderr only if that is no terminal. It works once.
///
/// For a command that fills the screen.
pub fn divert() -> Receiver<String> {
    let (sender, lines) = mpsc::sync_channel(MAX_WAITING);
    DIVERSION.get_or_init(|| sender);
    finish();
    lines
}

/// Prints a line on stderr with no time or level, if that is still open.
pub fn tell(line: Arguments) {
    let _ = Lines.write_all(format!("{line}\n").as_bytes());
}

/// Gives the lines that still wait a moment to get out.
pub fn finish() {
    let began = Instant::now();
    while SETTLED.load(Ordering::Relaxed) < OFFERED.load(Ordering::Relaxed) && began.elapsed() < GRACE {
        thread::sleep(Duration::from_millis(1));
    }
}

/// Stderr, or the queue for it. Messages name users' files, so all that passes is escaped.
pub struct Lines;

impl Write for Lines {
    fn write(&mut self, given: &[u8]) -> io::Result<usize> {
        let line = Escaped::lines(&String::from_utf8_lossy(given)).to_string();
        let diverted = DIVERSION.get().map(|lines| lines.try_send(line.clone()));
        if matches!(diverted, Some(Ok(()) | Err(mpsc::TrySendError::Full(_)))) && io::stderr().is_terminal() {
            return Ok(given.len());
        }
        match QUEUE.get() {
            Some((queue, _)) => {
                OFFERED.fetch_add(1, Ordering::Relaxed);
                queue.clone().write_all(line.as_bytes())?;
            }
            None => io::stderr().write_all(line.as_bytes())?,
        }
        Ok(given.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Stderr as the queue's thread writes it, which flushes whenever it has caught up.
struct Backlog {
    losses_told: usize,
}

impl Backlog {
    fn settle(text: &[u8], lines: usize) {
        // A failure has nowhere to be told.
        let _ = io::stderr().write_all(text);
        SETTLED.fetch_add(lines, Ordering::Relaxed);
    }
}

impl Write for Backlog {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        Self::settle(line, 1);
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let total = QUEUE.get().map_or(0, |(queue, _)| queue.error_counter().dropped_lines());
        if let lost @ 1.. = total - std::mem::replace(&mut self.losses_told, total) {
            Self::settle(
                format!("warning: stderr was not read in time, so {lost} lines were dropped\n").as_bytes(),
                lost,
            );
        }
        Ok(())
    }
}
