//! A capture file or stdin, as a command reads it.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use mdwarf::capture::{Cause, Error, Fcs, Format, RadioOptions, Reader, Summary, TFrames};
use mdwarf::wire;
use tracing::Level;

use super::file;
use crate::cli::process::log::tell;

/// How often a wait for input looks for Ctrl-C.
const STOP_POLL: Duration = Duration::from_millis(100);

const RADIO: &str = "Radio frames";

#[derive(clap::Args)]
#[group(id = "input")]
pub struct Args {
    /// What the file holds, where its content leaves doubt.
    #[arg(long, value_enum, value_name = "FORMAT")]
    input_format: Option<Format>,
    /// What a sniffer's frames end in.
    #[arg(long, value_enum, value_name = "KIND", default_value = "check", help_heading = RADIO)]
    fcs: Fcs,
    /// The same as --fcs detect, for sniffers that store the signal strength in place of the FCS.
    #[arg(long, conflicts_with = "fcs", help_heading = RADIO)]
    ignore_fcs: bool,
    /// Whether frames without TinyOS's I-frame mark are Active Messages.
    #[arg(long, value_enum, value_name = "WHEN", default_value = "auto", help_heading = RADIO)]
    t_frames: TFrames,
    /// Pass on the frames of other networks too.
    #[arg(long, help_heading = RADIO)]
    keep_foreign: bool,
}

impl Args {
    /// Opens `path`, or stdin for `-`.
    pub fn open(&self, path: &Path) -> anyhow::Result<Input> {
        let (bytes, is_file, name): (Box<dyn Read + Send>, _, _) = if path == Path::new("-") {
            if io::stdin().is_terminal() {
                tell(format_args!("reading stdin: paste hex, or name a file (see --help)"));
            }
            (Box::new(io::stdin()), file::protect_stdin(), "stdin".to_owned())
        } else {
            let name = path.display().to_string();
            ensure!(!path.is_dir(), "cannot read {name}: it is a folder");
            let hint = if name.contains('@') { " (for a live source, use `mdwarf listen`)" } else { "" };
            let file = File::open(path).with_context(|| format!("cannot read {name}{hint}"))?;
            file::protect(path);
            (Box::new(file), path.is_file(), name)
        };
        let stop = Arc::<OnceLock<_>>::default();
        let bytes = if is_file { Bytes::File(bytes) } else { Bytes::from_stream(bytes) };
        let source = Source { bytes, stop: Arc::clone(&stop) };
        let fcs = if self.ignore_fcs { Fcs::Detect } else { self.fcs };
        let radio = RadioOptions { fcs, t_frames: self.t_frames, keep_foreign: self.keep_foreign };
        let reader = Reader::with_format(source, self.input_format).radio_options(radio);
        Ok(Input { reader, name, is_file, stop })
    }
}

pub struct Input {
    pub reader: Reader<Source>,
    name: String,
    is_file: bool,
    stop: Arc<OnceLock<Arc<AtomicBool>>>,
}

impl Input {
    /// Makes the input end once `stop` is set, even while it waits.
    pub fn stop_on(&self, stop: Arc<AtomicBool>) {
        self.stop.get_or_init(|| stop);
    }

    /// Whether it is sure to end.
    pub fn is_file(&self) -> bool {
        self.is_file
    }

    /// Summarizes the damage on stderr, and explains the error that reading `ended` in, if any.
    pub fn conclude(&self, ended: Result<(), Error>) -> anyhow::Result<()> {
        let summary = self.reader.summary();
        self.summarize(summary, ended.is_ok());
        if summary.doubtful > 0 {
            tracing::warn!(
                "{}: {} of the frames could be TinyOS's T-frames or another network's; --t-frames yes or no settles it",
                self.name,
                summary.doubtful
            );
        }
        if self.is_file() && is_set(&self.stop) {
            tell(format_args!("warning: interrupted before the end of {}", self.name));
        }
        ended.map_err(|error| anyhow!("{}: {error}{}", self.name, cure(summary)))
    }

