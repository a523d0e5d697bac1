//! A struct as a Python class, with the methods that scripts know from TinyOS's `mig`.

use std::fmt::{self, Display, Formatter};

use super::{Definition, Layout, Type};

/// Why there is no such class.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant and field means")]
pub enum PythonClassError {
    #[error("{0:?} cannot be the name of a Python class")]
    BadName(String),
    #[error("the fields {0} and {1} would have the same methods")]
    Clash(String, String),
}

/// A module with one class in it, on `tinyos.message.Message`. It prints as source for Python 2 and 3 alike.
#[derive(Debug)]
pub struct PythonClass<'a> {
    definition: &'a Definition,
    name: &'a str,
    leaves: Vec<Leaf>,
}

/// A number, or all the numbers that differ only in their indices.
#[derive(Clone, Debug, Default)]
struct Leaf {
    /// Such as `links.quality`.
    path: String,
    /// In bits, with every index at 0.
    offset: usize,
    /// For each index, outermost first: how many elements there are, or 0 if that is open; and the bits of one.
    dimensions: Vec<(usize, usize)>,
    bits: usize,
    /// As `Message` names it.
    kind: &'static str,
    is_big_endian: bool,
}

impl Definition {
    /// The class `name` for this struct.
    pub fn python_class<'a>(&'a self, name: &'a str) -> Result<PythonClass<'a>, PythonClassError> {
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_word || name.chars().next().is_none_or(|first| first.is_ascii_digit()) {
            return Err(PythonClassError::BadName(name.to_owned()));
        }
        let mut leaves = Vec::new();
        Leaf::default().collect_fields(&self.layout, &mut leaves);
        let mut named = std::collections::HashMap::new();
        for leaf in &leaves {
            if let Some(other) = named.insert(leaf.name(), leaf) {
                return Err(PythonClassError::Clash(other.path.clone(), leaf.path.clone()));
            }
        }
        Ok(PythonClass { definition: self, name, leaves })
    }
}

impl Display for PythonClass<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (name, layout) = (self.name, &self.definition.layout);
        let (size, am_type) = (layout.size(), self.definition.am_type.map_or(-1, i32::from));
        write!(
            f,
            r#""""The struct {tag}. `mdwarf schema --python` wrote this: change the header, and not this file."""

import tinyos.message.Message

DEFAULT_MESSAGE_SIZE = {size}
AM_TYPE = {am_type}


def _checked(index, count):
    if index < 0 or 0 < count <= index:
        raise IndexError("the index %d is out of range" % index)
    return index


class {name}(tinyos.message.Message.Message):
    def __init__(self, data="", addr=None, gid=None, base_offset=0, data_length={size}):
        tinyos.message.Message.Message.__init__(self, data, addr, gid, base_offset, data_length)
        self.amTypeSet(AM_TYPE)

    @classmethod
    def get_amType(cls):
        return AM_TYPE

    def __str__(self):
        text = "Message <{name}> \n"
"#,
            tag = layout.name()
        )?;
        self.leaves.iter().try_for_each(|leaf| leaf.write_showing(f))?;
        writeln!(f, "        return text")?;
        self.leaves.iter().try_for_each(|leaf| leaf.write_methods(f))
    }
}

impl Leaf {
    fn collect_fields(&self, layout: &Layout, leaves: &mut Vec<Self>) {
        for field in layout.fields() {
            let path = if self.path.is_empty() { field.name.clone() } else { format!("{}.{}", self.path, field.name) };
            Self { path, offset: self.offset + field.bit_offset, ..self.clone() }.collect(&field.ty, leaves);
        }
    }

    fn collect(mut self, ty: &Type, leaves: &mut Vec<Self>) {
        match ty {
            Type::Integer(integer) | Type::Bits(integer) => {
                let kind = if integer.signed { "SInt" } else { "UInt" };
                leaves.push(Self { bits: integer.bits, kind, is_big_endian: !integer.little_endian, ..self });
            }
            Type::Float => leaves.push(Self { bits: ty.bits(), kind: "Float", ..self }),
            Type::Array(element, count) => {
                self.dimensions.push((*count, element.bits()));
                self.collect(element, leaves);
            }
            Type::Record(layout) => self.collect_fields(layout, leaves),
        }
    }

    fn name(&self) -> String {
        self.path.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
    }

