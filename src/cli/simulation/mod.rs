//! What `sim` and `run` share: the options that describe a network, and the running of it.

pub mod console;
mod inputs;
pub mod nodes;
mod recording;
mod serving;

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use mdwarf::sim::Time;
use mdwarf::sim::testbed::{Listener, Measures, MoteOptions, Run, Settings};
use mdwarf::toolchain::Application;

use self::console::Console;
use self::recording::Outputs;
use super::options::file::Overwrite;
use super::options::output::WriteArgs;
use super::options::{Format, application, motes, network, source};
use super::process::exit::usage;
use super::process::interrupt;

/// How much of a run goes by between looks at whether its output has failed.
const STRIDE: Time = Time(Time::SECOND.0 / 4);

#[derive(clap::Args)]
#[group(id = "simulation")]
pub struct Args {
    #[command(flatten)]
    pub network: network::Args,
    /// How much time to simulate, such as 60s or 2h [default: until stopped if it is served; else 300 periods in sim]
    #[arg(short, long, value_name = "TIME", value_parser = source::duration, display_order = 1)]
    pub duration: Option<Duration>,
    /// The same, in periods.
    #[arg(long, value_name = "N", conflicts_with = "duration", display_order = 1)]
    pub periods: Option<u32>,
    /// How many runs, each with the next seed.
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    pub runs: u64,
    /// The seed of the first run. The same one gives the same run.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How to print.
    #[arg(short, long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub write: WriteArgs,
    /// Let a BaseStation in range of every node, as that of --write is, get even the frames that overlap.
    #[arg(long)]
    lossless: bool,
    #[command(flatten)]
    pub overwrite: Overwrite,
    #[command(flatten)]
    pub inputs: inputs::Args,
    #[command(flatten)]
    pub nodes: nodes::Args,
    #[command(flatten)]
    motes: motes::Args,
    #[command(flatten)]
    pub timeout: motes::Timeout,
    #[command(flatten)]
    pub compiler: application::Args,
    #[command(flatten)]
    pub serving: serving::Args,
}

impl Args {
    /// The network, with no firmware yet.
    pub fn describe(&self, duration: Duration) -> anyhow::Result<Settings> {
        let mut settings = Settings::new(self.network.layout()?, duration);
        (settings.radio, settings.changes) = (self.network.radio()?, self.network.changes());
        (settings.drift_ppm, settings.presses) = (self.network.drift, self.inputs.press.clone());
        settings.listener = self.write.path().map(|_| if self.lossless { Listener::Lossless } else { Listener::Real });
        (settings.stations, settings.lossless_stations) = (self.serving.stations(), self.lossless);
        self.motes.apply(&mut settings.motes);
        settings.motes.timeout = self.timeout.mote_timeout;
        Ok(settings)
    }

    /// Completes `settings` once their `applications` are built, checks the outputs, and gives the seeds to run.
    ///
    /// `own_file` is a further one of the command's, with its option.
    pub fn prepare(
        &self,
        settings: &mut Settings,
        applications: &[&Application],
        own_file: (&str, Option<&Path>),
    ) -> anyhow::Result<RangeInclusive<u64>> {
        if settings.listener.is_none() && settings.stations == 0 && self.lossless {
            tracing::warn!("--lossless is for --write and --serve, and has no effect");
        }
        settings.group = applications.first().map_or(settings.group, |first| first.group());
        settings.injections = self.inputs.injections(settings, applications)?;
        self.refuse_many_runs("--write", self.write.path().is_some())?;
        self.refuse_many_runs("--serial", self.serving.has_serial_lines())?;
        self.refuse_many_runs("--serve", self.serving.stations() > 0)?;
        let files = [own_file, ("--write", self.write.path().filter(|_| !self.write.is_stdout()))];
        let files = files.into_iter().filter_map(|(option, path)| Some((option, path?)));
        self.overwrite.check_all(self.serving.files().map(|(_, path)| ("--serial", path)).chain(files))?;
        settings.motes.stop = Some(interrupt::stop_flag()?);
        let last = self.seed.checked_add(self.runs - 1);
        Ok(self.seed..=last.ok_or_else(|| usage("--seed and --runs pass the largest seed"))?)
    }

    /// Whether any option is given that only a nesC mote heeds.
    pub fn is_for_nesc(&self, Settings { motes, .. }: &Settings) -> bool {
        !self.compiler.is_empty() || motes.radio_failures > 0.0 || motes.readings != MoteOptions::default().readings
    }

    pub fn refuse_many_runs(&self, option: &str, is_given: bool) -> anyhow::Result<()> {
        let cause = format!("{option} is for a single run; choose one with --seed, without --runs");
        if is_given && self.runs > 1 { Err(usage(cause)) } else { Ok(()) }
    }

    /// Runs to the end or to Ctrl-C, in real time if anything is served. Every file is closed, whatever fails.
    pub fn drive<M: Measures>(
        &self,
        run: &mut Run<M>,
        console: Option<Console>,
        mut after_step: impl FnMut(&Run<M>),
    ) -> anyhow::Result<()> {
        let (stop, mut live) = (interrupt::stop_flag()?, self.serving.start(run)?);
        let mut outputs = Outputs::new(self, console);
        let mut ran = Ok(());
        while ran.is_ok() && outputs.are_sound() && run.now() < run.end() && !stop.load(Ordering::Relaxed) {
            ran = match &mut live {
                Some(live) => live.step(run, |time, it| outputs.take(time, it)).inspect(|()| outputs.flush()),
                None => run.advance(run.quiet_until() + STRIDE, |time, it| outputs.take(time, it)),
            };
            after_step(run);
        }
        let served = live.map_or(Ok(()), serving::Live::finish);
        let saved = outputs.finish(ran.is_ok().then(|| run.frames_sent()));
        ran?;
        served.and(saved)
    }
}
