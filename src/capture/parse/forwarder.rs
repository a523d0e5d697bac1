//! What a serial forwarder sent to a client, with or without the handshake.

use super::Batch;
use super::blocks::BlockFormat;
use crate::capture::{Cause, Error, Place};
use crate::wire::forwarder::{HANDSHAKE, parse_record};

#[derive(Default)]
pub struct Forwarder;

impl BlockFormat for Forwarder {
    fn block(&mut self, input: &[u8], offset: u64, out: &mut Batch) -> Result<Option<usize>, Error> {
        // As a record this would have dispatch byte 0x20, which TinyOS does not use. A client that reconnected has
        // saved several handshakes.
        if input.starts_with(&HANDSHAKE) {
            return Ok(Some(HANDSHAKE.len()));
        }
        let mut rest = input;
        match parse_record(&mut rest) {
            None => return Ok(None),
            Some(Ok(packet)) => out.packet(Place::Byte(offset), None, packet),
            Some(Err(error)) => out.damage(Place::Byte(offset), Cause::Frame(error), &[]),
        }
        Ok(Some(input.len() - rest.len()))
    }
}
