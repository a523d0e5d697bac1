//! Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, Latin-1, and any line ending.
//!
//! Every text format that this crate reads goes through here, and what it shows of such text goes through [`Escaped`].

mod escaped;

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
pub use escaped::Escaped;

/// The longest line, in bytes.
pub const MAX_LINE: usize = 1 << 20;

/// Why text could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A line is over [`MAX_LINE`]. Reading may go on with the next one.
    #[error("the line is longer than {MAX_LINE} bytes")]
    LineTooLong,
    /// The text is in an encoding that is not read.
    #[error("the text is UTF-32; save it as UTF-8")]
    Utf32,
}

/// Which UTF-16 text that starts with `head` is in, if any: by its mark, or by the zero halves of ASCII characters.
fn utf16_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub(crate) fn is_utf32(head: &[u8]) -> bool {
    matches!(head, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..])
}

/// Whether `sample` is mostly ASCII, with next to none of the control characters that binary data is full of.
pub(crate) fn looks_like_text(sample: &[u8]) -> bool {
    let mut transcoder = Transcoder::default();
    let text = transcoder.feed(sample, true);
    let controls = text.iter().filter(|&&byte| byte.is_ascii_control() && !b"\t\n\r\x1B".contains(&byte)).count();
    let foreign = text.iter().filter(|byte| !byte.is_ascii()).count();
    20 * controls <= text.len() && 3 * foreign <= text.len()
}

/// `bytes` as UTF-8 if they are that, and otherwise as Windows-1252, which extends Latin-1.
pub fn utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Turns UTF-16 that is pushed in chunks into UTF-8, and drops a byte-order mark. Other bytes pass unchanged.
#[derive(Default)]
pub(crate) struct Transcoder {
    /// `None` until enough has come to tell the encoding, and then `Some(None)` unless it is UTF-16.
    decoder: Option<Option<Decoder>>,
    head: Vec<u8>,
    text: String,
}

impl Transcoder {
    pub fn feed<'a>(&'a mut self, mut bytes: &'a [u8], is_last: bool) -> &'a [u8] {
        if self.decoder.is_none() {
            self.head.extend_from_slice(bytes);
            if self.head.len() < 4 && !is_last {
                return &[];
            }
            self.decoder = Some(utf16_encoding(&self.head).map(Encoding::new_decoder_with_bom_removal));
            bytes = self.head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&self.head);
        }
        let Some(Some(decoder)) = &mut self.decoder else { return bytes };
        self.text.clear();
        self.text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
        // With that much room it uses all of `bytes`.
        let _ = decoder.decode_to_string(bytes, &mut self.text, is_last);
        self.text.as_bytes()
    }
}

/// Finds the lines in text that is pushed in chunks, in bounded memory.
#[derive(Default)]
pub(crate) struct Splitter {
    line: Vec<u8>,
    number: usize,
    /// `line` has been handed out.
    is_spent: bool,
    after_cr: bool,
    in_overlong_line: bool,
}

impl Splitter {
    /// Consumes `text` until [`line`](Self::line) is whole or too long. `None` means that more text is needed.
    pub fn feed(&mut self, text: &mut &[u8]) -> Option<Result<(), Error>> {
        if std::mem::take(&mut self.is_spent) {
            self.line.clear();
        }
        while let [first, rest @ ..] = *text {
            if std::mem::take(&mut self.after_cr) && *first == b'\n' {
                *text = rest;
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', text);
            let skipped = self.in_overlong_line;
            if !skipped {
                self.line.extend_from_slice(&text[..end.unwrap_or(text.len())]);
            }
            self.after_cr = end.is_some_and(|end| text[end] == b'\r');
            *text = &text[end.map_or(text.len(), |end| end + 1)..];

            let overlong = self.line.len() > MAX_LINE;
            self.in_overlong_line = (skipped || overlong) && end.is_none();
            if overlong || (end.is_some() && !skipped) {
                (self.number, self.is_spent) = (self.number + 1, true);
                return Some(if overlong { Err(Error::LineTooLong) } else { Ok(()) });
            }
        }
        None
    }

    /// Takes the next line off `text` without copying it, if all of it is there.
    #[inline]
    pub fn borrow_line<'t>(&mut self, text: &mut &'t [u8]) -> Option<&'t [u8]> {
        if self.after_cr || self.in_overlong_line || !(self.is_spent || self.line.is_empty()) {
            return None;
        }
        let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).filter(|&end| end <= MAX_LINE)?);
        self.after_cr = rest == b"\r";
        *text = rest.strip_prefix(b"\r\n").unwrap_or(&rest[1..]);
        self.number += 1;
        Some(line)
    }

    /// Ends the text, and says whether that completed a last [`line`](Self::line), one without an ending.
    pub fn finish(&mut self) -> bool {
        let has_line = !std::mem::replace(&mut self.is_spent, true) && !self.line.is_empty();
        self.number += usize::from(has_line);
        has_line
    }

    pub fn line(&self) -> &[u8] {
        &self.line
    }

    pub fn number(&self) -> usize {
        self.number
    }
}

