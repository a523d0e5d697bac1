//! The serial forwarder's TCP protocol: a two-byte handshake, then packets that each follow a length byte.

use nom::Parser;
use nom::multi::length_data;
use nom::number::streaming::be_u8;

use super::writer::{Writer, length_byte};
use super::{Error, MAX_PACKET, Result};

/// What each side sends on connecting: `U` and its version.
pub const HANDSHAKE: [u8; 2] = *b"U ";
/// The longest record.
pub const MAX_RECORD: usize = 1 + MAX_PACKET;

/// Checks the peer's first two bytes. A later version is fine, since the lower of the two applies.
pub fn check_handshake(found: [u8; 2]) -> Result<()> {
    match found {
        [b'U', b' '..=0xFF] => Ok(()),
        [b'T', b' ' | b'!'] => Err(Error::TinyOs1Peer),
        _ => Err(Error::BadHandshake { found }),
    }
}

/// Takes the next record off `input` and returns its packet. `None` leaves `input` as it was: more bytes are needed.
///
/// A record of length 0 is consumed, and is an [`Error::EmptyPacket`].
#[inline]
pub fn parse_record<'a>(input: &mut &'a [u8]) -> Option<Result<&'a [u8]>> {
    let (rest, packet) = length_data(be_u8::<_, ()>).parse(*input).ok()?;
    *input = rest;
    Some(if packet.is_empty() { Err(Error::EmptyPacket) } else { Ok(packet) })
}

/// Writes `packet` as a record. A buffer of [`MAX_RECORD`] bytes always suffices.
pub fn emit_record<'b>(packet: &[u8], buffer: &'b mut [u8]) -> Result<&'b [u8]> {
    if packet.is_empty() {
        return Err(Error::EmptyPacket);
    }
    let mut out = Writer::new(buffer);
    out.put(&[length_byte("the packet", MAX_PACKET, packet.len())?])?;
    out.put(packet)?;
    Ok(out.finish())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn handshakes() {
        assert_eq!(check_handshake(HANDSHAKE), Ok(()));
        assert_eq!(check_handshake([b'U', 0x80]), Ok(()));
        assert_eq!(check_handshake([b'U', 0x1F]), Err(Error::BadHandshake { found: [b'U', 0x1F] }));
        assert_eq!(check_handshake(*b"T!"), Err(Error::TinyOs1Peer));
    }

    #[test]
    fn records_come_whole_or_not_at_all() {
        let mut input: &[u8] = &[2, 0xAA, 0xBB, 0, 3, 0xCC];
        assert_eq!(parse_record(&mut input), Some(Ok(&[0xAA, 0xBB][..])));
        assert_eq!(parse_record(&mut input), Some(Err(Error::EmptyPacket)));
        assert_eq!(parse_record(&mut input), None);
        assert_eq!(input, [3, 0xCC]);
        assert_eq!(emit_record(&[0xAA, 0xBB], &mut [0; 3]), Ok(&[2, 0xAA, 0xBB][..]));
    }
}
