//! Records as text, hex, JSON or CSV, or only the motes' printf output.

mod csv;
mod digits;
mod json;
mod printf;
mod text;

use std::io::{self, Write};
use std::time::Duration;

#[cfg(feature = "watch")]
pub(crate) use text::DATES;

use super::Record;
use crate::message::{Decoded, Decoder, PrintfLines};
use crate::wire::{self, Packet, am, ieee802154};

/// Output is passed on in pieces of about this size.
const BUFFER: usize = 60 << 10;

/// How a [`Printer`] shows a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Style {
    /// A line for people, with printf output joined into its lines.
    Text,
    /// Exactly what TinyOS's Listen prints.
    Hex,
    /// One object a line.
    Json,
    /// A row, under a header that is always the same.
    Csv,
    /// CSV with a further column for each field of the first packet.
    WideCsv,
    /// Only the text that motes print, as it arrives, like TinyOS's PrintfClient.
    Printf,
}

/// Shows records. It buffers by itself, so [`flush`](Self::flush) it before waiting for more, and
/// [`finish`](Self::finish) it at the end.
///
/// ```
/// use mdwarf::capture::{Printer, Record, Style};
///
/// let mut json = Vec::new();
/// let mut printer = Printer::new(&mut json, Style::Json, None);
/// printer.print(Record { packet: &[0, 0xFF, 0xFF, 0, 1, 1, 0x22, 9, 0xAB], time: None })?;
/// printer.finish()?;
/// assert_eq!(json.trim_ascii(), br#"{"dest":65535,"src":1,"group":34,"type":9,"payload":"ab"}"#);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Printer<W> {
    out: W,
    style: Style,
    decoder: Option<Decoder>,
    buffer: Vec<u8>,
    printf: PrintfLines,
    /// The printf lines that the current packet ended, each with its source.
    lines: Vec<(u16, String)>,
    table: csv::Table,
    stamp: text::Stamp,
    console: printf::Console,
}

/// All that there is to say of one record.
struct View<'a> {
    time: Option<Duration>,
    packet: &'a [u8],
    /// Also there if only the length field is wrong.
    message: Option<am::Message<'a>>,
    radio: Option<ieee802154::Frame<'a>>,
    error: Option<wire::Error>,
    decoded: Option<Decoded<'a>>,
    lines: &'a [(u16, String)],
}

impl<W: Write> Printer<W> {
    /// Without a `decoder`, every payload is shown as bytes.
    pub fn new(out: W, style: Style, decoder: impl Into<Option<Decoder>>) -> Self {
        let (buffer, table) = (Vec::new(), csv::Table::new(style == Style::WideCsv));
        let (printf, lines, stamp, console) = Default::default();
        Self { out, style, decoder: decoder.into(), buffer, printf, lines, table, stamp, console }
    }

    /// Whether [`Style::Printf`] passes every byte but NUL as it is, which is unsafe on a terminal. By default it
    /// escapes control characters other than tabs and line endings.
    #[must_use]
    pub fn verbatim(mut self, is_verbatim: bool) -> Self {
        self.console.is_verbatim = is_verbatim;
        self
    }

    /// Shows `record`. A malformed packet is shown with its bytes and what is wrong.
    #[inline]
    pub fn print(&mut self, record: Record) -> io::Result<()> {
        match self.style {
            Style::Hex => {
                digits::spaced_hex(record.packet, &mut self.buffer);
                self.buffer.push(b'\n');
            }
            Style::Printf => self.console.print(record, &mut self.buffer),
            _ => self.describe(record)?,
        }
        if self.buffer.len() < BUFFER { Ok(()) } else { self.pass_on() }
    }

    fn describe(&mut self, record: Record) -> io::Result<()> {
        let parsed = Packet::parse(record.packet);
        let message = parsed.as_ref().ok().and_then(Packet::message);
        let decoded = self.decoder.as_ref().zip(message).and_then(|(decoder, message)| decoder.decode(&message));
        self.lines.clear();
        if let Some((message, payload)) = message.zip(decoded.as_ref().and_then(Decoded::printf)) {
            self.printf.push(message.src, payload, |src, line| self.lines.push((src, line.to_owned())));
        }
        let view = View {
            time: record.time,
            packet: record.packet,
            message: message.or_else(|| record.claimed_message()),
            radio: if let Ok(Packet::Radio(frame)) = parsed { Some(frame) } else { None },
            error: parsed.err(),
            decoded,
            lines: &self.lines,
        };
        match self.style {
            Style::Json => json::object(&view, &mut self.buffer),
            Style::Csv | Style::WideCsv => self.table.row(&view, &mut self.buffer),
            _ => text::line(&view, &mut self.stamp, &mut self.buffer),
        }
    }

    /// Writes out all that has been printed.
    pub fn flush(&mut self) -> io::Result<()> {
        self.pass_on()?;
        self.out.flush()
    }

    /// Where it prints to. What is there is whole only after a [`flush`](Self::flush).
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Prints what has been waiting for more, such as a printf line without an end, and flushes.
    pub fn finish(mut self) -> io::Result<()> {
        match self.style {
            Style::Text => self.printf.flush(|src, line| text::printf_line(src, line, &mut self.buffer)),
            Style::Csv | Style::WideCsv => self.table.header_once(None, &mut self.buffer)?,
            Style::Printf => self.console.finish(&mut self.buffer),
            Style::Hex | Style::Json => {}
        }
        self.flush()
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let written = self.out.write_all(&self.buffer);
        self.buffer.clear();
        written
    }
}

impl View<'_> {
    /// The lines that this packet's own source ended.
    fn own_lines(&self) -> impl Iterator<Item = &str> {
        let src = self.message.map(|message| message.src);
        self.lines.iter().filter(move |line| Some(line.0) == src).map(|line| line.1.as_str())
    }
}
