//! 802.15.4 frames as sniffers save them.

use std::time::Duration;

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::Endianness;
use nom::number::complete::{self as number, le_u8, le_u16};

use super::Batch;
use crate::capture::{Cause, Place};
use crate::wire::ieee802154;

/// An ack, FCS included.
pub const SHORTEST_FRAME: usize = 5;

/// Whether a radio could have sent `bare` and an FCS. A frame of another protocol is still a frame.
pub fn is_possible(bare: &[u8]) -> bool {
    (SHORTEST_FRAME..=ieee802154::MAX_FRAME).contains(&(bare.len() + ieee802154::FCS_LEN))
}

/// The pcap link types of 802.15.4.
#[derive(Clone, Copy)]
pub enum LinkType {
    WithFcs,
    WithoutFcs,
    Tap,
}

impl LinkType {
    pub fn from_number(number: u32) -> Option<Self> {
        match number {
            195 => Some(Self::WithFcs),
            230 => Some(Self::WithoutFcs),
            283 => Some(Self::Tap),
            _ => None,
        }
    }

    /// Reads `data`, which the sniffer may have cut down from `original_length` bytes.
    pub fn read(self, place: Place, time: Option<Duration>, data: &[u8], original_length: u32, out: &mut Batch) {
        let (bytes, fcs_length) = match self {
            Self::WithFcs => (data, ieee802154::FCS_LEN),
            Self::WithoutFcs => (data, 0),
            Self::Tap => match strip_tap_header(data) {
                Some(found) => found,
                None => return out.damage(place, Cause::Record("the TAP header is malformed"), data),
            },
        };
        // Where a time is required, writers put 0 for an unknown one.
        let time = time.filter(|time| !time.is_zero());
        match (original_length as usize).saturating_sub(data.len()) {
            0 => frame(place, time, bytes, fcs_length, out),
            // Radios that keep the FCS to themselves are recorded so.
            ieee802154::FCS_LEN if fcs_length <= ieee802154::FCS_LEN => frame(place, time, bytes, 0, out),
            _ => out.damage(place, Cause::Record("the sniffer kept only the start of the frame"), bytes),
        }
    }
}

/// Checks a frame that ends in `fcs_length` bytes of FCS, and passes it on as BaseStation15.4 would.
pub fn frame(place: Place, time: Option<Duration>, bytes: &[u8], fcs_length: usize, out: &mut Batch) {
    let bare = match fcs_length {
        0 => Ok(bytes),
        ieee802154::FCS_LEN if !out.ignore_fcs => ieee802154::strip_fcs(bytes),
        ieee802154::FCS_LEN => Ok(&bytes[..bytes.len().saturating_sub(fcs_length)]),
        _ => return out.damage(place, Cause::Record("the frame has a 32-bit FCS, which no TinyOS radio sends"), bytes),
    };
    let possible = bare.and_then(|bare| match is_possible(bare) {
        true => Ok(bare),
        false => ieee802154::Frame::parse_without_fcs(bare).map(|_| bare),
    });
    match possible {
        Ok(bare) => {
            let mut packet = [0; 2 + ieee802154::MAX_FRAME];
            packet[..2].copy_from_slice(&[ieee802154::DISPATCH, (bare.len() + ieee802154::FCS_LEN) as u8]);
            packet[2..][..bare.len()].copy_from_slice(bare);
            out.packet(place, time, &packet[..2 + bare.len()]);
        }
        Err(error) => out.damage(place, Cause::Frame(error), bytes),
    }
}

/// The frame after a TAP header, and the length of its FCS.
fn strip_tap_header(data: &[u8]) -> Option<(&[u8], usize)> {
    const FCS_TYPE: u16 = 0;
    let (_, (version, _reserved, length)) = (le_u8::<_, ()>, le_u8, le_u16).parse(data).ok()?;
    let (header, frame) = data.split_at_checked(length.into()).filter(|_| version == 0)?;
    match options(header.get(4..)?, Endianness::Little).find(|&(code, _)| code == FCS_TYPE) {
        None => Some((frame, 0)),
        Some((_, &[kind @ 0..=2])) => Some((frame, 2 * usize::from(kind))),
        Some(_) => None,
    }
}

/// The code and value of each option, as both TAP and pcapng lay them out.
pub fn options(mut bytes: &[u8], order: Endianness) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (rest, (code, length)) = (number::u16::<_, ()>(order), number::u16(order)).parse(bytes).ok()?;
        let (_, value) = take::<_, _, ()>(length).parse(rest).ok()?;
        bytes = rest.get(value.len().next_multiple_of(4)..).unwrap_or_default();
        Some((code, value))
    })
}
