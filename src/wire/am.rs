//! Active Messages, and their layout on a serial line.

use nom::number::complete::{be_u8, be_u16};

use super::writer::{Writer, length_byte};
use super::{Error, MAX_PACKET, Result, parse_header};

/// The dispatch byte that starts a serial Active Message.
pub const DISPATCH: u8 = 0x00;
/// The destination that means every node.
pub const BROADCAST: u16 = 0xFFFF;
/// TinyOS's default group.
pub const DEFAULT_GROUP: u8 = 0x22;
/// TinyOS's default payload limit, `TOSH_DATA_LENGTH`.
pub const DEFAULT_MAX_PAYLOAD: usize = 28;
/// Bytes before the payload in a serial packet, dispatch byte included.
pub const HEADER_LEN: usize = 8;
/// The longest payload that a serial packet holds.
pub const MAX_PAYLOAD: usize = MAX_PACKET - HEADER_LEN;

/// An Active Message, whichever link carried it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message<'a> {
    /// The node that it is for, or [`BROADCAST`].
    pub dest: u16,
    /// The node that sent it. Motes usually leave this 0 on their own serial line.
    pub src: u16,
    /// The network that it belongs to.
    pub group: u8,
    /// Selects the handler, as a port number does.
    pub am_type: u8,
    /// The application's bytes.
    pub payload: &'a [u8],
}

impl<'a> Message<'a> {
    /// A message to every node of the default group.
    pub fn broadcast(src: u16, am_type: u8, payload: &'a [u8]) -> Self {
        Self { dest: BROADCAST, src, group: DEFAULT_GROUP, am_type, payload }
    }

    /// Parses a serial packet whose dispatch byte is [`DISPATCH`].
    #[inline]
    pub(super) fn parse(packet: &'a [u8]) -> Result<Self> {
        let fields = (be_u8, be_u16, be_u16, be_u8, be_u8, be_u8);
        let (payload, (_dispatch, dest, src, length, group, am_type)) =
            parse_header("the Active Message", HEADER_LEN, packet, fields)?;
        if usize::from(length) != payload.len() {
            return Err(Error::LengthMismatch { declared: length.into(), found: payload.len() });
        }
        Ok(Self { dest, src, group, am_type, payload })
    }

    /// Writes the serial packet, dispatch byte first. [`Packet::parse`](super::Packet::parse) reads it back.
    pub fn emit<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8]> {
        let length = length_byte("the payload", MAX_PAYLOAD, self.payload.len())?;
        let mut out = Writer::new(buffer);
        out.put(&[DISPATCH])?;
        out.put(&self.dest.to_be_bytes())?;
        out.put(&self.src.to_be_bytes())?;
        out.put(&[length, self.group, self.am_type])?;
        out.put(self.payload)?;
        Ok(out.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 10] = [0x00, 0xFF, 0xFF, 0x7D, 0x7E, 0x02, 0x22, 0x06, 0x00, 0x01];

    #[test]
    fn parses_and_emits() {
        let message = Message::broadcast(0x7D7E, 6, &[0, 1]);
        assert_eq!(Message::parse(&BYTES), Ok(message));
        assert_eq!(message.emit(&mut [0; 10]), Ok(&BYTES[..]));
    }

    #[test]
    fn the_length_field_must_match() {
        assert_eq!(Message::parse(&BYTES[..9]), Err(Error::LengthMismatch { declared: 2, found: 1 }));
        assert!(matches!(Message::parse(&BYTES[..7]), Err(Error::Truncated { needed: 8, found: 7, .. })));
    }

    #[test]
    fn emit_refuses_what_does_not_fit() {
        let message = Message::broadcast(1, 6, &[0; MAX_PAYLOAD + 1]);
        assert!(matches!(message.emit(&mut [0; 300]), Err(Error::TooLong { limit: 247, found: 248, .. })));
        assert_eq!(Message::broadcast(1, 6, &[0]).emit(&mut [0; 8]), Err(Error::BufferTooSmall { capacity: 8 }));
    }
}
