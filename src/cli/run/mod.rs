mod console;
mod serial;
mod settings;
mod summary;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use mdwarf::bridge::LiveTestbed;
use mdwarf::sim::Time;
use mdwarf::sim::host::Failure;
use mdwarf::sim::testbed::{self, Happening, Listener, Testbed};

use self::console::Console;
use self::serial::Recordings;
use super::options::Format;
use super::options::file::Overwrite;
use super::options::listener::{self, Recorder};
use super::process::exit::{is_closed_pipe, usage};
use super::process::{interrupt, log};

/// How much of a run goes by between looks at whether its output has failed.
const STRIDE: Time = Time(Time::SECOND.0 / 4);

/// Run your own TinyOS applications in the simulator.
///
/// Their dbg and printf output goes to stdout, and a table of what each node sent, received and lost to stderr.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf run MyApp --topology topo.txt --duration 60s --dbg all
  mdwarf run Sensor BaseStation@0 --topology star:5 --duration 10min --serial 0=9002
  mdwarf run MyApp@1-4 mdwarf-plus@0 --topology clique:5 --duration 60s --write run.pcap
  mdwarf run MyApp --topology chain:4 --duration 30s --inject commands.txt --sanitize")]
pub struct Args {
    #[command(flatten)]
    settings: settings::Args,
    /// The seed. The same one gives the same run.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How to print what the motes say.
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    listener: listener::Args,
    #[command(flatten)]
    serial: serial::Args,
    #[command(flatten)]
    overwrite: Overwrite,
}

/// Where what happens goes.
struct Outputs<'a> {
    console: Option<Console>,
    /// Whether anything but stdout needs the run to go on.
    has_other_work: bool,
    recorder: Recorder<'a>,
    recordings: Recordings,
    /// The first that failed, which ends the run.
    outcome: anyhow::Result<()>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let write = &args.listener.write;
    if write.is_stdout() && args.settings.shows_text() {
        return Err(usage("--write - takes stdout, so it does not go with --dbg"));
    }
    let mut settings = args.settings.settings()?;
    let kind = if args.listener.lossless { Listener::Lossless } else { Listener::Real };
    settings.listener = write.path().map(|_| kind);
    let stop = interrupt::stop_flag()?;
    settings.motes.stop = Some(Arc::clone(&stop));
    let mut testbed = Testbed::new(&settings, args.seed).map_err(|error| match error {
        testbed::Error::Invalid(_) | testbed::Error::Topology(_) => usage(error),
        _ => error.into(),
    })?;
    summary::warn_of_idle_nodes(&testbed);
    args.serial.check(&testbed, write.path().filter(|_| !write.is_stdout()), args.overwrite)?;

    let live = args.serial.serve(&testbed)?;
    let mut outputs = Outputs {
        console: (!write.is_stdout()).then(|| Console::new(args.format, live.is_some())).transpose()?,
        has_other_work: write.path().is_some() || !args.serial.is_empty(),
        recorder: Recorder::new(&args.listener, args.overwrite, live.is_some(), &stop),
        recordings: args.serial.record(args.overwrite, live.is_some())?,
        outcome: Ok(()),
    };
    let ran = simulate(&mut testbed, live, &mut outputs, &stop);
    let saved = outputs.finish(testbed.nodes().map(|(.., tally)| tally.sent).sum());
    if tracing::enabled!(tracing::Level::INFO) {
        log::tell(format_args!("{}", summary::table(&testbed)));
    }
    ran.map_err(|error| args.advise(error))?;
    saved?;
    let is_whole = testbed.now() == testbed.end() || args.serial.is_served();
    anyhow::ensure!(is_whole, "interrupted at {:.3} s", testbed.now().as_millis() / 1000.0);
    Ok(())
}

fn simulate(
    testbed: &mut Testbed,
    mut live: Option<LiveTestbed>,
    outputs: &mut Outputs,
    stop: &AtomicBool,
) -> anyhow::Result<()> {
    while testbed.now() < testbed.end() && !stop.load(Ordering::Relaxed) && outputs.outcome.is_ok() {
        let observe = |time, happening: Happening| outputs.take(time, happening);
        match &mut live {
            Some(live) => {
                live.step(testbed, observe)?;
                outputs.flush();
            }
            None => testbed.run_until(testbed.quiet_until() + STRIDE, observe)?,
        }
    }
    live.map_or(Ok(()), |live| Ok(live.finish()?))
}

impl Args {
    fn advise(&self, error: anyhow::Error) -> anyhow::Error {
        match error.downcast_ref() {
            Some(testbed::Error::Mote(fault)) if fault.is::<Failure>() && !self.settings.sanitize => {
                anyhow::anyhow!("{error}; --sanitize finds the line")
            }
            _ => error,
        }
    }
}

impl Outputs<'_> {
    fn take(&mut self, time: Time, happening: Happening) {
        match (happening, &mut self.console) {
            _ if self.outcome.is_err() => {}
            (Happening::Text { node, style, channel, text }, Some(console)) => {
                let printed = console.print(time, node, style, channel, text);
                self.note_printing(printed);
            }
            (Happening::Serial { node, message }, _) => self.outcome = self.recordings.write(time, node, message),
            (Happening::Heard(message), _) => self.recorder.record(time, message),
            (Happening::Warning(warning), _) => tracing::warn!("{warning}"),
            _ => {}
        }
    }

    fn flush(&mut self) {
        if let (Ok(()), Some(console)) = (&self.outcome, &mut self.console) {
            let flushed = console.flush();
            self.note_printing(flushed);
        }
    }

    fn note_printing(&mut self, outcome: anyhow::Result<()>) {
        match outcome {
            Err(error) if is_closed_pipe(&error) && self.has_other_work => self.console = None,
            outcome => self.outcome = outcome,
        }
    }

    /// Closes every file, whichever fails.
    fn finish(self, frames: u64) -> anyhow::Result<()> {
        let printed = self.console.map_or(Ok(()), Console::finish);
        self.recorder.finish(frames).and(self.recordings.finish()).and(self.outcome).and(printed)
    }
}
