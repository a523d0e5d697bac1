mod summary;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use mdwarf::desync::{Algorithm, Config, Period};
use mdwarf::mac::{self, Mode};
use mdwarf::sim::host::Failure;
use mdwarf::sim::mote::LinkSettings;
use mdwarf::sim::rules::published;
use mdwarf::sim::testbed::{self, Firmware, MAX_DURATION, Settings, Testbed};
use mdwarf::sim::{Selection, Time};

use super::options::motes::Sanitize;
use super::process::exit::usage;
use super::process::log;
use super::simulation::{self, console::Console};

/// Run your own TinyOS applications in the simulator.
///
/// Their dbg and printf output goes to stdout, and a table of what each node sent, received and lost to stderr.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf run MyApp --topology topo.txt --duration 60s --dbg all
  mdwarf run Sensor BaseStation@0 --topology star:5 --duration 10min --serial 0=9002
  mdwarf run MyApp@1-4 mdwarf-plus@0 --topology clique:5 --duration 60s --write run.pcap
  mdwarf run MyApp --topology grid:5x5 --duration 1h --mac sleep
  mdwarf run MyApp --topology chain:4 --duration 30s --inject commands.txt --sanitize")]
pub struct Args {
    /// A folder with a TinyOS Makefile, a top-level .nc file, what `mdwarf build` wrote, or an algorithm's name for Rust
    /// nodes. After @ come its nodes, as in 0,2,5-9. One may have none, and runs on all the rest.
    #[arg(value_name = "APP[@NODES]", required = true)]
    applications: Vec<String>,
    /// The dbg channels to show, or all.
    #[arg(long, value_name = "CHANNEL,..", value_delimiter = ',', display_order = 2)]
    dbg: Vec<String>,
    /// Write the closing table as JSON, a line for each node.
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    #[command(flatten)]
    shared: simulation::Args,
    #[command(flatten)]
    checks: Sanitize,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let Args { shared, summary, .. } = &args;
    if shared.write.is_stdout() && !args.dbg.is_empty() {
        return Err(usage("--write - takes stdout, so it does not go with --dbg"));
    }
    let mut settings = args.settings()?;
    let programs = settings.firmware.iter().filter_map(|(firmware, _)| match firmware {
        Firmware::Nesc(program) => Some(program.application.clone()),
        _ => None,
    });
    let applications: Vec<_> = programs.collect();
    settings.max_payload = applications.iter().map(|it| it.max_payload()).max().unwrap_or(settings.max_payload);
    let seeds = shared.prepare(&mut settings, &Vec::from_iter(&applications), ("--summary", summary.as_deref()))?;

    let mut summary_file = None;
    for seed in seeds {
        let mut testbed = Testbed::new(&settings, seed).map_err(|error| match error {
            testbed::Error::Invalid(_) | testbed::Error::Topology(_) => usage(error),
            _ => error.into(),
        })?;
        let one_of_several = (shared.runs > 1).then_some(seed);
        summary::introduce(&testbed, one_of_several);
        let console =
            (!shared.write.is_stdout()).then(|| Console::new(shared.format, shared.serving.is_on(), one_of_several));
        let ran = shared.drive(&mut testbed, console.transpose()?, |_| ());
        if testbed.now() > Time::ZERO && tracing::enabled!(tracing::Level::INFO) {
            log::tell(format_args!("{}", summary::table(&testbed)));
        }
        ran.map_err(|error| args.advise(error))?;
        let is_whole = testbed.now() == testbed.end() || shared.serving.is_on();
        anyhow::ensure!(is_whole, "interrupted at {:.3} s", testbed.now().as_millis() / 1000.0);
        if let Some(path) = summary {
            let file = summary_file.take().map_or_else(|| shared.overwrite.create(path), Ok)?;
            let written = summary_file.insert(file).write_all(summary::json(&testbed, seed).as_bytes());
            written.with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    Ok(())
}

impl Args {
    fn settings(&self) -> anyhow::Result<Settings> {
        let simulation::Args { duration, periods, nodes, serving, .. } = &self.shared;
        let in_periods = periods.map(|count| (Time::from(nodes.period) * count).into());
        let duration = duration.or(in_periods).or(serving.is_on().then_some(MAX_DURATION));
        let mut settings =
            self.shared.describe(duration.ok_or_else(|| usage("say how long to run, as in --duration 60s"))?)?;
        settings.motes.channels = self.dbg.iter().map(|channel| channel.trim().to_owned()).collect();
        let config = nodes.config(Config::new(0), Algorithm::MDwarf.name())?;
        settings.max_payload = config.max_payload.into();

        let placed = self.applications.iter().map(|text| place(text)).collect::<anyhow::Result<Vec<_>>>()?;
        let rust_nodes = placed.iter().filter(|(name, _)| name.parse::<Algorithm>().is_ok()).count();
        if rust_nodes == 0 && config != (Config { period: config.period, ..Config::new(0) }) {
            let cause = "--max-payload, --beta, --guard and --no-... are for Rust nodes; an application takes -D";
            return Err(usage(cause));
        }
        if rust_nodes == 0 && nodes.period != Period::SECOND && nodes.mac.is_none() && periods.is_none() {
            tracing::warn!("--period has no effect on an application without --mac");
        }
        if rust_nodes == placed.len() && (self.checks.sanitize || self.shared.is_for_nesc(&settings)) {
            tracing::warn!("--sanitize, --sensor, --radio-failures, -I and -D have no effect on Rust nodes");
        }
        for (name, nodes) in placed {
            settings.firmware.push((self.firmware(name)?, nodes));
        }
        Ok(settings)
    }

    fn firmware(&self, name: &str) -> anyhow::Result<Firmware> {
        let simulation::Args { nodes, compiler, .. } = &self.shared;
        // A folder of the same name is written ./NAME.
        let Ok(algorithm) = name.parse::<Algorithm>() else {
            let slots = nodes.mac.map(|mode| (mode, nodes.period));
            return Ok(Firmware::Nesc(compiler.program_on(slots, name.as_ref(), self.checks.target())?));
        };
        let config = nodes.config(Config { algorithm, ..Config::new(0) }, algorithm.name())?;
        Ok(match nodes.mac.unwrap_or_default() {
            Mode::Stock => Firmware::Rust(config),
            mode => Firmware::Slotted(config, LinkSettings::new(mac::Options::new(mode), true)),
        })
    }

    fn advise(&self, error: anyhow::Error) -> anyhow::Error {
        match error.downcast_ref() {
            Some(testbed::Error::Mote(fault)) if fault.is::<Failure>() && !self.checks.sanitize => {
                anyhow::anyhow!("{error}; --sanitize finds the line")
            }
            _ => error,
        }
    }
}

/// Parts `APP@NODES`. A path may have an @ of its own.
fn place(text: &str) -> anyhow::Result<(&str, Option<Selection>)> {
    let (name, nodes) = match text.rsplit_once('@').filter(|_| !Path::new(text).exists()) {
        Some((name, nodes)) => (name, Some(nodes.parse().map_err(|cause| usage(format!("{text}: {cause}")))?)),
        None => (text, None),
    };
    if published::NAMES.contains(&name) && !Path::new(name).exists() {
        return Err(usage(format!("{name} is a rule for comparisons, which `mdwarf sim --algorithm {name}` runs")));
    }
    Ok((name, nodes))
}
