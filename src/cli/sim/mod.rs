mod print;
mod serve;
mod settings;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::ProgressBar;
use mdwarf::capture::Record;
use mdwarf::plot;
use mdwarf::sim::{self, Heard, Network, Report, Settings, Time};
use mdwarf::wire::MAX_PACKET;

use self::print::Printer;
use super::common::Format;
use super::common::exit::usage;
use super::common::file::Overwrite;
use super::common::output::{Sink, WriteArgs};
use super::common::{interrupt, progress};

/// Simulate a network of Rust and nesC nodes in TOSSIM's radio model.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf sim --topology clique:8 --nesc half --timeline
  mdwarf sim --topology gains.txt --noise trace.txt --runs 30 --format json
  mdwarf sim --topology star:10 --algorithm mdwarf-plus --traffic tdma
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
    write: WriteArgs,
    /// Let the BaseStation of --write or --serve get every frame, even those that overlap.
    #[arg(long)]
    lossless: bool,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    serve: serve::Args,
    #[command(flatten)]
    network: settings::Args,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.check()?;
    let mut settings = args.network.settings()?;
    settings.keep_firings = args.timeline || args.plot.is_some();
    settings.lossless_stations = args.lossless;
    settings.stations = usize::from(args.write.path().is_some()) + args.serve.stations();
    if args.serve.is_on() && args.network.periods.is_none() {
        settings.periods = sim::MAX_PERIODS;
    }
    let last_seed =
        args.seed.checked_add(args.runs - 1).ok_or_else(|| usage("--seed and --runs pass the largest seed"))?;

    let stop = interrupt::stop_flag()?;
    let out: Box<dyn Write> = if args.write.is_stdout() { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut printer = Printer::new(out, args.format, args.runs, args.timeline);
    let progress = progress::bar(args.runs.saturating_mul(settings.periods.into()), "periods");
    let run = |seed| args.simulate(&settings, seed, &stop, &progress);
    sim::run_seeds(args.seed..=last_seed, run, |report| {
        let cut_short = report.periods < settings.periods as usize && !args.serve.is_on();
        if !cut_short || args.runs == 1 {
            args.draw(&report)?;
            progress.suspend(|| printer.print(&report))?;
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
            ("--write", self.write.path().is_some()),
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
        if self.plot.is_some() && self.plot.as_deref() == self.write.path() {
            return Err(usage("--plot and --write name the same file"));
        }
        self.plot.as_deref().map_or(Ok(()), |path| self.overwrite.check(path))
    }

    fn simulate(
        &self,
        settings: &Settings,
        seed: u64,
        stop: &AtomicBool,
        progress: &ProgressBar,
    ) -> anyhow::Result<Report> {
        let mut network = Network::new(settings, seed).map_err(|error| match error {
            sim::Error::Invalid(_) | sim::Error::Topology(_) => usage(error),
            _ => error.into(),
        })?;
        let mut recorder = Recorder { sink: self.write.open(self.overwrite)?, saved: 0, failure: Ok(()) };
        if recorder.sink.is_some() {
            // It never sends, so its address does not matter.
            network.attach(0);
        }
        let ran = if self.serve.is_on() {
            self.serve.run(&mut network, stop, |heard| recorder.record(heard))
        } else {
            run_by_periods(&mut network, settings.node.period.into(), &mut recorder, stop, progress)
        };
        let (heard, sent) = (recorder.saved, network.frames_sent());
        if recorder.sink.is_some() && heard * 100 < sent * 99 {
            tracing::warn!("the BaseStation got {heard} of {sent} frames; --lossless also saves those that overlap");
        }
        let saved = recorder.failure.and(recorder.sink.map_or(Ok(()), Sink::finish));
        ran.and(saved).map(|()| network.into_report())
    }

    fn draw(&self, report: &Report) -> anyhow::Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        let svg = plot::svg(&report.charts(&self.network.topology), 3);
        self.overwrite.write(path, svg.as_bytes())
    }
}

fn run_by_periods(
    network: &mut Network,
    period: Time,
    recorder: &mut Recorder,
    stop: &AtomicBool,
    progress: &ProgressBar,
) -> anyhow::Result<()> {
    while network.now() < network.end() && !stop.load(Ordering::Relaxed) && recorder.failure.is_ok() {
        network.run_until(network.now() + period, |heard| recorder.record(heard))?;
        progress.inc(1);
    }
    Ok(())
}

/// Saves what a station hears, until that fails.
struct Recorder {
    sink: Option<Sink>,
    saved: u64,
    failure: anyhow::Result<()>,
}

impl Recorder {
    fn record(&mut self, heard: Heard) {
        if let (Some(sink), Ok(())) = (&mut self.sink, &self.failure) {
            self.saved += 1;
            let mut buffer = [0; MAX_PACKET];
            let packet = heard.message.emit(&mut buffer).map_err(anyhow::Error::from);
            self.failure = packet.and_then(|packet| sink.write(Record { packet, time: Some(heard.time.into()) }));
        }
    }
}
