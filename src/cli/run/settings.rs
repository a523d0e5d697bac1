//! The options that say what runs where, and what it meets.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use mdwarf::desync::{Algorithm, Config, Period};
use mdwarf::message::Decoder;
use mdwarf::schema::Loader;
use mdwarf::sim::Selection;
use mdwarf::sim::host::Habits;
use mdwarf::sim::testbed::{Firmware, Injection, Port, Press, Settings};
use mdwarf::toolchain::{Application, Target};
use mdwarf::wire::am;

use crate::cli::options::network::{self, SCENARIO, parse_bounds, parse_share, parse_timeout};
use crate::cli::options::node::parse_period;
use crate::cli::options::{application, file, number, source};
use crate::cli::process::exit::usage;

const MOTES: &str = "Motes";

#[derive(clap::Args)]
#[group(id = "settings")]
pub struct Args {
    /// A folder with a TinyOS Makefile, a top-level .nc file, what `mdwarf build` wrote, or an algorithm's name for Rust
    /// nodes. After @ come its nodes, as in 0,2,5-9. One may have none, and runs on all the rest.
    #[arg(value_name = "APP[@NODES]", required = true)]
    applications: Vec<String>,
    /// How much time to simulate, such as 60s or 2h.
    #[arg(short, long, value_name = "TIME", value_parser = source::duration, display_order = 1)]
    duration: Duration,
    /// The dbg channels to show, or all.
    #[arg(long, value_name = "CHANNEL,..", value_delimiter = ',', display_order = 2)]
    dbg: Vec<String>,
    #[command(flatten)]
    network: network::Args,

    /// Deliver the timed messages of this file: lines such as `10s 0->3 ping_msg ttl=5`, or decode's JSON.
    #[arg(long, value_name = "FILE", help_heading = SCENARIO)]
    inject: Option<PathBuf>,
    /// A header with structs for --inject, besides the applications' own.
    #[arg(long, value_name = "HEADER", requires = "inject", help_heading = SCENARIO)]
    schema: Vec<PathBuf>,
    /// Press the user button of these nodes, for 100 ms or until the second time, as in 3@10s or 3@10s..12s.
    #[arg(long, value_name = "NODES@TIME[..TIME]", value_parser = parse_press, help_heading = SCENARIO)]
    press: Vec<Press>,
    /// What sensors read: a number, or one drawn from LOW to HIGH each time.
    #[arg(long, value_name = "LOW[..HIGH]", default_value = "0xBEEF", value_parser = parse_readings, help_heading = SCENARIO)]
    sensor: (u16, u16),
    /// Let radios fail this often, as 0.2 or 20%: in startDone, in send and in sendDone.
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse_share, help_heading = SCENARIO)]
    radio_failures: f64,

    /// Whom motes take after, where TOSSIM and real motes differ.
    #[arg(long, value_enum, value_name = "WHOM", default_value_t, help_heading = MOTES)]
    like: Habits,
    /// Check every use of memory, and name the line at which a mote fails. It is many times slower.
    #[arg(long, help_heading = MOTES)]
    pub sanitize: bool,
    /// How long a handler may compute or wait before it is held never to return.
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = parse_timeout, help_heading = MOTES)]
    mote_timeout: Duration,
    /// The time between a Rust node's firings.
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = parse_period, help_heading = MOTES)]
    period: Period,
    #[command(flatten)]
    compiler: application::Args,
}

impl Args {
    pub fn shows_text(&self) -> bool {
        !self.dbg.is_empty()
    }

