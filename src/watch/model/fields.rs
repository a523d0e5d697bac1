//! The numbers in messages, for the chart.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use super::unit::Unit;
use crate::message::{Decoded, Decoder, Marks};
use crate::schema::Value;
use crate::wire::am::Message;
use crate::wire::firing;

/// How many numeric fields there are to choose from for the chart.
pub const MAX_FIELDS: usize = 4096;

/// A number in the messages of one type, or with `[]` in its path, all those of an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub am_type: u8,
    pub unit: Unit,
    message: String,
    path: String,
}

impl Field {
    /// Its values in `message`, which is of its type, scaled to its unit.
    pub fn values(&self, message: &Message, decoder: &Decoder) -> Vec<f64> {
        let (mut values, around) = (Vec::new(), self.path.split_once("[]"));
        for_each_number(message, decoder.decode(message), |path, value| {
            if path == self.path || (around.is_some() && around_last_index(path) == around) {
                values.extend(value.is_finite().then(|| value * self.unit.scale(message)));
            }
        });
        values
    }

    /// How likely it is to be what the user has come to see.
    fn interest(&self) -> u8 {
        let name = self.path.rsplit('.').next().unwrap_or_default();
        let is_protocols =
            ["ctp_beacon", "ctp_data", "timesync"].contains(&&*self.message) && !self.path.starts_with("fields.");
        match () {
            () if self.am_type == firing::AM_TYPE => u8::from(name == "shift"),
            () if is_protocols || (name.ends_with(']') && !name.ends_with("[]") && name != "word[0]") => 0,
            () if name.starts_with("word[") => 2 + u8::from(name == "word[0]"),
            () if name.ends_with("[]") => 6,
            () => 5 - u8::from(Marks::is_usual(name)),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}.{}", self.message, self.path)
    }
}

/// `links[2].quality` gives `links` and `.quality`.
fn around_last_index(path: &str) -> Option<(&str, &str)> {
    let (before, rest) = path.rsplit_once('[')?;
    Some((before, rest.split_once(']')?.1))
}

/// A payload of unknown layout is taken as 16-bit words, which is what most readings are.
fn for_each_number(message: &Message, decoded: Option<Decoded>, mut visit: impl FnMut(&str, f64)) {
    let Some(decoded) = decoded else {
        let words = message.payload.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair));
        return words.enumerate().for_each(|(index, word)| visit(&format!("word[{index}]"), word.into()));
    };
    decoded.fields().for_each_leaf(|path, value| match value {
        Value::Unsigned(number) => visit(path, number as f64),
        Value::Signed(number) => visit(path, number as f64),
        Value::Float(number) => visit(path, number.into()),
        Value::Thousandths(number) => visit(path, number as f64 / 1e3),
        Value::Bool(flag) => visit(path, u8::from(flag).into()),
        _ => {}
    });
}

/// The types and the numeric fields that have been seen.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    types: BTreeMap<u8, Kind>,
    len: usize,
}

#[derive(Clone, Debug)]
struct Kind {
    name: String,
    fields: Vec<Field>,
    paths: HashSet<String>,
}

impl Catalogue {
    pub fn note(&mut self, message: &Message, decoded: Option<Decoded>) {
        let am_type = message.am_type;
        let kind = self.types.entry(am_type).or_insert_with(|| Kind {
            name: decoded.map_or_else(|| format!("0x{am_type:02X}"), |decoded| decoded.name().into()),
            fields: Vec::new(),
            paths: HashSet::new(),
        });
        for_each_number(message, decoded, |path, _| {
            if kind.paths.contains(path) {
                return;
            }
            let unit = Unit::of(message, decoded, path);
            let whole = around_last_index(path).map(|(before, after)| format!("{before}[]{after}"));
            for path in whole.into_iter().chain([path.into()]) {
                if self.len < MAX_FIELDS && kind.paths.insert(path.clone()) {
                    kind.fields.push(Field { am_type, unit, message: kind.name.clone(), path });
                    self.len += 1;
                }
            }
        });
    }

    /// Each type, and its message's name or else its number.
    pub fn names(&self) -> impl Iterator<Item = (u8, &str)> {
        self.types.iter().map(|(&am_type, kind)| (am_type, kind.name.as_str()))
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.types.values().flat_map(|kind| &kind.fields)
    }

    /// Of equals it is the last, since a struct tends to end in its reading.
    pub fn likeliest(&self, is_wanted: impl Fn(u8) -> bool) -> Option<&Field> {
        self.fields().filter(|field| is_wanted(field.am_type)).max_by_key(|field| field.interest())
    }
}