/// Reads lines that end in LF, CRLF or CR, in bounded memory.
pub struct Lines<'r> {
    /// `None` once it has ended.
    reader: Option<BufReader<Box<dyn Read + 'r>>>,
    transcoder: Transcoder,
    /// The latest chunk, and how much of it the splitter has had.
    text: Vec<u8>,
    used: usize,
    splitter: Splitter,
}

impl<'r> Lines<'r> {
    /// Reads the start of `reader` to learn its encoding.
    pub fn new(mut reader: impl Read + 'r) -> Result<Self, Error> {
        let (mut head, mut transcoder) = (Vec::new(), Transcoder::default());
        reader.by_ref().take(4).read_to_end(&mut head)?;
        if is_utf32(&head) {
            return Err(Error::Utf32);
        }
        let text = transcoder.feed(&head, false).to_vec();
        let reader: Box<dyn Read> = Box::new(reader);
        Ok(Self { reader: Some(BufReader::new(reader)), transcoder, text, used: 0, splitter: Splitter::default() })
    }

    /// The number, from 1, of the line that [`next_line`](Self::next_line) last returned or found too long.
    pub fn number(&self) -> usize {
        self.splitter.number()
    }

    /// The next line without its ending, or `None` at the end of the text.
    pub fn next_line(&mut self) -> Result<Option<Cow<'_, str>>, Error> {
        loop {
            let mut rest = &self.text[self.used..];
            let line = self.splitter.feed(&mut rest);
            self.used = self.text.len() - rest.len();
            if let Some(line) = line {
                return line.map(|()| Some(utf8_or_latin1(self.splitter.line())));
            }
            let Some(reader) = &mut self.reader else {
                return Ok(self.splitter.finish().then(|| utf8_or_latin1(self.splitter.line())));
            };
            let chunk = match reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                chunk => chunk?,
            };
            let length = chunk.len();
            self.transcoder.feed(chunk, length == 0).clone_into(&mut self.text);
            self.used = 0;
            reader.consume(length);
            self.reader.take_if(|_| length == 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Vec<String> {
        let mut lines = Lines::new(bytes).unwrap();
        std::iter::from_fn(|| lines.next_line().unwrap().map(Cow::into_owned)).collect()
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_lines() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for saved in [
            "a é\n\nb\n".into(),
            "\u{FEFF}a é\r\n\r\nb".into(),
            b"a \xE9\r\rb\r".to_vec(),
            utf16("\u{FEFF}a é\r\n\r\nb\r\n", u16::to_le_bytes),
            utf16("\u{FEFF}a é\n\nb", u16::to_be_bytes),
            utf16("a é\n\nb", u16::to_le_bytes),
        ] {
            assert_eq!(lines(&saved), ["a é", "", "b"], "{saved:02x?}");
        }
    }

    #[test]
    fn an_overlong_line_is_refused_and_reading_goes_on() {
        let mut lines = Lines::new(io::repeat(b'x').take(3 * MAX_LINE as u64).chain(&b"\nnext"[..])).unwrap();
        assert!(matches!(lines.next_line(), Err(Error::LineTooLong)));
        assert_eq!(lines.next_line().unwrap().as_deref(), Some("next"));
        assert_eq!(lines.number(), 2);
    }

    #[test]
    fn utf16_that_ends_in_half_a_character_shows_it_in_any_chunking() {
        let saved = b"\xFF\xFE-\x009\x006";
        for cut in 0..=saved.len() {
            let mut lines = Lines::new(saved[..cut].chain(&saved[cut..])).unwrap();
            assert_eq!(lines.next_line().unwrap().as_deref(), Some("-9\u{FFFD}"), "cut at {cut}");
        }
    }

    #[test]
    fn utf32_is_named() {
        assert!(matches!(Lines::new(&[0xFF, 0xFE, 0, 0, b'a', 0, 0, 0][..]), Err(Error::Utf32)));
    }
}
