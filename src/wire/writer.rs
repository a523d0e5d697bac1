use super::{Error, Result};

/// Appends to a caller's buffer, and fails instead of overrunning it.
pub(super) struct Writer<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl<'a> Writer<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0 }
    }

    #[inline]
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        let capacity = self.buffer.len();
        let end = self.length + bytes.len();
        self.buffer.get_mut(self.length..end).ok_or(Error::BufferTooSmall { capacity })?.copy_from_slice(bytes);
        self.length = end;
        Ok(())
    }

    pub fn written(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    pub fn finish(self) -> &'a [u8] {
        &self.buffer[..self.length]
    }
}

/// `found` as a length byte, if it is within `limit`.
pub(super) fn length_byte(what: &'static str, limit: usize, found: usize) -> Result<u8> {
    u8::try_from(found).ok().filter(|_| found <= limit).ok_or(Error::TooLong { what, limit, found })
}
