//! What is said of a run besides its motes' own output.

use mdwarf::sim::testbed::{Tally, Testbed};

const COLUMNS: [&str; 6] = ["sent", "undelivered", "received", "lost", "overheard", "serial"];

/// `seed` is given if it is one of several.
pub fn introduce(testbed: &Testbed, seed: Option<u64>) {
    seed.inspect(|seed| tracing::info!("seed {seed}"));
    let mut idle = testbed.nodes().filter(|(_, firmware, _)| firmware.is_none());
    if let Some((first, ..)) = idle.next() {
        tracing::warn!("node {first} has no application, and stays off ({} in all)", 1 + idle.count());
    }
}

/// A row for each node that runs something, and one with their sums and their mean duty cycle.
pub fn table(testbed: &Testbed) -> String {
    let row = |(id, name, it, radio_on): (u16, _, Tally, _)| {
        (id.to_string(), name, [it.sent, it.undelivered, it.received, it.lost, it.overheard, it.serial], radio_on)
    };
    let mut rows: Vec<_> = running(testbed).map(row).collect();
    let sums = std::array::from_fn(|column| rows.iter().map(|row| row.2[column]).sum::<u64>());
    let mean = rows.iter().map(|row| row.3.map(|share| share / rows.len() as f64)).sum();
    let elapsed = format!("in {} s", (testbed.now().as_millis()).round() / 1000.0);
    rows.push(("all".into(), &elapsed, sums, mean));

    let name_width = rows.iter().map(|row| row.1.len()).fold("application".len(), usize::max);
    let line = |node: &str, name: &str, cells: [String; 6], radio_on: &str| {
        let width = |column: usize| COLUMNS[column].len().max(sums[column].to_string().len());
        let cells: String = (0..6).map(|column| format!("  {:>1$}", cells[column], width(column))).collect();
        format!("{node:>5}  {name:name_width$}{cells}  {radio_on:>8}")
    };
    let percent = |share: Option<f64>| share.map_or("-".into(), |share| format!("{:.2}%", 100.0 * share));
    let body =
        rows.iter().map(|(node, name, counts, on)| line(node, name, counts.map(|it| it.to_string()), &percent(*on)));
    let head = line("node", "application", COLUMNS.map(String::from), "radio_on");
    [head].into_iter().chain(body).collect::<Vec<_>>().join("\n")
}

pub fn json(testbed: &Testbed, seed: u64) -> String {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        seed: u64,
        node: u16,
        application: &'a str,
        #[serde(flatten)]
        tally: Tally,
        radio_on: Option<f64>,
    }
    let lines =
        running(testbed).map(|(node, application, tally, radio_on)| Line { seed, node, application, tally, radio_on });
    lines.map(|line| format!("{}\n", serde_json::json!(line))).collect()
}

fn running(testbed: &Testbed) -> impl Iterator<Item = (u16, &str, Tally, Option<f64>)> {
    testbed.nodes().filter_map(|(id, firmware, tally)| Some((id, firmware?, tally, testbed.radio_on(id))))
}
