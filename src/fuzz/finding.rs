//! Something that a history makes a mote do wrong.

use std::fmt;
use std::io::Read;

use serde::{Deserialize, Serialize};

use super::History;
use super::history::MAX_STEPS;
use crate::text::{Escaped, Lines};
use crate::toolchain::Place;

/// The longest file of a saved finding.
pub const MAX_FINDING_BYTES: usize = 1 << 20;
const VERSION: u32 = 1;

/// The kinds of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// It goes outside a variable, or uses a bad pointer.
    Memory,
    /// It reads past the bytes of a payload that were received.
    OverRead,
    /// It does what C leaves undefined, such as dividing by zero.
    Undefined,
    /// A handler or a task never returns.
    Hang,
    /// It breaks one of TinyOS's rules about buffers.
    Contract,
    /// It stops itself, as a failed assertion does.
    Abort,
}

impl Kind {
    /// In the driver's order.
    pub(super) const ALL: [Self; 6] =
        [Self::Memory, Self::OverRead, Self::Undefined, Self::Hang, Self::Contract, Self::Abort];
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Memory => "memory error",
            Self::OverRead => "over-read",
            Self::Undefined => "undefined behaviour",
            Self::Hang => "hang",
            Self::Contract => "broken contract",
            Self::Abort => "abort",
        })
    }
}

/// Something that a history makes a mote do wrong. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub kind: Kind,
    /// The line that does it, if that is known.
    pub place: Option<Place>,
    /// What it does, for a person to read.
    pub cause: String,
    /// The lines of the application that led there, innermost first.
    pub callers: Vec<Place>,
    /// When, in 1/32768 s since boot.
    pub ticks: u64,
    /// What the mote had met by then.
    pub history: History,
}

#[derive(Serialize, Deserialize)]
struct Saved<T> {
    mdwarf_finding: u32,
    #[serde(flatten)]
    finding: T,
}

impl Finding {
    /// It as the text of a file.
    pub fn to_json(&self) -> serde_json::Result<String> {
        serde_json::to_string(&Saved { mdwarf_finding: VERSION, finding: self }).map(|json| json + "\n")
    }

    /// Reads what [`to_json`](Self::to_json) wrote. The error is the cause.
    pub fn read(reader: impl Read) -> Result<Self, String> {
        let (mut lines, mut json) = (Lines::new(reader).map_err(|error| error.to_string())?, String::new());
        while let Some(line) = lines.next_line().map_err(|error| error.to_string())? {
            json.extend([&line, "\n"]);
            if json.len() > MAX_FINDING_BYTES {
                return Err(format!("a saved finding has at most {} MiB", MAX_FINDING_BYTES >> 20));
            }
        }
        let refuse =
            |error: serde_json::Error| format!("it is not a saved finding: {}", Escaped::sentence(&error.to_string()));
        let Saved::<serde_json::Value> { mdwarf_finding, finding } = serde_json::from_str(&json).map_err(refuse)?;
        if mdwarf_finding != VERSION {
            return Err(format!("it has version {mdwarf_finding}, and this mdwarf reads version {VERSION}"));
        }
        let finding: Self = serde_json::from_value(finding).map_err(refuse)?;
        if History::from_bytes(&finding.history.to_bytes()) != finding.history {
            return Err(format!(
                "a history has at most {MAX_STEPS} steps, payloads of 255 bytes, waits under 2^24 ms, and a node below 65535"
            ));
        }
        Ok(finding)
    }

    /// Two with the same are one finding.
    pub(super) fn identity(&self) -> (Option<Place>, Kind) {
        (self.place.clone(), self.kind)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.place.iter().try_for_each(|place| write!(f, "{place}: "))?;
        write!(f, "{}: {}", self.kind, Escaped::sentence(&self.cause))
    }
}
