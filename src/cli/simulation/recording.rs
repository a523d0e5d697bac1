//! Where what happens in a run goes: to the console, and to the files of `--write` and `--serial`.

use std::path::Path;

use mdwarf::capture::Record;
use mdwarf::sim::Time;
use mdwarf::sim::testbed::Happening;
use mdwarf::wire::MAX_PACKET;
use mdwarf::wire::am::Message;

use super::Args;
use super::console::Console;
use crate::cli::options::output::Sink;
use crate::cli::process::exit::is_closed_pipe;
use crate::cli::process::spool::WhenFull;

pub struct Outputs<'a> {
    args: &'a Args,
    console: Option<Console>,
    files: Vec<Recording<'a>>,
    heard: u64,
    /// The first failure, which ends the run.
    outcome: anyhow::Result<()>,
}

struct Recording<'a> {
    /// The node whose serial line it has, and its file. `None` is the listener's.
    line: Option<(u16, &'a Path)>,
    /// Opened at the first packet, so that a run which cannot start leaves the file alone.
    sink: Option<Sink>,
}

impl<'a> Outputs<'a> {
    pub fn new(args: &'a Args, console: Option<Console>) -> Self {
        let lines = args.serving.files().map(Some).chain(args.write.path().map(|_| None));
        let files = lines.map(|line| Recording { line, sink: None }).collect();
        Self { args, console, files, heard: 0, outcome: Ok(()) }
    }

    pub fn are_sound(&self) -> bool {
        self.outcome.is_ok()
    }

    pub fn take(&mut self, time: Time, happening: Happening) {
        match happening {
            _ if self.outcome.is_err() => {}
            Happening::Text { node, style, channel, text } => {
                self.print(|it| it.print(time, node, style, channel, text))
            }
            Happening::Serial { node, message } => self.outcome = self.record(Some(node), time, message),
            Happening::Heard(message) => {
                (self.heard, self.outcome) = (self.heard + 1, self.record(None, time, message))
            }
            Happening::Warning(warning) => warning.log_once(),
            _ => {}
        }
    }

    pub fn flush(&mut self) {
        self.print(Console::flush);
    }

    /// Closes every file, whichever fails. `frames` is how many were sent, if the run went well.
    pub fn finish(self, frames: Option<u64>) -> anyhow::Result<()> {
        let (args, heard, frames) = (self.args, self.heard, frames.filter(|_| self.outcome.is_ok()));
        if let Some(frames) = frames.filter(|frames| args.write.path().is_some() && heard * 100 < frames * 99) {
            tracing::warn!("the BaseStation got {heard} of {frames} frames; --lossless also saves those that overlap");
        }
        let close = |mut file: Recording| {
            frames.map(|_| file.open(args)).transpose()?;
            file.sink.map_or(Ok(()), Sink::finish)
        };
        let printed = self.console.map_or(Ok(()), Console::finish);
        self.files.into_iter().map(close).fold(self.outcome, Result::and).and(printed)
    }

    fn print(&mut self, print: impl FnOnce(&mut Console) -> anyhow::Result<()>) {
        let has_other_work = !self.files.is_empty() || self.args.serving.is_on();
        match self.console.as_mut().filter(|_| self.outcome.is_ok()).map(print) {
            Some(Err(error)) if is_closed_pipe(&error) && has_other_work => self.console = None,
            Some(printed) => self.outcome = printed,
            None => {}
        }
    }

    fn record(&mut self, node: Option<u16>, time: Time, message: Message) -> anyhow::Result<()> {
        for file in self.files.iter_mut().filter(|file| file.line.map(|(node, _)| node) == node) {
            let Some(sink) = file.open(self.args)? else { continue };
            sink.write(Record { packet: message.emit(&mut [0; MAX_PACKET])?, time: Some(time.into()) })?;
            if self.args.serving.is_on() {
                sink.flush()?;
            }
        }
        Ok(())
    }
}

impl Recording<'_> {
    fn open(&mut self, args: &Args) -> anyhow::Result<Option<&mut Sink>> {
        // A reader that stalls must not hold up the clients.
        let when_full = if args.serving.is_on() { WhenFull::Drop } else { WhenFull::Wait };
        match self.line {
            _ if self.sink.is_some() => {}
            Some((_, path)) => self.sink = Some(Sink::create(path, None, args.overwrite, when_full)?),
            None => self.sink = args.write.open_with(args.overwrite, when_full)?,
        }
        Ok(self.sink.as_mut())
    }
}
