use nom::number::complete::be_u8;

use super::ieee802154::{self, FCS_LEN};
use super::writer::{Writer, length_byte};
use super::{Error, MAX_PACKET, Result, am, parse_header};

/// What a serial frame or a forwarder record carries, told apart by its first byte, the dispatch byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packet<'a> {
    /// An Active Message.
    Am(am::Message<'a>),
    /// A radio frame as BaseStation15.4 forwards it: a length byte, then the frame without its FCS.
    Radio(ieee802154::Frame<'a>),
    /// A dispatch byte other than those two.
    Other {
        /// The first byte.
        dispatch: u8,
        /// The bytes after it.
        body: &'a [u8],
    },
}

impl<'a> Packet<'a> {
    /// Parses a whole packet, dispatch byte first.
    #[inline]
    pub fn parse(packet: &'a [u8]) -> Result<Self> {
        length_byte("the packet", MAX_PACKET, packet.len())?;
        match *packet {
            [] => Err(Error::EmptyPacket),
            [am::DISPATCH, ..] => am::Message::parse(packet).map(Self::Am),
            [ieee802154::DISPATCH, ..] => {
                let (frame, (_dispatch, length)) = parse_header("the 802.15.4 packet", 2, packet, (be_u8, be_u8))?;
                // The length still counts the FCS that the mote left out.
                if usize::from(length) != frame.len() + FCS_LEN {
                    return Err(Error::LengthMismatch { declared: length.into(), found: frame.len() + FCS_LEN });
                }
                ieee802154::Frame::parse_without_fcs(frame).map(Self::Radio)
            }
            [dispatch, ref body @ ..] => Ok(Self::Other { dispatch, body }),
        }
    }

    /// Writes the packet, dispatch byte first. A buffer of [`MAX_PACKET`] bytes always suffices.
    pub fn emit<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8]> {
        match self {
            Self::Am(message) => message.emit(buffer),
            Self::Radio(frame) => {
                let mut out = Writer::new(buffer);
                out.put(&[ieee802154::DISPATCH, frame.length_on_air()?])?;
                frame.put_without_fcs(&mut out)?;
                Ok(out.finish())
            }
            Self::Other { dispatch, body } => {
                length_byte("the packet", MAX_PACKET, 1 + body.len())?;
                let mut out = Writer::new(buffer);
                out.put(&[*dispatch])?;
                out.put(body)?;
                Ok(out.finish())
            }
        }
    }

    /// The Active Message inside, if there is one.
    #[inline]
    pub fn message(&self) -> Option<am::Message<'a>> {
        match self {
            Self::Am(message) => Some(*message),
            Self::Radio(frame) => frame.message(),
            Self::Other { .. } => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FROM_BASESTATION_154: [u8; 15] = [2, 15, 0x41, 0x88, 0, 0x22, 0, 0xFF, 0xFF, 3, 0, 0x3F, 6, 0, 1];

    #[test]
    fn a_radio_packet_holds_an_active_message() {
        let packet = Packet::parse(&FROM_BASESTATION_154).unwrap();
        assert_eq!(packet.message(), Some(am::Message::broadcast(3, 6, &[0, 1])));
        assert_eq!(packet.emit(&mut [0; MAX_PACKET]), Ok(&FROM_BASESTATION_154[..]));
    }

    #[test]
    fn a_radio_packet_must_match_its_length() {
        assert_eq!(Packet::parse(&FROM_BASESTATION_154[..14]), Err(Error::LengthMismatch { declared: 15, found: 14 }));
    }

    #[test]
    fn other_dispatch_bytes_pass_through() {
        let packet = Packet::Other { dispatch: 9, body: &[1, 2] };
        assert_eq!(Packet::parse(&[9, 1, 2]), Ok(packet));
        assert_eq!(packet.emit(&mut [0; 3]), Ok(&[9, 1, 2][..]));
        assert_eq!(Packet::parse(&[]), Err(Error::EmptyPacket));
    }
}
