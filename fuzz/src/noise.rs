//! The noise reader, and the model that it builds. The input is a trace file.

use std::io::Read;

use mdwarf::sim::Noise;

use crate::text;

const DRAWS: usize = 200;

/// Reads the file however it arrives and was saved, and then takes each byte as a reading of a good trace.
pub fn check(input: &[u8]) {
    let result = text::read_every_way(input, (1 << 20) + 256 * input.len(), draw);
    match result {
        Ok(drawn) => assert!(drawn.iter().all(|dbm| (-115.0..0.0).contains(dbm)), "out of range: {drawn:?}"),
        Err(error) => text::assert_printable(&error),
    }

    let readings: Vec<f64> = input.iter().map(|&byte| f64::from(byte % 100) - 115.0).collect();
    let trace: String = readings.iter().map(|&dbm| format!("{}\n", dbm as i8)).collect();
    match draw(&mut trace.as_bytes()) {
        Ok(drawn) => assert!(drawn.iter().all(|dbm| readings.contains(dbm)), "a draw is not a reading: {drawn:?}"),
        Err(error) => assert!(readings.len() <= 20, "a good trace was refused: {error}"),
    }
}

fn draw(file: &mut dyn Read) -> Result<Vec<f64>, String> {
    let noise = Noise::from_trace(file, "noise.txt").map_err(|error| error.to_string())?;
    let drawn: Vec<f64> = noise.chain(1).take(DRAWS).collect();
    assert_eq!(drawn.len(), DRAWS, "the noise ran out");
    Ok(drawn)
}
