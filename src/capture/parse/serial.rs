//! The bytes of a serial line.

use super::{Batch, Parser};
use crate::capture::{Error, Place};
use crate::wire::serial::Deframer;

#[derive(Default)]
pub struct Serial(Deframer);

impl Parser for Serial {
    fn feed(&mut self, mut bytes: &[u8], out: &mut Batch) -> Result<(), Error> {
        out.add_to_sample(bytes);
        while let Some(stretch) = self.0.feed(&mut bytes) {
            out.stretch(Place::Byte(stretch.offset), None, &stretch);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Batch) -> Result<(), Error> {
        if let Some(stretch) = self.0.finish() {
            out.stretch(Place::Byte(stretch.offset), None, &stretch);
        }
        Ok(())
    }
}
