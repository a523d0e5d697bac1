//! Ways for a stream to arrive in pieces.

use std::io::{self, ErrorKind, Read};

/// `bytes` in pieces whose sizes the bytes themselves choose, so that a corpus file can be a plain capture.
pub fn uneven(bytes: &[u8]) -> Vec<&[u8]> {
    let (mut rest, mut pieces) = (bytes, Vec::new());
    for &choice in bytes.iter().rev() {
        let size = if choice < 0x80 { choice % 7 } else { choice - 0x80 };
        pieces.extend(rest.split_off(..rest.len().min(1 + usize::from(size))).filter(|piece| !piece.is_empty()));
    }
    pieces
}

/// A reader that gives [`uneven`] pieces, and is interrupted before each.
pub struct Trickle<'a> {
    /// The next one is last.
    pieces: Vec<&'a [u8]>,
    interrupted: bool,
}

impl<'a> Trickle<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { pieces: uneven(bytes).into_iter().rev().collect(), interrupted: false }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(ErrorKind::Interrupted.into());
        }
        let Some(mut piece) = self.pieces.pop() else { return Ok(0) };
        let length = piece.read(buffer)?;
        if !piece.is_empty() {
            self.pieces.push(piece);
        }
        Ok(length)
    }
}