    /// A message that is too short for a field is shown without it.
    fn write_showing(&self, f: &mut Formatter) -> fmt::Result {
        let (path, name) = (&self.path, self.name());
        let format = if self.kind == "Float" { "%f" } else { "0x%x" };
        let (text, end) = match self.dimensions[..] {
            [] => (format!(r#""  [{path}={format}]\n" % self.get_{name}()"#), self.offset + self.bits),
            [(count @ 1.., stride)] => {
                let mask =
                    if self.kind == "SInt" { format!(" & {:#x}", u64::MAX >> (64 - self.bits)) } else { "".into() };
                let items = format!(r#""".join("{format} " % (item{mask}) for item in self.get_{name}())"#);
                (format!(r#""  [{path}=%s]\n" % {items}"#), self.offset + (count - 1) * stride + self.bits)
            }
            _ => return Ok(()),
        };
        writeln!(f, "        if self.data_length >= {}:\n            text += {text}", end.div_ceil(8))
    }

    fn write_methods(&self, f: &mut Formatter) -> fmt::Result {
        let (name, bits, kind, order) = (self.name(), self.bits, self.kind, u8::from(self.is_big_endian));
        let mut method = |verb: &str, parameters: &str, body: &str| {
            writeln!(f, "\n    def {verb}_{name}(self{parameters}):\n        {}", body.replace('\n', "\n        "))
        };
        let truth = |fact| if fact { "return True" } else { "return False" };
        method("isSigned", "", truth(kind != "UInt"))?;
        method("isArray", "", truth(!self.dimensions.is_empty()))?;

        let numbered = || (1..).zip(&self.dimensions);
        let indices: String = numbered().map(|(n, _)| format!(", index{n}")).collect();
        let steps: String =
            numbered().map(|(n, (count, by))| format!(" + {by} * _checked(index{n}, {count})")).collect();
        let offset = format!("self.offsetBits_{name}({})", indices.trim_start_matches(", "));
        method("offsetBits", &indices, &format!("return {}{steps}", self.offset))?;
        method("offset", &indices, &format!("return {offset} // 8"))?;

        let (part, size) = if self.dimensions.is_empty() { ("", "size") } else { ("Element", "elementSize") };
        method(&format!("get{part}"), &indices, &format!("return self.get{kind}Element({offset}, {bits}, {order})"))?;
        let setting = format!("self.set{kind}Element({offset}, {bits}, value, {order})");
        method(&format!("set{part}"), &format!("{indices}, value"), &setting)?;
        method(size, "", &format!("return {}", bits.div_ceil(8)))?;
        method(&format!("{size}Bits"), "", &format!("return {bits}"))?;
        self.array_methods().iter().try_for_each(|(verb, parameters, body)| method(verb, parameters, body))
    }

    fn array_methods(&self) -> Vec<(&'static str, &'static str, String)> {
        let Some(&(count, stride)) = self.dimensions.first() else { return Vec::new() };
        let (name, rank) = (self.name(), self.dimensions.len());
        let indices = (1..=rank).map(|n| format!("index{n}")).collect::<Vec<_>>().join(", ");
        let count_of = |&(count, stride): &(usize, usize)| match count {
            0 => format!("max(0, (self.data_length * 8 - {}) // {} + 1)", self.offset + self.bits, stride.max(1)),
            _ => count.to_string(),
        };
        let counts = self.dimensions.iter().map(count_of).collect::<Vec<_>>().join(", ");
        let nest = |inner, n| format!("[{inner} for index{n} in range(self.numElements_{name}({}))]", n - 1);
        let getting = (1..=rank).rev().fold(format!("self.getElement_{name}({indices})"), nest);
        let loops =
            (1..=rank).map(|n| format!("for index{n}, value{n} in enumerate(value{}):\n{}", n - 1, "    ".repeat(n)));
        let setting = format!("{}self.setElement_{name}({indices}, value{rank})", loops.collect::<String>());

        let mut methods = vec![
            ("get", "", format!("return {getting}")),
            ("set", ", value", setting.replace("(value0)", "(value)")),
            ("numDimensions", "", format!("return {rank}")),
            ("numElements", ", dimension=0", format!("return [{counts}][_checked(dimension, {rank})]")),
        ];
        if count > 0 {
            methods.push(("totalSize", "", format!("return {}", count * stride / 8)));
            methods.push(("totalSizeBits", "", format!("return {}", count * stride)));
        }
        if rank == 1 && self.bits == 8 {
            let codes = "[c if isinstance(c, int) else ord(c) for c in s]";
            methods.push(("setString", ", s", format!("self.set_{name}({codes} + [0])")));
            let text = format!(r#""".join(chr(c & 0xff) for c in self.get_{name}())"#);
            methods.push(("getString", "", format!(r#"return {text}.split("\0")[0]"#)));
        }
        methods
    }
}
