//! The folder that keeps the compiler, the platform's sources, and what was built.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs};

use tempfile::TempDir;

use super::{Error, sources};

/// An entry goes once it has been unused this long.
const KEPT_FOR: Duration = Duration::from_secs(14 * 24 * 60 * 60);

#[derive(Clone, Debug)]
pub struct Cache {
    root: PathBuf,
}

impl Cache {
    pub fn of_user() -> Result<Self, Error> {
        let named = env::var_os("MDWARF_CACHE").filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || Some(directories::BaseDirs::new()?.cache_dir().join("mdwarf"));
        let missing = || Error::NoCompiler("there is no cache folder for builds: set HOME or MDWARF_CACHE".into());
        Self::at(&named.or_else(usual).ok_or_else(missing)?)
    }

    pub fn at(root: &Path) -> Result<Self, Error> {
        let builds = root.join("builds");
        fs::create_dir_all(&builds).map_err(Error::at(&builds))?;
        Ok(Self { root: root.canonicalize().map_err(Error::at(root))? })
    }

    pub fn compiler(&self) -> PathBuf {
        self.root.join("nescc")
    }

    pub fn scripts(&self) -> Result<PathBuf, Error> {
        let folder = self.root.join("scripts");
        fs::create_dir_all(&folder).map_err(Error::at(&folder))?;
        // What cannot be removed only takes room.
        unused_in(&folder).for_each(|entry| drop(fs::remove_file(entry.path())));
        Ok(folder)
    }

    /// The root of a copy of [`sources::FILES`], once [`ensure_sources`](Self::ensure_sources) has made it.
    pub fn sources(&self) -> PathBuf {
        self.builds().join(sources_name())
    }

    /// Says whether the copy was missing or damaged.
    pub fn ensure_sources(&self) -> Result<bool, Error> {
        if sources::is_intact(&self.sources()) {
            mark_used(&self.sources());
            return Ok(false);
        }
        let draft = self.draft()?;
        sources::write_to(draft.path()).map_err(Error::at(draft.path()))?;
        self.publish(draft, &sources_name(), sources::is_intact).map(|_| true)
    }

    /// The entries whose names start with `prefix`, from the one that was used last.
    pub fn entries(&self, prefix: &str) -> Vec<PathBuf> {
        let all = fs::read_dir(self.builds()).into_iter().flatten().flatten();
        let mut entries: Vec<_> = all.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix)).collect();
        entries.sort_by_cached_key(|entry| Reverse(entry.metadata().and_then(|found| found.modified()).ok()));
        entries.iter().map(fs::DirEntry::path).collect()
    }

    /// A folder in which to make an entry.
    pub fn draft(&self) -> Result<TempDir, Error> {
        let builds = self.builds();
        fs::create_dir_all(&builds)
            .and_then(|()| TempDir::with_prefix_in("draft-", &builds))
            .map_err(Error::at(&builds))
    }

    /// Makes `draft` the entry `name`, unless an intact one is there. Others see it whole or not at all.
    pub fn publish(&self, draft: TempDir, name: &str, is_intact: impl Fn(&Path) -> bool) -> Result<PathBuf, Error> {
        let builds = self.builds();
        let folder = builds.join(name);
        // Without it, a process could remove the entry that another has just mended. Not every file system has locks.
        let _lock = fs::File::open(&builds).and_then(|lock| lock.lock().map(|()| lock));
        if !is_intact(&folder) {
            let _ = fs::remove_dir_all(&folder).or_else(|_| fs::remove_file(&folder));
            if let Err(cause) = fs::rename(draft.path(), &folder)
                && !is_intact(&folder)
            {
                return Err(Error::at(&folder)(cause));
            }
        }
        mark_used(&folder);
        remove_unused(&builds);
        Ok(folder)
    }

    fn builds(&self) -> PathBuf {
        self.root.join("builds")
    }
}

fn sources_name() -> String {
    format!("sources-{}", sources::DIGEST)
}

/// In a cache that cannot be written, nothing expires either.
pub fn mark_used(entry: &Path) {
    let _ = fs::File::open(entry).and_then(|entry| entry.set_modified(SystemTime::now()));
}

/// What cannot be removed only takes room.
fn remove_unused(builds: &Path) {
    let is_ours = |name: &str| ["sources-", "mote-", "draft-"].iter().any(|kind| name.starts_with(kind));
    for entry in unused_in(builds).filter(|entry| is_ours(&entry.file_name().to_string_lossy())) {
        let _ = fs::remove_dir_all(entry.path());
    }
}

fn unused_in(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    let age = |entry: &fs::DirEntry| entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    fs::read_dir(folder).into_iter().flatten().flatten().filter(move |entry| age(entry) > Some(KEPT_FOR))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_replaced_only_if_damaged_and_goes_when_long_unused() {
        let root = tempfile::tempdir().unwrap();
        let cache = Cache::at(root.path()).unwrap();
        let publish = |name, text| {
            let draft = cache.draft().unwrap();
            fs::write(draft.path().join("file"), text).unwrap();
            let read = |folder: &Path| fs::read_to_string(folder.join("file"));
            read(&cache.publish(draft, name, |folder| read(folder).is_ok_and(|text| text != "damaged")).unwrap())
                .unwrap()
        };
        assert_eq!(
            ["damaged", "first", "second"].map(|text| publish("mote-used", text)),
            ["damaged", "first", "first"]
        );
        publish("mote-old", "");
        for folder in cache.entries("mote-") {
            fs::File::open(folder).unwrap().set_modified(SystemTime::now() - KEPT_FOR * 2).unwrap();
        }
        mark_used(&cache.builds().join("mote-used"));
        publish("mote-new", "");
        assert_eq!(cache.entries(""), ["mote-new", "mote-used"].map(|name| cache.builds().join(name)));
    }
}
