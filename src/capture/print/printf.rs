//! What motes print, as it arrives.

use crate::capture::Record;
use crate::message::Decoder;
use crate::text::{Escaped, utf8_or_latin1};

#[derive(Default)]
pub struct Console {
    pub is_verbatim: bool,
    /// Without a header, which could give printf's type a struct.
    decoder: Decoder,
    /// Ends in the start of a character whose rest is in the next packet, if in anything.
    undecoded: Vec<u8>,
    is_in_line: bool,
    /// Carriage returns that the next character will show to be part of a line ending, or not.
    returns: usize,
}

/// More carriage returns in a row than this are no line ending.
const MAX_RETURNS: usize = 2;

impl Console {
    pub fn print(&mut self, record: Record, out: &mut Vec<u8>) {
        let Some(message) = record.message() else { return };
        let Some(payload) = self.decoder.decode(&message).and_then(|decoded| decoded.printf()) else { return };
        let text = payload.iter().filter(|&&byte| byte != 0);
        if self.is_verbatim {
            return out.extend(text);
        }
        self.undecoded.extend(text);
        let tail = self.undecoded.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_cut_short = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        self.show(self.undecoded.len() - if is_cut_short { tail.len() } else { 0 }, out);
    }

    pub fn finish(&mut self, out: &mut Vec<u8>) {
        self.show(self.undecoded.len(), out);
        self.show_returns(out);
    }

    fn show(&mut self, length: usize, out: &mut Vec<u8>) {
        let bytes: Vec<u8> = self.undecoded.drain(..length).collect();
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars().chain(utf8_or_latin1(chunk.invalid()).chars()) {
                self.show_character(character, out);
            }
        }
    }

    /// Motes end lines with "\r\n" and with "\n\r". Any other carriage return could hide text.
    fn show_character(&mut self, character: char, out: &mut Vec<u8>) {
        match character {
            '\r' if !self.is_in_line => {}
            '\r' if self.returns < MAX_RETURNS => self.returns += 1,
            '\n' => {
                (self.is_in_line, self.returns) = (false, 0);
                out.push(b'\n');
            }
            _ => {
                self.is_in_line = true;
                self.show_returns(out);
                out.extend(Escaped::lines(character.encode_utf8(&mut [0; 4])).to_string().as_bytes());
            }
        }
    }

    fn show_returns(&mut self, out: &mut Vec<u8>) {
        out.extend(br"\r".repeat(std::mem::take(&mut self.returns)));
    }
}
