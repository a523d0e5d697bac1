//! Output files, which are never overwritten unasked, and never when the command also reads them.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, bail};
use mdwarf::toolchain::sources;

use crate::cli::process::exit::usage;

/// What this process reads. Options open their files apart from each other, so the list is the process's.
static INPUTS: Mutex<Vec<Identity>> = Mutex::new(Vec::new());

/// Keeps every later output off the file at `path`, under whatever name, and even with `--force`.
pub fn protect(path: &Path) {
    Identity::at(path).into_iter().for_each(remember);
}

/// As [`protect`], if stdin is a regular file. Says whether it is.
pub fn protect_stdin() -> bool {
    Identity::of_stdin().map(remember).is_some()
}

fn remember(input: Identity) {
    let mut inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    if !inputs.contains(&input) {
        inputs.push(input);
    }
}

fn is_protected(path: &Path) -> bool {
    Identity::at(path).is_some_and(|output| INPUTS.lock().unwrap_or_else(PoisonError::into_inner).contains(&output))
}

/// The same for every name of one regular file.
#[derive(PartialEq)]
struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

#[cfg(unix)]
impl Identity {
    fn at(path: &Path) -> Option<Self> {
        Self::of(&path.metadata().ok()?)
    }

    fn of_stdin() -> Option<Self> {
        let stdin = std::os::fd::AsFd::as_fd(&std::io::stdin()).try_clone_to_owned().ok()?;
        Self::of(&File::from(stdin).metadata().ok()?)
    }

    fn of(file: &std::fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        file.is_file().then(|| Self((file.dev(), file.ino())))
    }
}

#[cfg(not(unix))]
impl Identity {
    fn at(path: &Path) -> Option<Self> {
        path.canonicalize().ok().filter(|path| path.is_file()).map(Self)
    }

    fn of_stdin() -> Option<Self> {
        None
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct Overwrite {
    /// Overwrite output files that exist, unless the command reads them.
    #[arg(long)]
    force: bool,
}

impl Overwrite {
    pub fn create(self, path: &Path) -> anyhow::Result<File> {
        refuse_input(path)?;
        // A named pipe or a device holds nothing to lose.
        let is_stream = path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir());
        match if self.force || is_stream { File::create(path) } else { File::create_new(path) } {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(exists(path)),
            created => created.with_context(|| format!("cannot create {}", path.display())),
        }
    }

    pub fn write(self, path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
        self.create(path)?.write_all(bytes).with_context(|| format!("cannot write {}", path.display()))
    }

    /// Fails where [`create`](Self::create) would refuse, so that long work is not done in vain.
    pub fn check(self, path: &Path) -> anyhow::Result<()> {
        refuse_input(path)?;
        if path.is_dir() {
            bail!("cannot create {}: it is a folder", path.display());
        }
        if !self.force && path.is_file() { Err(exists(path)) } else { Ok(()) }
    }

    /// The same for the file of each of these options, and no two may be one.
    pub fn check_all<'a>(self, outputs: impl Iterator<Item = (&'a str, &'a Path)>) -> anyhow::Result<()> {
        let mut taken: Vec<(&str, PathBuf)> = Vec::new();
        for (option, path) in outputs {
            if path == Path::new("-") {
                return Err(usage(format!("{option} takes a file, such as ./- or /dev/stdout, and not -")));
            }
            self.check(path)?;
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let folder = folder.canonicalize().with_context(|| format!("cannot create {}", path.display()))?;
            let real = path.canonicalize().unwrap_or_else(|_| folder.join(path.file_name().unwrap_or_default()));
            if let Some((other, _)) = taken.iter().find(|(_, earlier)| *earlier == real) {
                return Err(usage(format!("{other} and {option} name the same file")));
            }
            taken.push((option, real));
        }
        Ok(())
    }
}

/// Fails if `path` is [protected](protect).
pub fn refuse_input(path: &Path) -> anyhow::Result<()> {
    match is_protected(path) {
        true => Err(usage(format!("{} is a file that is being read; choose another name", path.display()))),
        false => Ok(()),
    }
}

fn exists(path: &Path) -> anyhow::Error {
    anyhow::anyhow!("{} exists; choose another name, or pass --force to overwrite it", path.display())
}

/// The manual's commands name our own files, which an installed binary has only within it.
pub fn explain_missing_example(path: &Path) -> anyhow::Result<()> {
    let name = path.strip_prefix(".").unwrap_or(path);
    let is_ours = name.starts_with("nesc") && sources::FILES.iter().any(|(file, _)| Path::new(file).starts_with(name));
    anyhow::ensure!(
        !is_ours || path.exists(),
        "{} is not here; run `mdwarf export .` first, which writes it out",
        path.display()
    );
    Ok(())
}
