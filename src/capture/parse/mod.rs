//! A parser for each format. Bytes are pushed in, in chunks of any size, and events come out in a [`Batch`].

mod batch;
mod blocks;
mod detect;
mod forwarder;
mod hex;
mod hex_line;
pub mod pcap;
mod pcapng;
mod radio;
pub mod recording;
mod serial;

pub use batch::Batch;
use blocks::Blocks;
pub use pcap::MAX_PCAP_RECORD;
pub use pcapng::{MAX_PCAPNG_BLOCK, MAX_PCAPNG_INTERFACES};

use super::{Error, Format};

pub trait Parser: Send {
    fn feed(&mut self, bytes: &[u8], out: &mut Batch) -> Result<(), Error>;

    /// The input has ended.
    fn finish(&mut self, out: &mut Batch) -> Result<(), Error>;
}

pub fn parser_for(format: Option<Format>) -> Box<dyn Parser> {
    match format {
        None => Box::<detect::Detector>::default(),
        Some(Format::Serial) => Box::<serial::Serial>::default(),
        Some(Format::Listen | Format::SerialHex | Format::RadioHex) => Box::new(hex::Hex::new(format)),
        Some(Format::Forwarder) => Box::<Blocks<forwarder::Forwarder>>::default(),
        Some(Format::Pcap) => Box::<Blocks<pcap::Pcap>>::default(),
        Some(Format::Pcapng) => Box::<Blocks<pcapng::Pcapng>>::default(),
        Some(Format::Recording) => Box::<Blocks<recording::Recording>>::default(),
    }
}
