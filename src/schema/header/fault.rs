//! Errors while a header is being read, cheap enough to keep for every name that turns out to have no meaning.

use std::rc::Rc;

use crate::schema::limits::MAX_NESTING;

pub type Result<T> = std::result::Result<T, Fault>;

/// A line of a file, which is an index into [`Files`](super::files::Files). Line 0 is the whole file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub file: u32,
    pub line: u32,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub at: Location,
    pub cause: Rc<str>,
    /// A header that was not found might have defined what is missing.
    pub is_unknown_name: bool,
}

impl Location {
    pub fn fault(self, cause: impl Into<Rc<str>>) -> Fault {
        Fault { at: self, cause: cause.into(), is_unknown_name: false }
    }

    pub fn unknown(self, what: &str, name: &str) -> Fault {
        Fault { is_unknown_name: true, ..self.fault(format!("unknown {what} `{name}`")) }
    }

    pub fn too_deep(self) -> Fault {
        self.fault(format!("this is nested more than {MAX_NESTING} deep, which is the limit"))
    }
}
