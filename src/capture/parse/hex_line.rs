//! One line of hex, however it was written.

use std::time::{Duration, UNIX_EPOCH};

/// How many bytes a line must start with to count as broken hex rather than as words.
const BROKEN_AFTER: usize = 3;
/// Enough for `Jan 02 12:30:45 RX:`, and too few for the header that `decode` prints before a payload.
const MAX_LABEL_WORDS: usize = 4;

#[derive(Debug, PartialEq, Eq)]
pub enum Line {
    Blank,
    Words,
    Broken { column: usize },
    Hex(HexLine),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HexLine {
    pub time: Option<Duration>,
    /// Each byte stands alone, as no date or word would have it.
    pub is_spaced: bool,
    /// A row of a hex dump, whose ends mean nothing.
    pub is_dump: bool,
}

/// Replaces `bytes` with those on the line.
pub fn parse(text: &[u8], bytes: &mut Vec<u8>) -> Line {
    if parse_listen(text, bytes) {
        return Line::Hex(HexLine { is_spaced: true, ..HexLine::default() });
    }
    bytes.clear();
    let start = text.iter().position(|&byte| !is_space(byte)).unwrap_or(text.len());
    let (time, rest) = split_time(&text[start..]);
    let row = dump_row(rest);
    let mut line = HexLine { time, is_spaced: true, is_dump: row.is_some() };
    let (mut at, end) = row.unwrap_or((0, rest.len()));

    // Only whole words count towards a broken line: "added" must not.
    let mut words = 0;
    while at < end {
        match rest[at..end] {
            [b'#', ..] | [b'/', b'/', ..] if bytes.is_empty() => return Line::Words,
            [b'#', ..] | [b'/', b'/', ..] => break,
            [b':' | b'-', ..] => (line.is_spaced, at) = (false, at + 1),
            [byte, ..] if is_space(byte) => at += 1,
            ref word => match parse_word(word, bytes) {
                Some((length, count)) => {
                    (line.is_spaced, at, words) = (line.is_spaced && count == 1, at + length, words + 1)
                }
                None if words < BROKEN_AFTER || !line.is_spaced => return Line::Words,
                None => return Line::Broken { column: text.len() - rest.len() + at + 1 },
            },
        }
    }
    match (bytes.is_empty(), line.is_spaced && time.is_none()) {
        (false, _) => Line::Hex(line),
        (true, true) => Line::Blank,
        (true, false) => Line::Words,
    }
}

/// `text` without its first word, then without its first two, and so on, as far as a label could reach.
pub fn after_labels(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let rests = std::iter::successors(Some(text), |rest| {
        let rest = rest.trim_ascii_start();
        rest.iter().position(u8::is_ascii_whitespace).map(|end| &rest[end..])
    });
    rests.skip(1).take(MAX_LABEL_WORDS)
}

/// The usual form, `00 FF FF `, without a branch for each byte.
fn parse_listen(text: &[u8], bytes: &mut Vec<u8>) -> bool {
    let (triples, last) = text.as_chunks();
    let mut faults = 0;
    bytes.clear();
    bytes.extend(triples.iter().map(|&[high, low, space]| {
        let (high, low) = (DIGITS[usize::from(high)], DIGITS[usize::from(low)]);
        faults |= (high | low) & NOT_A_DIGIT | (space ^ b' ');
        high << 4 | low
    }));
    match *last {
        [] => {}
        [high, low] if is_digit(high) && is_digit(low) => bytes.push(value(&[high, low])),
        _ => return false,
    }
    faults == 0 && !bytes.is_empty()
}

/// Appends the bytes of the word that starts `text`, and returns its length and their number.
fn parse_word(text: &[u8], bytes: &mut Vec<u8>) -> Option<(usize, usize)> {
    let prefix = if matches!(text, [b'0' | b'\\', b'x' | b'X', ..]) { 2 } else { 0 };
    let digits = &text[prefix..];
    let (digits, rest) = digits.split_at(digits.iter().position(|&byte| !is_digit(byte)).unwrap_or(digits.len()));
    let is_delimited = rest.first().is_none_or(|&byte| is_space(byte) || b":-#/\\".contains(&byte));
    // A lone digit without a prefix suggests decimal numbers, which must not be read as hex.
    let is_whole = !digits.is_empty() && (digits.len() % 2 == 0 || (digits.len() == 1 && prefix > 0));
    (is_delimited && is_whole).then(|| {
        bytes.extend(digits.chunks(2).map(value));
        (prefix + digits.len(), digits.len().div_ceil(2))
    })
}

/// Takes a leading time off `text`: seconds with a fraction, as `ts %.s` writes them, or RFC 3339 in UTC.
fn split_time(text: &[u8]) -> (Option<Duration>, &[u8]) {
    let (word, rest) = text.split_at(text.iter().position(|&byte| is_space(byte)).unwrap_or(text.len()));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let parse = || {
        let word = str::from_utf8(word).ok()?.trim_end_matches(':');
        if word.ends_with('Z') {
            return humantime::parse_rfc3339(word).ok()?.duration_since(UNIX_EPOCH).ok();
        }
        let (seconds, fraction) = word.split_once('.').filter(|(_, fraction)| is_number(fraction))?;
        Some(Duration::new(seconds.parse().ok()?, format!("{fraction:0<9.9}").parse().ok()?))
    };
    parse().map_or((None, text), |time| (Some(time), rest))
}

/// Where the bytes are in a row of `xxd`, `hexdump -C` or `od -tx1`: after its offset, and before any characters.
fn dump_row(text: &[u8]) -> Option<(usize, usize)> {
    let digits = text.iter().position(|&byte| !is_digit(byte))?;
    let length = match (digits, &text[digits..]) {
        (8, row @ [b':', b' ', ..]) => memchr::memmem::find(row, b"  ")?,
        (8, row @ [b' ', b' ', ..]) => memchr::memchr(b'|', row)?,
        // Without its options, `od` shows words in the machine's byte order.
        (7, row @ ([b' ', _, _] | [b' ', _, _, b' ', ..])) => memchr::memchr(b'>', row).unwrap_or(row.len()),
        _ => return None,
    };
    Some((digits + 1, digits + length))
}

/// White space, the punctuation of lists in any language, and the bytes of a no-break space or a byte-order mark.
fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",;\"'[]{}()\0\x1A\xC2\xA0\xEF\xBB\xBF".contains(&byte)
}

