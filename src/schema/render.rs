//! Values as text, as JSON and through serde.

use std::fmt::{self, Display, Formatter};

use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

use super::value::{Fields, Value, Walk};

/// Walks until `visit` fails, telling it each value's position.
fn try_walk<E>(values: &dyn Walk, mut visit: impl FnMut(usize, &str, Value<'_>) -> Result<(), E>) -> Result<(), E> {
    let (mut result, mut index) = (Ok(()), 0);
    values.walk(&mut |name, value| {
        if result.is_ok() {
            result = visit(index, name, value);
        }
        index += 1;
    });
    result
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { " " }
}

/// `name=value` pairs between spaces.
impl Display for Fields<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        try_walk(self.0, |index, name, value| write!(out, "{}{name}={value}", separator(index)))
    }
}

impl Display for Value<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unsigned(number) => number.fmt(out),
            Self::Signed(number) => number.fmt(out),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Thousandths(number) => {
                let (sign, size) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
                write!(out, "{sign}{}.{:03}", size / 1000, size % 1000)
            }
            Self::Bool(flag) => flag.fmt(out),
            Self::Text(text) => write!(out, "{text:?}"),
            Self::Bytes(bytes) => bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}")),
            Self::Missing => out.write_str("?"),
            Self::Record(fields) => write!(out, "{{{fields}}}"),
            Self::List(items) => {
                out.write_str("[")?;
                try_walk(items.0, |index, _, value| write!(out, "{}{value}", separator(index)))?;
                out.write_str("]")
            }
        }
    }
}

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(None)?;
        try_walk(self.0, |_, name, value| map.serialize_entry(name, &value))?;
        map.end()
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Unsigned(number) => out.serialize_u64(number),
            Self::Signed(number) => out.serialize_i64(number),
            Self::Float(number) if number.is_finite() => out.serialize_f32(number),
            Self::Float(_) | Self::Bytes(_) => out.collect_str(self),
            Self::Thousandths(number) => out.serialize_f64(number as f64 / 1000.0),
            Self::Bool(flag) => out.serialize_bool(flag),
            Self::Text(text) => out.serialize_str(text),
            Self::Missing => out.serialize_none(),
            Self::Record(fields) => fields.serialize(out),
            Self::List(items) => {
                let mut list = out.serialize_seq(None)?;
                try_walk(items.0, |_, _, value| list.serialize_element(&value))?;
                list.end()
            }
        }
    }
}

impl Fields<'_> {
    /// Appends a JSON object with the values that `Serialize` gives. This is faster, since names need no escaping.
    pub fn write_json(self, out: &mut Vec<u8>) {
        out.push(b'{');
        self.0.walk(&mut |name, value| {
            out.push(b'"');
            out.extend_from_slice(name.as_bytes());
            out.extend_from_slice(b"\":");
            write_json(value, out);
            out.push(b',');
        });
        close(out, b'}');
    }
}

#[inline]
fn write_json(value: Value<'_>, out: &mut Vec<u8>) {
    match value {
        Value::Unsigned(number) => write_digits(number, out),
        Value::Signed(number) => write_signed(number, number.unsigned_abs(), out),
        Value::Thousandths(number) => {
            let size = number.unsigned_abs();
            write_signed(number, size / 1000, out);
            out.extend_from_slice(&[b'.', last_digit(size / 100), last_digit(size / 10), last_digit(size)]);
        }
        Value::Record(fields) => fields.write_json(out),
        Value::List(items) => {
            out.push(b'[');
            items.for_each(|value| {
                write_json(value, out);
                out.push(b',');
            });
            close(out, b']');
        }
        other => serde_json::to_writer(out, &other).expect("a scalar serializes, and a Vec takes any bytes"),
    }
}

fn last_digit(number: u64) -> u8 {
    b'0' + (number % 10) as u8
}

fn write_signed(sign: i64, size: u64, out: &mut Vec<u8>) {
    if sign < 0 {
        out.push(b'-');
    }
    write_digits(size, out);
}

#[inline]
fn write_digits(number: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

fn close(out: &mut Vec<u8>, bracket: u8) {
    out.pop_if(|last| *last == b',');
    out.push(bracket);
}
