use std::time::Duration;

use crate::wire::{Packet, am};

/// A packet, and when it arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    /// The packet, dispatch byte first. A radio frame is held as BaseStation15.4 would forward it.
    pub packet: &'a [u8],
    /// Since the Unix epoch, or since the start of a simulation.
    pub time: Option<Duration>,
}

impl<'a> Record<'a> {
    /// The Active Message inside, if the packet is well formed and holds one.
    #[inline]
    pub fn message(&self) -> Option<am::Message<'a>> {
        Packet::parse(self.packet).ok()?.message()
    }

    /// As [`message`](Self::message), but a wrong length field does not hide the header.
    pub(super) fn claimed_message(&self) -> Option<am::Message<'a>> {
        match *self.packet {
            [am::DISPATCH, dest_high, dest_low, src_high, src_low, _length, group, am_type, ref payload @ ..] => {
                let (dest, src) = (u16::from_be_bytes([dest_high, dest_low]), u16::from_be_bytes([src_high, src_low]));
                Some(am::Message { dest, src, group, am_type, payload })
            }
            _ => self.message(),
        }
    }
}