const NOT_A_DIGIT: u8 = 0x10;
static DIGITS: [u8; 256] = {
    let mut digits = [NOT_A_DIGIT; 256];
    let mut byte = 0;
    while byte < digits.len() {
        if let Some(digit) = (byte as u8 as char).to_digit(16) {
            digits[byte] = digit as u8;
        }
        byte += 1;
    }
    digits
};

fn is_digit(byte: u8) -> bool {
    DIGITS[usize::from(byte)] != NOT_A_DIGIT
}

fn value(digits: &[u8]) -> u8 {
    digits.iter().fold(0, |value, &digit| value << 4 | DIGITS[usize::from(digit)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> (Line, Vec<u8>) {
        let mut bytes = Vec::new();
        (parse(text.as_bytes(), &mut bytes), bytes)
    }

    #[test]
    fn every_spelling_gives_the_same_bytes() {
        for text in [
            "00 FF 0A ",
            "00 ff 0a",
            "\t00\u{A0}ff  0a // note",
            "{0x00, 0XFF, 0xa},",
            "\"00\";\"ff\";\"0a\"",
            "00ff0a",
            "00:ff:0a",
            "00-FF-0A",
            r"\x00\xff\x0a",
            "00000010: 00ff 0a                                  ...",
            "0000020 00 ff 0a",
            "00000010  00 ff 0a                                          |...|",
        ] {
            let (line, bytes) = parsed(text);
            assert!(matches!(line, Line::Hex(HexLine { time: None, .. })), "{text}: {line:?}");
            assert_eq!(bytes, [0x00, 0xFF, 0x0A], "{text}");
        }
    }

    #[test]
    fn a_leading_time_is_kept() {
        for text in ["86400.25 00 FF", "[86400.2500000001] 00 FF", "1970-01-02T00:00:00.25Z 00 FF"] {
            let time = Some(Duration::from_millis(86_400_250));
            assert_eq!(parsed(text), (Line::Hex(HexLine { time, is_spaced: true, is_dump: false }), vec![0, 0xFF]));
        }
    }

    #[test]
    fn words_are_not_hex() {
        for text in ["added a node", "# 00 FF", "0 255 255 0 1", "2024-01-02 log", "-----", "1.5", "0000020 ff00 000a"]
        {
            assert_eq!(parsed(text).0, Line::Words, "{text}");
        }
        assert_eq!(parsed(" ,, ").0, Line::Blank);
        assert_eq!(parsed("00 FF FF 0G 01").0, Line::Broken { column: 10 });
    }
}
