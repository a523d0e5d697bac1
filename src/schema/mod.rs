//! A nesC header to layouts, payloads to named values, and values to payloads.
//!
//! ```
//! use mdwarf::schema::Loader;
//!
//! let header = "
//!     enum { AM_READING = 0x93 };
//!     typedef nx_struct reading { nx_am_addr_t node; nx_int8_t celsius[SAMPLES]; } reading_t;";
//! let schema = Loader::new().define("SAMPLES", "2").load_bytes("App.h", header.as_bytes())?;
//! let reading = schema.find("reading_t").expect("a struct of that name");
//! assert_eq!((reading.am_type, reading.layout.size()), (Some(0x93), 4));
//!
//! let payload = schema.encode(&reading.layout, [("node", "7"), ("celsius", "21,-3")])?;
//! assert_eq!(payload, [0, 7, 21, 0xFD]);
//! assert_eq!(reading.layout.view(&payload).fields().to_string(), "node=7 celsius=[21 -3]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod describe;
mod encode;
mod error;
mod header;
mod layout;
pub mod limits;
mod loader;
mod platform;
mod python;
mod read;
mod render;
mod unbound;
pub(crate) mod value;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

pub use encode::EncodeError;
pub use error::Error;
pub use layout::{Field, Integer, Layout, Type};
pub use loader::Loader;
pub use platform::Platform;
pub use python::{PythonClass, PythonClassError};
pub use read::View;
pub use value::{Fields, Items, Value};

/// The structs and the constants of some headers. A [`Loader`] makes one.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    definitions: Vec<Definition>,
    refusals: Vec<Refusal>,
    constants: BTreeMap<String, i128>,
    warnings: Vec<Error>,
    files: Vec<PathBuf>,
}

/// A named struct or union. It prints as a table of its fields, and serializes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// Its name and its fields.
    pub layout: Arc<Layout>,
    /// The typedefs that stand for it.
    pub typedefs: Vec<String>,
    /// Its AM type by mig's rule: the constant called `AM_` and its name in upper case.
    pub am_type: Option<u8>,
    /// The header that defines it.
    pub file: String,
    /// The line where its definition starts.
    pub line: u32,
    /// That header was not named, only included.
    is_included: bool,
}

impl Definition {
    /// The constant that gives the struct `name` its AM type, by mig's rule.
    pub fn constant_for(name: &str) -> String {
        format!("AM_{}", name.to_ascii_uppercase())
    }
}

/// A struct that has no layout, or no single one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// Its tag, or else its typedef.
    pub name: String,
    /// The typedefs that are known to stand for it.
    pub typedefs: Vec<String>,
    /// Why, and often the cure.
    pub error: Error,
}

impl Schema {
    /// Every named struct and union, in the order in which their definitions end.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The struct or union with this tag, or else with this typedef. A network one goes before an ordinary one.
    pub fn find(&self, name: &str) -> Option<&Definition> {
        let is_tag = |definition: &Definition| definition.layout.name() == name;
        let named = self.definitions.iter().filter(|it| is_tag(it) || it.typedefs.iter().any(|alias| alias == name));
        named.min_by_key(|definition| (definition.layout.is_plain(), !is_tag(definition)))
    }

    /// The structs that are left out of the definitions, although they are in a named header or have an AM type.
    pub fn refusals(&self) -> &[Refusal] {
        &self.refusals
    }

    /// Each enum constant and each `#define` that is an integer, in order of name.
    pub fn constants(&self) -> impl Iterator<Item = (&str, i128)> {
        self.constants.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// The value of a whole decimal or `0x` number, of `true` or `false`, or of an enum constant or a `#define`.
    pub fn number(&self, text: &str) -> Option<i128> {
        let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
        let hex = size.strip_prefix("0x").or_else(|| size.strip_prefix("0X"));
        let whole = size.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
        let literal = hex
            .map_or_else(|| whole.map_or(size, |(whole, _)| whole).parse(), |digits| u64::from_str_radix(digits, 16));
        let named = || self.constants.get(size).copied().or_else(|| size.parse::<bool>().ok().map(i128::from));
        literal.ok().map(i128::from).or_else(named).map(|size| sign * size)
    }

    /// The files that were read: the named ones, and all that they include.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What did not stop the headers from loading, but may make a layout or a binding other than the mote's.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }
}
