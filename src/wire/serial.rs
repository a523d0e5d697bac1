//! Serial framing: flags, escapes, the protocol byte and the CRC.

use crc::{CRC_16_XMODEM, Crc, Table};

pub use super::deframer::{Deframed, Deframer};
use super::writer::{Writer, length_byte};
use super::{CRC_TABLES, Error, MAX_PACKET, Result};

/// The byte that opens and closes a frame.
pub const FLAG: u8 = 0x7E;
/// The longest frame on the line: both flags, and every byte between them escaped.
pub const MAX_ENCODED: usize = 2 + 2 * MAX_BODY;

pub(super) const ESCAPE: u8 = 0x7D;
pub(super) const ESCAPE_XOR: u8 = 0x20;
/// Protocol byte, sequence byte, packet and CRC.
pub(super) const MAX_BODY: usize = 2 + MAX_PACKET + 2;
const MIN_BODY: usize = 4;

const ACK: u8 = 0x43;
const ACK_WANTED: u8 = 0x44;
const NO_ACK: u8 = 0x45;

static CRC: Crc<u16, Table<CRC_TABLES>> = Crc::<u16, Table<CRC_TABLES>>::new(&CRC_16_XMODEM);

/// A serial frame. [`Packet::parse`](super::Packet::parse) reads the packet inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame<'a> {
    /// The answer to [`Frame::AckWanted`].
    Ack {
        /// The sequence number of that frame.
        seq: u8,
    },
    /// A packet that the receiver acknowledges. Hosts send these.
    AckWanted {
        /// Comes back in the ack.
        seq: u8,
        /// The packet, dispatch byte first.
        packet: &'a [u8],
    },
    /// A packet that needs no answer. Motes send these.
    NoAck {
        /// The packet, dispatch byte first.
        packet: &'a [u8],
    },
}

impl<'a> Frame<'a> {
    /// Parses the unescaped bytes between two flags, CRC included.
    #[inline]
    pub fn parse(body: &'a [u8]) -> Result<Self> {
        let truncated = Error::Truncated { what: "the frame", needed: MIN_BODY, found: body.len() };
        let (covered, found) = body.split_last_chunk().filter(|_| body.len() >= MIN_BODY).ok_or(truncated)?;
        let (found, computed) = (u16::from_le_bytes(*found), CRC.checksum(covered));
        if found != computed {
            return Err(Error::BadCrc { found, computed });
        }
        let frame = match *covered {
            [NO_ACK, ref packet @ ..] => Self::NoAck { packet },
            [ACK_WANTED, seq, ref packet @ ..] => Self::AckWanted { seq, packet },
            [ACK, seq] => Self::Ack { seq },
            [ACK, ..] => return Err(Error::TooLong { what: "the ack", limit: MIN_BODY, found: body.len() }),
            [protocol @ 0x40..=0x42, ..] => return Err(Error::TinyOs1Frame { protocol }),
            [protocol, ..] => return Err(Error::UnknownProtocol { protocol }),
            [] => return Err(truncated),
        };
        frame.check_length().map(|()| frame)
    }

    /// Writes the frame as it goes on the line, with both flags. A buffer of [`MAX_ENCODED`] bytes always suffices.
    pub fn emit<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8]> {
        self.check_length()?;
        let header: &[u8] = match *self {
            Self::Ack { seq } => &[ACK, seq],
            Self::AckWanted { seq, .. } => &[ACK_WANTED, seq],
            Self::NoAck { .. } => &[NO_ACK],
        };
        let packet = self.packet().unwrap_or_default();
        let mut crc = CRC.digest();
        crc.update(header);
        crc.update(packet);

        let mut out = Writer::new(buffer);
        out.put(&[FLAG])?;
        for &byte in header.iter().chain(packet).chain(&crc.finalize().to_le_bytes()) {
            match byte {
                FLAG | ESCAPE => out.put(&[ESCAPE, byte ^ ESCAPE_XOR])?,
                _ => out.put(&[byte])?,
            }
        }
        out.put(&[FLAG])?;
        Ok(out.finish())
    }

    /// The packet inside, unless this is an ack.
    #[inline]
    pub fn packet(&self) -> Option<&'a [u8]> {
        match *self {
            Self::Ack { .. } => None,
            Self::AckWanted { packet, .. } | Self::NoAck { packet } => Some(packet),
        }
    }

    #[inline]
    fn check_length(&self) -> Result<()> {
        match self.packet() {
            None => Ok(()),
            Some([]) => Err(Error::EmptyPacket),
            Some(packet) => length_byte("the packet", MAX_PACKET, packet.len()).map(drop),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ack_parses_and_emits() {
        assert_eq!(Frame::parse(&[0x43, 0x07, 0x78, 0x28]), Ok(Frame::Ack { seq: 7 }));
        assert_eq!(Frame::Ack { seq: 7 }.emit(&mut [0; 6]), Ok(&[0x7E, 0x43, 0x07, 0x78, 0x28, 0x7E][..]));
    }

    #[test]
    fn the_sequence_byte_is_escaped() {
        assert_eq!(Frame::Ack { seq: FLAG }.emit(&mut [0; 7]), Ok(&[0x7E, 0x43, 0x7D, 0x5E, 0xC6, 0xC7, 0x7E][..]));
    }

    #[test]
    fn a_tinyos_1_frame_is_named() {
        let body = [0x42, 0xFF, 0xFF, 0x04, 0x7D, 0x04, 0x33, 0x00, 0x01, 0x00, 0xF9, 0x73];
        assert_eq!(Frame::parse(&body), Err(Error::TinyOs1Frame { protocol: 0x42 }));
    }

    #[test]
    fn a_packet_has_1_to_255_bytes() {
        let emit = |packet| Frame::AckWanted { seq: FLAG, packet }.emit(&mut [0; MAX_ENCODED]).map(drop);
        assert_eq!(emit(&[]), Err(Error::EmptyPacket));
        assert_eq!(emit(&[FLAG; 255]), Ok(()));
        assert!(matches!(emit(&[0; 256]), Err(Error::TooLong { .. })));
    }
}