    fn summarize(&self, summary: &Summary, is_success: bool) {
        let (damaged, skipped) = (summary.damaged(), summary.skipped_lines);
        let is_wanted = match (damaged, skipped + summary.foreign + summary.other_traffic, summary.packets) {
            (1.., _, _) => true,
            (_, 1.., _) | (_, _, 0) => is_success && tracing::enabled!(Level::INFO),
            _ => tracing::enabled!(Level::DEBUG),
        };
        if !is_wanted {
            return;
        }
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let mut parts = vec![counted(summary.packets, "packet")];
        parts.extend((summary.acks > 0).then(|| counted(summary.acks, "link ack")));
        parts.extend((summary.foreign > 0).then(|| counted(summary.foreign, "frame") + " of other networks"));
        parts.extend(
            (summary.other_traffic > 0).then(|| counted(summary.other_traffic, "record") + " of other traffic"),
        );
        parts.extend((damaged > 0).then(|| format!("{damaged} damaged")));
        parts.extend((skipped > 0).then(|| format!("skipped {} of other text", counted(skipped, "line"))));
        let format = summary.format.map(|format| format!(" ({format})")).unwrap_or_default();
        tell(format_args!("{}{format}: {}", self.name, parts.join(", ")));
        summary.damage.iter().for_each(|tally| tell(format_args!("  {tally}")));
    }
}

/// The option that might make a file without packets readable.
fn cure(summary: &Summary) -> &'static str {
    let has = |test: fn(Cause) -> bool| summary.damage.iter().any(|tally| test(tally.first.cause));
    if summary.packets > 0 {
        ""
    } else if has(|cause| matches!(cause, Cause::Frame(wire::Error::BadFcs { .. }))) {
        "; if the sniffer stores something else in place of the FCS, pass --ignore-fcs"
    } else if has(|cause| cause == Cause::RadioCrc) {
        "; to see the frames all the same, pass --fcs ignore"
    } else if has(|cause| matches!(cause, Cause::UnknownHex | Cause::Frame(wire::Error::LengthMismatch { .. }))) {
        "; if each line is a packet all the same, pass --input-format listen or radio-hex"
    } else {
        ""
    }
}

fn is_set(stop: &OnceLock<Arc<AtomicBool>>) -> bool {
    stop.get().is_some_and(|stop| stop.load(Ordering::Relaxed))
}

/// Bytes that end early on request.
pub struct Source {
    bytes: Bytes,
    stop: Arc<OnceLock<Arc<AtomicBool>>>,
}

enum Bytes {
    File(Box<dyn Read + Send>),
    /// A read from a pipe resumes after a signal, so a thread does the waiting.
    Stream {
        chunks: Receiver<io::Result<Vec<u8>>>,
        chunk: Cursor<Vec<u8>>,
    },
}

impl Bytes {
    fn from_stream(mut stream: Box<dyn Read + Send>) -> Self {
        let (sender, chunks) = mpsc::sync_channel(2);
        std::thread::spawn(move || {
            let mut buffer = vec![0; 64 << 10];
            loop {
                let chunk = stream.read(&mut buffer).map(|length| buffer[..length].to_vec());
                if chunk.as_ref().is_ok_and(Vec::is_empty) || sender.send(chunk).is_err() {
                    break;
                }
            }
        });
        Self::Stream { chunks, chunk: Cursor::default() }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !is_set(&self.stop) {
            let (chunks, chunk) = match &mut self.bytes {
                Bytes::File(file) => return file.read(buffer),
                Bytes::Stream { chunks, chunk } => (chunks, chunk),
            };
            if let length @ 1.. = chunk.read(buffer)? {
                return Ok(length);
            }
            match chunks.recv_timeout(STOP_POLL) {
                Ok(next) => *chunk = Cursor::new(next?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(0)
    }
}
