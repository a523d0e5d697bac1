//! The tokens of the C that nesC writes.

/// The first of `text`, and whether it means no more than a blank. Operators but `->` come a byte at a time.
pub fn next_token(text: &[u8]) -> (&[u8], bool) {
    let until = |end: &[u8]| memchr::memmem::find(&text[1..], end).map_or(text.len(), |at| 1 + at + end.len());
    let (length, is_blank) = match *text {
        [b'#', ..] | [b'/', b'/', ..] => (until(b"\n"), true),
        [b'/', b'*', ..] => (until(b"*/"), true),
        [quote @ (b'"' | b'\''), ..] => {
            let mut at = 1;
            while text.get(at).is_some_and(|&byte| byte != quote) {
                at += if text[at] == b'\\' { 2 } else { 1 };
            }
            (text.len().min(at + 1), false)
        }
        [b'-', b'>', ..] => (2, false),
        _ => (text.iter().take_while(|&&byte| is_word(byte)).count().max(1), text[0].is_ascii_whitespace()),
    };
    (&text[..length], is_blank)
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}
