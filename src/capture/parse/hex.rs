//! Hex logs: Listen's lines, serial frames and 802.15.4 frames.

use std::time::Duration;

use super::hex_line::{self, HexLine, Line};
use super::{Batch, Parser, radio};
use crate::capture::{Cause, Error, Format, Place};
use crate::text::{Splitter, Transcoder};
use crate::wire::serial::{Deframer, FLAG};
use crate::wire::{self, Packet, am, ieee802154};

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
        match hex_line::parse(text, &mut self.bytes) {
            Line::Blank => {}
            Line::Words => out.summary.skipped_lines += 1,
            Line::Broken { column } => out.damage(Place::Line(number), Cause::BadHex { column }, &self.bytes),
            Line::Hex(line) => self.hex(line, number, is_ended, out),
        }
    }

    fn hex(&mut self, line: HexLine, number: usize, is_ended: bool, out: &mut Batch) {
        let (place, bytes) = (Place::Line(number), &self.bytes[..]);
        // `hexdump -C` ends with an offset on a line of its own.
        if std::mem::replace(&mut self.after_dump, line.is_dump) && !line.is_dump && !line.is_spaced && bytes.len() == 4
        {
            return;
        }
        out.add_to_sample(bytes);
        let in_frame = self.kind == Some(Format::SerialHex) && self.frames.is_open;
        let proven = if self.forced || in_frame || line.is_dump { None } else { proven_kind(bytes) };
        if proven.is_some() {
            self.frames.finish(out);
            self.kind = proven;
        }
        let is_framed = match self.kind {
            Some(Format::SerialHex) => true,
            Some(_) => !self.forced && proven.is_none() && matches!(bytes, [FLAG, .., FLAG]),
            None => self.frames.is_open || line.is_dump || bytes.contains(&FLAG),
        };
        let is_doubtful = !self.forced && proven.is_none();
        match self.kind {
            _ if is_framed => {
                if self.frames.feed(bytes, number, line.time, out) {
                    self.kind = Some(Format::SerialHex);
                }
            }
            // A date, a time of day or a word such as "face".
            _ if is_doubtful && !line.is_spaced && bytes.len() < am::HEADER_LEN => out.summary.skipped_lines += 1,
            Some(Format::RadioHex) => radio::frame(place, line.time, bytes, ieee802154::FCS_LEN, out),
            Some(_) if is_doubtful && !is_ended && Packet::parse(bytes).is_err() => {
                out.damage(place, Cause::CutOff, bytes);
            }
            Some(_) => out.packet(place, line.time, bytes),
            None => out.damage(place, Packet::parse(bytes).err().map_or(Cause::UnknownHex, Cause::Frame), bytes),
        }
        out.summary.format = out.summary.format.or(self.kind);
    }
}

fn proven_kind(bytes: &[u8]) -> Option<Format> {
    let is_frame =
        |bare| !matches!(ieee802154::Frame::parse_without_fcs(bare), Err(wire::Error::UnsupportedFrame { .. }));
    if matches!(Packet::parse(bytes), Ok(Packet::Am(_) | Packet::Radio(_))) {
        Some(Format::Listen)
    } else if ieee802154::strip_fcs(bytes).is_ok_and(|bare| bare.len() >= 3 && is_frame(bare)) {
        Some(Format::RadioHex)
    } else {
        None
    }
}

/// Serial frames, which may be wrapped over lines in any way.
#[derive(Default)]
struct Frames {
    deframer: Deframer,
    /// Bytes have come since the last flag.
    is_open: bool,
    /// The line on which they began.
    first_line: usize,
}

impl Frames {
    /// Says whether `bytes` completed a good frame.
    fn feed(&mut self, mut bytes: &[u8], number: usize, time: Option<Duration>, out: &mut Batch) -> bool {
        if !self.is_open {
            self.first_line = number;
        }
        self.is_open = bytes.last() != Some(&FLAG);
        let mut any_good = false;
        while let Some(stretch) = self.deframer.feed(&mut bytes) {
            any_good |= stretch.frame.is_ok();
            out.stretch(Place::Line(std::mem::replace(&mut self.first_line, number)), time, &stretch);
        }
        any_good
    }

    fn finish(&mut self, out: &mut Batch) {
        if std::mem::take(&mut self.is_open)
            && let Some(stretch) = self.deframer.finish()
        {
            out.stretch(Place::Line(self.first_line), None, &stretch);
        }
    }
}
