//! A build in the cache: the program, its C, and a manifest of what they were made from.
//!
//! The name of its folder is a digest of the request, and then one of the inputs as they were.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::Error;
use super::cache::{self, Cache};
use super::inputs::{self, Inputs};

pub const PROGRAM: &str = "mote";
pub const GENERATED_C: &str = "mote.c";
const MANIFEST: &str = "manifest.json";

/// How many earlier builds of one request are compared with the inputs of today.
const MAX_COMPARED: usize = 16;

#[derive(Serialize, Deserialize)]
struct Manifest {
    inputs: Inputs,
    /// A digest of the files beside it.
    outputs: u64,
}

/// An intact build for `request` whose inputs are still the same, and those.
pub fn find(cache: &Cache, request: &str) -> Option<(PathBuf, Inputs)> {
    let mut entries = cache.entries(request).into_iter().take(MAX_COMPARED);
    let found = entries.find_map(|folder| current_inputs(&folder, request).map(|inputs| (folder, inputs)));
    found.inspect(|(folder, _)| cache::mark_used(folder))
}

/// Makes an entry of `draft`. Without a `digest` of its inputs it is never found again.
pub fn keep(
    cache: &Cache,
    request: &str,
    draft: TempDir,
    inputs: &Inputs,
    digest: Option<u64>,
) -> Result<PathBuf, Error> {
    let path = draft.path().join(MANIFEST);
    let manifest = Manifest { inputs: inputs.clone(), outputs: digest_of_outputs(draft.path()) };
    let write = || fs::write(&path, serde_json::to_vec(&manifest)?);
    write().map_err(Error::at(&path))?;
    let name = match digest {
        Some(digest) => format!("{request}{digest:016x}"),
        None => {
            tracing::warn!("this build is not kept: what it reads keeps changing, or has a name that is not UTF-8");
            format!("mote-once-{:016x}", inputs::digest(draft.path()))
        }
    };
    let is_intact =
        |folder: &Path| read(folder).is_some_and(|it| it.inputs == *inputs && it.outputs == digest_of_outputs(folder));
    cache.publish(draft, &name, is_intact)
}

/// What the build in `folder` read.
pub fn inputs(folder: &Path) -> Option<Inputs> {
    read(folder).map(|manifest| manifest.inputs)
}

fn current_inputs(folder: &Path, request: &str) -> Option<Inputs> {
    let Manifest { inputs, outputs } = read(folder)?;
    let is_current = folder.ends_with(format!("{request}{:016x}", inputs.digest()?));
    (is_current && outputs == digest_of_outputs(folder)).then_some(inputs)
}

fn read(folder: &Path) -> Option<Manifest> {
    serde_json::from_slice(&fs::read(folder.join(MANIFEST)).ok()?).ok()
}

fn digest_of_outputs(folder: &Path) -> u64 {
    let contents = [PROGRAM, GENERATED_C].map(|name| inputs::digest_of_file(&folder.join(name)));
    inputs::digest((contents, may_be_run(&folder.join(PROGRAM))))
}

#[cfg(unix)]
fn may_be_run(program: &Path) -> bool {
    program.metadata().is_ok_and(|found| std::os::unix::fs::MetadataExt::mode(&found) & 0o100 != 0)
}

#[cfg(not(unix))]
fn may_be_run(_: &Path) -> bool {
    true
}
