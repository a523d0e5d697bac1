//! The options of the experiment itself.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mdwarf::desync::Algorithm;
use mdwarf::sim::mote::{NescMote, NescProgram};
use mdwarf::sim::rules::{NamedRule, published};
use mdwarf::sim::{DEFAULT_PERIODS, MAX_PERIODS, Selection, Settings, Time, Traffic, testbed};
use mdwarf::toolchain::{Application, Target};

use crate::cli::options::network::SCENARIO;
use crate::cli::process::exit::usage;
use crate::cli::simulation::{self, nodes::NODES};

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
}

#[derive(clap::Args)]
#[group(id = "settings")]
#[command(group = clap::ArgGroup::new("data").multiple(true).conflicts_with("serial"))]
pub struct Args {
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
    /// The network, the experiment on it, and the application whose structs `--inject` may name.
    pub fn settings(
        &self,
        shared: &simulation::Args,
    ) -> anyhow::Result<(testbed::Settings, Settings, Option<Application>)> {
        let period = Time::from(shared.nodes.period);
        let whole_periods = |duration| Time::from(duration).0.div_ceil(period.0).try_into().unwrap_or(u32::MAX);
        let periods = shared.periods.or(shared.duration.map(whole_periods));
        let periods = periods.unwrap_or(if shared.serving.is_on() { MAX_PERIODS } else { DEFAULT_PERIODS });
        let mut testbed = shared.describe((period * periods).into())?;

        let mut settings = Settings::new(testbed.layout.clone());
        let name = match &self.algorithm {
            Choice::BuiltIn(algorithm) => {
                settings.node.algorithm = *algorithm;
                algorithm.name()
            }
            Choice::Rule(rule) => {
                let name = rule.name();
                tracing::info!("{name} is rebuilt from a description; docs/comparison.md says what was assumed");
                settings.rules.push((rule.clone(), Selection::All));
                name
            }
        };
        (settings.periods, settings.node) = (periods, shared.nodes.config(settings.node, name)?);
        testbed.max_payload = settings.node.max_payload.into();
        settings.mix = self.plus.clone().map(|nodes| (Algorithm::MDwarfPlus, nodes));
        settings.traffic = self.traffic.or((self.acks || self.rate.is_some()).then_some(Traffic::Tdma));
        (settings.mac, settings.acks, settings.rate) = (shared.nodes.mac.unwrap_or_default(), self.acks, self.rate);
        settings.data_payload = self.data_payload;
        if let Some(nodes) = self.nesc.as_ref().filter(|&nodes| *nodes != settings.nesc) {
            (settings.nesc, settings.program) = (nodes.clone(), Some(self.program(&settings, shared)?));
        }
        // A mote that is a process has no sources.
        let program = settings.program.as_ref().filter(|_| shared.inputs.inject.is_some());
        let application = program.and_then(|program| shared.compiler.application(&program.path).ok());
        Ok((testbed, settings, application))
    }

    fn program(&self, settings: &Settings, shared: &simulation::Args) -> anyhow::Result<NescProgram> {
        if self.plus.is_none() {
            // The network would say so too, but only after a build.
            NescMote::check(&settings.node).map_err(usage)?;
        }
        let find = if settings.needs_link_layer() { NescProgram::with_link_layer } else { NescProgram::find };
        let mut program = self.mote.clone().map_or_else(find, |path| Ok(NescProgram::new(path)))?;
        if !shared.compiler.is_empty() {
            program.path = shared.compiler.program(&program.path, Target::Experiment)?.path;
        }
        tracing::debug!("the nesC mote is {}", program.path.display());
        program.timeout = shared.timeout.mote_timeout;
        Ok(program)
    }
}
