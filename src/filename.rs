//! File names as they are written on Windows and macOS: in any case, and with backslashes.

use std::fs;
use std::path::{Path, PathBuf};

/// The file `name` in the first of `folders` that has it. One that has it exactly as it is written comes first.
pub fn find<'a>(folders: impl IntoIterator<Item = &'a Path>, name: &str) -> Option<PathBuf> {
    let folders: Vec<_> = folders.into_iter().collect();
    let exact = folders.iter().map(|folder| folder.join(name));
    exact.chain(folders.iter().filter_map(|folder| resolve(folder, name))).find(|path| path.is_file())
}

/// What `name` means in `folder`: the path as it is written if that is there, and otherwise the only one that is like it.
pub fn resolve(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    <[_; 1]>::try_from(alike(folder, name)).ok().map(|[only]| only)
}

/// The paths that differ from `name` in `folder` at most in case and slashes.
pub fn alike(folder: &Path, name: &str) -> Vec<PathBuf> {
    let start = if name.starts_with('/') { Path::new("/") } else { folder };
    let parts = name.split(['/', '\\']).filter(|part| !["", "."].contains(part));
    parts.fold(vec![start.to_owned()], |folders, part| folders.iter().flat_map(|at| entries_like(at, part)).collect())
}

fn entries_like(folder: &Path, name: &str) -> Vec<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return vec![exact];
    }
    let (name, entries) = (name.to_lowercase(), fs::read_dir(folder).into_iter().flatten().flatten());
    let alike = entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == name);
    let mut paths: Vec<_> = alike.map(|entry| entry.path()).filter(|path| path.exists()).collect();
    paths.sort();
    paths
}
