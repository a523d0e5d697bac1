//! What the compiler's command line would say: headers, `-D` and `-I`.

use std::path::{Path, PathBuf};

use super::header::{self, Preprocessor};
use super::{Error, Schema};

/// Reads headers.
///
/// Ordinary C is passed over, and an `#include` that is not found is only a [warning](Schema::warnings). A network
/// struct that cannot be laid out is an error if it is in a header named here, has an AM type, or is used by such a one.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    defines: Vec<(String, String)>,
    include_dirs: Vec<PathBuf>,
}

impl Loader {
    /// A loader with no macros but nesC's and TinyOS's own.
    pub fn new() -> Self {
        Self::default()
    }

    /// Defines a macro, as `-D name=value` does.
    #[must_use]
    pub fn define(mut self, name: &str, value: &str) -> Self {
        self.defines.push((name.into(), value.into()));
        self
    }

    /// Adds a folder to search for included headers, as `-I` does.
    #[must_use]
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.include_dirs.push(folder.into());
        self
    }

    /// Reads `headers` in order, as one program that includes them all.
    pub fn load(&self, headers: &[impl AsRef<Path>]) -> Result<Schema, Error> {
        // The compiler searches the application's own folder too.
        let own = headers.iter().filter_map(|header| header.as_ref().parent()).map(Path::to_owned);
        let preprocessor = Preprocessor::new(Some(own.chain(self.include_dirs.iter().cloned()).collect()));
        header::load(preprocessor, &self.defines, |preprocessor| {
            headers.iter().try_for_each(|header| preprocessor.read_file(header.as_ref()))
        })
    }

    /// Reads a header from memory, and opens no file: no `#include` is found. Errors call the header `name`.
    pub fn load_bytes(&self, name: &str, header: &[u8]) -> Result<Schema, Error> {
        header::load(Preprocessor::new(None), &self.defines, |preprocessor| preprocessor.read_bytes(name, header))
    }
}
