//! Noise trace files: whole dBm values, one for each millisecond.

use std::io::Read;
use std::path::Path;

use super::Noise;
use super::noise::{HISTORY, RANGE_DBM};
use crate::sim::engine::input::{self, InputError};
use crate::text::Escaped;

/// The longest trace: over an hour, and twenty times the longest that TinyOS ships.
pub const MAX_NOISE_SAMPLES: usize = 4_000_000;

impl Noise {
    /// Builds the pattern table from the trace at `path`.
    pub fn from_file(path: &Path) -> Result<Self, InputError> {
        input::read_file(path, Self::from_trace)
    }

    /// Builds the pattern table from the trace in `reader`. Errors call it `name`.
    pub fn from_trace(reader: impl Read, name: &str) -> Result<Self, InputError> {
        let mut samples = Vec::new();
        let looks_like_data = |row: &str| row.starts_with(|c: char| c == '-' || c.is_ascii_digit());
        let last_line = input::for_each_row(reader, name, looks_like_data, |row, _| {
            // Every sample is negative, so a comma before a digit can only be a decimal one.
            let row = row.replace(",-", " -");
            let fields = row.split(|c: char| c.is_whitespace() || c == ';').map(|field| field.trim_end_matches(','));
            for field in fields.filter(|field| !field.is_empty()) {
                if samples.len() == MAX_NOISE_SAMPLES {
                    return Err(format!("the trace has more than {MAX_NOISE_SAMPLES} samples"));
                }
                samples.push(sample(field)?);
            }
            Ok(())
        })?;
        if samples.len() <= HISTORY {
            let cause = format!(
                "the trace is too short: it has {} samples, and a pattern needs {}",
                samples.len(),
                HISTORY + 1
            );
            return Err(InputError::new(name, Some(last_line.max(1)), cause));
        }
        Ok(Self::from_samples(samples))
    }
}

fn sample(field: &str) -> Result<i8, String> {
    let (low, high) = RANGE_DBM.into_inner();
    match input::number(field) {
        None => Err(format!(
            "{} is not a number; a noise trace has one reading in dBm on each line",
            Escaped::quoted(field)
        )),
        Some(dbm) if dbm < low.into() || dbm > high.into() => {
            Err(format!("{} is out of range: noise is from {low} to {high} dBm", Escaped::quoted(field)))
        }
        Some(dbm) if dbm.fract() != 0.0 => {
            Err(format!("{} is not a whole number of dBm; round it", Escaped::quoted(field)))
        }
        Some(dbm) => Ok(dbm as i8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<f64>, String> {
        let noise = Noise::from_trace(text.as_bytes(), "trace.txt").map_err(|error| error.to_string())?;
        Ok(noise.chain(1).take(200).collect())
    }

    #[test]
    fn every_spelling_gives_the_same_noise() {
        let plain = read(&"-96\n-80\n-71\n".repeat(10)).unwrap();
        assert_eq!(plain[..3], [-96.0, -80.0, -71.0]);
        for rows in ["-96.0\r\n-80 \r\n\r\n-71 # loud\r\n", "-96,-80, -71,\n", "\"-96,0\"\n\u{2212}80;\n\t-71\n"] {
            assert_eq!(read(&format!("Lab, channel 26\nrssi\n{}\n\n", rows.repeat(10))).unwrap(), plain, "{rows:?}");
        }
    }

    #[test]
    fn errors_name_the_file_the_line_and_the_cause() {
        for (text, expected) in [
            ("-98\n".repeat(20), "trace.txt:20: the trace is too short: it has 20 samples"),
            (String::new(), "trace.txt:1: the trace is too short"),
            ("-98\n-116\n".into(), "trace.txt:2: \"-116\" is out of range"),
            ("98\n".into(), "trace.txt:1: \"98\" is out of range"),
            ("-98\n\n-96.5\n".into(), "trace.txt:3: \"-96.5\" is not a whole number"),
            ("-98\nNaN\n".into(), "trace.txt:2: \"NaN\" is not a number"),
        ] {
            let error = read(&text).unwrap_err();
            assert!(error.starts_with(expected), "{error}");
        }
    }
}
