//! What an application's messages are like: its structs and constants, found without being told.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::application::has_ending;
use super::{Application, Error};
use crate::message::Decoder;
use crate::schema::{Loader, Platform, Schema};
use crate::wire::am;

impl Application {
    /// What its components and headers define, and `headers` besides. Only those must be read whole.
    pub fn schema(&self, headers: &[PathBuf]) -> Result<Schema, Error> {
        // Ordinary structs are laid out as on the ARM, whose int is as wide as this computer's.
        let loader = self.searched().fold(Loader::new().platform(Platform::Arm), Loader::include_dir);
        let loader =
            self.defines.iter().fold(loader.define("TOSSIM", "1"), |loader, (name, value)| loader.define(name, value));
        if !headers.is_empty() {
            loader.load(&[&self.headers, headers].concat())?;
        }

        let mut own = self.listed_sources()?;
        own.sort_by_key(|path| (!has_ending(path, "nc"), *path != self.top));
        Ok(loader.tolerant().load(&[&self.headers, headers, &own].concat())?)
    }

    /// The components and headers in its folders, and what they include, besides the platform's and the system's.
    ///
    /// This needs no compiler. [`Program::sources`](super::Program::sources) has those that a build really read.
    pub fn sources(&self) -> Result<Vec<PathBuf>, Error> {
        let mut files = self.listed_sources()?;
        files.extend(self.schema(&[]).iter().flat_map(Schema::files).cloned());
        Ok(files.iter().filter_map(|file| file.canonicalize().ok()).collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// One with the folders and macros of all of `several`, for a [schema](Self::schema) of them all.
    pub fn merged(several: &[&Self]) -> Option<Self> {
        let (&first, others) = several.split_first()?;
        let mut all = first.clone();
        for other in others {
            all.folders.extend_from_slice(&other.folders);
            all.headers.extend_from_slice(&other.headers);
            all.libraries.extend_from_slice(&other.libraries);
            other.defines.iter().for_each(|(name, value)| all.define(name, value));
        }
        Some(all)
    }

    /// Its AM group.
    pub fn group(&self) -> u8 {
        self.byte("DEFINED_TOS_AM_GROUP").unwrap_or(am::DEFAULT_GROUP)
    }

    /// Its `TOSH_DATA_LENGTH`.
    pub fn max_payload(&self) -> usize {
        self.byte("TOSH_DATA_LENGTH").map_or(am::DEFAULT_MAX_PAYLOAD, usize::from)
    }

    fn byte(&self, name: &str) -> Option<u8> {
        let (_, value) = self.defines.iter().find(|(defined, _)| defined == name)?;
        Schema::default().number(value)?.try_into().ok()
    }
}

impl Decoder {
    /// One whose structs have the types that their names give them; or none, if two claim the same.
    pub fn with_own_types(schema: &Schema) -> Self {
        Self::with_schema(schema, &[]).unwrap_or_else(|error| {
            tracing::warn!("no struct is taken to have an AM type: {error}");
            Self::new()
        })
    }
}
