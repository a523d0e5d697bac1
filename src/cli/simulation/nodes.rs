//! The options of desynchronizing nodes.

use mdwarf::desync::{Algorithm, Config, Period};
use mdwarf::mac::Mode;

use crate::cli::options::node::parse_period;
use crate::cli::process::exit::usage;

pub const NODES: &str = "Nodes";

#[derive(clap::Args)]
#[group(id = "nodes")]
pub struct Args {
    /// The time between a node's firings.
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = parse_period, help_heading = NODES)]
    pub period: Period,
    /// How the nodes use their radios. In run, it puts applications on the slots unchanged [default: plain CSMA]
    #[arg(long, value_enum, value_name = "MODE", help_heading = NODES)]
    pub mac: Option<Mode>,
    /// The longest firing message, in bytes [default: 114 in sim; in run 28, as a stock TinyOS build has]
    #[arg(long, value_name = "N", help_heading = NODES)]
    max_payload: Option<u8>,
    /// The saving gain: list neighbours only in every (N+1)-th message.
    #[arg(long, value_name = "N", default_value_t = Config::new(0).beta, help_heading = NODES)]
    beta: u8,
    /// The least time by which a slot ends early for data with the stock backoff, in units of 1/1024 s.
    #[arg(long, value_name = "MS", default_value_t = Config::new(0).guard, help_heading = NODES)]
    guard: u16,
    /// Turn off relative time relaying, to see what it is for.
    #[arg(long, help_heading = NODES)]
    no_relay: bool,
    /// Turn off force absorption, to see what it is for.
    #[arg(long, help_heading = NODES)]
    no_absorption: bool,
}

impl Args {
    /// `config` with these options, for the algorithm or the rule `name`.
    pub fn config(&self, mut config: Config, name: &str) -> anyhow::Result<Config> {
        if self.no_absorption && name != Algorithm::MDwarf.name() {
            return Err(usage(format!("--no-absorption is for mdwarf; {name} absorbs no forces")));
        }
        (config.period, config.max_payload) = (self.period, self.max_payload.unwrap_or(config.max_payload));
        (config.beta, config.guard) = (self.beta, self.guard);
        (config.relay, config.absorb) = (!self.no_relay, !self.no_absorption);
        config.check().map_err(usage)?;
        Ok(config)
    }
}
