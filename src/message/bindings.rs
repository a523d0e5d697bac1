//! Which struct goes with which AM type.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::known;
use super::note::Note;
use crate::schema::{self, Definition, Layout, Schema};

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
    #[error("the headers have no struct {name:?}; they have {}", if known.is_empty() { "none".into() } else { known.join(", ") })]
    UnknownStruct { name: String, known: Vec<String> },
    #[error(transparent)]
    NoLayout(schema::Error),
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
    /// The error for a struct that `schema` does not have.
    pub fn unknown_struct(name: &str, schema: &Schema) -> Self {
        let mut refusals = schema.refusals().iter();
        if let Some(refusal) = refusals.find(|it| it.name == name || it.typedefs.iter().any(|alias| alias == name)) {
            return Self::NoLayout(refusal.error.clone());
        }
        let known = schema.definitions().iter().map(|definition| definition.layout.name().into()).collect();
        Self::UnknownStruct { name: name.into(), known }
    }
}

type Table = BTreeMap<u8, Arc<Layout>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Bindings {
    types: Table,
    collections: Table,
    /// Types that have a usual meaning, but not in this application.
    pub displaced: Vec<u8>,
    pub notes: Vec<Note>,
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
        // An ordinary struct gets only a type that no network struct has.
        for is_plain in [false, true] {
            let mut by_rule = Table::new();
            for definition in schema.definitions().iter().filter(|it| it.layout.is_plain() == is_plain) {
                let is_free =
                    |it: &u8| !bindings.types.contains_key(it) && !known::is_struct(*it, definition.layout.name());
                if let Some(am_type) = definition.am_type.filter(is_free) {
                    insert(&mut by_rule, am_type, &definition.layout)?;
                }
            }
            bindings.types.append(&mut by_rule);
        }
        bindings.take_free_types(schema);
        Ok(bindings)
    }

    fn take_free_types(&mut self, schema: &Schema) {
        let is_own = |constant, am_type| known::displaced_by(constant, am_type).is_some() || !known::is_type(am_type);
        if let Some((lone, constant, am_type)) = schema.lone_pair()
            && is_own(constant, am_type)
            && !self.types.contains_key(&am_type)
            && !self.has(&lone.layout)
        {
            self.types.insert(am_type, Arc::clone(&lone.layout));
            self.notes.push(Note::LonePair { name: lone.layout.name().into(), constant: constant.into(), am_type });
        }
        // A struct that has no layout still takes its type.
        let refused = schema.refusals().iter().map(|refusal| Definition::constant_for(&refusal.name));
        let refused = refused.filter_map(|constant| Some((u8::try_from(schema.number(&constant)?).ok()?, constant)));
        let free = schema.free_types().into_iter().map(|(constant, am_type)| (am_type, constant.to_owned()));
        for (am_type, constant) in free.chain(refused).filter(|(am_type, _)| !self.types.contains_key(am_type)) {
            if let Some(displaced) =
                known::displaced_by(&constant, am_type).filter(|_| !self.displaced.contains(&am_type))
            {
                self.displaced.push(am_type);
                self.notes.push(Note::OwnType { constant, am_type, displaced });
            }
        }
    }

    pub fn has(&self, layout: &Layout) -> bool {
        self.types.values().chain(self.collections.values()).any(|bound| std::ptr::eq(Arc::as_ptr(bound), layout))
    }

    #[inline]
    pub fn for_type(&self, am_type: u8) -> Option<&Layout> {
        self.types.get(&am_type).map(Arc::as_ref)
    }

    pub fn for_collection(&self, id: u8) -> Option<&Layout> {
        self.collections.get(&id).map(Arc::as_ref).or_else(|| self.for_type(id))
    }
}

fn insert(table: &mut Table, am_type: u8, layout: &Arc<Layout>) -> Result<(), BindError> {
    match table.insert(am_type, Arc::clone(layout)) {
        Some(first) if first != *layout => {
            Err(BindError::Ambiguous { am_type, first: first.name().into(), second: layout.name().into() })
        }
        _ => Ok(()),
    }
}
