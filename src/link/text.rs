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

#[derive(Default)]
pub struct Splitter {
    lines: PrintfLines,
    /// What may be the start of a frame. The flag is `~`, which text has too.
    held: Vec<u8>,
}

impl Splitter {
    pub fn feed(&mut self, bytes: &[u8], mut emit: impl FnMut(Piece<'_>)) {
        for &byte in bytes {
            self.held.push(byte);
            match self.held[..] {
                [FLAG, b'C'..=b'E', .., FLAG] => self.end_frame(&mut emit),
                [FLAG] | [FLAG, b'C'..=b'E', ..] if self.held.len() < MAX_ENCODED => {}
                _ => self.release(&mut emit),
            }
        }
    }

    /// Passes on what has not ended.
    pub fn flush(&mut self, mut emit: impl FnMut(Piece<'_>)) {
        self.lines.push(0, &std::mem::take(&mut self.held), unless_empty(&mut emit));
        self.lines.flush(unless_empty(&mut emit));
    }

    fn end_frame(&mut self, emit: &mut impl FnMut(Piece<'_>)) {
        // Every Active Message has a zero byte, and text has none, so that tells a damaged frame from text.
        let (mut deframer, is_binary) = (Deframer::new(), self.held.contains(&0));
        match deframer.feed(&mut &self.held[..]).map(|stretch| stretch.frame) {
            Some(Ok(frame)) => {
                emit(Piece::Frame(Ok(frame)));
                self.held.clear();
            }
            Some(Err(damage)) if is_binary => {
                emit(Piece::Frame(Err(damage)));
                // If it was cut short, its last flag opens the next.
                self.held.truncate(1);
            }
            _ => self.release(emit),
        }
    }

    /// What was held is text, but for a last flag, which may open a frame.
    fn release(&mut self, emit: &mut impl FnMut(Piece<'_>)) {
        let end = self.held.len() - usize::from(self.held.ends_with(&[FLAG]));
        self.lines.push(0, self.held.drain(..end).as_slice(), unless_empty(emit));
    }
}

fn unless_empty(emit: &mut impl FnMut(Piece<'_>)) -> impl FnMut(u16, &str) {
    move |_, line| {
        if !line.is_empty() {
            emit(Piece::Line(line));
        }
    }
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
}
