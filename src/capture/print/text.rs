//! A line for people.

use std::io::{self, Write};
use std::ops::Range;
use std::time::{Duration, UNIX_EPOCH};

use super::{View, digits};
use crate::text::Escaped;
use crate::wire::ieee802154::Frame;
use crate::wire::{Error, am};

/// Times from 1980 to 9999 are dates. Earlier ones count from the start of a simulation.
pub const DATES: Range<u64> = 315_532_800..253_402_300_800;

/// The time at the start of a line. The date is slow to work out, so it is kept for as long as its second lasts.
#[derive(Default)]
pub struct Stamp {
    second: u64,
    date: String,
}

impl Stamp {
    #[inline]
    fn write(&mut self, time: Option<Duration>, out: &mut Vec<u8>) {
        let Some(time) = time else { return };
        if DATES.contains(&time.as_secs()) {
            if std::mem::replace(&mut self.second, time.as_secs()) != time.as_secs() {
                self.date = humantime::format_rfc3339_seconds(UNIX_EPOCH + time).to_string().replace('Z', "");
            }
            out.extend(self.date.as_bytes());
            digits::fraction(time, out);
            out.push(b'Z');
        } else {
            digits::seconds(time, out);
        }
        out.extend(b"  ");
    }
}

#[inline]
pub fn line(view: &View, stamp: &mut Stamp, out: &mut Vec<u8>) -> io::Result<()> {
    if view.decoded.is_some_and(|decoded| decoded.printf().is_some()) {
        for (src, line) in view.lines {
            stamp.write(view.time, out);
            printf_line(*src, line, out);
        }
        return Ok(());
    }
    stamp.write(view.time, out);
    match (view.message, view.radio) {
        (Some(message), _) => {
            header(&message, out);
            let flag = view.decoded.and_then(|decoded| decoded.flag());
            if let Some(decoded) = view.decoded {
                write!(out, "{} {}", decoded.name(), decoded.fields())?;
                trim_end(out);
            }
            if let Some(flag) = flag {
                write!(out, " ({flag}) ")?;
            }
            if view.decoded.is_none() || flag.is_some() {
                bytes(message.payload, out);
            }
        }
        (None, Some(Frame::Ack { seq, .. })) => write!(out, "radio ack of frame {seq}")?,
        (None, _) => {
            out.extend(b"packet ");
            bytes(view.packet, out);
        }
    }
    match view.error {
        Some(error @ (Error::ForeignPan { .. } | Error::UnsupportedFrame { .. })) => {
            write!(out, " (another network: {error})")?;
        }
        Some(error) => write!(out, " (malformed: {error})")?,
        None => {}
    }
    out.push(b'\n');
    Ok(())
}

pub fn printf_line(src: u16, line: &str, out: &mut Vec<u8>) {
    digits::decimal(src, out);
    out.extend(b" printf: ");
    out.extend(Escaped::exact(line).to_string().as_bytes());
    out.push(b'\n');
}

#[inline]
fn header(message: &am::Message, out: &mut Vec<u8>) {
    digits::decimal(message.src, out);
    out.extend(b" -> ");
    match message.dest {
        am::BROADCAST => out.extend(b"0xFFFF"),
        dest => digits::decimal(dest, out),
    }
    out.extend(b"  group 0x");
    out.extend(digits::upper_hex(message.group));
    out.extend(b"  type 0x");
    out.extend(digits::upper_hex(message.am_type));
    out.extend(b"  ");
}

#[inline]
fn bytes(bytes: &[u8], out: &mut Vec<u8>) {
    out.push(b'[');
    digits::decimal(bytes.len(), out);
    out.extend(b"] ");
    digits::spaced_hex(bytes, out);
    trim_end(out);
}

fn trim_end(out: &mut Vec<u8>) {
    out.pop_if(|last| *last == b' ');
}
