//! The firing message, which a node broadcasts once a period.

use nom::number::complete::{be_i16, be_u8, be_u16};

use super::writer::Writer;
use super::{Error, Result, am, parse_header};

/// The AM type of a firing message.
pub const AM_TYPE: u8 = 0xD0;
/// The version of the layout.
pub const VERSION: u8 = 1;
/// Bytes before the entries.
pub const HEADER_LEN: usize = 12;
/// Bytes in one entry.
pub const ENTRY_LEN: usize = 4;

const UNKNOWN_DELAY: u16 = 0xFFFF;

/// How many entries fit in a payload of `max_payload` bytes.
pub const fn entries_that_fit(max_payload: usize) -> usize {
    max_payload.saturating_sub(HEADER_LEN) / ENTRY_LEN
}

/// What a firing message says of its sender.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Counts the sender's firings.
    pub seq: u8,
    /// The sender's id. Trust it over the AM source, which a BaseStation overwrites.
    pub sender: u16,
    /// The period, in 1/1024 s. Never 0.
    pub period: u16,
    /// In 1/65536 period: the next firing comes one period and this shift after this one.
    pub shift: i16,
    /// From the previous firing to the end of its transmission, in 1/32768 s. `Some(0xFFFF)` is sent as unknown.
    pub last_delay: Option<u16>,
    /// How many one-hop neighbours the sender knows. The message may list fewer.
    pub total: u8,
}

/// A one-hop neighbour of the sender.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The neighbour's id.
    pub id: u16,
    /// The time from this firing to the neighbour's, in 1/65536 period.
    pub phase: u16,
}

/// What a sleeping node says of its slot, in the bytes after the entries. `protocol/link.md` gives the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notice {
    /// For this many firings after this one, up to 7, the sender neither moves nor broadcasts.
    pub rest: u8,
    /// Whether every neighbour listens to this firing. The sender then listens for knocks after it.
    pub is_roll_call: bool,
    /// Whether broadcasts follow at once.
    pub broadcasts: bool,
    /// Who is asked to wait for frames through pauses: one node, or with the broadcast address everyone.
    pub addressee: Option<u16>,
    /// Whether the addressee is to stay awake through them, and not just to wake at each rendezvous.
    pub stay_awake: bool,
    /// The slot's length in 1/128 s, rounded up. [`Self::LONG_SLOT`] stands for that or more.
    pub slot: u8,
}

impl Notice {
    /// Its bytes, which take the place of one entry.
    pub const LEN: usize = ENTRY_LEN;
    /// The most that `slot` can say.
    pub const LONG_SLOT: u8 = 15;
    const MARK: u8 = 0xA8;

    /// The notice that `trailer` is, if it is one.
    #[inline]
    pub fn parse(trailer: &[u8]) -> Option<Self> {
        let [first, flags, high, low] = *trailer else { return None };
        (first & !7 == Self::MARK).then(|| Self {
            rest: first & 7,
            is_roll_call: flags & 0x80 != 0,
            broadcasts: flags & 0x40 != 0,
            addressee: (flags & 0x20 != 0).then_some(u16::from_be_bytes([high, low])),
            stay_awake: flags & 0x10 != 0,
            slot: flags & Self::LONG_SLOT,
        })
    }

    /// The trailer that says this.
    pub fn emit(&self) -> [u8; Self::LEN] {
        let flags = [self.is_roll_call, self.broadcasts, self.addressee.is_some(), self.stay_awake];
        let flags = flags.into_iter().fold(0, |bits, flag| bits << 1 | u8::from(flag));
        let [high, low] = self.addressee.unwrap_or(0).to_be_bytes();
        [Self::MARK | self.rest.min(7), flags << 4 | self.slot.min(Self::LONG_SLOT), high, low]
    }
}

/// A borrowed view of a firing message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Firing<'a> {
    /// The fixed fields.
    pub header: Header,
    entries: &'a [[u8; ENTRY_LEN]],
    /// The bytes after the entries, which are a [`Notice`] or the application's.
    pub trailer: &'a [u8],
}

