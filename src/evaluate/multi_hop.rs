//! Networks with hidden terminals.

use std::time::Duration;

use super::table::{Table, cell};
use super::{Outcome, Plan};
use crate::desync::Algorithm::{self, ExtDesync, Lightweight, MDwarf, MDwarfPlus};
use crate::desync::Period;
use crate::plot::{Chart, Series};
use crate::sim::Error;

/// Each with the fewest whole slots that it can do with, those of M-DWARF's best published run, and whether to plot it.
const TOPOLOGIES: [(&str, u32, Option<u32>, bool); 8] = [
    ("star:6", 6, Some(6), false),
    ("star:20", 20, Some(20), true),
    ("chain:10", 3, Some(4), true),
    ("cycle:10", 4, None, true),
    ("dumbbell:6", 4, Some(4), false),
    ("dumbbell:20", 11, None, true),
    ("mesh", 6, Some(6), true),
    ("grid:10x10", 5, None, false),
];
const TWO_HOP_ALGORITHMS: [Algorithm; 3] = [MDwarf, MDwarfPlus, ExtDesync];

pub fn topologies(plan: &Plan) -> Result<Outcome, Error> {
    const ALGORITHMS: [Algorithm; 4] = [MDwarf, MDwarfPlus, ExtDesync, Lightweight];
    let caption = "The smallest slot over the ideal one, with the worst run in brackets. The ideal is the period over the \
                   fewest\nwhole slots that the network can do with.";
    let mut shares = Table::new(caption, "network (slots)", ALGORITHMS);
    let mut fairness = Table::new("Jain's index of the slots.", "network", ALGORITHMS);
    let caption = "The period over the smallest slot, in the best run.";
    let mut best = Table::new(caption, "network", ["mdwarf", "mdwarf-plus", "M-DWARF, published"]);
    let mut charts = Vec::new();

    for (topology, slots, published, plotted) in TOPOLOGIES {
        let batches =
            ALGORITHMS.iter().map(|&algorithm| plan.batch(topology, algorithm)).collect::<Result<Vec<_>, _>>()?;
        let share = |slot: Option<f64>| cell(slot.map(|slot| slot * f64::from(slots) / 1000.0), 2);
        let cells =
            batches.iter().map(|batch| format!("{} ({})", share(batch.min_slot()), share(batch.min_slot_range().0)));
        shares.row(format!("{topology} ({slots})"), cells);
        fairness.row(topology, batches.iter().map(|batch| cell(batch.mean(|run| run.fairness), 3)));
        let ours = batches[..2].iter().map(|batch| cell(batch.min_slot_range().1.map(|slot| 1000.0 / slot), 1));
        best.row(topology, ours.chain([cell(published.map(f64::from), 0)]));

        for (algorithm, batch) in ALGORITHMS.into_iter().zip(batches).take(if plotted { 2 } else { 0 }) {
            let run = batch.typical_run()?;
            charts.push(Chart::phases(&format!("{topology}, {algorithm}, median run"), &run.firings, run.period_ms));
        }
    }
    Ok(Outcome { tables: vec![shares, best, fairness], charts })
}

pub fn period_length(plan: &Plan) -> Result<Outcome, Error> {
    const SECONDS: [f64; 4] = [0.5, 1.0, 2.0, 3.0];
    let caption = "The error at the firing instants in ms, which is the spread of the slots, and Jain's index in brackets.\n\
                   Published: both stars saturate at 1 s, and with longer periods EXT-DESYNC's spread is 30 to 400% above \
                   M-DWARF's.";
    let mut table = Table::new(caption, "network", SECONDS.map(|seconds| format!("T = {seconds} s")));
    let mut charts = Vec::new();
    for nodes in [30, 50] {
        let topology = &format!("star:{nodes}");
        let mut lines = Vec::new();
        for algorithm in TWO_HOP_ALGORITHMS {
            let (mut cells, mut points) = (Vec::new(), Vec::new());
            for seconds in SECONDS {
                let period = Period::from_duration(Duration::from_secs_f64(seconds)).unwrap_or(Period::SECOND);
                let batch = plan.batch_with(topology, algorithm, |settings| settings.node.period = period)?;
                let fairness = batch.mean(|run| run.fairness);
                cells.push(format!("{} ({})", cell(batch.error(), 1), cell(fairness, 3)));
                let slot_ms = 1000.0 * seconds / f64::from(nodes);
                points.extend(batch.error().map(|error| (seconds, 100.0 * error / slot_ms)));
            }
            table.row(format!("{topology}, {algorithm}"), cells);
            lines.push(Series::line(algorithm.name(), points));
        }
        charts.push(Chart::lines(topology, "period (s)", "spread of the slots (% of one)", lines).logarithmic());
    }
    Ok(Outcome { tables: vec![table], charts })
}

pub fn saving_gain(plan: &Plan) -> Result<Outcome, Error> {
    let caption = "On star:10: the error at the firing instants in ms, and the median period of convergence.\n\
                   Published: M-DWARF converges with beta up to 16.";
    let heads = ["mdwarf: error", "converged", "mdwarf-plus: error", "converged"];
    let mut table = Table::new(caption, "beta", heads);
    let mut lines = [(MDwarf, Vec::new()), (MDwarfPlus, Vec::new())];
    for beta in [0, 4, 8, 12, 16, 20] {
        let mut cells = Vec::new();
        for (algorithm, lines) in &mut lines {
            let batch = plan.batch_with("star:10", *algorithm, |settings| settings.node.beta = beta)?;
            cells.extend([cell(batch.error(), 2), batch.convergence()]);
            lines.push(Series::line(&format!("beta = {beta}"), batch.history(|stats| stats.rmse_ms)));
        }
        table.row(beta, cells);
    }
    let chart = |(algorithm, lines)| {
        Chart::lines(&format!("star:10, {algorithm}"), "period", "RMS error at the firings (ms)", lines).logarithmic()
    };
    Ok(Outcome { tables: vec![table], charts: lines.map(chart).into() })
}
