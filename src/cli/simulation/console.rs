//! What motes print, as TOSSIM shows it or as JSON.

use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::Context;
use mdwarf::sim::Time;
use mdwarf::sim::host::Style;
use mdwarf::text::{Escaped, MAX_LINE, utf8_or_latin1};

use crate::cli::options::Format;
use crate::cli::process::spool::{Spool, WhenFull};

pub struct Console {
    out: BufWriter<Spool>,
    format: Format,
    is_terminal: bool,
    /// What JSON says of the run, if it is one of several.
    seed: String,
    /// The line that has not ended yet. Its text is kept only for JSON, which has an object for each line.
    open: Option<Line>,
}

struct Line {
    time: Time,
    node: u16,
    style: Style,
    channel: Vec<u8>,
    text: Vec<u8>,
}

impl Console {
    /// In real time, clients are being served, and a reader that stalls must not hold them up.
    pub fn new(format: Format, in_real_time: bool, seed: Option<u64>) -> anyhow::Result<Self> {
        let out = Spool::stdout(if in_real_time { WhenFull::Drop } else { WhenFull::Wait })?;
        Ok(Self {
            out: BufWriter::with_capacity(64 << 10, out),
            format,
            is_terminal: io::stdout().is_terminal(),
            seed: seed.map(|seed| format!("\"seed\":{seed},")).unwrap_or_default(),
            open: None,
        })
    }

    pub fn print(&mut self, time: Time, node: u16, style: Style, channel: &[u8], text: &[u8]) -> anyhow::Result<()> {
        let mut print_piece = |index: usize, piece: &[u8]| {
            let is_labelled = index == 0 && matches!(style, Style::Debug | Style::Error);
            let continues =
                !is_labelled && self.open.as_ref().is_some_and(|line| line.node == node && line.text.len() < MAX_LINE);
            if !continues {
                let line = Line { time, node, style, channel: Vec::new(), text: Vec::new() };
                self.begin(line, channel, is_labelled || style == Style::Lines)?;
            }
            self.add(piece)
        };
        let mut pieces = text.split_inclusive(|&byte| byte == b'\n').enumerate();
        pieces.try_for_each(|(index, piece)| print_piece(index, piece)).context("cannot write to stdout")
    }

    pub fn flush(&mut self) -> anyhow::Result<()> {
        self.out.flush().context("cannot write to stdout")
    }

    pub fn finish(mut self) -> anyhow::Result<()> {
        self.end_line()
            .and_then(|()| self.out.flush())
            .and_then(|()| self.out.get_mut().drain())
            .map(drop)
            .context("cannot write to stdout")
    }

    fn begin(&mut self, mut line: Line, channel: &[u8], is_labelled: bool) -> io::Result<()> {
        self.end_line()?;
        match self.format {
            Format::Json => line.channel = channel.to_owned(),
            Format::Text if is_labelled => self.out.write_all(line.style.label(line.node).as_bytes())?,
            Format::Text => {}
        }
        self.open = Some(line);
        Ok(())
    }

    /// `piece` has no newline but at its end.
    fn add(&mut self, piece: &[u8]) -> io::Result<()> {
        match (self.format, &mut self.open) {
            (Format::Json, Some(line)) => line.text.extend(piece.strip_suffix(b"\n").unwrap_or(piece)),
            _ if self.is_terminal => write!(self.out, "{}", Escaped::lines(&utf8_or_latin1(piece)))?,
            _ => self.out.write_all(piece)?,
        }
        if piece.ends_with(b"\n") { self.end_line() } else { Ok(()) }
    }

    fn end_line(&mut self) -> io::Result<()> {
        let Some(line) = self.open.take().filter(|_| self.format == Format::Json) else { return Ok(()) };
        let string = |bytes| serde_json::Value::from(utf8_or_latin1(bytes));
        let (seconds, nanos) = (line.time.0 / Time::SECOND.0, line.time.0 % Time::SECOND.0 / 10);
        let (seed, node, channel, text) = (&self.seed, line.node, string(&line.channel), string(&line.text));
        let error = if line.style == Style::Error { r#","error":true"# } else { "" };
        let object = format!(
            "{{{seed}\"time\":{seconds}.{nanos:09},\"node\":{node},\"channel\":{channel},\"text\":{text}{error}}}"
        );
        writeln!(self.out, "{}", Escaped::json(&object))
    }
}
