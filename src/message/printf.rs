//! TinyOS's printf, whose lines run across packets.

use std::collections::VecDeque;

use crate::schema::Value;
use crate::schema::value::Visit;
use crate::text::utf8_or_latin1;

pub(super) const AM_TYPE: u8 = 0x64;

/// A printf line of more bytes than this is broken into several.
pub const MAX_PRINTF_LINE: usize = 4096;
/// How many sources may be in the middle of a line. One more ends the line that has waited longest.
pub const MAX_PRINTF_SOURCES: usize = 1024;

pub(super) fn walk(payload: &[u8], visit: &mut Visit<'_>) {
    let end = payload.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    visit("text", Value::Text(&utf8_or_latin1(&payload[..end])));
}

/// Joins printf payloads into lines, separately for each source, in bounded memory.
///
/// Lines come without their ending and without padding, and may hold control characters.
///
/// ```
/// let (mut joiner, mut lines) = (mdwarf::message::PrintfLines::new(), Vec::new());
/// for (src, payload) in [(1, "hel"), (2, "other\0\0"), (1, "lo\r\n")] {
///     joiner.push(src, payload.as_bytes(), |src, line| lines.push(format!("{src}: {line}")));
/// }
/// joiner.flush(|src, line| lines.push(format!("{src}: {line}")));
/// assert_eq!(lines, ["1: hello", "2: other"]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct PrintfLines {
    /// The source that was heard last is at the back.
    unfinished: VecDeque<(u16, Vec<u8>)>,
}

impl PrintfLines {
    /// A joiner that has heard nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a payload from `src`, and calls `emit` with the source and text of each line that ends.
    pub fn push(&mut self, src: u16, payload: &[u8], mut emit: impl FnMut(u16, &str)) {
        let position = self.unfinished.iter().rposition(|(other, _)| *other == src);
        let mut line = position.and_then(|at| self.unfinished.remove(at)).map(|(_, line)| line).unwrap_or_default();
        for &byte in payload.iter().filter(|&&byte| byte != 0) {
            if byte == b'\n' || line.len() == MAX_PRINTF_LINE {
                // Half a character would make Latin-1 of both parts.
                let cut_short =
                    str::from_utf8(&line).err().filter(|fault| byte != b'\n' && fault.error_len().is_none());
                let end = cut_short.map_or(line.len(), |fault| fault.valid_up_to());
                emit_line(src, line.drain(..end).as_slice(), &mut emit);
            }
            if byte != b'\n' {
                line.push(byte);
            }
        }
        if !line.is_empty() {
            self.unfinished.push_back((src, line));
        }
        if self.unfinished.len() > MAX_PRINTF_SOURCES
            && let Some((src, line)) = self.unfinished.pop_front()
        {
            emit_line(src, &line, &mut emit);
        }
    }

    /// Ends every unfinished line. Call it at the end of the input.
    pub fn flush(&mut self, mut emit: impl FnMut(u16, &str)) {
        self.unfinished.drain(..).for_each(|(src, line)| emit_line(src, &line, &mut emit));
    }
}

fn emit_line(src: u16, line: &[u8], emit: &mut impl FnMut(u16, &str)) {
    // Motes end lines with "\r\n" and with "\n\r".
    emit(src, utf8_or_latin1(line).trim_matches('\r'));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unending_line_is_broken_and_nothing_is_lost() {
        let (mut joiner, mut lengths) = (PrintfLines::new(), Vec::new());
        for _ in 0..300 {
            joiner.push(1, &[b'x'; 28], |_, line| lengths.push(line.len()));
        }
        joiner.flush(|_, line| lengths.push(line.len()));
        assert_eq!(lengths, [MAX_PRINTF_LINE, MAX_PRINTF_LINE, 300 * 28 - 2 * MAX_PRINTF_LINE]);
    }

    #[test]
    fn a_long_line_is_broken_between_characters() {
        let (mut joiner, mut lines, text) = (PrintfLines::new(), Vec::new(), "€".repeat(2000));
        joiner.push(1, format!("{text}\n").as_bytes(), |_, line| lines.push(line.to_owned()));
        assert_eq!((lines.len(), lines.concat()), (2, text));
    }

    #[test]
    fn too_many_sources_end_the_oldest_line() {
        let (mut joiner, mut ended) = (PrintfLines::new(), Vec::new());
        for src in 0..MAX_PRINTF_SOURCES as u16 + 2 {
            joiner.push(src, b"x", |src, _| ended.push(src));
        }
        assert_eq!(ended, [0, 1]);
    }

    #[test]
    fn a_character_may_span_packets() {
        let (mut joiner, mut lines) = (PrintfLines::new(), Vec::new());
        for payload in [&b"21 \xC2"[..], b"\xB0C\n21 \xB0C\n"] {
            joiner.push(1, payload, |_, line| lines.push(line.to_owned()));
        }
        assert_eq!(lines, ["21 °C", "21 °C"]);
    }
}
