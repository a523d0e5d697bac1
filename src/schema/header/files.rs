//! Finding and reading headers, within the limits, and naming them in errors.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::fault::{Fault, Location, Result};
use super::lexer::{Lexer, excerpt};
use crate::filename;
use crate::schema::Error;
use crate::schema::limits::{MAX_HEADER_SIZE, MAX_TOTAL_SIZE};

pub struct Files {
    /// Each reading of a file, in order.
    paths: Vec<PathBuf>,
    /// Where includes are looked for. `None` forbids all file access.
    search: Option<Vec<PathBuf>>,
    total_size: usize,
    /// The files that the user named, as opposed to those that they include.
    named: HashSet<PathBuf>,
    /// Each reading's [`identity`](Self::identity).
    identities: Vec<PathBuf>,
    /// The files on disk that were read, each once.
    opened: Vec<PathBuf>,
    /// The includes that were not found, each once.
    missing: Vec<(Location, String)>,
}

impl Files {
    pub fn new(search: Option<Vec<PathBuf>>) -> Self {
        Self {
            paths: Vec::new(),
            search,
            total_size: 0,
            named: HashSet::new(),
            identities: Vec::new(),
            opened: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// The same for every path to one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.search.as_ref().and_then(|_| path.canonicalize().ok()).unwrap_or_else(|| path.into())
    }

    pub fn identity_at(&self, at: Location) -> &Path {
        &self.identities[at.file as usize]
    }

    pub fn was_read(&self, path: &Path) -> bool {
        self.identities.contains(&self.identity(path))
    }

    pub fn mark_named(&mut self, path: &Path) {
        self.named.insert(self.identity(path));
    }

    pub fn is_named(&self, at: Location) -> bool {
        self.named.contains(self.identity_at(at))
    }

    pub fn name(&self, at: Location) -> String {
        self.paths[at.file as usize].display().to_string()
    }

    /// The file that `#include "name"` at `from` means. Devices and pipes, which might never end, are not found.
    pub fn find(&self, name: &str, from: Location) -> Option<PathBuf> {
        let folders = self.search.as_ref()?.iter().map(PathBuf::as_path);
        let beside = self.paths[from.file as usize].parent();
        filename::find(beside.into_iter().chain(folders), name)
    }

    pub fn note_missing(&mut self, name: &str, at: Location) {
        let name = excerpt(name);
        if self.missing.iter().all(|(_, other)| other != name) {
            self.missing.push((at, name.into()));
        }
    }

    pub fn open(&mut self, path: &Path) -> Result<Lexer> {
        if !self.was_read(path) {
            self.opened.push(path.into());
        }
        self.read(path, File::open(path))
    }

    pub fn opened(&self) -> &[PathBuf] {
        &self.opened
    }

    pub fn read(&mut self, path: &Path, source: std::io::Result<impl Read>) -> Result<Lexer> {
        let at = Location { file: self.paths.len() as u32, line: 0 };
        self.paths.push(path.into());
        self.identities.push(self.identity(path));
        let mut bytes = Vec::new();
        let read = source.and_then(|source| source.take(MAX_HEADER_SIZE as u64 + 1).read_to_end(&mut bytes));
        self.total_size += read.map_err(|error| at.fault(format!("cannot read it: {error}")))?;
        if bytes.len() > MAX_HEADER_SIZE {
            return Err(at.fault(format!("the header is over {MAX_HEADER_SIZE} bytes, which is the limit")));
        }
        if self.total_size > MAX_TOTAL_SIZE {
            return Err(at.fault(format!("the headers together are over {MAX_TOTAL_SIZE} bytes, which is the limit")));
        }
        Lexer::new(&bytes[..], at.file)
    }

    pub fn error(&self, fault: &Fault) -> Error {
        const MOST_LISTED: usize = 5;
        let missing: Vec<&str> = self.missing.iter().take(MOST_LISTED).map(|(_, name)| name.as_str()).collect();
        let cure = match (fault.is_unknown_name, missing.is_empty()) {
            (false, _) => String::new(),
            (true, true) => "; name the header that defines it first, or define it with -D".into(),
            (true, false) => {
                format!("; it may be in an include that was not found ({}): use -I or -D", missing.join(", "))
            }
        };
        let line = Some(fault.at.line).filter(|&line| line > 0);
        Error { file: self.name(fault.at), line, cause: format!("{}{cure}", fault.cause) }
    }

    pub fn missing_includes(&self) -> impl Iterator<Item = Fault> {
        let cure = "if it has macros that change a layout, give its folder with -I";
        self.missing.iter().map(move |(at, name)| at.fault(format!("{name} was not found; {cure}")))
    }
}
