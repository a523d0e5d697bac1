//! What a mote says to the user.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use crate::sim::engine::Time;
use crate::text::Escaped;

const MAX_WARNINGS: usize = 1024;

/// What goes before a mote's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `DEBUG` and its id.
    Debug,
    /// `ERROR` and its id.
    Error,
    /// Nothing.
    Bare,
    /// `DEBUG` and its id, before each line.
    Lines,
}

impl Style {
    /// As TOSSIM writes it for the mote `id`.
    pub fn label(self, id: u16) -> String {
        match self {
            Self::Debug | Self::Lines => format!("DEBUG ({id}): "),
            Self::Error => format!("ERROR ({id}): "),
            Self::Bare => String::new(),
        }
    }
}

/// What a mote warns of, with where and when it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warning<'a> {
    /// The mote's id.
    pub node: u16,
    /// When.
    pub time: Time,
    /// The bytes, which may be any.
    pub text: &'a [u8],
}

impl Warning<'_> {
    /// Logs it, unless this process has logged its text already. Each of many runs would give the same.
    pub fn log_once(self) {
        static LOGGED: Mutex<BTreeSet<Vec<u8>>> = Mutex::new(BTreeSet::new());
        let mut logged = LOGGED.lock().unwrap_or_else(PoisonError::into_inner);
        if logged.len() < MAX_WARNINGS && !logged.contains(self.text) {
            logged.insert(self.text.to_owned());
            tracing::warn!("{self}{}", if logged.len() == MAX_WARNINGS { "; no more warnings are given" } else { "" });
        }
    }
}

impl fmt::Display for Warning<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = String::from_utf8_lossy(self.text);
        write!(f, "node {} at {:.6} s: {}", self.node, self.time.as_millis() / 1000.0, Escaped::sentence(&text))
    }
}
