//! Our own recording, as `protocol/recording.md` specifies it.

use std::time::Duration;

use crc::{CRC_32_ISO_HDLC, Crc, Table};
use nom::Parser;
use nom::bytes::streaming::tag;
use nom::combinator::consumed;
use nom::multi::length_data;
use nom::number::streaming::{be_u8, be_u32, be_u64};

use super::Batch;
use super::blocks::BlockFormat;
use crate::capture::{Cause, Error, Format, Place, Record};
use crate::wire::{self, forwarder};

/// The magic, then the version.
pub const HEADER: [u8; 8] = *b"\x89MDW\r\n\x00\x01";
const MAGIC_LEN: usize = 6;
const MARK: u8 = 0xD7;
const UNKNOWN_TIME: u64 = u64::MAX;

static CRC: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_ISO_HDLC);

pub fn encode(record: Record, out: &mut Vec<u8>) -> wire::Result<()> {
    let nanos = record.time.and_then(|time| u64::try_from(time.as_nanos()).ok()).unwrap_or(UNKNOWN_TIME);
    let start = out.len();
    out.push(MARK);
    out.extend(nanos.to_be_bytes());
    out.extend(forwarder::emit_record(record.packet, &mut [0; forwarder::MAX_RECORD])?);
    out.extend(CRC.checksum(&out[start..]).to_be_bytes());
    Ok(())
}

#[derive(Default)]
pub struct Recording {
    /// The damage that is being passed over has been reported.
    searching: bool,
}

impl Recording {
    /// Passes over the start of `input`, up to where a record or a header could begin.
    fn skip(&mut self, input: &[u8], offset: u64, cause: Cause, out: &mut Batch) -> usize {
        if !std::mem::replace(&mut self.searching, true) {
            out.damage(Place::Byte(offset), cause, &[]);
        }
        memchr::memchr2(MARK, HEADER[0], &input[1..]).map_or(input.len(), |index| index + 1)
    }
}

impl BlockFormat for Recording {
    fn block(&mut self, input: &[u8], offset: u64, out: &mut Batch) -> Result<Option<usize>, Error> {
        // A header may recur, since recordings can be joined end to end.
        if input.iter().zip(&HEADER[..MAGIC_LEN]).all(|(found, magic)| found == magic) {
            let Some(&[.., high, low]) = input.get(..HEADER.len()) else { return Ok(None) };
            if input.starts_with(&HEADER) {
                self.searching = false;
                return Ok(Some(HEADER.len()));
            } else if !self.searching {
                return Err(Error::Version { format: Format::Recording, version: u16::from_be_bytes([high, low]) });
            }
        }
        let covered = consumed((tag::<_, _, ()>(&[MARK][..]), be_u64, length_data(be_u8)));
        match (covered, be_u32).parse(input) {
            Err(nom::Err::Incomplete(_)) => Ok(None),
            Ok((rest, ((covered, (_, nanos, packet)), crc))) if crc == CRC.checksum(covered) => {
                self.searching = false;
                out.packet(Place::Byte(offset), (nanos != UNKNOWN_TIME).then(|| Duration::from_nanos(nanos)), packet);
                Ok(Some(input.len() - rest.len()))
            }
            _ => Ok(Some(self.skip(input, offset, Cause::Record("the record fails its checksum"), out))),
        }
    }

    /// A corrupt length makes a record seem to reach past the end, so whole ones may still follow.
    fn cut_off(&mut self, rest: &[u8], offset: u64, out: &mut Batch) {
        let mut used = 0;
        while used < rest.len() {
            let (input, offset) = (&rest[used..], offset + used as u64);
            let length = self.block(input, offset, out).ok().flatten();
            used += length.unwrap_or_else(|| self.skip(input, offset, Cause::CutOff, out));
        }
    }
}
