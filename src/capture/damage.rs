//! What a capture held besides good packets.

use std::fmt;

use super::Format;
use crate::{text, wire};

/// Where in the input something starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// An offset, from 0.
    Byte(u64),
    /// A line of text, from 1.
    Line(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Byte(offset) => write!(f, "byte {offset}"),
            Self::Line(number) => write!(f, "line {number}"),
        }
    }
}

/// What is wrong with a stretch of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A frame is lost.
    #[error(transparent)]
    Frame(wire::Error),
    /// A packet arrived whole but does not parse. The reader yields it all the same.
    #[error(transparent)]
    Packet(wire::Error),
    /// The file ends too soon.
    #[error("the input ends in the middle of a record")]
    CutOff,
    /// A record of a pcap file or a recording is corrupt.
    #[error("{0}")]
    Record(&'static str),
    /// A pcapng file also holds traffic of another network.
    #[error("a packet of link type {0}, which is not 802.15.4")]
    LinkType(u32),
    /// A line starts as hex bytes and goes on as something else.
    #[error("the line starts as hex bytes, but column {column} is not one")]
    BadHex {
        /// From 1.
        column: usize,
    },
    /// A line of hex is of no known kind.
    #[error("the hex is not a whole Active Message, serial frame or 802.15.4 frame")]
    UnknownHex,
    /// A line is over [`text::MAX_LINE`].
    #[error("the line is longer than {} bytes", text::MAX_LINE)]
    LongLine,
}

impl Cause {
    /// A few words that are the same for all damage of this kind.
    pub fn kind(&self) -> &'static str {
        use wire::Error::*;
        match self {
            Self::Frame(BadCrc { .. }) => "bad CRC",
            Self::Frame(BadFcs { .. }) => "bad FCS",
            Self::Frame(TinyOs1Frame { .. }) => "TinyOS 1.x frame",
            Self::Frame(TooLong { .. }) => "frame too long",
            Self::Frame(Unframed) => "bytes outside a frame",
            Self::Frame(Unfinished) | Self::CutOff => "cut off at the end",
            Self::Frame(_) => "broken frame",
            Self::Packet(UnsupportedFrame { .. } | ForeignPan { .. }) => "radio frame that is not TinyOS's",
            Self::Packet(_) => "malformed packet",
            Self::Record(_) => "corrupt record",
            Self::LinkType(_) => "another link type",
            Self::BadHex { .. } | Self::UnknownHex => "unreadable hex",
            Self::LongLine => "line too long",
        }
    }
}

/// A stretch of the input that is not a good packet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Where it starts.
    pub place: Place,
    /// What is wrong.
    pub cause: Cause,
    /// Its first bytes, after any escapes or hex were undone.
    pub start: heapless::Vec<u8, { Damage::SHOWN }>,
    /// Whether there was more than `start`.
    pub longer: bool,
}

impl Damage {
    /// How many bytes are kept to show: enough for a frame with TinyOS's default payload.
    pub const SHOWN: usize = 40;

    pub(super) fn new(place: Place, cause: Cause, bytes: &[u8]) -> Self {
        let start = bytes.iter().copied().take(Self::SHOWN).collect();
        Self { place, cause, start, longer: bytes.len() > Self::SHOWN }
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)?;
        if !self.start.is_empty() {
            f.write_str(":")?;
        }
        self.start.iter().try_for_each(|byte| write!(f, " {byte:02X}"))?;
        f.write_str(if self.longer { " ..." } else { "" })
    }
}

/// All damage of one [kind](Cause::kind).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// How often it occurred.
    pub count: u64,
    /// The first time that it did.
    pub first: Damage,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let which = if self.count == 1 { "at" } else { "the first at" };
        write!(f, "{} x {}, {which} {}", self.count, self.first.cause.kind(), self.first)
    }
}

/// What a [`Reader`](super::Reader) has found so far.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The format, once it is known.
    pub format: Option<Format>,
    /// Packets, malformed ones included.
    pub packets: u64,
    /// Acks of the serial link, which carry no packet.
    pub acks: u64,
    /// Lines of text that are not hex, such as a title or Listen's own messages. Blank lines do not count.
    pub skipped_lines: u64,
    /// Damage, in the order in which each kind first occurred.
    pub damage: Vec<Tally>,
}

impl Summary {
    /// How many damaged stretches there were, of all kinds.
    pub fn damaged(&self) -> u64 {
        self.damage.iter().map(|tally| tally.count).sum()
    }

    pub(super) fn count(&mut self, damage: &Damage) {
        match self.damage.iter_mut().find(|tally| tally.first.cause.kind() == damage.cause.kind()) {
            Some(tally) => tally.count += 1,
            None => self.damage.push(Tally { count: 1, first: damage.clone() }),
        }
    }
}
