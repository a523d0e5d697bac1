//! Not written yet.

use std::sync::atomic::AtomicBool;

use mdwarf::sim::{Heard, Network};

#[derive(clap::Args)]
#[group(id = "serve-args")]
pub struct Args {
    /// Not written yet.
    #[arg(long, value_name = "PORT")]
    serve: Option<u16>,
}

impl Args {
    pub fn is_on(&self) -> bool {
        self.serve.is_some()
    }

    /// How many stations the clients may need.
    pub fn stations(&self) -> usize {
        0
    }

    /// Runs `network` in real time. `on_heard` gets what the stations that belong to no client hear.
    pub fn run(&self, _network: &mut Network, _stop: &AtomicBool, _on_heard: impl FnMut(Heard)) -> anyhow::Result<()> {
        anyhow::bail!("not written yet")
    }
}
