//! What a node may run.

use std::fmt::Debug;
use std::io;
use std::sync::Arc;

use crate::desync::Config;
use crate::sim::engine::{Fault, Mote};
use crate::sim::mote::{LinkSettings, MacMote, Note, RustMote};
use crate::sim::platform::Options;
#[cfg(feature = "nesc")]
use crate::{sim::host::Host, toolchain::Program};

/// What a node runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Firmware {
    /// A compiled application.
    #[cfg(feature = "nesc")]
    Nesc(Program),
    /// A desynchronizing Rust node. It takes its id from the topology.
    Rust(Config),
    /// The same with a link layer, which sends what comes in on its serial line.
    Slotted(Config, LinkSettings),
    /// An experiment's own choice of motes.
    #[doc(hidden)]
    Chosen(Arc<dyn Image>),
}

/// Firmware that is ready to boot.
pub trait Image: Debug + Send + Sync {
    fn start(&self, id: u16) -> Result<Box<dyn Mote<Note>>, Fault>;

    #[cfg(feature = "nesc")]
    fn host(&self) -> Option<&Host> {
        None
    }
}

impl Firmware {
    /// The application's or the algorithm's.
    pub fn name(&self) -> String {
        match self {
            #[cfg(feature = "nesc")]
            Self::Nesc(program) => program.application.name(),
            Self::Rust(config) | Self::Slotted(config, _) => config.algorithm.to_string(),
            Self::Chosen(_) => "the experiment's motes".into(),
        }
    }

    #[cfg_attr(not(feature = "nesc"), expect(unused_variables))]
    pub(super) fn load(&self, options: &Options, seed: u64) -> io::Result<Arc<dyn Image>> {
        Ok(match *self {
            #[cfg(feature = "nesc")]
            Self::Nesc(ref program) => Arc::new(Host::open(program, options, seed)?),
            Self::Rust(config) => Arc::new((config, None)),
            Self::Slotted(config, mut link) => {
                link.options.start_up = options.radio_start_up;
                Arc::new((config, Some(link)))
            }
            Self::Chosen(ref image) => Arc::clone(image),
        })
    }
}

impl Image for (Config, Option<LinkSettings>) {
    fn start(&self, id: u16) -> Result<Box<dyn Mote<Note>>, Fault> {
        let config = Config { id, ..self.0 };
        Ok(match self.1 {
            Some(link) => Box::new(<MacMote>::new(config, link)?),
            None => Box::new(RustMote::new(config)?),
        })
    }
}

#[cfg(feature = "nesc")]
impl Image for Host {
    fn start(&self, id: u16) -> Result<Box<dyn Mote<Note>>, Fault> {
        Ok(Box::new(self.mote(id)))
    }

    fn host(&self) -> Option<&Host> {
        Some(self)
    }
}
