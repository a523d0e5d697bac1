//! One text, as different editors and shells would save it.

use std::fmt::Debug;
use std::io::Read;

use crate::chunks::Trickle;
use crate::memory;

/// What `read` makes of `input` within `heap` bytes, which must be the same however the text arrives and was saved.
pub fn read_every_way<T: PartialEq + Debug>(input: &[u8], heap: usize, read: fn(&mut dyn Read) -> T) -> T {
    let result = memory::at_most(heap, || read(&mut &input[..]));
    assert_eq!(result, read(&mut Trickle::new(input)), "the chunking matters");
    for saved in other_savings(input) {
        assert_eq!(result, read(&mut &saved[..]), "it matters how the file was saved");
    }
    result
}

/// `input` with CRLF, with a byte-order mark, and as UTF-16 of both byte orders. None unless it is plain UTF-8 text.
pub fn other_savings(input: &[u8]) -> Vec<Vec<u8>> {
    let is_plain = |c: char| matches!(c, '\n' | '\t') || !(c.is_control() || c == '\u{FEFF}');
    let Some(text) = str::from_utf8(input).ok().filter(|text| !text.is_empty() && text.chars().all(is_plain)) else {
        return Vec::new();
    };
    let (marked, crlf) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    let little = format!("\u{FEFF}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    vec![crlf.into_bytes(), marked.into_bytes(), little, big]
}

/// Checks that what is shown of a hostile file cannot drive a terminal.
#[track_caller]
pub fn assert_printable(shown: &str) {
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "a control character is shown: {shown:?}");
}
