//! The unchanged Collector example on sleeping slots, beside Orchestra.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use rayon::prelude::*;

use super::table::{Table, cell};
use super::{Outcome, Plan};
use crate::desync::Period;
use crate::mac::Mode;
use crate::sim::testbed::{self, Firmware, Happening, Settings, Testbed};
use crate::sim::{Error, Hardware, Radio, Time, Topology};
use crate::toolchain::{self, Application, Program, Target, Toolchain};

const CAPTION: &str = "The nesC Collector under `run --mac sleep`: a sample a minute from each node that has a path to node 0, a \
    beacon\nevery 30 s, 28-byte payloads, 50 ppm and a period of 1 s. A third of the runs, each twelve times as long. Samples\n\
    count from minute 10 to the last but one, and the radio in its second half. The targets are 99.99%, none\ntwice, \
    and what is in brackets. Orchestra's row is not rerun here: it is one run of two hours in TSCH-Sim 20890b2,\nwhose \
    nodes start joined, share a clock, hop over several channels and pay nothing to start a radio.";
const HEADS: [&str; 6] = ["samples", "delivered (%)", "twice", "radio on (%)", "latency (s)", "targets"];
const ORCHESTRA: [&str; 5] = ["", "99.99", "", "2.1", "1.3"];
/// The beacons take up to this long to reach the far corner.
const SETTLING: Duration = Duration::from_secs(600);
/// With fewer, the second half of a run would begin before that.
const LEAST_PERIODS: u32 = 100;
const LEAST_DELIVERED: f64 = 99.99;

struct Case {
    name: &'static str,
    topology: &'static str,
    hardware: Hardware,
    loss: f64,
    /// The targets, in percent and in seconds.
    radio_on: f64,
    latency: f64,
}

const GRID: Case = Case {
    name: "grid:10x10",
    topology: "grid:10x10",
    hardware: Hardware::Tossim,
    loss: 0.0,
    radio_on: 2.0,
    latency: 5.0,
};
const CASES: [Case; 4] = [
    GRID,
    Case { name: "random:100:12", topology: "random:100:12", radio_on: 2.5, ..GRID },
    Case { name: "grid:10x10, 10% loss", loss: 0.1, radio_on: 3.0, latency: 7.0, ..GRID },
    Case { name: "grid:10x10, MicaZ", hardware: Hardware::Micaz, radio_on: 3.5, ..GRID },
];

/// What one run came to.
struct Harvest {
    samples: usize,
    /// Of each sample that arrived, in seconds.
    latencies: Vec<f64>,
    twice: usize,
    radio_on: f64,
}

pub fn collector(plan: &Plan) -> Result<Outcome, Error> {
    let mut table = Table::new(CAPTION, "network", HEADS);
    let too_short = || format!("it needs {LEAST_PERIODS} periods");
    let program = (plan.periods >= LEAST_PERIODS).then(build).ok_or_else(too_short);
    match program.and_then(|built| built.map_err(|error| error.to_string().replace('\n', " "))) {
        Ok(program) => {
            for case in CASES {
                let run = |index| case.run(&program, plan.periods, u64::from(plan.seed) + u64::from(index));
                let runs: Result<Vec<_>, _> = (0..plan.part(3).runs).into_par_iter().with_max_len(1).map(run).collect();
                table.row(case.name, case.cells(&runs.map_err(|error| Error::Invalid(error.to_string()))?));
            }
        }
        Err(cause) => table.row(format!("Not run: {cause}"), []),
    }
    table.row("Orchestra on grid:10x10", ORCHESTRA.map(String::from));
    Ok(Outcome { tables: vec![table], charts: Vec::new() })
}

fn build() -> Result<Program, toolchain::Error> {
    let toolchain = Toolchain::new()?;
    let reference = toolchain.reference()?;
    let mut application = Application::at(&reference.folders[0].with_file_name("examples").join("Collector"))?;
    application.put_on_slots(Mode::Sleep, Period::SECOND);
    application.define("SAMPLE_PERIOD", "61440");
    application.define("BEACON_PERIOD", "30720");
    toolchain.build(&application, Target::Simulator)
}

impl Case {
    fn run(&self, program: &Program, periods: u32, seed: u64) -> Result<Harvest, testbed::Error> {
        let duration = Duration::from_secs(12) * periods;
        let mut settings = Settings::new(self.topology.parse()?, duration);
        (settings.radio, settings.drift_ppm) = (Radio::of(self.hardware), 50.0);
        settings.radio.loss = self.loss;
        settings.firmware.push((Firmware::Nesc(program.clone()), None));
        settings.motes.channels.push("Sample".into());

        let connected = with_path_to_sink(&*settings.layout.topology(seed)?);
        let counted = Time::from(SETTLING)..Time::from(duration - Duration::from_secs(60));
        // By origin and number. A node numbers its samples from 1.
        let (mut taken, mut numbers, mut arrivals) = (Vec::new(), HashMap::new(), HashMap::<_, Vec<Time>>::new());
        let mut testbed = Testbed::new(&settings, seed)?;
        testbed.run_until(testbed.end(), |time, happening| match happening {
            Happening::Text { node, channel: b"Sample", .. } => {
                let number: &mut u16 = numbers.entry(node).and_modify(|number| *number += 1).or_insert(1);
                taken.extend((counted.contains(&time) && connected.contains(&node)).then_some(((node, *number), time)));
            }
            Happening::Serial { message, .. } => {
                if let [origin, number, _] = *message.payload.as_chunks().0 {
                    arrivals.entry((u16::from_be_bytes(origin), u16::from_be_bytes(number))).or_default().push(time);
                }
            }
            _ => {}
        })?;
        let latency = |(sample, time): &(_, Time)| Some((arrivals.get(sample)?[0] - *time).as_millis() / 1000.0);
        Ok(Harvest {
            samples: taken.len(),
            latencies: taken.iter().filter_map(latency).collect(),
            twice: arrivals.values().map(|times| times.len() - 1).sum(),
            radio_on: mean(testbed.ids().iter().filter_map(|&id| testbed.radio_on(id))),
        })
    }

    fn cells(&self, runs: &[Harvest]) -> [String; 6] {
        let sum = |count: fn(&Harvest) -> usize| runs.iter().map(count).sum::<usize>();
        let (samples, twice) = (sum(|run| run.samples), sum(|run| run.twice));
        let delivered = 100.0 * sum(|run| run.latencies.len()) as f64 / samples as f64;
        let radio_on = 100.0 * mean(runs.iter().map(|run| run.radio_on));
        let latency = mean(runs.iter().flat_map(|run| run.latencies.iter().copied()));
        let is_met = delivered >= LEAST_DELIVERED && twice == 0 && radio_on <= self.radio_on && latency <= self.latency;
        [
            samples.to_string(),
            cell(Some(delivered), 3),
            twice.to_string(),
            format!("{radio_on:.2} ({:.1})", self.radio_on),
            format!("{latency:.2} ({})", self.latency),
            if is_met { "met" } else { "MISSED" }.to_owned(),
        ]
    }
}

/// A random network may fall into parts. Its links go both ways.
fn with_path_to_sink(topology: &Topology) -> BTreeSet<u16> {
    let (mut reached, mut open) = (BTreeSet::from([0]), vec![0]);
    while let Some(node) = open.pop() {
        open.extend(topology.links_from(node).iter().map(|link| link.to as usize).filter(|&next| reached.insert(next)));
    }
    reached.into_iter().map(|node| topology.ids()[node]).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
