//! The options that describe a simulated network, whatever runs on it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mdwarf::sim::{Change, ChangeKind, Hardware, Layout, Noise, Radio, Selection, Topology, TopologyError};

use super::{file, source};
use crate::cli::process::exit::usage;

pub const SCENARIO: &str = "Scenario";
const CSMA: &str = "CSMA";

/// The longest backoff, in symbols: a quarter of a minute.
const MAX_BACKOFF: u32 = 1_000_000;

#[derive(clap::Args)]
#[group(id = "network")]
pub struct Args {
    /// clique:N, star:N, chain:N, cycle:N, grid:WxH, dumbbell:N, mesh, random:N[:DEGREE], or a TOSSIM gain file.
    #[arg(short, long, value_name = "NAME|FILE", display_order = 0)]
    pub topology: String,
    /// A noise trace, for closest-pattern matching [default: a constant -98 dBm]
    #[arg(long, value_name = "FILE")]
    noise: Option<PathBuf>,
    /// Whose timing the radios have.
    #[arg(long, value_enum, value_name = "KIND", default_value_t)]
    radio: Hardware,

    /// Switch nodes on, as in 3,4@50s. A node whose first change is a join is off until then.
    #[arg(long, value_name = "NODES@TIME", value_parser = parse_change, help_heading = SCENARIO)]
    join: Vec<(Selection, Duration)>,
    /// Switch nodes off.
    #[arg(long, value_name = "NODES@TIME", value_parser = parse_change, help_heading = SCENARIO)]
    leave: Vec<(Selection, Duration)>,
    /// Restart nodes, which then know nothing.
    #[arg(long, value_name = "NODES@TIME", value_parser = parse_change, help_heading = SCENARIO)]
    reboot: Vec<(Selection, Duration)>,
    /// Make each clock fast or slow by up to this many parts in a million.
    #[arg(long, value_name = "PPM", default_value_t = 0.0, help_heading = SCENARIO)]
    pub drift: f64,
    /// Lose this share of all receptions besides, as 0.2 or 20%.
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse_share, help_heading = SCENARIO)]
    loss: f64,

    /// The backoff before a frame, in symbols of 15.26 us, drawn from LOW up to HIGH [default: 20..640; 20..725 on micaz]
    #[arg(long, value_name = "LOW..HIGH", value_parser = parse_backoff, help_heading = CSMA)]
    initial_backoff: Option<Range<u32>>,
    /// The backoff after finding the channel busy [default: 20..160; 20..180 on micaz]
    #[arg(long, value_name = "LOW..HIGH", value_parser = parse_backoff, help_heading = CSMA)]
    congestion_backoff: Option<Range<u32>>,
    /// The channel is busy at this power and above [default: -72]
    #[arg(long, value_name = "DBM", allow_negative_numbers = true, help_heading = CSMA)]
    busy_threshold: Option<i8>,
}

impl Args {
    pub fn layout(&self) -> anyhow::Result<Layout> {
        layout(&self.topology)
    }

    pub fn radio(&self) -> anyhow::Result<Radio> {
        let mut radio = Radio::of(self.radio);
        radio.noise = noise(self.noise.as_deref())?;
        radio.loss = self.loss;
        let csma = &mut radio.csma;
        csma.initial_backoff = self.initial_backoff.clone().unwrap_or(csma.initial_backoff.clone());
        csma.congestion_backoff = self.congestion_backoff.clone().unwrap_or(csma.congestion_backoff.clone());
        csma.busy_dbm = self.busy_threshold.map_or(csma.busy_dbm, f64::from);
        if self.busy_threshold.is_some() && csma.busy_dbm <= radio.noise.quiet_dbm() {
            let noise = radio.noise.quiet_dbm();
            return Err(usage(format!(
                "--busy-threshold must be above the noise, {noise} dBm, or nothing is ever sent"
            )));
        }
        Ok(radio)
    }

    pub fn changes(&self) -> Vec<Change> {
        let kinds =
            [(ChangeKind::Join, &self.join), (ChangeKind::Leave, &self.leave), (ChangeKind::Reboot, &self.reboot)];
        let of_kind = |(kind, changes): (ChangeKind, &Vec<_>)| {
            changes.clone().into_iter().map(move |(nodes, time)| Change { kind, nodes, time })
        };
        kinds.into_iter().flat_map(of_kind).collect()
    }
}

pub fn noise(path: Option<&Path>) -> anyhow::Result<Noise> {
    Ok(path.inspect(|path| file::protect(path)).map(Noise::from_file).transpose()?.unwrap_or_default())
}

pub fn layout(name: &str) -> anyhow::Result<Layout> {
    let path = Path::new(name);
    match name.parse() {
        Ok(layout) => Ok(layout),
        Err(_) if path.exists() => {
            file::protect(path);
            Ok(Topology::from_file(path)?.into())
        }
        Err(error @ TopologyError::UnknownName) if name.contains(['/', '\\', '.']) => {
            anyhow::bail!("{name}: there is no such file, and {error}")
        }
        Err(error @ TopologyError::UnknownName) => Err(usage(format!("there is no file {name}, and {error}"))),
        Err(error) => Err(usage(format!("--topology {name}: {error}"))),
    }
}

pub fn parse_change(text: &str) -> Result<(Selection, Duration), String> {
    let (nodes, time) = text.split_once('@').ok_or("expected nodes and a time, as in 3,4@50s")?;
    Ok((nodes.parse()?, source::duration(time)?))
}

pub fn parse_share(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.strip_suffix('%').map_or_else(|| text.parse(), |percent| Ok(percent.parse::<f64>()? / 100.0))
}

/// `LOW..HIGH`, or one number for both.
pub fn parse_bounds<T: Ord>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<(T, T), String> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    Some((parse(low)?, parse(high)?)).filter(|(low, high)| low <= high).ok_or_else(|| "LOW is above HIGH".to_owned())
}

fn parse_backoff(text: &str) -> Result<Range<u32>, String> {
    let (low, high) = parse_bounds(text, super::number::parse::<u32>)?;
    if high > MAX_BACKOFF { Err(format!("a backoff is at most {MAX_BACKOFF} symbols")) } else { Ok(low..high) }
}
