//! What a serial forwarder sent to a client, with or without the handshake.

use super::Batch;
use super::blocks::BlockFormat;
use crate::capture::{Cause, Error, Place};
use crate::wire::forwarder::{HANDSHAKE, MAX_RECORD, parse_record};
use crate::wire::{Packet, am, ieee802154};

/// Without the handshake, only length fields vouch for a stream. One could match by chance, but not this many in a row.
const PROOF: usize = 3;
/// A cut record and the proof fit in this many bytes.
pub const PROOF_WITHIN: usize = (1 + PROOF) * MAX_RECORD;

/// Where the first whole record is, if `head` proves to be a forwarder stream.
pub fn find_start(head: &[u8]) -> Option<usize> {
    let after_lengths = head.get(1..head.len().min(1 + MAX_RECORD))?;
    let mut starts = memchr::memchr2_iter(am::DISPATCH, ieee802154::DISPATCH, after_lengths);
    starts.find(|&start| good_records(&head[start..]).0 == PROOF)
}

/// Whether `input` is a whole stream that ends before it has given proof.
pub fn is_short_stream(input: &[u8]) -> bool {
    matches!(good_records(input), (1.., []))
}

/// How many records at the start of `input` hold a packet that parses, up to [`PROOF`], and what follows them.
fn good_records(mut input: &[u8]) -> (usize, &[u8]) {
    for count in 0..PROOF {
        let mut rest = input;
        match parse_record(&mut rest).map(|record| record.and_then(Packet::parse)) {
            Some(Ok(Packet::Am(_) | Packet::Radio(_))) => input = rest,
            _ => return (count, input),
        }
    }
    (PROOF, input)
}

#[derive(Default)]
pub struct Forwarder {
    /// The offset of the first whole record.
    pub start: usize,
}

impl BlockFormat for Forwarder {
    fn block(&mut self, input: &[u8], offset: u64, out: &mut Batch) -> Result<Option<usize>, Error> {
        if let Some(cut) = input.get(..self.start).filter(|cut| offset == 0 && !cut.is_empty()) {
            out.damage(Place::Byte(0), Cause::Record("the stream starts in the middle of a record"), cut);
            return Ok(Some(cut.len()));
        }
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
