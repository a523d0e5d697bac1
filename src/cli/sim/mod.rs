mod print;
mod settings;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use mdwarf::plot;
use mdwarf::sim::{self, Network, Report, Settings, Time, testbed};

use self::print::Printer;
use super::options::Format;
use super::process::exit::usage;
use super::process::spool::{Spool, WhenFull};
use super::process::{log, progress};
use super::simulation;

/// More than this could not be told apart in a picture.
const MOST_DRAWN_FIRINGS: usize = 200_000;
/// How often the log of a served network says how even the slots are.
const PROGRESS_EVERY: Duration = Duration::from_secs(5);

/// Simulate a network of Rust and nesC nodes in TOSSIM's radio model.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf sim --topology clique:8 --nesc half --timeline
  mdwarf sim --topology gains.txt --noise trace.txt --runs 30 --format json
  mdwarf sim --topology star:10 --algorithm mdwarf-plus --traffic tdma --mac exact
  mdwarf sim --topology random:100:8 --algorithm mdwarf-plus --period 5s --mac sleep --acks --rate 1
  mdwarf sim --topology chain:5 --leave 2@100s --write run.pcap --plot run.svg
  mdwarf sim --topology clique:4 --serve 9002")]
#[command(mut_group("surroundings", |it| it.requires("nesc")), mut_group("compiler", |it| it.requires("nesc")))]
#[command(mut_group("address", |it| it.requires("served")))]
pub struct Args {
    /// Draw where the nodes fire as the run goes on, in text.
    #[arg(long)]
    timeline: bool,
    /// Draw the run as SVG.
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    settings: settings::Args,
    #[command(flatten)]
    shared: simulation::Args,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (shared, is_served) = (&args.shared, args.shared.serving.is_on());
    shared.refuse_many_runs("--plot", args.plot.is_some())?;
    shared.refuse_many_runs("--timeline", args.timeline)?;
    if args.timeline && shared.format == Format::Json {
        return Err(usage("--timeline is text, and does not go with --format json"));
    }
    let (mut testbed, mut settings, application) = args.settings.settings(shared)?;
    (settings.keep_firings, settings.most_firings) = (args.timeline || args.plot.is_some(), MOST_DRAWN_FIRINGS);
    let seeds = shared.prepare(&mut testbed, application.as_ref().as_slice(), ("--plot", args.plot.as_deref()))?;

    let out: Box<dyn Write> = match (shared.write.is_stdout(), is_served) {
        (true, _) => Box::new(io::LineWriter::new(log::Lines)),
        (false, true) => Box::new(Spool::stdout(WhenFull::Drop)?),
        (false, false) => Box::new(io::stdout()),
    };
    let mut printer = Printer::new(out, shared.format, shared.runs, args.timeline);
    let progress = progress::bar(shared.runs.saturating_mul(settings.periods.into()), "periods");
    let run = |seed| simulate(shared, &testbed, &settings, seed, &progress);
    sim::run_seeds(seeds, run, |report| {
        let cut_short = report.periods < settings.periods as usize && !is_served;
        if !cut_short || shared.runs == 1 {
            let printed = progress.suspend(|| printer.print(&report));
            let draw =
                |path| shared.overwrite.write(path, plot::svg(&report.charts(&shared.network.topology), 3).as_bytes());
            args.plot.as_deref().map(draw).transpose()?;
            printed?;
        }
        anyhow::ensure!(!cut_short, "interrupted in period {} of seed {}", report.periods, report.seed);
        Ok(())
    })?;
    progress.finish_and_clear();
    Ok(printer.finish()?)
}

fn simulate(
    shared: &simulation::Args,
    testbed: &testbed::Settings,
    settings: &Settings,
    seed: u64,
    progress: &ProgressBar,
) -> anyhow::Result<Report> {
    let mut network = Network::on(testbed.clone(), settings, seed).map_err(|error| match error {
        sim::Error::TooManyStations => usage(format!("{error}; lower --max-clients")),
        sim::Error::Invalid(_) | sim::Error::Topology(_) => usage(error),
        _ => error.into(),
    })?;
    let (period, mut counted, mut logged) = (Time::from(settings.node.period), 0, Instant::now());
    shared.drive(&mut network, None, |network| {
        let periods = network.now().0 / period.0;
        if !shared.serving.is_on() && periods > counted {
            progress.inc(periods - std::mem::replace(&mut counted, periods));
        } else if shared.serving.is_on() && logged.elapsed() >= PROGRESS_EVERY {
            logged = Instant::now();
            network.last_period().into_iter().for_each(print::log_progress);
        }
    })?;
    let mut report = network.into_report();
    if shared.runs > 1 {
        // A table of runs has no use for it, and many long ones would fill the memory.
        report.history = Vec::new();
    }
    Ok(report)
}
