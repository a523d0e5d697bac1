//! What gain files and noise traces have in common: rows of numbers among comments, under a title perhaps.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::text::{Escaped, Lines};

/// What is wrong with a gain file or a noise trace, and where.
#[derive(Debug, thiserror::Error)]
#[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct InputError {
    /// The name of the file.
    pub file: String,
    /// The line, from 1, if one is to blame.
    pub line: Option<usize>,
    /// The cause, for a person to read.
    pub cause: String,
}

impl InputError {
    pub(in crate::sim) fn new(file: &str, line: Option<usize>, cause: impl ToString) -> Self {
        Self { file: file.to_owned(), line, cause: cause.to_string() }
    }
}

/// Opens `path`, and hands it to `read` with its name.
pub fn read_file<T>(path: &Path, read: impl FnOnce(File, &str) -> Result<T, InputError>) -> Result<T, InputError> {
    let name = path.display().to_string();
    read(File::open(path).map_err(|error| InputError::new(&name, None, error))?, &name)
}

/// Passes each row, without its comment, to `take` with its line number, and returns the number of the last line.
///
/// Up to three rows at the top may be a title and column heads, if they fail `looks_like_data`.
pub fn for_each_row(
    reader: impl Read,
    file: &str,
    looks_like_data: impl Fn(&str) -> bool,
    mut take: impl FnMut(&str, usize) -> Result<(), String>,
) -> Result<usize, InputError> {
    let mut lines = Lines::new(reader).map_err(|error| InputError::new(file, None, error))?;
    let mut titles_allowed = 3;
    loop {
        let number = lines.number() + 1;
        let at_line = |cause: String| InputError::new(file, Some(number), cause);
        let Some(line) = lines.next_line().map_err(|error| at_line(error.to_string()))? else {
            return Ok(number - 1);
        };
        let before_comment = line.split(['#', '%']).next().and_then(|row| row.split("//").next()).unwrap_or_default();
        // Spreadsheets quote cells and leave empty ones; word processors and old editors add the rest.
        let row = before_comment.replace(['"', '\u{1A}', '\u{FEFF}', '\u{200B}'], "").replace('\u{2212}', "-");
        let row = row.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
        if row.is_empty() {
            continue;
        }
        if titles_allowed > 0 && !looks_like_data(row) {
            tracing::info!("{file}:{number}: taking {} for a title", Escaped::quoted(row));
            titles_allowed -= 1;
        } else {
            titles_allowed = 0;
            take(row, number).map_err(at_line)?;
        }
    }
}

/// A finite number, with a decimal point or comma.
pub fn number(field: &str) -> Option<f64> {
    field.replacen(',', ".", 1).parse().ok().filter(|value: &f64| value.is_finite())
}
