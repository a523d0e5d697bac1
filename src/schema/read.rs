//! Payload bytes to values.

use super::layout::{Integer, Layout, Type};
use super::value::{Fields, Items, Value, Visit, Walk};

/// A payload seen through a layout. Fields that the payload does not wholly hold are [`Value::Missing`], and arrays
/// end where it ends.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    layout: &'a Layout,
    bytes: &'a [u8],
    /// Nothing follows, so a flexible array takes the rest of `bytes`.
    is_last: bool,
}

impl Layout {
    /// Lays this layout over `payload`.
    pub fn view<'a>(&'a self, payload: &'a [u8]) -> View<'a> {
        View { layout: self, bytes: payload, is_last: true }
    }
}

impl<'a> View<'a> {
    /// The layout.
    pub fn layout(&self) -> &'a Layout {
        self.layout
    }

    /// The payload.
    pub fn payload(&self) -> &'a [u8] {
        self.bytes
    }

    /// The named values.
    pub fn fields(&self) -> Fields<'_> {
        Fields(self)
    }

    /// The size that the payload should have: the layout's, and the whole elements of a flexible array.
    pub fn expected_size(&self) -> usize {
        extent(self.layout, self.bytes.len())
    }
}

fn extent(layout: &Layout, available: usize) -> usize {
    if !layout.is_flexible() {
        return layout.size();
    }
    let flexible = layout.fields().iter().filter(|field| field.is_last && field.ty.is_flexible());
    let ends = flexible.map(|field| {
        let start = field.bit_offset / 8;
        let rest = available.saturating_sub(start);
        match &field.ty {
            Type::Array(element, _) => start + rest - rest % element.size(),
            Type::Record(nested) => start + extent(nested, rest),
            _ => start,
        }
    });
    ends.fold(layout.size(), usize::max)
}

impl Walk for View<'_> {
    fn walk(&self, visit: &mut Visit<'_>) {
        for field in self.layout.fields() {
            let bytes = self.bytes.get(field.bit_offset / 8..).unwrap_or_default();
            match field.ty {
                Type::Bits(integer) => visit(&field.name, integer.read(bytes, field.bit_offset % 8)),
                ref ty => read(&field.name, ty, bytes, self.is_last && field.is_last, visit),
            }
        }
    }
}

#[inline]
fn read(name: &str, ty: &Type, bytes: &[u8], is_last: bool, visit: &mut Visit<'_>) {
    match ty {
        Type::Integer(integer) | Type::Bits(integer) => visit(name, integer.read(bytes, 0)),
        Type::Float => {
            visit(name, bytes.first_chunk().map_or(Value::Missing, |&four| Value::Float(f32::from_le_bytes(four))))
        }
        Type::Record(layout) => visit(name, Value::Record(Fields(&View { layout, bytes, is_last }))),
        Type::Array(element, len) => {
            let size = element.size();
            let len = match size {
                0 => *len,
                _ if is_last && *len == 0 => bytes.len() / size,
                _ => bytes.len().div_ceil(size).min(*len),
            };
            visit(name, Value::List(Items(&Elements { element, size, len, bytes })));
        }
    }
}

struct Elements<'a> {
    element: &'a Type,
    size: usize,
    len: usize,
    bytes: &'a [u8],
}

impl Walk for Elements<'_> {
    fn walk(&self, visit: &mut Visit<'_>) {
        (0..self.len).for_each(|index| read("", self.element, &self.bytes[index * self.size..], false, visit));
    }
}

impl Integer {
    /// Reads the integer that starts `skip` bits into `bytes`.
    #[inline]
    fn read(self, bytes: &[u8], skip: usize) -> Value<'static> {
        let Some(bytes) = bytes.get(..(skip + self.bits).div_ceil(8)) else { return Value::Missing };
        let append = |number: u128, byte: &u8| number << 8 | u128::from(*byte);
        let number = match self.little_endian {
            true => bytes.iter().rev().fold(0, append) >> skip,
            false => bytes.iter().fold(0, append) >> (bytes.len() * 8 - skip - self.bits),
        };
        let unused = 64 - self.bits;
        let at_top = (number as u64) << unused;
        if self.signed { Value::Signed(at_top.cast_signed() >> unused) } else { Value::Unsigned(at_top >> unused) }
    }
}
