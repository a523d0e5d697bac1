//! Active Messages to names and fields.
//!
//! A [`Decoder`] knows firing messages, printf, CTP and the time-sync footer, and learns the rest from headers.
//!
//! ```
//! use mdwarf::{message::Decoder, wire::am::Message};
//!
//! let decoder = Decoder::new();
//! let decoded = decoder.decode(&Message::broadcast(1, 0x64, b"hello\0\0\0")).expect("a known type");
//! assert_eq!((decoded.name(), decoded.flag()), ("printf", None));
//! assert_eq!(decoded.fields().to_string(), r#"text="hello""#);
//! ```

mod ctp;
mod firing;
mod flag;
mod printf;
mod timesync;

pub use flag::Flag;
pub use printf::{MAX_PRINTF_LINE, MAX_PRINTF_SOURCES, PrintfLines};

use crate::schema::value::{Visit, Walk};
use crate::schema::{Fields, Value};
use crate::wire::{self, am::Message, firing::Firing};

/// Tells which layout a message has.
#[derive(Clone, Debug, Default)]
pub struct Decoder {}

impl Decoder {
    /// A decoder of the messages that need no header.
    pub fn new() -> Self {
        Self::default()
    }

    /// A view of `message`, or `None` if the layout of its type is not known.
    #[inline]
    pub fn decode<'a>(&'a self, message: &Message<'a>) -> Option<Decoded<'a>> {
        let payload = message.payload;
        Some(Decoded(match message.am_type {
            wire::firing::AM_TYPE => Body::Firing(Firing::parse(payload)),
            printf::AM_TYPE => Body::Printf(payload),
            ctp::BEACON_TYPE => Body::CtpBeacon(ctp::Beacon(payload)),
            ctp::DATA_TYPE => Body::CtpData(ctp::Data::new(payload)),
            timesync::AM_TYPE => Body::TimeSync(timesync::TimeSync::new(payload)),
            _ => return None,
        }))
    }
}

/// A message whose layout is known. Its fields are read as they are walked.
#[derive(Clone, Copy, Debug)]
pub struct Decoded<'a>(Body<'a>);

#[derive(Clone, Copy, Debug)]
enum Body<'a> {
    Firing(wire::Result<Firing<'a>>),
    Printf(&'a [u8]),
    CtpBeacon(ctp::Beacon<'a>),
    CtpData(ctp::Data<'a>),
    TimeSync(timesync::TimeSync<'a>),
}

impl<'a> Decoded<'a> {
    /// The struct's name, or `firing`, `printf`, `ctp_beacon`, `ctp_data` or `timesync`. It never needs escaping.
    pub fn name(&self) -> &'a str {
        match self.0 {
            Body::Firing(_) => "firing",
            Body::Printf(_) => "printf",
            Body::CtpBeacon(_) => "ctp_beacon",
            Body::CtpData(_) => "ctp_data",
            Body::TimeSync(_) => "timesync",
        }
    }

    /// The named values.
    pub fn fields(&self) -> Fields<'_> {
        Fields(self)
    }

    /// How the payload departs from the layout, if it does.
    pub fn flag(&self) -> Option<Flag> {
        match self.0 {
            Body::Firing(firing) => firing.err().map(Flag::from),
            Body::Printf(_) => None,
            Body::CtpBeacon(beacon) => beacon.flag(),
            Body::CtpData(data) => data.flag(),
            Body::TimeSync(sync) => sync.flag(),
        }
    }

    /// The payload, if this is a printf message: pass it to [`PrintfLines`].
    pub fn printf(&self) -> Option<&'a [u8]> {
        if let Body::Printf(payload) = self.0 { Some(payload) } else { None }
    }
}

impl Walk for Decoded<'_> {
    fn walk(&self, visit: &mut Visit<'_>) {
        match &self.0 {
            Body::Firing(Ok(message)) => firing::walk(message, visit),
            Body::Firing(Err(_)) => {}
            Body::Printf(payload) => printf::walk(payload, visit),
            Body::CtpBeacon(beacon) => beacon.walk(visit),
            Body::CtpData(data) => data.walk(visit),
            Body::TimeSync(sync) => sync.walk(visit),
        }
    }
}

/// The big-endian number in `size` bytes from `offset`.
fn unsigned(bytes: &[u8], offset: usize, size: usize) -> Value<'static> {
    let number = |bytes: &[u8]| bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
    bytes.get(offset..offset + size).map(number).map_or(Value::Missing, Value::Unsigned)
}
