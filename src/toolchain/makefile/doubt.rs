//! What may differ from make, and the line that it comes from.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

/// Stands in a value for what only running something could tell.
pub const UNKNOWN: char = '\u{FFFC}';

/// A line of a Makefile. The default is for what comes from none.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Line {
    pub file: Rc<str>,
    pub number: usize,
}

/// A value carries the doubts of all that went into it. They become warnings if it gets to the compiler.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Doubt {
    pub line: Line,
    cause: Rc<str>,
}

pub type Doubts = BTreeSet<Doubt>;

impl Line {
    pub fn doubt(&self, cause: &str) -> Doubt {
        Doubt { line: self.clone(), cause: cause.into() }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line.number {
            0 => write!(f, "the environment: {}", self.cause),
            number => write!(f, "{}:{number}: {}", self.line.file, self.cause),
        }
    }
}
