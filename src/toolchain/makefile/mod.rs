//! Reads a TinyOS application's Makefile, and runs nothing of it.

mod commands;
mod doubt;
mod expansion;
mod flags;
mod functions;
mod paths;
mod reader;
mod rules;
mod syntax;
mod tinyos;
mod variables;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use self::doubt::UNKNOWN;
use self::flags::Flags;
use self::reader::Make;
pub use self::rules::Rule;
pub(super) use self::tinyos::TREES;
use super::Error;
use crate::filename;

/// What a Makefile would tell the nesC compiler for `make micaz sim`.
///
/// ```
/// use mdwarf::toolchain::Makefile;
///
/// let text = "COMPONENT = SenseAppC\nLIB = $(TOSDIR)/lib\nCFLAGS += -I$(LIB)/net -DRATE=4\ninclude $(MAKERULES)";
/// let makefile = Makefile::parse(text.as_bytes())?;
/// assert_eq!(makefile.component.as_deref(), Some("SenseAppC"));
/// assert_eq!((makefile.folders, makefile.defines), (vec!["%T/lib/net".into()], vec![("RATE".into(), "4".into())]));
/// # Ok::<(), mdwarf::toolchain::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Makefile {
    /// The top-level component.
    pub component: Option<String>,
    /// What `-I` names. `%T` stands for TinyOS's `tos` folder.
    pub folders: Vec<String>,
    /// Those of them whose subfolder `sim` TinyOS's rules do not search first.
    pub without_sim: Vec<String>,
    /// What `-include` names.
    pub headers: Vec<String>,
    /// What `-D` defines.
    pub defines: Vec<(String, String)>,
    /// Where `%T` may be, by its variables and the environment's.
    pub tinyos: Vec<PathBuf>,
    /// Its rules, in the order of their targets' first mention.
    pub rules: Vec<Rule>,
    /// What could not be followed without running it, each after its file and line.
    pub warnings: Vec<String>,
}

impl Makefile {
    /// The one in `folder`, if there is one, with the files that it includes. The environment counts as it does for make.
    pub fn in_folder(folder: &Path) -> Result<Option<Self>, Error> {
        let exact = ["GNUmakefile", "makefile", "Makefile"].iter().map(|name| folder.join(name));
        let mut paths = exact.chain(std::iter::once_with(|| filename::resolve(folder, "Makefile")).flatten());
        let Some(path) = paths.find(|path| path.is_file()) else { return Ok(None) };
        Self::read(Make::in_folder(Some(folder)), File::open(&path).map_err(Error::at(&path))?, &path).map(Some)
    }

    /// One that is read from `text` alone: it sees no file, and no environment.
    pub fn parse(text: impl Read) -> Result<Self, Error> {
        Self::read(Make::in_folder(None), text, "Makefile".as_ref())
    }

    fn read(mut make: Make, text: impl Read, path: &Path) -> Result<Self, Error> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let makefile = make.read(text, &name, path).and_then(|()| Self::conclude(&mut make));
        makefile.map_err(|cause| match make.line.number {
            0 => Error::NotAnApplication { path: path.to_owned(), cause },
            line => Error::Makefile { path: PathBuf::from(&*make.line.file), line, cause },
        })
    }

    fn conclude(make: &mut Make) -> Result<Self, String> {
        let version = make.reader.version;
        if version.is_none() {
            tinyos::apply_rules(make, None)?;
        }
        for target in tinyos::BUILD_TARGETS {
            let scopes = rules::scopes(make, target)?;
            make.variables.targets.extend(scopes);
        }
        let component = make.value("COMPONENT")?;
        let component = Some(component.trim_ascii()).filter(|name| !name.is_empty() && !name.contains(UNKNOWN));
        let Flags { folders, without_sim, defines, headers } = Flags::of(make, version)?;
        tinyos::warn_of_settings(make)?;
        make.warn_of_doubts();

        let tinyos = tinyos::trees(make);
        let (written, included) = (std::mem::take(&mut make.reader.rules), make.reader.included.clone());
        let rules = rules::conclude(make, &written, &included)?;
        let warnings = make.warnings.iter().map(ToString::to_string).collect();
        let component = component.map(paths::plain);
        Ok(Self { component, folders, without_sim, headers, defines, tinyos, rules, warnings })
    }
}

#[cfg(test)]
mod tests;
