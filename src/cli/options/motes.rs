//! The options of compiled nesC motes.

use std::time::Duration;

use mdwarf::sim::host::{Habits, Options};
use mdwarf::toolchain::Target;

use super::network::{parse_bounds, parse_share};
use super::{number, source};

const MOTES: &str = "nesC motes";

#[derive(clap::Args)]
#[group(id = "surroundings")]
pub struct Args {
    /// What sensors read: a number, or one drawn from LOW to HIGH each time.
    #[arg(long, value_name = "LOW[..HIGH]", default_value = "0xBEEF", value_parser = parse_readings, help_heading = MOTES)]
    sensor: (u16, u16),
    /// Let radios fail this often, as 0.2 or 20%: in startDone, in send and in sendDone.
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = parse_share, help_heading = MOTES)]
    radio_failures: f64,
    /// Whom motes take after, where TOSSIM and real motes differ.
    #[arg(long, value_enum, value_name = "WHOM", default_value_t, help_heading = MOTES)]
    like: Habits,
}

#[derive(clap::Args)]
pub struct Timeout {
    /// How long a handler may compute or wait before it is held never to return.
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = parse_timeout, help_heading = MOTES)]
    pub mote_timeout: Duration,
}

#[derive(clap::Args)]
pub struct Sanitize {
    /// Check every use of memory, and name the line at which a mote fails. It is many times slower.
    #[arg(long, help_heading = MOTES)]
    pub sanitize: bool,
}

impl Args {
    pub fn apply(&self, options: &mut Options) {
        options.readings = self.sensor.0..=self.sensor.1;
        (options.radio_failures, options.like) = (self.radio_failures, self.like);
    }
}

impl Sanitize {
    pub fn target(&self) -> Target {
        if self.sanitize { Target::Sanitized } else { Target::Simulator }
    }
}

fn parse_readings(text: &str) -> Result<(u16, u16), String> {
    parse_bounds(text, number::parse::<u16>)
}

fn parse_timeout(text: &str) -> Result<Duration, String> {
    let timeout = source::duration(text)?;
    if timeout.is_zero() { Err("it must be more than 0".to_owned()) } else { Ok(timeout) }
}
