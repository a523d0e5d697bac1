mod print;
mod serve;
mod settings;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::ProgressBar;
use mdwarf::plot;
use mdwarf::sim::{self, Network, Report, Settings};

use self::print::Printer;
use super::options::Format;
use super::options::file::Overwrite;
use super::options::listener::{self, Recorder};
use super::process::exit::usage;
use super::process::spool::{Spool, WhenFull};
use super::process::{interrupt, log, progress};

/// More than this could not be told apart in a picture.
const MOST_DRAWN_FIRINGS: usize = 200_000;

/// Simulate a network of Rust and nesC nodes in TOSSIM's radio model.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf sim --topology clique:8 --nesc half --timeline
  mdwarf sim --topology gains.txt --noise trace.txt --runs 30 --format json
  mdwarf sim --topology star:10 --algorithm mdwarf-plus --traffic tdma --mac exact
  mdwarf sim --topology random:100:8 --algorithm mdwarf-plus --period 5s --mac sleep --acks --rate 1
  mdwarf sim --topology chain:5 --leave 2@100s --write run.pcap --plot run.svg
  mdwarf sim --topology clique:4 --serve 9002")]
pub struct Args {
    /// How many runs, each with the next seed. They use all cores.
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
    /// The seed of the first run.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How to print each run.
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,
    /// Draw where the nodes fire as the run goes on, in text.
    #[arg(long)]
    timeline: bool,
    /// Draw the run as SVG.
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    listener: listener::Args,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    serve: serve::Args,
    #[command(flatten)]
    settings: settings::Args,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut settings = args.settings.settings()?;
    args.check()?;
    settings.keep_firings = args.timeline || args.plot.is_some();
    settings.most_firings = MOST_DRAWN_FIRINGS;
    settings.lossless_stations = args.listener.lossless;
    settings.stations = usize::from(args.listener.write.path().is_some()) + args.serve.stations();
    if args.serve.is_on() && args.settings.periods.is_none() {
        settings.periods = sim::MAX_PERIODS;
    }
    let last_seed =
        args.seed.checked_add(args.runs - 1).ok_or_else(|| usage("--seed and --runs pass the largest seed"))?;

    let stop = interrupt::stop_flag()?;
    settings.stop = Some(stop.clone());
    let out: Box<dyn Write> = match (args.listener.write.is_stdout(), args.serve.is_on()) {
        (true, _) => Box::new(io::LineWriter::new(log::Lines)),
        (false, true) => Box::new(Spool::stdout(WhenFull::Drop)?),
        (false, false) => Box::new(io::stdout()),
    };
    let mut printer = Printer::new(out, args.format, args.runs, args.timeline);
    let progress = progress::bar(args.runs.saturating_mul(settings.periods.into()), "periods");
    let run = |seed| args.simulate(&settings, seed, &stop, &progress);
    sim::run_seeds(args.seed..=last_seed, run, |report| {
        let cut_short = report.periods < settings.periods as usize && !args.serve.is_on();
        if !cut_short || args.runs == 1 {
            let printed = progress.suspend(|| printer.print(&report));
            args.draw(&report)?;
            printed?;
        }
        anyhow::ensure!(!cut_short, "interrupted in period {} of seed {}", report.periods, report.seed);
        Ok(())
    })?;
    progress.finish_and_clear();
    Ok(printer.finish()?)
}

impl Args {
    fn check(&self) -> anyhow::Result<()> {
        let single = [
            ("--write", self.listener.write.path().is_some()),
            ("--plot", self.plot.is_some()),
            ("--timeline", self.timeline),
            ("--serve", self.serve.is_on()),
        ];
        if let Some((option, _)) = single.iter().find(|&&(_, given)| given && self.runs > 1) {
            return Err(usage(format!("{option} is for a single run; choose one with --seed, without --runs")));
        }
        if self.timeline && self.format == Format::Json {
            return Err(usage("--timeline is text, and does not go with --format json"));
        }
        let write = &self.listener.write;
        let files = [("--plot", self.plot.as_deref()), ("--write", write.path().filter(|_| !write.is_stdout()))];
        listener::check_outputs(files.into_iter().filter_map(|(option, path)| Some((option, path?))), self.overwrite)
    }

    fn simulate(
        &self,
        settings: &Settings,
        seed: u64,
        stop: &AtomicBool,
        progress: &ProgressBar,
    ) -> anyhow::Result<Report> {
        let mut network = Network::new(settings, seed).map_err(|error| match error {
            sim::Error::TooManyStations => usage(format!("{error}; lower --max-clients")),
            sim::Error::Invalid(_) | sim::Error::Topology(_) => usage(error),
            _ => error.into(),
        })?;
        let mut recorder = Recorder::new(&self.listener, self.overwrite, self.serve.is_on(), stop);
        if self.listener.write.path().is_some() {
            // It never sends, so its address does not matter.
            network.attach(0);
        }
        if self.serve.is_on() {
            self.serve.run(&mut network, stop, |heard| recorder.record(heard.time, heard.message))?;
        } else {
            while network.now() < network.end() && !stop.load(Ordering::Relaxed) {
                network.run_until(network.now() + settings.node.period.into(), |heard| {
                    recorder.record(heard.time, heard.message)
                })?;
                progress.inc(1);
            }
        }
        recorder.finish(network.frames_sent())?;
        let mut report = network.into_report();
        if self.runs > 1 {
            // A table of runs has no use for it, and many long ones would fill the memory.
            report.history = Vec::new();
        }
        Ok(report)
    }

    fn draw(&self, report: &Report) -> anyhow::Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        let svg = plot::svg(&report.charts(&self.settings.network.topology), 3);
        self.overwrite.write(path, svg.as_bytes())
    }
}
