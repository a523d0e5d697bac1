//! Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, Latin-1, and any line ending.
//!
//! Every text format that this crate reads goes through here.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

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
pub fn utf16_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Turns UTF-16 into UTF-8 and drops a byte-order mark. Other bytes pass unchanged.
pub fn transcode(mut reader: impl Read) -> Result<impl Read, Error> {
    let mut head = Vec::new();
    reader.by_ref().take(4).read_to_end(&mut head)?;
    if matches!(head[..], [0xFF, 0xFE, 0, 0] | [0, 0, 0xFE, 0xFF]) {
        return Err(Error::Utf32);
    }
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(utf16_encoding(&head))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(head).chain(reader)))
}

/// `bytes` as UTF-8 if they are that, and otherwise as Windows-1252, which extends Latin-1.
pub fn utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Reads lines that end in LF, CRLF or CR, in bounded memory.
pub struct Lines<'r> {
    reader: BufReader<Box<dyn Read + 'r>>,
    line: Vec<u8>,
    number: usize,
    after_cr: bool,
    in_overlong_line: bool,
}

impl<'r> Lines<'r> {
    /// Reads the start of `reader` to learn its encoding.
    pub fn new(reader: impl Read + 'r) -> Result<Self, Error> {
        let reader: Box<dyn Read> = Box::new(transcode(reader)?);
        Ok(Self {
            reader: BufReader::new(reader),
            line: Vec::new(),
            number: 0,
            after_cr: false,
            in_overlong_line: false,
        })
    }

    /// The number, from 1, of the line that [`next_line`](Self::next_line) last returned or failed on.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The next line without its ending, or `None` at the end of the text.
    pub fn next_line(&mut self) -> Result<Option<Cow<'_, str>>, Error> {
        self.line.clear();
        self.number += 1;
        loop {
            let chunk = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                chunk => chunk?,
            };
            if chunk.is_empty() && self.line.is_empty() {
                self.number -= 1;
                return Ok(None);
            }
            if std::mem::take(&mut self.after_cr) && chunk.first() == Some(&b'\n') {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', chunk);
            let (ended, skipped) = (end.is_some() || chunk.is_empty(), self.in_overlong_line);
            if !skipped {
                self.line.extend_from_slice(&chunk[..end.unwrap_or(chunk.len())]);
            }
            self.after_cr = end.is_some_and(|end| chunk[end] == b'\r');
            let used = end.map_or(chunk.len(), |end| end + 1);
            self.reader.consume(used);

            let overlong = self.line.len() > MAX_LINE;
            self.in_overlong_line = (skipped || overlong) && !ended;
            if overlong {
                return Err(Error::LineTooLong);
            }
            if ended && !skipped {
                return Ok(Some(utf8_or_latin1(&self.line)));
            }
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
    fn utf32_is_named() {
        assert!(matches!(Lines::new(&[0xFF, 0xFE, 0, 0, b'a', 0, 0, 0][..]), Err(Error::Utf32)));
    }
}
