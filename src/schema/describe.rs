//! Layouts as tables and as JSON.

use std::fmt::{self, Display, Formatter};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Definition;
use super::layout::{Field, Layout, Type};
use crate::text::Escaped;

impl Layout {
    fn keyword(&self) -> &'static str {
        let network = if self.is_union() { "nx_union" } else { "nx_struct" };
        if self.is_plain() { &network["nx_".len()..] } else { network }
    }
}

impl Type {
    /// What the type is an array of, and the array's dimensions, if any.
    pub(super) fn split(&self) -> (&Self, Vec<usize>) {
        let (mut element, mut dimensions) = (self, Vec::new());
        while let Self::Array(inner, len) = element {
            dimensions.push(*len);
            element = inner;
        }
        (element, dimensions)
    }
}

/// The type as nesC spells it, with typedefs resolved. A bit field shows the narrowest type that holds it.
impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) | Self::Bits(integer) => {
                let order = if integer.little_endian { "le" } else { "" };
                let sign = if integer.signed { "" } else { "u" };
                write!(out, "nx{order}_{sign}int{}_t", integer.bits.next_power_of_two().max(8))?;
                if matches!(self, Self::Bits(_)) { write!(out, ":{}", integer.bits) } else { Ok(()) }
            }
            Self::Float => out.write_str("nx_float"),
            Self::Record(layout) => out.write_str(format!("{} {}", layout.keyword(), layout.name()).trim_end()),
            Self::Array(..) => {
                let (element, dimensions) = self.split();
                element.fmt(out)?;
                dimensions
                    .iter()
                    .try_for_each(|len| if *len == 0 { out.write_str("[]") } else { write!(out, "[{len}]") })
            }
        }
    }
}

/// A heading, and a table of fields. Nested fields have the offsets of the first element of any array around them.
impl Display for Definition {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let layout = &self.layout;
        let more = if layout.is_flexible() { " or more" } else { "" };
        let unit = if layout.size() == 1 { "byte" } else { "bytes" };
        write!(out, "{} {}: {} {unit}{more}, ", layout.keyword(), layout.name(), layout.size())?;
        match self.am_type {
            Some(am_type) => write!(out, "AM type {am_type} ({am_type:#04x})")?,
            None => write!(out, "no AM type")?,
        }
        writeln!(out, ", at {}:{}", Escaped::sentence(&self.file), self.line)?;

        let mut rows = vec![["offset", "size", "field", "type"].map(String::from)];
        add_rows(layout, "", 0, &mut rows);
        let [offsets, sizes, names] =
            [0, 1, 2].map(|column| rows.iter().map(|row| row[column].len()).fold(0, usize::max));
        rows.iter().try_for_each(|[offset, size, name, ty]| {
            writeln!(out, "  {offset:>offsets$}  {size:>sizes$}  {name:names$}  {ty}")
        })
    }
}

fn add_rows(layout: &Layout, indent: &str, base: usize, rows: &mut Vec<[String; 4]>) {
    for Field { name, bit_offset, ty, .. } in layout.fields() {
        let offset = base + bit_offset;
        let (start, size) = match ty {
            Type::Bits(integer) => (format!("{}.{}", offset / 8, offset % 8), format!("{} bit", integer.bits)),
            _ => ((offset / 8).to_string(), ty.size().to_string()),
        };
        rows.push([start, size, format!("{indent}{name}"), ty.to_string()]);
        if let (Type::Record(nested), _) = ty.split() {
            add_rows(nested, &format!("{indent}  "), offset, rows);
        }
    }
}

impl Serialize for Definition {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(None)?;
        map.serialize_entry("name", self.layout.name())?;
        map.serialize_entry("kind", self.layout.keyword())?;
        map.serialize_entry("typedefs", &self.typedefs)?;
        map.serialize_entry("am_type", &self.am_type)?;
        map.serialize_entry("size", &self.layout.size())?;
        map.serialize_entry("flexible", &self.layout.is_flexible())?;
        map.serialize_entry("file", &self.file)?;
        map.serialize_entry("line", &self.line)?;
        map.serialize_entry("fields", self.layout.fields())?;
        map.end()
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (element, dimensions) = self.ty.split();
        let mut map = out.serialize_map(None)?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("type", &element.to_string())?;
        map.serialize_entry("bit_offset", &self.bit_offset)?;
        map.serialize_entry("bits", &self.ty.bits())?;
        if !dimensions.is_empty() {
            map.serialize_entry("dimensions", &dimensions)?;
        }
        if let Type::Record(nested) = element {
            map.serialize_entry("fields", nested.fields())?;
        }
        map.end()
    }
}
