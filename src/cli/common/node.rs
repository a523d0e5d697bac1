//! Arguments that describe a desynchronizing node.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mdwarf::desync::{Algorithm, Period};

/// Reads an algorithm's name, and lists the names in `--help`.
pub fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name())).try_map(|name| name.parse())
}

pub fn parse_period(text: &str) -> Result<Period, String> {
    let duration = humantime::parse_duration(text).map_err(|error| error.to_string())?;
    Period::from_duration(duration).ok_or_else(|| "a period is at least 1ms, and under 64s".to_owned())
}
