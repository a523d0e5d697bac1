//! The chance that a signal survives, against its ratio to noise and interference.

use std::sync::LazyLock;

use rand::Rng as _;

use crate::sim::engine::random::Rng;

/// At this power ratio (2.8 dB) the chance is under one in a hundred million, and counts as none.
pub const HOPELESS: f64 = 1.9;
/// At this one (9.0 dB) failure is as rare, and counts as impossible.
const CERTAIN: f64 = 8.0;
const STEPS: usize = 1024;
const STEP: f64 = (CERTAIN - HOPELESS) / STEPS as f64;

/// Indexed by the power ratio itself, so that no trial needs a logarithm.
static TABLE: LazyLock<[f64; STEPS + 1]> =
    LazyLock::new(|| std::array::from_fn(|step| exact(10.0 * libm::log10(HOPELESS + step as f64 * STEP))));

/// TOSSIM's fit to measurements of the CC2420.
fn exact(ratio_db: f64) -> f64 {
    libm::pow(1.0 - 0.5 * libm::erfc(0.9794 * (ratio_db - 2.3851) / std::f64::consts::SQRT_2), 46.0)
}

#[inline]
fn interpolated(ratio: f64) -> f64 {
    let (position, table) = ((ratio - HOPELESS) * (1.0 / STEP), &*TABLE);
    let step = usize::from(position as u16).min(STEPS - 1);
    table[step] + (position - step as f64) * (table[step + 1] - table[step])
}

/// Whether `signal` survives `disturbance` this time. Both are in milliwatts.
#[inline(always)]
pub fn survives(signal: f64, disturbance: f64, rng: &mut Rng) -> bool {
    signal >= CERTAIN * disturbance
        || (signal > HOPELESS * disturbance && rng.random::<f64>() < interpolated(signal / disturbance))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_passes_through_tossims_points() {
        for (ratio_db, chance) in [(4.0, 0.0677), (5.0, 0.7861), (6.0, 0.9909), (7.0, 0.9999)] {
            assert!((exact(ratio_db) - chance).abs() < 1e-4, "{ratio_db} dB");
        }
    }

    #[test]
    fn the_table_and_its_ends_lose_nothing() {
        assert!(exact(10.0 * HOPELESS.log10()) < 1e-8 && exact(10.0 * CERTAIN.log10()) > 1.0 - 1e-8);
        for ratio in (1901..8000).map(|thousandths| f64::from(thousandths) / 1000.0) {
            assert!((interpolated(ratio) - exact(10.0 * ratio.log10())).abs() < 2e-5, "{ratio}");
        }
    }
}
