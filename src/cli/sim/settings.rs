//! The options that describe a network.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mdwarf::desync::{Algorithm, Period};
use mdwarf::mac::Mode;
use mdwarf::sim::mote::{NescMote, NescProgram};
use mdwarf::sim::rules::{NamedRule, published};
use mdwarf::sim::{Selection, Settings, Traffic};

use crate::cli::options::network::{self, SCENARIO, parse_timeout};
use crate::cli::options::node::parse_period;
use crate::cli::process::exit::usage;

const NODES: &str = "Nodes";

/// What `--algorithm` names.
#[derive(Clone)]
enum Choice {
    BuiltIn(Algorithm),
    Rule(NamedRule),
}

impl Choice {
    fn parser() -> impl TypedValueParser<Value = Self> {
        let built_in = Algorithm::ALL.iter().map(|algorithm| algorithm.name());
        PossibleValuesParser::new(built_in.chain(published::NAMES)).try_map(|name| {
            let rule = published::all().into_iter().find(|rule| rule.name().eq_ignore_ascii_case(&name));
            rule.map_or_else(|| name.parse().map(Self::BuiltIn), |rule| Ok(Self::Rule(rule)))
        })
    }

    fn name(&self) -> &str {
        match self {
            Self::BuiltIn(algorithm) => algorithm.name(),
            Self::Rule(rule) => rule.name(),
        }
    }
}

#[derive(clap::Args)]
#[group(id = "settings")]
#[command(group = clap::ArgGroup::new("data").multiple(true))]
pub struct Args {
    #[command(flatten)]
    pub network: network::Args,
    /// How many periods to run [default: 300, or until stopped with --serve]
    #[arg(long, value_name = "N")]
    pub periods: Option<u32>,

    /// The algorithm. Those from anchored on are rebuilt from descriptions of their papers.
    #[arg(short, long, default_value = "mdwarf", value_parser = Choice::parser(), ignore_case = true, help_heading = NODES)]
    algorithm: Choice,
    /// The nodes that run mdwarf-plus instead: ids such as 0,2,5-9, or half.
    #[arg(long, value_name = "NODES", help_heading = NODES)]
    plus: Option<Selection>,
    /// The nodes that run the compiled nesC mote: ids such as 0,2,5-9, half or all.
    #[arg(long, value_name = "NODES", help_heading = NODES)]
    nesc: Option<Selection>,
    /// That mote: an application of MDwarfC, or a build of one [default: $MDWARF_MOTE, or the reference mote]
    #[arg(long, value_name = "PATH", requires = "nesc", help_heading = NODES)]
    mote: Option<PathBuf>,
    /// How long to wait for a nesC mote before calling it hung.
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = parse_timeout, help_heading = NODES)]
    mote_timeout: Duration,
    /// The time between a node's firings.
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = parse_period, help_heading = NODES)]
    period: Period,
    /// The longest firing message, in bytes. A stock TinyOS build has 28.
    #[arg(long, value_name = "N", default_value_t = 114, help_heading = NODES)]
    max_payload: u8,
    /// The saving gain: list neighbours only in every (N+1)-th message.
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = NODES)]
    beta: u8,
    /// How the nodes use their radios.
    #[arg(long, value_enum, value_name = "MODE", default_value_t, help_heading = NODES)]
    mac: Mode,
    /// The least time by which a slot ends early for data with the stock backoff, in units of 1/1024 s.
    #[arg(long, value_name = "MS", default_value_t = 16, help_heading = NODES)]
    guard: u16,
    /// Turn off relative time relaying, to see what it is for.
    #[arg(long, help_heading = NODES)]
    no_relay: bool,
    /// Turn off force absorption, to see what it is for.
    #[arg(long, help_heading = NODES)]
    no_absorption: bool,

    /// Send data toward the node with the most good links [default with --acks or --rate: tdma]
    #[arg(long, value_enum, value_name = "WHEN", group = "data", help_heading = SCENARIO)]
    traffic: Option<Traffic>,
    /// Give each node this many data frames in a period, such as 0.1 [default: as many as it can send]
    #[arg(long, value_name = "FRAMES_PER_PERIOD", group = "data", help_heading = SCENARIO)]
    rate: Option<f64>,
    /// Ack the data frames, and try again those that fail.
    #[arg(long, group = "data", help_heading = SCENARIO)]
    acks: bool,
    /// The payload of a data frame, in bytes.
    #[arg(long, value_name = "N", default_value_t = 28, requires = "data", help_heading = SCENARIO)]
    data_payload: u8,
}

impl Args {
    pub fn settings(&self) -> anyhow::Result<Settings> {
        if self.no_absorption && !matches!(self.algorithm, Choice::BuiltIn(Algorithm::MDwarf)) {
            return Err(usage(format!("--no-absorption is for mdwarf; {} absorbs no forces", self.algorithm.name())));
        }
        let mut settings = Settings::new(self.network.layout()?);
        settings.radio = self.network.radio()?;
        settings.periods = self.periods.unwrap_or(settings.periods);

        match &self.algorithm {
            Choice::BuiltIn(algorithm) => settings.node.algorithm = *algorithm,
            Choice::Rule(rule) => {
                tracing::info!(
                    "{} is rebuilt from a description; docs/comparison.md says what was assumed",
                    rule.name()
                );
                settings.rules.push((rule.clone(), Selection::All));
            }
        }
        let node = &mut settings.node;
        (node.period, node.max_payload) = (self.period, self.max_payload);
        (node.beta, node.guard, node.relay, node.absorb) = (self.beta, self.guard, !self.no_relay, !self.no_absorption);
        settings.mix = self.plus.clone().map(|nodes| (Algorithm::MDwarfPlus, nodes));
        settings.traffic = self.traffic.or((self.acks || self.rate.is_some()).then_some(Traffic::Tdma));
        (settings.mac, settings.acks, settings.rate) = (self.mac, self.acks, self.rate);
        settings.data_payload = self.data_payload;
        if let Some(nodes) = self.nesc.as_ref().filter(|&nodes| *nodes != settings.nesc) {
            settings.nesc = nodes.clone();
            if self.plus.is_none() {
                // The network would say so too, but only after a build.
                NescMote::check(&settings.node).map_err(usage)?;
            }
            let find = if settings.needs_link_layer() { NescProgram::with_link_layer } else { NescProgram::find };
            let mut program = self.mote.clone().map_or_else(find, |path| Ok(NescProgram::new(path)))?;
            tracing::debug!("the nesC mote is {}", program.path.display());
            program.timeout = self.mote_timeout;
            settings.program = Some(program);
        }
        (settings.changes, settings.drift_ppm) = (self.network.changes(), self.network.drift);
        Ok(settings)
    }
}
