//! Decoded values, as views that read the payload while they are walked.

use std::fmt::{self, Write};

/// The value of a field.
///
/// It prints for people through `Display`, with control characters escaped, and for programs through `Serialize`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value<'a> {
    /// An unsigned integer.
    Unsigned(u64),
    /// A signed integer.
    Signed(i64),
    /// An `nx_float`. JSON has no numbers for the infinities and NaN, and gets the strings `inf`, `-inf` and `NaN`.
    Float(f32),
    /// A derived quantity with three decimals, such as milliseconds, in thousandths.
    Thousandths(i64),
    /// A flag.
    Bool(bool),
    /// Text from a mote, not yet escaped.
    Text(&'a str),
    /// Bytes of unknown layout, shown in hex.
    Bytes(&'a [u8]),
    /// No value: the payload ends before the field does, or the sender did not know it.
    Missing,
    /// A struct or a union.
    Record(Fields<'a>),
    /// An array.
    List(Items<'a>),
}

/// What a walk calls with each name and value. The items of a list have empty names.
pub(crate) type Visit<'v> = dyn FnMut(&str, Value<'_>) + 'v;

/// A record or a list, however it is stored.
pub(crate) trait Walk {
    fn walk(&self, visit: &mut Visit<'_>);
}

impl<F: Fn(&mut Visit<'_>)> Walk for F {
    fn walk(&self, visit: &mut Visit<'_>) {
        self(visit);
    }
}

/// The named values of a message, a struct or a union. Names hold only ASCII letters, digits, `_` and `$`.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub(crate) &'a dyn Walk);

/// The values of an array.
#[derive(Clone, Copy)]
pub struct Items<'a>(pub(crate) &'a dyn Walk);

impl Fields<'_> {
    /// Calls `visit` with each field's name and value, in order.
    pub fn for_each(self, mut visit: impl FnMut(&str, Value<'_>)) {
        self.0.walk(&mut visit);
    }

    /// Calls `visit` with each value that is neither a record nor a list, and its path, such as `links[2].quality`.
    pub fn for_each_leaf(self, mut visit: impl FnMut(&str, Value<'_>)) {
        leaves(Value::Record(self), &mut String::new(), &mut visit);
    }
}

impl Items<'_> {
    /// Calls `visit` with each value, in order.
    pub fn for_each(self, mut visit: impl FnMut(Value<'_>)) {
        self.0.walk(&mut |_, value| visit(value));
    }
}

fn leaves(value: Value<'_>, path: &mut String, visit: &mut Visit<'_>) {
    let parent = path.len();
    match value {
        Value::Record(fields) => fields.for_each(|name, value| {
            path.truncate(parent);
            path.extend([if parent == 0 { "" } else { "." }, name]);
            leaves(value, path, visit);
        }),
        Value::List(items) => {
            let mut index = 0;
            items.for_each(|value| {
                path.truncate(parent);
                let _ = write!(path, "[{index}]");
                index += 1;
                leaves(value, path, visit);
            });
        }
        leaf => visit(path, leaf),
    }
}

impl fmt::Debug for Fields<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::Record(*self), out)
    }
}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::List(*self), out)
    }
}
