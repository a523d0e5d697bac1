use std::io::{self, ErrorKind, Write};

use super::parse::{pcap, recording};
use super::{Record, WriteFormat};
use crate::wire::serial::{self, Frame};

/// Saves records. Each is one write to `W`, so give it a [`BufWriter`](io::BufWriter) where speed matters.
pub struct Writer<W> {
    out: W,
    format: WriteFormat,
    encoded: Vec<u8>,
    /// A serial Active Message has no MAC sequence number, so a pcap file numbers them.
    next_seq: u8,
    left_out: u64,
}

impl<W: Write> Writer<W> {
    /// Writes the file's header, if `format` has one.
    pub fn new(mut out: W, format: WriteFormat) -> io::Result<Self> {
        match format {
            WriteFormat::Serial => {}
            WriteFormat::Pcap => pcap::write_header(&mut out)?,
            WriteFormat::Recording => out.write_all(&recording::HEADER)?,
        }
        Ok(Self { out, format, encoded: Vec::new(), next_seq: 0, left_out: 0 })
    }

    /// Appends `record`, whose packet must have 1 to 255 bytes.
    pub fn write(&mut self, record: Record) -> io::Result<()> {
        let invalid = |error| io::Error::new(ErrorKind::InvalidInput, error);
        self.encoded.clear();
        match self.format {
            WriteFormat::Serial => {
                let mut line = [0; serial::MAX_ENCODED];
                return self.out.write_all(Frame::NoAck { packet: record.packet }.emit(&mut line).map_err(invalid)?);
            }
            WriteFormat::Pcap => {
                if !pcap::encode(record, self.next_seq, &mut self.encoded)? {
                    self.left_out += 1;
                }
                self.next_seq = self.next_seq.wrapping_add(1);
            }
            WriteFormat::Recording => recording::encode(record, &mut self.encoded).map_err(invalid)?,
        }
        self.out.write_all(&self.encoded)
    }

    /// How many packets a pcap file could not hold, because no radio frame could: those that are malformed, of another
    /// dispatch byte, or with a payload over [`MAX_PAYLOAD`](crate::wire::ieee802154::MAX_PAYLOAD).
    pub fn left_out(&self) -> u64 {
        self.left_out
    }

    /// Flushes `W`.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Gives `W` back, unflushed.
    pub fn into_inner(self) -> W {
        self.out
    }
}