    pub fn settings(&self) -> anyhow::Result<Settings> {
        let mut settings = Settings::new(self.network.layout()?, self.duration);
        (settings.radio, settings.changes) = (self.network.radio()?, self.network.changes());
        settings.drift_ppm = self.network.drift;
        settings.presses.clone_from(&self.press);
        let motes = &mut settings.motes;
        motes.channels = self.dbg.iter().map(|channel| channel.trim().to_owned()).collect();
        (motes.readings, motes.radio_failures) = (self.sensor.0..=self.sensor.1, self.radio_failures);
        (motes.timeout, motes.like) = (self.mote_timeout, self.like);

        let placed = self.applications.iter().map(|text| place(text)).collect::<anyhow::Result<Vec<_>>>()?;
        for (name, nodes) in placed {
            settings.firmware.push((self.firmware(name)?, nodes));
        }
        let programs = settings.firmware.iter().filter_map(|(firmware, _)| match firmware {
            Firmware::Nesc(program) => Some(&program.application),
            _ => None,
        });
        let applications: Vec<_> = programs.collect();
        settings.injections =
            self.inject.as_ref().map_or(Ok(Vec::new()), |path| self.injections(path, &applications))?;
        Ok(settings)
    }

    fn firmware(&self, name: &str) -> anyhow::Result<Firmware> {
        // A folder of the same name is written ./NAME.
        if let Ok(algorithm) = name.parse::<Algorithm>() {
            let mut config = Config::new(0);
            (config.algorithm, config.period) = (algorithm, self.period);
            return Ok(Firmware::Rust(config));
        }
        let target = if self.sanitize { Target::Sanitized } else { Target::Simulator };
        Ok(Firmware::Nesc(self.compiler.program(name.as_ref(), target)?))
    }

    fn injections(&self, path: &Path, applications: &[&Application]) -> anyhow::Result<Vec<Injection>> {
        let schema = match Application::merged(applications) {
            Some(all) => all.schema(&self.schema)?,
            None => Loader::new().load(&self.schema)?,
        };
        schema.files().iter().map(PathBuf::as_path).chain([path]).for_each(file::protect);
        // Where two structs claim one type, a line that needs to can name its struct.
        let decoder = Decoder::with_schema(&schema, &[]).unwrap_or_else(|_| Decoder::new());
        let group = applications.first().map_or(am::DEFAULT_GROUP, |first| first.group());
        let name = path.display().to_string();
        let injections = Injection::read_all(File::open(path).context(name.clone())?, &name, &schema, &decoder, group)?;

        if injections.is_empty() {
            tracing::warn!("{name} has no messages");
        }
        let longest =
            applications.iter().map(|application| application.max_payload()).max().unwrap_or(am::DEFAULT_MAX_PAYLOAD);
        let warn = |is_lost: &dyn Fn(&Injection) -> bool, cause: &str| {
            let mut lost = injections.iter().filter(|injection| is_lost(injection));
            if let Some(first) = lost.next() {
                tracing::warn!("{name}:{}: this message {cause} ({} in all)", first.line, 1 + lost.count());
            }
        };
        warn(&|injection| injection.time >= self.duration, "comes after the end of the run");
        warn(
            &|injection| injection.message().payload.len() > longest,
            &format!("is over the motes' {longest} bytes, so they drop it"),
        );
        warn(
            &|injection| injection.port == Port::Radio && injection.message().group != group,
            &format!("is not of the group {group:#04X}, so motes of that group drop it"),
        );
        Ok(injections)
    }
}

/// Parts `APP@NODES`. A path may have an @ of its own.
fn place(text: &str) -> anyhow::Result<(&str, Option<Selection>)> {
    match text.rsplit_once('@').filter(|_| !Path::new(text).exists()) {
        Some((name, nodes)) => Ok((name, Some(nodes.parse().map_err(|cause| usage(format!("{text}: {cause}")))?))),
        None => Ok((text, None)),
    }
}

fn parse_press(text: &str) -> Result<Press, String> {
    let (start, end) = text.split_once("..").map_or((text, None), |(start, end)| (start, Some(end)));
    let (nodes, time) = network::parse_change(start)?;
    let mut press = Press::new(nodes, time);
    if let Some(end) = end {
        press.hold = source::duration(end)?.saturating_sub(time);
    }
    Ok(press)
}

fn parse_readings(text: &str) -> Result<(u16, u16), String> {
    parse_bounds(text, number::parse::<u16>)
}
