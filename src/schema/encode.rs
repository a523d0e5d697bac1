//! Values, as people type them, to payload bytes.

use std::ops::RangeInclusive;

use nom::branch::alt;
use nom::bytes::complete::take_while1;
use nom::character::complete::{char, usize as index};
use nom::combinator::all_consuming;
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::Schema;
use super::layout::{Field, Integer, Layout, Type};
use super::limits::MAX_SIZE;
use crate::text::Escaped;

/// Why a value could not be put in a payload.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot set {}: {cause}", Escaped::exact(path))]
#[non_exhaustive]
pub struct EncodeError {
    /// The field, as it was given.
    pub path: String,
    /// What is wrong.
    pub cause: String,
}

impl Schema {
    /// Builds a payload from paths, such as `links[2].quality`, and their values. Fields that are left out are 0.
    ///
    /// A value is a decimal or `0x` number, a constant of the headers, `true` or `false`. An array takes values between
    /// commas, row by row; one of bytes also takes `"text"`, and elsewhere quotes change nothing. A flexible array is as
    /// long as its values make it.
    pub fn encode<'v>(
        &self,
        layout: &Layout,
        values: impl IntoIterator<Item = (&'v str, &'v str)>,
    ) -> Result<Vec<u8>, EncodeError> {
        let mut payload = Payload { schema: self, bytes: vec![0; layout.size()], written: vec![0; layout.size()] };
        for (path, value) in values {
            payload.set(layout, path, value.trim()).map_err(|cause| EncodeError { path: path.into(), cause })?;
        }
        Ok(payload.bytes)
    }
}

enum Step<'p> {
    Field(&'p str),
    Index(usize),
}

fn steps(path: &str) -> IResult<&str, (&str, Vec<Step<'_>>), ()> {
    let name = || take_while1(|c: char| c.is_ascii_alphanumeric() || "_$".contains(c));
    let step =
        alt((preceded(char('.'), name()).map(Step::Field), delimited(char('['), index, char(']')).map(Step::Index)));
    all_consuming((name(), many0(step))).parse(path)
}

/// A part of the payload.
#[derive(Clone, Copy)]
struct Place<'a> {
    ty: &'a Type,
    bit_offset: usize,
    is_last: bool,
}

impl<'a> Place<'a> {
    fn field(layout: &'a Layout, name: &str, bit_offset: usize, is_last: bool) -> Result<Self, String> {
        let Some(field) = layout.field(name) else {
            let names: Vec<&str> = layout.fields().iter().map(|Field { name, .. }| name.as_str()).collect();
            return Err(format!("there is no field `{name}`, only {}", names.join(", ")));
        };
        Ok(Self { ty: &field.ty, bit_offset: bit_offset + field.bit_offset, is_last: is_last && field.is_last })
    }
}

struct Payload<'s> {
    schema: &'s Schema,
    bytes: Vec<u8>,
    /// A 1 for each bit that has been given a value.
    written: Vec<u8>,
}

impl Payload<'_> {
    fn set(&mut self, layout: &Layout, path: &str, value: &str) -> Result<(), String> {
        let (_, (first, steps)) = steps(path).map_err(|_| "expected a field such as count, header.id or data[2]")?;
        let mut place = Place::field(layout, first, 0, true)?;
        for step in steps {
            place = match (step, place.ty) {
                (Step::Field(name), Type::Record(layout)) => {
                    Place::field(layout, name, place.bit_offset, place.is_last)?
                }
                (Step::Field(name), _) => return Err(format!("what comes before `.{name}` is not a struct")),
                (Step::Index(index), _) => self.element(place, index)?,
            };
        }
        match (place.ty, value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))) {
            (Type::Array(element, _), Some(text)) if matches!(**element, Type::Integer(Integer { bits: 8, .. })) => {
                text.bytes().enumerate().try_for_each(|(index, byte)| {
                    let place = self.element(place, index)?;
                    self.write(place.bit_offset, 8, false, byte.into())
                })
            }
            (Type::Array(..), quoted) => {
                let value = quoted.unwrap_or(value);
                let list = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(value);
                let values = list.split(',').filter(|_| !list.is_empty());
                values.enumerate().try_for_each(|(index, value)| self.set_nth(place, index, value.trim()))
            }
            (_, quoted) => self.set_scalar(place, quoted.map_or(value, str::trim)),
        }
    }

    /// An element of an array. A flexible array grows to hold it.
    fn element<'a>(&mut self, array: Place<'a>, index: usize) -> Result<Place<'a>, String> {
        let Type::Array(element, len) = array.ty else {
            return Err(format!("what comes before `[{index}]` is not an array"));
        };
        let grows = array.is_last && array.ty.is_flexible();
        let len = if grows { (MAX_SIZE - array.bit_offset / 8) / element.size() } else { *len };
        if index >= len {
            return Err(format!("the array has room for only {len} elements"));
        }
        let bit_offset = array.bit_offset + index * element.bits();
        let size = self.bytes.len().max(bit_offset / 8 + element.size());
        self.bytes.resize(size, 0);
        self.written.resize(size, 0);
        Ok(Place { ty: element, bit_offset, is_last: false })
    }

    /// Sets the value that comes `nth` when the rows of an array are laid end to end.
    fn set_nth(&mut self, place: Place<'_>, nth: usize, value: &str) -> Result<(), String> {
        fn values_in(ty: &Type) -> usize {
            if let Type::Array(element, len) = ty { len.max(&1) * values_in(element) } else { 1 }
        }
        let Type::Array(element, _) = place.ty else { return self.set_scalar(place, value) };
        let row = self.element(place, nth / values_in(element))?;
        self.set_nth(row, nth % values_in(element), value)
    }

    fn set_scalar(&mut self, place: Place<'_>, text: &str) -> Result<(), String> {
        match place.ty {
            Type::Integer(integer) | Type::Bits(integer) => {
                let number = self.schema.number(text);
                let number =
                    number.ok_or_else(|| format!("{text:?} is neither a whole number nor a known constant"))?;
                let range = integer.range();
                if !range.contains(&number) {
                    return Err(format!("{number} is outside its range, {} to {}", range.start(), range.end()));
                }
                self.write(place.bit_offset, integer.bits, integer.little_endian, number as u64)
            }
            Type::Float => {
                let number = text.parse().ok().or_else(|| self.schema.number(text).map(|whole| whole as f32));
                let overflows = |number: &f32| number.is_infinite() && text.contains(|c: char| c.is_ascii_digit());
                let number = number.filter(|number| !overflows(number));
                let number = number.ok_or_else(|| format!("{text:?} is not a number that fits in a float"))?;
                self.write(place.bit_offset, 32, true, number.to_bits().into())
            }
            _ => Err("it holds a struct, whose fields are set one by one, as in header.id=1 or links[0].id=1".into()),
        }
    }

    fn write(&mut self, bit_offset: usize, bits: usize, little_endian: bool, number: u64) -> Result<(), String> {
        for bit in 0..bits {
            let position = bit_offset + if little_endian { bit } else { bits - 1 - bit };
            let (byte, mask) = (position / 8, if little_endian { 1 << (position % 8) } else { 0x80 >> (position % 8) });
            if self.written[byte] & mask != 0 {
                return Err("it is already set, itself or through another member of its union".into());
            }
            self.written[byte] |= mask;
            if number >> bit & 1 == 1 {
                self.bytes[byte] |= mask;
            }
        }
        Ok(())
    }
}

impl Integer {
    pub(super) fn range(self) -> RangeInclusive<i128> {
        let count = 1 << self.bits;
        if self.signed { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
    }
}
