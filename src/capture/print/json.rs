//! One JSON object a line.

use std::io::{self, Write};

use super::{View, digits};
use crate::schema::Value;
use crate::text::Escaped;
use crate::wire::ieee802154::Frame;

pub fn object(view: &View, out: &mut Vec<u8>) -> io::Result<()> {
    out.push(b'{');
    if let Some(time) = view.time {
        out.extend(br#""time":"#);
        digits::seconds(time, out);
        out.push(b',');
    }
    if let Some(message) = view.message {
        number(br#""dest":"#, message.dest, out);
        number(br#","src":"#, message.src, out);
        number(br#","group":"#, message.group, out);
        number(br#","type":"#, message.am_type, out);
        bytes(br#","payload":"#, message.payload, out);
    } else {
        bytes(br#""packet":"#, view.packet, out);
    }
    match view.radio {
        Some(Frame::Data { seq, .. }) => number(br#","mac_seq":"#, seq, out),
        Some(Frame::Ack { seq, .. }) => number(br#","ack":"#, seq, out),
        None => {}
    }
    if let Some(error) = view.error {
        out.extend(br#","flag":"malformed","error":"#);
        serde_json::to_writer(&mut *out, &error.to_string())?;
    }
    if let Some(decoded) = &view.decoded {
        let start = out.len();
        out.extend(br#","message":""#);
        out.extend(decoded.name().as_bytes());
        out.extend(br#"","fields":"#);
        decoded.fields().write_json(out);
        if let Some(flag) = decoded.flag() {
            write!(out, r#","flag":"{}","error":"#, flag.kind())?;
            serde_json::to_writer(&mut *out, &flag.to_string())?;
        }
        if decoded.printf().is_some() {
            out.extend(br#","lines":"#);
            serde_json::to_writer(&mut *out, &view.own_lines().map(Value::Text).collect::<Vec<_>>())?;
        }
        escape_rest(start, out)?;
    }
    out.extend(b"}\n");
    Ok(())
}

/// Of the JSON from `start` on.
#[inline]
fn escape_rest(start: usize, out: &mut Vec<u8>) -> io::Result<()> {
    if out[start..].iter().fold(0, |highest, &byte| byte.max(highest)) < 0x7F {
        return Ok(());
    }
    let json = out.split_off(start);
    write!(out, "{}", Escaped::json(&String::from_utf8_lossy(&json)))
}

#[inline]
fn number(key: &[u8], value: impl itoa::Integer, out: &mut Vec<u8>) {
    out.extend_from_slice(key);
    digits::decimal(value, out);
}

#[inline]
fn bytes(key: &[u8], value: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(key);
    out.push(b'"');
    digits::hex(value, out);
    out.push(b'"');
}
