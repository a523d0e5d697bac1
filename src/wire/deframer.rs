use super::serial::{ESCAPE, ESCAPE_XOR, FLAG, Frame, MAX_BODY};
use super::{Error, Result};

/// One stretch of a serial stream between two flags: a frame, or damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deframed<'a> {
    /// Where it starts in the stream: at its opening flag, if it has one.
    pub offset: u64,
    /// How many bytes it took on the line, flags aside.
    pub length: u64,
    /// Its bytes, unescaped. Of an overlong frame, only the start.
    pub body: &'a [u8],
    /// The frame, or what is wrong with it.
    pub frame: Result<Frame<'a>>,
}

/// Finds the frames in a serial stream that arrives in chunks of any size.
///
/// Every flag ends one frame and may open the next, so damage never costs more than the frame that it touches.
#[derive(Clone, Debug)]
pub struct Deframer {
    body: [u8; MAX_BODY],
    /// Unescaped bytes so far, counting those that `body` had no room for.
    unescaped: usize,
    escaping: bool,
    /// The offset of the last flag.
    opened_at: Option<u64>,
    position: u64,
}

impl Deframer {
    /// A deframer at the start of a stream.
    pub const fn new() -> Self {
        Self { body: [0; MAX_BODY], unescaped: 0, escaping: false, opened_at: None, position: 0 }
    }

    /// Consumes `input` up to the end of the next frame. `None` means that all of it is used and more is needed.
    #[inline]
    pub fn feed(&mut self, input: &mut &[u8]) -> Option<Deframed<'_>> {
        loop {
            match **input {
                [] => return None,
                [FLAG, ref rest @ ..] => {
                    *input = rest;
                    let (opened_at, length) = (self.opened_at, self.pending_length());
                    self.opened_at = Some(self.position);
                    self.position += 1;
                    if length > 0 {
                        return Some(self.close(opened_at, length, opened_at.is_none().then_some(Error::Unframed)));
                    }
                }
                [byte, ref rest @ ..] if self.escaping || byte == ESCAPE => {
                    *input = rest;
                    self.position += 1;
                    if self.escaping {
                        self.append(&[byte ^ ESCAPE_XOR]);
                    }
                    self.escaping = !self.escaping;
                }
                _ => {
                    let (plain, rest) = input.split_at(memchr::memchr2(FLAG, ESCAPE, input).unwrap_or(input.len()));
                    *input = rest;
                    self.position += plain.len() as u64;
                    self.append(plain);
                }
            }
        }
    }

    /// Ends the stream and returns what followed its last flag, if anything did. The next stream starts at offset 0.
    pub fn finish(&mut self) -> Option<Deframed<'_>> {
        let (opened_at, length) = (self.opened_at, self.pending_length());
        (self.opened_at, self.position) = (None, 0);
        let cause = if opened_at.is_some() { Error::Unfinished } else { Error::Unframed };
        (length > 0).then(|| self.close(opened_at, length, Some(cause)))
    }

    fn pending_length(&self) -> u64 {
        self.position - self.opened_at.map_or(0, |flag| flag + 1)
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        if let Some(room) = self.body.get_mut(self.unescaped..) {
            let kept = bytes.len().min(room.len());
            room[..kept].copy_from_slice(&bytes[..kept]);
        }
        self.unescaped = self.unescaped.saturating_add(bytes.len());
    }

    /// A frame that lacks only a flag is vouched for by its CRC. If that fails, the `missing_flag` is the cause.
    #[inline]
    fn close(&mut self, opened_at: Option<u64>, length: u64, missing_flag: Option<Error>) -> Deframed<'_> {
        let unescaped = core::mem::take(&mut self.unescaped);
        let body = &self.body[..unescaped.min(MAX_BODY)];
        let frame = if core::mem::take(&mut self.escaping) {
            Err(Error::BrokenEscape)
        } else if unescaped > MAX_BODY {
            Err(Error::TooLong { what: "the frame", limit: MAX_BODY, found: unescaped })
        } else {
            Frame::parse(body)
        };
        let frame = frame.map_err(|error| missing_flag.unwrap_or(error));
        Deframed { offset: opened_at.unwrap_or(0), length, body, frame }
    }
}

impl Default for Deframer {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    const ACK_7: &[u8] = &[0x7E, 0x43, 0x07, 0x78, 0x28, 0x7E];

    /// The offset of each stretch, and its damage if it has any.
    fn deframe(parts: &[&[u8]]) -> Vec<(u64, Option<Error>)> {
        let mut deframer = Deframer::new();
        let mut found = Vec::new();
        for mut part in parts.iter().copied() {
            while let Some(stretch) = deframer.feed(&mut part) {
                found.push((stretch.offset, stretch.frame.err()));
            }
        }
        found.extend(deframer.finish().map(|stretch| (stretch.offset, stretch.frame.err())));
        found
    }

    #[test]
    fn frames_may_share_a_flag() {
        assert_eq!(deframe(&[ACK_7, &ACK_7[1..], ACK_7]), [(0, None), (5, None), (11, None)]);
    }

    #[test]
    fn a_broken_escape_spares_the_next_frame() {
        assert_eq!(deframe(&[&[0x7E, 0x45, 0x7D], ACK_7]), [(0, Some(Error::BrokenEscape)), (3, None)]);
    }

    #[test]
    fn an_overlong_frame_spares_the_next_one() {
        let too_long = Error::TooLong { what: "the frame", limit: MAX_BODY, found: 1000 };
        assert_eq!(deframe(&[&[0x7E], &[1; 1000], ACK_7]), [(0, Some(too_long)), (1001, None)]);
    }

    #[test]
    fn a_stream_may_start_and_end_in_mid_frame() {
        let expected = [(0, Some(Error::Unframed)), (4, None), (10, Some(Error::Unfinished))];
        assert_eq!(deframe(&[&ACK_7[2..], ACK_7, &ACK_7[..3]]), expected);
    }

    #[test]
    fn a_frame_that_lacks_only_a_flag_is_kept() {
        assert_eq!(deframe(&[&ACK_7[1..], &ACK_7[..5]]), [(0, None), (5, None)]);
    }
}
