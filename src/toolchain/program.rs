//! What a build writes: the compiler's output, and after it a line that says what that is.

use std::ffi::CStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::{Application, Error, Target, diagnosis, entry};

const MARK: &[u8] = b"\nmdwarf-build ";
/// Of that line, and of the records that the program is driven by.
const VERSION: &str = "1";
const MAX_LABEL: u64 = 1 << 20;
/// How the warnings in `nesc/host` about what it lacks begin.
const LACK: &[u8] = b"mdwarf's platform lacks ";

/// An application, built.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// The file.
    pub path: PathBuf,
    /// What it is for.
    pub target: Target,
    /// What it was built from.
    pub application: Application,
}

impl Program {
    /// The program at `path`, or `None` if that is not a file that a build wrote.
    pub fn open(path: &Path) -> Result<Option<Self>, Error> {
        if !path.is_file() {
            return Ok(None);
        }
        let tail = read_tail(path).map_err(Error::at(path))?;
        let Some(start) = memchr::memmem::rfind(&tail, MARK) else { return Ok(None) };
        let label = String::from_utf8_lossy(&tail[start + MARK.len()..]);
        let described = label.split_once(' ').filter(|&(version, _)| version == VERSION);
        match described.and_then(|(_, json)| serde_json::from_str(json).ok()) {
            Some((target, application)) => Ok(Some(Self { path: path.to_owned(), target, application })),
            None => Err(Error::NotAnApplication {
                path: path.to_owned(),
                cause: "it is damaged, or a later version of mdwarf built it; build it again".into(),
            }),
        }
    }

    /// The components and headers that the compilers read for it. Only a program in the cache knows them.
    pub fn sources(&self) -> Vec<PathBuf> {
        self.path.parent().and_then(entry::inputs).map_or_else(Vec::new, |inputs| inputs.sources.into_iter().collect())
    }

    /// What it may ask for and the platform only pretends to have, such as transmit power. A run warns when it does.
    pub fn lacks(&self) -> Result<Vec<String>, Error> {
        // The compilers leave a warning's text out where no call can lead to it.
        let bytes = std::fs::read(&self.path).map_err(Error::at(&self.path))?;
        let texts =
            memchr::memmem::find_iter(&bytes, LACK).filter_map(|at| CStr::from_bytes_until_nul(&bytes[at..]).ok());
        Ok(texts.map(|text| diagnosis::printable(&text.to_string_lossy())).collect())
    }

    /// Loaders pass over what follows a program.
    pub(super) fn label(path: &Path, target: Target, application: &Application) -> io::Result<()> {
        let json = serde_json::to_string(&(target, application))?;
        let mut file = File::options().append(true).open(path)?;
        file.write_all(MARK)?;
        writeln!(file, "{VERSION} {json}")
    }
}

fn read_tail(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut tail) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(MAX_LABEL)))?;
    file.take(MAX_LABEL).read_to_end(&mut tail)?;
    Ok(tail)
}
