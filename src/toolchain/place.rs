use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Application;
use super::application::has_ending;
use crate::text::{Escaped, Lines};

/// A line of a source file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Place {
    /// The file.
    pub file: PathBuf,
    /// The line, from 1.
    pub line: u32,
}

impl Place {
    /// Of `FILE:LINE` or `FILE:LINE:COLUMN`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (before, last) = text.rsplit_once(':')?;
        let (file, line) =
            before.rsplit_once(':').filter(|(_, line)| line.parse::<u32>().is_ok()).unwrap_or((before, last));
        Some(Self { file: file.into(), line: line.parse().ok()? })
    }

    /// `file` as a person would name it: from the working folder, where it lies below that.
    pub fn shown(file: &Path) -> String {
        let near = std::env::current_dir().ok().and_then(|here| file.strip_prefix(here).ok());
        Escaped::sentence(&near.unwrap_or(file).to_string_lossy()).to_string()
    }

    /// The text of the line, if its file can be read.
    pub fn text(&self) -> Option<String> {
        self.lines().nth((self.line as usize).checked_sub(1)?)
    }

    /// All those of its file.
    fn lines(&self) -> impl Iterator<Item = String> {
        let mut lines = File::open(&self.file).ok().and_then(|file| Lines::new(file).ok());
        std::iter::from_fn(move || Some(lines.as_mut()?.next_line().ok()??.into_owned()))
    }

    /// The compiler puts the code of the wiring there.
    pub(crate) fn is_in_an_interface(&self) -> bool {
        if !has_ending(&self.file, "nc") {
            return false;
        }
        let source = self.lines().collect::<Vec<_>>().join("\n");
        let name = self.file.file_stem().unwrap_or_default().to_string_lossy();
        let words: Vec<&str> =
            source.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
        let declares = |kind| words.windows(2).any(|pair| pair[0] == kind && pair[1].eq_ignore_ascii_case(&name));
        declares("interface") && !declares("module")
    }

    /// Whether it is in a source of `application`, and not in the platform's or the compiler's.
    pub(crate) fn is_in(&self, application: &Application) -> bool {
        application.searched().any(|folder| self.file.starts_with(folder) && !is_generated(&self.file, folder))
    }
}

/// The cache may lie under the application's folder, as under a home folder.
fn is_generated(file: &Path, folder: &Path) -> bool {
    let below = file.strip_prefix(folder).unwrap_or(file).to_string_lossy();
    below.contains("builds/sources-") || below.contains("builds/draft-") || below.ends_with("/nesc_nx.h")
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", Self::shown(&self.file), self.line)
    }
}
