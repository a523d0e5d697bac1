//! The files that a Makefile's words stand for.

use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use super::doubt::UNKNOWN;

/// Stands in a value for TinyOS's `tos` folder. `%T` itself would be taken for a pattern.
pub const TOS: char = '\u{E000}';
/// Stands for a blank in the name of a real folder, at which make would split it.
const BLANK: char = '\u{E001}';
/// Of the paths that a part of a wildcard matches.
const MAX_MATCHES: usize = 10_000;

#[derive(Default)]
pub struct Paths {
    /// Make's working folder. Without one, there are no files.
    pub folder: Option<PathBuf>,
    /// TinyOS's `tos` folder.
    pub tos: Option<PathBuf>,
}

impl Paths {
    /// The working folder, as a word.
    pub fn here(&self) -> String {
        self.folder.as_deref().map_or(".".into(), word_for)
    }

    /// `None` if there are no files, or it is in TinyOS and there is no tree.
    pub fn real(&self, word: &str) -> Option<PathBuf> {
        match word.strip_prefix(TOS) {
            Some(rest) => Some(self.tos.as_ref()?.join(plain(rest).trim_start_matches('/'))),
            None => Some(self.folder.as_ref()?.join(plain(word))),
        }
    }

    /// What one of make's functions on files gives for `word`. `None` where that cannot be told.
    pub fn apply(&self, function: &str, word: &str) -> Option<Vec<String>> {
        match (function, self.real(word)) {
            ("wildcard", None) if self.folder.is_none() => Some(Vec::new()),
            ("wildcard", _) => self.matches(word),
            (_, None) => Some(vec![word.to_owned()]),
            ("realpath", Some(path)) => Some(path.canonicalize().iter().map(|real| word_for(real)).collect()),
            (_, Some(path)) => Some(vec![word_for(&without_dots(&path))]),
        }
    }

    pub fn matches(&self, pattern: &str) -> Option<Vec<String>> {
        self.real(pattern).filter(|_| !pattern.contains(['~', '\\']))?;
        let mut found = vec![String::new()];
        for part in pattern.split_inclusive('/') {
            let (name, slash) = part.strip_suffix('/').map_or((part, ""), |name| (name, "/"));
            let names = |start: &String| self.names_in(start, name).map(|names| (start.clone(), names));
            let named = found.iter().map(names).collect::<Option<Vec<_>>>()?.into_iter();
            found = named
                .flat_map(|(start, names)| names.into_iter().map(move |name| format!("{start}{name}{slash}")))
                .collect();
            if found.len() > MAX_MATCHES {
                return None;
            }
        }
        found.retain(|word| self.real(word).is_some_and(|path| path.symlink_metadata().is_ok()));
        found.sort();
        Some(found)
    }

    fn names_in(&self, folder: &str, pattern: &str) -> Option<Vec<String>> {
        if !is_wildcard(pattern) {
            return Some(vec![pattern.to_owned()]);
        }
        let pattern = Pattern::new(&pattern.replace("[^", "[!").replace("**", "*")).ok()?;
        let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
        let entries = self.real(folder)?.read_dir().into_iter().flatten().flatten();
        let names = entries.map(|entry| word_for(entry.file_name().as_ref()));
        Some(names.filter(|name| pattern.matches_with(name, options)).collect())
    }
}

pub fn is_wildcard(word: &str) -> bool {
    word.contains(['*', '?', '['])
}

/// `text` as it is written outside this module.
pub fn plain(text: &str) -> String {
    text.replace(TOS, "%T").replace(BLANK, " ").replace(UNKNOWN, "$(...)")
}

pub fn word_for(path: &Path) -> String {
    path.to_string_lossy().replace(' ', &BLANK.to_string())
}

fn without_dots(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => drop(result.pop()),
            part => result.push(part),
        }
    }
    result
}
