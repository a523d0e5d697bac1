//! What the formats that consist of length-prefixed blocks have in common.

use super::{Batch, Parser};
use crate::capture::{Cause, Error, Place};

pub trait BlockFormat: Send {
    /// Takes one block off the start of `input`, which is at `offset`, and returns its length. `None` asks for more
    /// bytes, and must not be the answer for ever: memory is bounded by it.
    fn block(&mut self, input: &[u8], offset: u64, out: &mut Batch) -> Result<Option<usize>, Error>;

    /// The input ends in `rest`, which is less than a block.
    fn cut_off(&mut self, rest: &[u8], offset: u64, out: &mut Batch) {
        out.damage(Place::Byte(offset), Cause::CutOff, rest);
    }
}

#[derive(Default)]
pub struct Blocks<F> {
    format: F,
    pending: Vec<u8>,
    offset: u64,
}

impl<F> Blocks<F> {
    pub fn new(format: F) -> Self {
        Self { format, pending: Vec::new(), offset: 0 }
    }
}

impl<F: BlockFormat> Parser for Blocks<F> {
    fn feed(&mut self, bytes: &[u8], out: &mut Batch) -> Result<(), Error> {
        self.pending.extend_from_slice(bytes);
        let mut used = 0;
        while let Some(length) = self.format.block(&self.pending[used..], self.offset, out)? {
            used += length;
            self.offset += length as u64;
        }
        self.pending.drain(..used);
        Ok(())
    }

    fn finish(&mut self, out: &mut Batch) -> Result<(), Error> {
        if !self.pending.is_empty() {
            self.format.cut_off(&self.pending, self.offset, out);
        }
        Ok(())
    }
}
