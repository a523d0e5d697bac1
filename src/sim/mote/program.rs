//! Where a nesC mote's program comes from.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::Duration;

use crate::desync::ConfigError;
use crate::sim::engine::Fault;
use crate::sim::platform::DEFAULT_TIMEOUT;

/// Where `scripts/build-mote` puts the reference mote.
const LOCAL_BUILD: &str = "target/mote/mdwarf-mote";

/// The mote that passes the simulator's data to the link layer, under `nesc`.
#[cfg(feature = "nesc")]
pub(super) const LINK_MOTE: &str = "host/experiment/LinkMoteC.nc";

/// Why a nesC mote cannot run, or stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant and field means")]
pub enum NescError {
    #[error(
        "the nesC mote is not built: turn on the feature `nesc`, or run scripts/build-mote and name what it builds \
         with MDWARF_MOTE"
    )]
    NotBuilt,
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error("the nesC mote runs mdwarf and mdwarf-plus, with relaying and absorption, and not {0}")]
    Unsupported(&'static str),
    #[error("cannot start the nesC mote {}: {cause}", path.display())]
    Start { path: PathBuf, cause: io::Error },
    #[error("nesC mote {id} ({}) crashed: {}", path.display(), status.map_or("it closed its output".into(), |status| status.to_string()))]
    Crashed { id: u16, path: PathBuf, status: Option<ExitStatus> },
    #[error("nesC mote {id} ({}) hangs: it did not answer within {patience:?}", path.display())]
    Hung { id: u16, path: PathBuf, patience: Duration },
    #[error("nesC mote {id} ({}) hangs: it goes on acting without letting time pass", path.display())]
    Looping { id: u16, path: PathBuf },
    #[error("{} is not a mote that scripts/build-mote of this version built: it said {said}", path.display())]
    NotUnderstood { path: PathBuf, said: String },
    #[error(
        "{} has no link layer that the simulator can drive, so it can run only with the stock MAC, without acks and \
         without a rate; the built-in mote has one",
        path.display()
    )]
    NoLinkLayer { path: PathBuf },
    #[cfg(feature = "nesc")]
    #[error(transparent)]
    Build(#[from] crate::toolchain::Error),
    #[cfg(feature = "nesc")]
    #[error(transparent)]
    Failed(#[from] crate::sim::host::Failure),
}

impl NescError {
    /// What `fault` is, if it is a nesC mote's.
    pub(in crate::sim) fn of(fault: Fault) -> Result<Self, Fault> {
        let error = fault.downcast().map(|error| *error);
        #[cfg(feature = "nesc")]
        let error = error.or_else(|fault| fault.downcast().map(|failure| Self::Failed(*failure)));
        error
    }
}

/// An application of `MDwarfC`: a program that `scripts/build-mote` or `mdwarf build` wrote, or its sources.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NescProgram {
    /// The file or folder.
    pub path: PathBuf,
    /// How long to wait for it before calling it hung. 10 s by default.
    pub timeout: Duration,
    /// The same by another name. It counts in place of `timeout` if it is not the default.
    #[deprecated = "use `timeout`"]
    pub patience: Duration,
}

impl NescProgram {
    /// The program at `path`.
    #[expect(deprecated)]
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), timeout: DEFAULT_TIMEOUT, patience: DEFAULT_TIMEOUT }
    }

    #[expect(deprecated)]
    pub(super) fn timeout(&self) -> Duration {
        if self.patience == DEFAULT_TIMEOUT { self.timeout } else { self.patience }
    }

    /// The one that `MDWARF_MOTE` names, or else the reference mote. Nothing is taken from the working folder.
    ///
    /// With the feature `nesc` the reference mote is built from the sources in this library. Without, it is the build in
    /// the checkout that this library was compiled from.
    pub fn find() -> Result<Self, NescError> {
        named().map_or_else(|| built_in(false), Ok).map(Self::new)
    }

    /// The one that `MDWARF_MOTE` names, or else the mote that passes the simulator's data to `SlottedSenderC`.
    pub fn with_link_layer() -> Result<Self, NescError> {
        named().map_or_else(|| built_in(true), Ok).map(Self::new)
    }
}

fn named() -> Option<PathBuf> {
    std::env::var_os("MDWARF_MOTE").filter(|path| !path.is_empty()).map(PathBuf::from)
}

#[cfg(feature = "nesc")]
fn built_in(has_link_layer: bool) -> Result<PathBuf, NescError> {
    use crate::toolchain::{Application, Target, Toolchain};

    let toolchain = Toolchain::new()?;
    let mut application = toolchain.reference()?;
    if has_link_layer {
        application = Application::at(&application.top.with_file_name("..").join(LINK_MOTE))?;
    } else if Path::new(LOCAL_BUILD).exists() {
        tracing::info!("passing over {LOCAL_BUILD} for the built-in reference mote; --mote {LOCAL_BUILD} runs it");
    }
    Ok(toolchain.build(&application, Target::Experiment)?.path)
}

#[cfg(not(feature = "nesc"))]
fn built_in(has_link_layer: bool) -> Result<PathBuf, NescError> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(LOCAL_BUILD);
    if path.is_file() && !has_link_layer { Ok(path) } else { Err(NescError::NotBuilt) }
}