impl<'a> Firing<'a> {
    /// Parses the payload of an Active Message of type [`AM_TYPE`].
    #[inline]
    pub fn parse(payload: &'a [u8]) -> Result<Self> {
        const WHAT: &str = "the firing message";
        if let Some(&version) = payload.first().filter(|&&version| version != VERSION) {
            return Err(Error::UnknownVersion { version });
        }
        let fields = (be_u8, be_u8, be_u16, be_u16, be_i16, be_u16, be_u8, be_u8);
        let (rest, (_version, seq, sender, period, shift, last_delay, total, count)) =
            parse_header(WHAT, HEADER_LEN, payload, fields)?;
        let last_delay = (last_delay != UNKNOWN_DELAY).then_some(last_delay);
        let header = Header { seq, sender, period, shift, last_delay, total };
        header.check(count)?;
        let listed = usize::from(count) * ENTRY_LEN;
        let truncated = Error::Truncated { what: WHAT, needed: HEADER_LEN + listed, found: payload.len() };
        let (entries, trailer) = rest.split_at_checked(listed).ok_or(truncated)?;
        Ok(Self { header, entries: entries.as_chunks().0, trailer })
    }

    /// Parses the payload of `message`, if it has the firing message's AM type.
    pub fn in_message(message: &am::Message<'a>) -> Option<Result<Self>> {
        (message.am_type == AM_TYPE).then(|| Self::parse(message.payload))
    }

    /// The neighbours that this message lists.
    #[inline]
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> + Clone + use<'a> {
        self.entries.iter().map(|&[id_high, id_low, phase_high, phase_low]| Entry {
            id: u16::from_be_bytes([id_high, id_low]),
            phase: u16::from_be_bytes([phase_high, phase_low]),
        })
    }
}

impl Header {
    /// Writes a firing message with this header.
    pub fn emit<'b>(
        &self,
        entries: impl ExactSizeIterator<Item = Entry>,
        trailer: &[u8],
        buffer: &'b mut [u8],
    ) -> Result<&'b [u8]> {
        let count = u8::try_from(entries.len()).map_err(|_| Error::TooLong {
            what: "the neighbour list",
            limit: usize::from(u8::MAX) * ENTRY_LEN,
            found: entries.len().saturating_mul(ENTRY_LEN),
        })?;
        self.check(count)?;
        let mut out = Writer::new(buffer);
        out.put(&[VERSION, self.seq])?;
        out.put(&self.sender.to_be_bytes())?;
        out.put(&self.period.to_be_bytes())?;
        out.put(&self.shift.to_be_bytes())?;
        out.put(&self.last_delay.unwrap_or(UNKNOWN_DELAY).to_be_bytes())?;
        out.put(&[self.total, count])?;
        for entry in entries {
            out.put(&entry.id.to_be_bytes())?;
            out.put(&entry.phase.to_be_bytes())?;
        }
        out.put(trailer)?;
        Ok(out.finish())
    }

    fn check(&self, count: u8) -> Result<()> {
        if self.period == 0 {
            Err(Error::ZeroPeriod)
        } else if count > self.total {
            Err(Error::CountOverTotal { count, total: self.total })
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BYTES: [u8; 17] = [1, 7, 0x01, 0x02, 0x04, 0x00, 0xFF, 0xFE, 0xFF, 0xFF, 3, 1, 0x00, 0x05, 0x80, 0x00, 0xAB];
    const HEADER: Header = Header { seq: 7, sender: 0x0102, period: 1024, shift: -2, last_delay: None, total: 3 };
    const ENTRY: Entry = Entry { id: 5, phase: 0x8000 };

    #[test]
    fn parses_and_emits() {
        let firing = Firing::parse(&BYTES).unwrap();
        assert_eq!((firing.header, firing.trailer), (HEADER, &[0xAB][..]));
        assert!(firing.entries().eq([ENTRY]));
        assert_eq!(HEADER.emit([ENTRY].into_iter(), &[0xAB], &mut [0; 17]), Ok(&BYTES[..]));
    }

    #[test]
    fn a_notice_parses_and_emits() {
        let notice = Notice { rest: 7, is_roll_call: true, addressee: Some(0x0102), slot: 4, ..Notice::default() };
        assert_eq!((notice.emit(), Notice::parse(&[0xAF, 0xA4, 1, 2])), ([0xAF, 0xA4, 1, 2], Some(notice)));
        let notice = Notice { broadcasts: true, stay_awake: true, slot: 15, ..Notice::default() };
        assert_eq!((notice.emit(), Notice::parse(&[0xA8, 0x5F, 0, 0])), ([0xA8, 0x5F, 0, 0], Some(notice)));
        assert_eq!([&[0xA0, 0, 0, 0][..], &[0xA8, 0, 0], &[0xA8; 5]].map(Notice::parse), [None; 3]);
    }

    #[test]
    fn entries_must_be_whole() {
        assert!(matches!(Firing::parse(&BYTES[..15]), Err(Error::Truncated { needed: 16, found: 15, .. })));
    }

    #[test]
    fn stock_and_largest_payloads() {
        assert_eq!([0, 12, 28, 114].map(entries_that_fit), [0, 0, 4, 25]);
    }
}
