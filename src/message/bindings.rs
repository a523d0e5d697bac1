//! Which struct goes with which AM type.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::printf;
use crate::schema::{Layout, Schema};
use crate::wire::firing;

/// A struct for a type, where mig's rule gives none or the wrong one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Binding {
    /// For an AM type, and for the same number as a time-sync inner type or a CTP collection id.
    Type(u8, Arc<Layout>),
    /// For a CTP collection id alone.
    Collection(u8, Arc<Layout>),
}

/// Why structs could not be bound.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant and field means")]
pub enum BindError {
    #[error("expected TYPE=STRUCT, such as 0x93=oscilloscope_t, but found {text:?}")]
    Syntax { text: String },
    #[error("{text:?} is neither a number from 0 to 255 nor a constant with such a value")]
    BadType { text: String },
    #[error("the headers have no nx_struct {name:?}; they have {}", known.join(", "))]
    UnknownStruct { name: String, known: Vec<String> },
    #[error("both {first} and {second} have the type {am_type:#04x}; choose one, as in --bind {am_type:#04x}={first}")]
    Ambiguous { am_type: u8, first: String, second: String },
}

impl Binding {
    /// Parses `TYPE=STRUCT` or `ctp:ID=STRUCT`. The number may be a constant of `schema`.
    pub fn parse(text: &str, schema: &Schema) -> Result<Self, BindError> {
        let (key, name) = text.split_once('=').ok_or_else(|| BindError::Syntax { text: text.into() })?;
        let (key, name) = (key.trim(), name.trim());
        let collection = key.strip_prefix("ctp:");
        let number = schema.number(collection.unwrap_or(key)).and_then(|number| u8::try_from(number).ok());
        let number = number.ok_or_else(|| BindError::BadType { text: key.into() })?;
        let layout = Arc::clone(&schema.find(name).ok_or_else(|| BindError::unknown_struct(name, schema))?.layout);
        Ok(if collection.is_some() { Self::Collection(number, layout) } else { Self::Type(number, layout) })
    }
}

impl BindError {
    pub(super) fn unknown_struct(name: &str, schema: &Schema) -> Self {
        let known = schema.definitions().iter().map(|definition| definition.layout.name().into()).collect();
        Self::UnknownStruct { name: name.into(), known }
    }
}

type Table = BTreeMap<u8, Arc<Layout>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Bindings {
    types: Table,
    collections: Table,
}

impl Bindings {
    pub fn new(schema: &Schema, given: &[Binding]) -> Result<Self, BindError> {
        let mut bindings = Self::default();
        for binding in given {
            match binding {
                Binding::Type(am_type, layout) => insert(&mut bindings.types, *am_type, layout)?,
                Binding::Collection(id, layout) => insert(&mut bindings.collections, *id, layout)?,
            }
        }
        let mut by_rule = Table::new();
        for definition in schema.definitions() {
            let is_free =
                |am_type: &u8| !bindings.types.contains_key(am_type) && !is_known(*am_type, &definition.layout);
            if let Some(am_type) = definition.am_type.filter(is_free) {
                insert(&mut by_rule, am_type, &definition.layout)?;
            }
        }
        bindings.types.append(&mut by_rule);
        Ok(bindings)
    }

    #[inline]
    pub fn for_type(&self, am_type: u8) -> Option<&Layout> {
        self.types.get(&am_type).map(Arc::as_ref)
    }

    pub fn for_collection(&self, id: u8) -> Option<&Layout> {
        self.collections.get(&id).map(Arc::as_ref).or_else(|| self.for_type(id))
    }
}

/// An application's header often includes printf's or M-DWARF's, which must not displace the better decoding.
fn is_known(am_type: u8, layout: &Layout) -> bool {
    matches!((am_type, layout.name()), (printf::AM_TYPE, "printf_msg") | (firing::AM_TYPE, "firing_msg"))
}

fn insert(table: &mut Table, am_type: u8, layout: &Arc<Layout>) -> Result<(), BindError> {
    match table.insert(am_type, Arc::clone(layout)) {
        Some(first) if first != *layout => {
            Err(BindError::Ambiguous { am_type, first: first.name().into(), second: layout.name().into() })
        }
        _ => Ok(()),
    }
}
