//! A serial line that carries plain text, as `SerialPrintfC` prints it, perhaps with frames in between.

use std::time::Duration;

use crate::message::PrintfLines;
use crate::wire::serial::{Deframer, FLAG, Frame, MAX_ENCODED};

/// After this long without a byte, a line is passed on although it has not ended.
pub const LINE_TIMEOUT: Duration = Duration::from_secs(2);

pub enum Piece<'a> {
    /// Not empty, and without its ending.
    Line(&'a str),
    Frame(crate::wire::Result<Frame<'a>>),
}

/// Within this many bytes, a frame has one that is no text: a packet's dispatch byte, or else it is an ack and has ended.
const FRAME_HEAD: usize = 9;
/// How many bytes show that there is text: of plain ASCII before a line's end, or else in any script.
const PLAIN_RUN: usize = 16;
const BLOCK: usize = 64;

#[derive(Default)]
pub struct Splitter {
    lines: PrintfLines,
    /// What may be the start of a frame. The flag is `~`, which text has too.
    held: Vec<u8>,
    /// Whether the flag that is held has closed a frame. It may open the next as well, but is no text.
    is_flag_spent: bool,
}

impl Splitter {
    pub fn feed(&mut self, bytes: &[u8], mut emit: impl FnMut(Piece<'_>)) {
        for &byte in bytes {
            self.held.push(byte);
            match self.held[..] {
                [FLAG, b'C'..=b'E', .., FLAG] => self.end_frame(&mut emit),
                [FLAG] | [FLAG, b'C'..=b'E', ..] if self.may_be_frame() => {}
                _ => self.release(&mut emit),
            }
        }
    }

    /// Passes on what has not ended.
    pub fn flush(&mut self, mut emit: impl FnMut(Piece<'_>)) {
        self.take_as_text(self.held.len(), &mut emit);
        self.lines.flush(unless_empty(&mut emit));
    }

    fn may_be_frame(&self) -> bool {
        self.held.len() < MAX_ENCODED && !(self.held.len() == FRAME_HEAD && self.held.iter().copied().all(is_plain))
    }

    fn end_frame(&mut self, emit: &mut impl FnMut(Piece<'_>)) {
        // Every Active Message has a zero byte, and text has none, so that tells a damaged frame from text.
        let (mut deframer, is_binary) = (Deframer::new(), self.held.contains(&0));
        let frame = deframer.feed(&mut &self.held[..]).map(|stretch| stretch.frame);
        let Some(frame) = frame.filter(|frame| frame.is_ok() || is_binary) else { return self.release(emit) };
        emit(Piece::Frame(frame));
        self.held.truncate(1);
        self.is_flag_spent = true;
    }

    /// What was held is text, but for a last flag, which may open a frame.
    fn release(&mut self, emit: &mut impl FnMut(Piece<'_>)) {
        self.take_as_text(self.held.len() - usize::from(self.held.ends_with(&[FLAG])), emit);
    }

    fn take_as_text(&mut self, count: usize, emit: &mut impl FnMut(Piece<'_>)) {
        let start = usize::from(std::mem::take(&mut self.is_flag_spent));
        // Some motes end their lines with only this.
        self.held[..count].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        self.lines.push(0, &self.held.drain(..count).as_slice()[start..], unless_empty(emit));
    }
}

fn unless_empty(emit: &mut impl FnMut(Piece<'_>)) -> impl FnMut(u16, &str) {
    move |_, line| {
        if !line.is_empty() {
            emit(Piece::Line(line));
        }
    }
}

/// Tells when text has come, after whatever noise a mote made as it started.
#[derive(Default)]
pub struct TextCheck {
    /// How many of the latest bytes are plain text.
    plain_run: usize,
    block: Vec<u8>,
}

impl TextCheck {
    /// Noise makes lines too, but hardly many plain bytes and then a line's end, or a whole block that is readable.
    pub fn feed(&mut self, bytes: &[u8]) -> bool {
        let mut has_text = false;
        for &byte in bytes {
            has_text |= matches!(byte, b'\n' | b'\r') && self.plain_run >= PLAIN_RUN;
            self.plain_run = if is_plain(byte) { self.plain_run.saturating_add(1) } else { 0 };
            self.block.push(byte);
            has_text |= self.block.len() == BLOCK && is_readable(self.block.drain(..).as_slice());
        }
        has_text
    }
}

fn is_plain(byte: u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r')
}

/// Whether a mote may have printed this, whereas a wrong baud rate gives mostly other bytes.
pub fn is_readable(bytes: &[u8]) -> bool {
    let is_odd = |c: &char| *c == char::REPLACEMENT_CHARACTER || (c.is_control() && !"\t\r\n\x1b".contains(*c));
    4 * String::from_utf8_lossy(bytes).chars().filter(is_odd).count() < bytes.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::MAX_PRINTF_LINE;

    /// The same, however the bytes are cut into reads.
    fn pieces(bytes: &[u8]) -> Vec<String> {
        let [whole, bytewise] = [bytes.len(), 1].map(|size| {
            let (mut splitter, mut found) = (Splitter::default(), Vec::new());
            let mut keep = |piece: Piece<'_>| {
                found.push(match piece {
                    Piece::Line(line) => line.to_owned(),
                    Piece::Frame(frame) => format!("{:?}", frame.ok().map(|frame| frame.packet())),
                });
            };
            bytes.chunks(size).for_each(|read| splitter.feed(read, &mut keep));
            splitter.flush(&mut keep);
            found
        });
        assert_eq!(whole, bytewise);
        whole
    }

    #[test]
    fn text_stays_whole_whatever_it_has() {
        let found = pieces(b"a\r\n\n\rb\n\r~5 ~~Cold~\n~East\n21 \xB0C\nno end~");
        assert_eq!(found, ["a", "b", "~5 ~~Cold~", "~East", "21 °C", "no end~"]);
        let long = [&b"~C"[..], &[b'x'; MAX_PRINTF_LINE]].concat();
        assert_eq!(pieces(&long).iter().map(String::len).collect::<Vec<_>>(), [MAX_PRINTF_LINE, 2]);
    }

    #[test]
    fn frames_are_taken_out_of_the_text() {
        let frame = Frame::NoAck { packet: &[0, b'\n', FLAG] }.emit(&mut [0; MAX_ENCODED]).unwrap().to_vec();
        let found = pieces(&[b"he~", &frame[..], b"at\n", &frame[..4], &frame].concat());
        assert_eq!(found, ["Some(Some([0, 10, 126]))", "he~at", "None", "Some(Some([0, 10, 126]))"]);
    }

    #[test]
    fn short_lines_and_those_of_any_script_show_that_noise_is_over() {
        for line in ["7\n", "21 °C\n", "жара\n"] {
            let mut check = TextCheck::default();
            assert!(!check.feed(&[0xF8, 0x80, b'x', b'\n', 0xE0].repeat(100)));
            assert!(check.feed(line.repeat(20).as_bytes()), "{line}");
        }
    }

    #[test]
    fn a_carriage_return_ends_a_line() {
        assert_eq!(pieces(b"21\r22\r"), ["21", "22"]);
    }

    #[test]
    fn the_flag_that_closes_a_frame_may_open_the_next_but_is_no_text() {
        let frame = Frame::NoAck { packet: &[0, 7] }.emit(&mut [0; MAX_ENCODED]).unwrap().to_vec();
        let found = pieces(&[&frame[..], &frame[1..], b"Dry\n~E\0damaged~wet\n", &frame].concat());
        let packet = "Some(Some([0, 7]))";
        assert_eq!(found, [packet, packet, "Dry", "None", "wet", packet]);
    }

    #[test]
    fn text_that_starts_as_a_frame_does_holds_up_no_later_line() {
        let mut count = 0;
        Splitter::default().feed(b"~East 7\nWest 8\n", |_| count += 1);
        assert_eq!(count, 2);
    }
}
