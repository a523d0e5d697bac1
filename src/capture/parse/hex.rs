//! Hex logs: Listen's lines, serial frames and 802.15.4 frames.

use std::time::Duration;

use super::hex_line::{self, HexLine, Line};
use super::{Batch, Parser, radio};
use crate::capture::{Cause, Error, Format, Place};
use crate::text::{Splitter, Transcoder};
use crate::wire::serial::{Deframer, FLAG, MAX_ENCODED};
use crate::wire::{Packet, ieee802154};

pub struct Hex {
    transcoder: Transcoder,
    splitter: Splitter,
    log: Log,
}

impl Hex {
    /// Without a `format`, each line is taken for what its length field or checksum proves it to be.
    pub fn new(format: Option<Format>) -> Self {
        let log = Log {
            forced: format.is_some(),
            kind: format,
            bytes: Vec::new(),
            after_dump: false,
            frames: Frames::default(),
        };
        Self { transcoder: Transcoder::default(), splitter: Splitter::default(), log }
    }

    fn split(&mut self, bytes: &[u8], is_last: bool, out: &mut Batch) {
        let mut text = self.transcoder.feed(bytes, is_last);
        while let Some(line) = self.splitter.feed(&mut text) {
            match line {
                Ok(()) => self.log.line(self.splitter.line(), self.splitter.number(), true, out),
                Err(_) => out.damage(Place::Line(self.splitter.number()), Cause::LongLine, &[]),
            }
        }
    }
}

impl Parser for Hex {
    fn feed(&mut self, bytes: &[u8], out: &mut Batch) -> Result<(), Error> {
        self.split(bytes, false, out);
        Ok(())
    }

    fn finish(&mut self, out: &mut Batch) -> Result<(), Error> {
        self.split(&[], true, out);
        if self.splitter.finish() {
            self.log.line(self.splitter.line(), self.splitter.number(), false, out);
        }
        self.log.frames.finish(out);
        Ok(())
    }
}

struct Log {
    forced: bool,
    /// What the last line that proved anything was. Lines that prove nothing are taken for the same.
    kind: Option<Format>,
    bytes: Vec<u8>,
    after_dump: bool,
    frames: Frames,
}

impl Log {
    fn line(&mut self, text: &[u8], number: usize, is_ended: bool, out: &mut Batch) {
        match self.parse(text) {
            Line::Blank => {}
            Line::Words => out.summary.skipped_lines += 1,
            Line::Broken { column } => out.damage(Place::Line(number), Cause::BadHex { column }, &self.bytes),
            // `hexdump -C` ends with an offset on a line of its own.
            Line::Hex(line) if self.after_dump && !line.is_dump && !line.is_spaced && self.bytes.len() == 4 => {}
            Line::Hex(line) => {
                self.after_dump = line.is_dump;
                self.hex(line, number, is_ended, out);
            }
        }
    }

    /// Loggers put a time of day or a tag before each line. What follows one counts only if it proves itself.
    fn parse(&mut self, text: &[u8]) -> Line {
        let whole = hex_line::parse(text, &mut self.bytes);
        if matches!(whole, Line::Words | Line::Hex(HexLine { is_spaced: false, is_dump: false, .. })) {
            let mut bytes = Vec::new();
            for rest in hex_line::after_labels(text) {
                if let line @ Line::Hex(HexLine { is_spaced: true, .. }) = hex_line::parse(rest, &mut bytes)
                    && (matches!(bytes[..], [FLAG, .., FLAG]) || proven_kind(&bytes).is_some())
                {
                    self.bytes = bytes;
                    return line;
                }
            }
        }
        whole
    }

    fn hex(&mut self, line: HexLine, number: usize, is_ended: bool, out: &mut Batch) {
        let (place, bytes) = (Place::Line(number), &self.bytes[..]);
        // A row from the middle of a wrapped frame can pass for anything.
        let in_frame = self.frames.is_open() && self.kind.map_or(self.frames.led, |kind| kind == Format::SerialHex);
        let proven = if self.forced || in_frame || line.is_dump { None } else { proven_kind(bytes) };
        if proven.is_some() {
            self.frames.finish(out);
            self.kind = proven;
        }
        let is_doubtful = !self.forced && proven.is_none();
        let is_framed = match self.kind {
            Some(Format::SerialHex) => true,
            Some(_) => is_doubtful && matches!(bytes, [FLAG, .., FLAG]),
            None => self.frames.has_begun || line.is_dump || bytes.contains(&FLAG),
        };
        // A date, a sensor's reading, or a word such as "face".
        let is_chance = is_doubtful && bytes.len() < radio::SHORTEST_FRAME && (!line.is_spaced || self.kind.is_none());
        match self.kind {
            _ if is_framed => {
                if self.frames.feed(bytes, number, line.time, out) {
                    self.kind = Some(Format::SerialHex);
                }
            }
            _ if is_chance => {
                out.summary.skipped_lines += 1;
                return;
            }
            Some(Format::RadioHex) => radio::frame(place, line.time, bytes, ieee802154::FCS_LEN, out),
            Some(_) if is_doubtful && !is_ended && Packet::parse(bytes).is_err() => {
                out.damage(place, Cause::CutOff, bytes);
            }
            // Nothing vouches for it, and it is not written as Listen would: more likely a time stamp or an id.
            Some(_) if is_doubtful && !line.is_spaced => out.damage(place, Cause::UnknownHex, bytes),
            Some(_) => out.packet(place, line.time, bytes),
            None => out.damage(place, Packet::parse(bytes).err().map_or(Cause::UnknownHex, Cause::Frame), bytes),
        }
        out.add_to_sample(bytes);
        out.summary.format = out.summary.format.or(self.kind);
    }
}

/// What the length field or the FCS of `bytes` shows them to be.
fn proven_kind(bytes: &[u8]) -> Option<Format> {
    match Packet::parse(bytes) {
        Ok(Packet::Am(_) | Packet::Radio(_)) => Some(Format::Listen),
        _ => ieee802154::Frame::parse(bytes).ok().map(|_| Format::RadioHex),
    }
}

/// Serial frames, which may be wrapped over lines in any way.
#[derive(Default)]
struct Frames {
    deframer: Deframer,
    has_begun: bool,
    /// The first line started with a flag, so it was hardly a Listen line that was cut.
    led: bool,
    /// How many bytes have come since the last flag.
    pending: usize,
    /// The line on which they began.
    first_line: usize,
}

impl Frames {
    /// Whether a frame has begun that could still end well.
    fn is_open(&self) -> bool {
        (1..MAX_ENCODED).contains(&self.pending)
    }

    /// Says whether `bytes` completed a good frame.
    fn feed(&mut self, mut bytes: &[u8], number: usize, time: Option<Duration>, out: &mut Batch) -> bool {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.led = bytes.starts_with(&[FLAG]);
        }
        if self.pending == 0 {
            self.first_line = number;
        }
        let after_flag = bytes.iter().rev().position(|&byte| byte == FLAG);
        self.pending = after_flag.unwrap_or(self.pending.saturating_add(bytes.len()));
        let mut any_good = false;
        while let Some(stretch) = self.deframer.feed(&mut bytes) {
            any_good |= stretch.frame.is_ok();
            out.stretch(Place::Line(std::mem::replace(&mut self.first_line, number)), time, &stretch);
        }
        any_good
    }

    fn finish(&mut self, out: &mut Batch) {
        if std::mem::take(&mut self.pending) > 0
            && let Some(stretch) = self.deframer.finish()
        {
            out.stretch(Place::Line(self.first_line), None, &stretch);
        }
    }
}
