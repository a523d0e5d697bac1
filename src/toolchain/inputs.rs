//! What the compilers read for a build, and whether it is still the same.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::application::has_ending;
use crate::filename;

/// Paths are as the compilers opened them, so a link that is re-pointed leads to its new file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Inputs {
    /// Components and headers, which count by their contents.
    pub sources: BTreeSet<PathBuf>,
    /// Where they were looked for.
    pub folders: BTreeSet<PathBuf>,
    /// Names that no file had exactly.
    pub misspelt: BTreeSet<String>,
    /// Programs and libraries. They are large, so they count by their [`stamp`].
    pub tools: BTreeSet<PathBuf>,
}

impl Inputs {
    pub fn extend(&mut self, other: Self) {
        self.sources.extend(other.sources);
        self.folders.extend(other.folders);
        self.misspelt.extend(other.misspelt);
        self.tools.extend(other.tools);
    }

    /// The same whenever the compilers would read the same. `None` if a source cannot be read.
    pub fn digest(&self) -> Option<u64> {
        let contents: Vec<_> = self.sources.iter().map(|source| digest_of_file(source)).collect::<Option<_>>()?;
        let stamps: Vec<_> = self.tools.iter().map(|tool| stamp(tool)).collect();
        Some(digest((self, contents, self.candidates(), stamps)))
    }

    /// Unlike the digest, it also tells that a source was changed and changed back.
    pub fn state(&self) -> u64 {
        digest((self.digest(), self.sources.iter().map(|source| stamp(source)).collect::<Vec<_>>()))
    }

    /// For files that had no [`state`](Self::state) taken before they were read.
    pub fn changed_since(&self, start: SystemTime) -> bool {
        let changes =
            self.sources.iter().chain(&self.tools).filter_map(|path| Some(last_change(&path.metadata().ok()?)?.0));
        changes.into_iter().any(|time| (start..=SystemTime::now()).contains(&time))
    }

    /// Components in `own` folders that were not read, each with the one that was and whose name differs only in case.
    pub fn passed_over(&self, own: &[PathBuf]) -> Vec<(PathBuf, &Path)> {
        let listed = own.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let unread = listed.filter(|path| has_ending(path, "nc") && !self.sources.contains(path));
        let used_instead = |path: PathBuf| {
            let name = path.file_name()?;
            let is_alike = |other: &std::ffi::OsStr| other != name && other.eq_ignore_ascii_case(name);
            let used = self.sources.iter().find(|source| source.file_name().is_some_and(is_alike))?;
            Some((path, used.as_path()))
        };
        unread.filter_map(used_instead).collect()
    }

    /// Every file that could answer to the name of a source. A new one may come earlier on the path, and so replace it.
    fn candidates(&self) -> Vec<PathBuf> {
        // As text, which is how the compilers join a folder and a name, and is faster to compare.
        let sources = || self.sources.iter().filter_map(|source| source.to_str());
        let beside = sources().filter_map(|source| Some(source.rsplit_once('/')?.0));
        let searched = self.folders.iter().filter_map(|folder| Some(folder.to_str()?.trim_end_matches('/')));
        let folders: BTreeSet<&str> = searched.chain(beside).collect();
        let names = sources()
            .flat_map(|source| folders.iter().filter_map(|folder| source.strip_prefix(folder)?.strip_prefix('/')));
        let first_part = |name: &str| name.split('/').next().unwrap_or_default().to_lowercase();
        let names: BTreeSet<_> = names.map(|name| (first_part(name), name)).collect();

        let (mut candidates, read) = (Vec::new(), sources().collect::<HashSet<_>>());
        let exists = |path: &PathBuf| path.to_str().is_some_and(|path| read.contains(path)) || path.exists();
        for folder in folders.iter().map(Path::new) {
            // One listing spares a look for each name. The file system may be blind to case.
            let listing = fs::read_dir(folder).into_iter().flatten().flatten();
            let listed: HashSet<_> = listing.map(|entry| entry.file_name().to_string_lossy().to_lowercase()).collect();
            let likely = names.iter().filter(|(first, _)| listed.contains(first) || first.starts_with('.'));
            candidates.extend(likely.map(|(_, name)| folder.join(name)).filter(exists));
            candidates.extend(self.misspelt.iter().filter_map(|name| filename::resolve(folder, name)));
        }
        candidates
    }
}

pub fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Of a regular file. A pipe might never end.
pub fn digest_of_file(path: &Path) -> Option<u64> {
    path.is_file().then(|| fs::read(path).ok().map(digest))?
}

/// It changes with any write to a file, even one that keeps its size and its time, and when a link is re-pointed.
pub fn stamp(path: &Path) -> u64 {
    let describe = |found: Metadata| (found.len(), found.modified().ok(), last_change(&found));
    digest([path.metadata(), path.symlink_metadata()].map(|found| found.ok().map(describe)))
}

/// When the inode changed, which no program can set, and its number.
#[cfg(unix)]
fn last_change(file: &Metadata) -> Option<(SystemTime, u64)> {
    use std::os::unix::fs::MetadataExt;
    let time = std::time::Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    Some((SystemTime::UNIX_EPOCH + time, file.ino()))
}

#[cfg(not(unix))]
fn last_change(file: &Metadata) -> Option<(SystemTime, u64)> {
    Some((file.modified().ok()?, 0))
}
