//! Reports as text or JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};

use mdwarf::analysis::slots::SlotStats;
use mdwarf::sim::{PeriodStats, Report, TrafficReport};

use crate::cli::options::Format;

/// A single run of a larger network than this does not list its phases in text.
const MAX_LISTED_NODES: usize = 64;
const TIMELINE_COLUMNS: usize = 64;

/// A column of the table of runs: its head, its decimals and its figure.
type Column = (&'static str, usize, fn(&Report) -> Option<f64>);

const SLOT_COLUMNS: [Column; 8] = [
    ("error ms", 3, |run| run.rmse_ms),
    ("on air ms", 3, |run| run.air_rmse_ms),
    ("min slot ms", 1, |run| run.min_slot_ms),
    ("fairness", 3, |run| run.fairness),
    ("converged", 0, |run| run.converged_period.map(|period| period as f64)),
    ("delivery", 4, |run| run.delivery),
    ("period ms", 3, |run| run.network_period_ms),
    ("settled", 3, |run| run.settled),
];
const TRAFFIC_COLUMNS: [Column; 6] = [
    ("kbit/s", 1, |run| Some(run.traffic.as_ref()?.goodput_kbps)),
    ("data got", 4, |run| run.traffic.as_ref()?.delivery),
    ("collisions", 0, |run| Some(run.traffic.as_ref()?.collisions as f64)),
    ("data fair", 3, |run| run.traffic.as_ref()?.fairness),
    ("arrived", 4, |run| run.traffic.as_ref()?.arrival()),
    ("latency ms", 1, |run| run.traffic.as_ref()?.latency_ms),
];
const SLEEP_COLUMN: Column = ("radio on", 4, |run| run.radio_on);

pub struct Printer {
    out: Box<dyn Write>,
    format: Format,
    runs: u64,
    timeline: bool,
    columns: Vec<(Column, SlotStats)>,
}

impl Printer {
    pub fn new(out: Box<dyn Write>, format: Format, runs: u64, timeline: bool) -> Self {
        Self { out, format, runs, timeline, columns: Vec::new() }
    }

    pub fn print(&mut self, report: &Report) -> io::Result<()> {
        match self.format {
            Format::Json => writeln!(self.out, "{}", serde_json::to_string(report)?),
            Format::Text if self.runs > 1 => self.print_row(report),
            Format::Text => {
                if self.timeline {
                    print_timeline(&mut self.out, report)?;
                }
                print_single(&mut self.out, report)
            }
        }
    }

    /// Ends a table with its means.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.columns.is_empty() {
            let means: String = self.columns.iter().map(|(column, all)| cell(column, all.mean())).collect();
            let (_, converged) = &self.columns[4];
            writeln!(self.out, "{:>6}{means}\n{} of {} runs converged.", "mean", converged.count(), self.runs)?;
        }
        Ok(())
    }

    fn print_row(&mut self, report: &Report) -> io::Result<()> {
        if self.columns.is_empty() {
            let columns = SLOT_COLUMNS.iter().chain(TRAFFIC_COLUMNS.iter().filter(|_| report.traffic.is_some()));
            let columns = columns.chain(sleeps(report).then_some(&SLEEP_COLUMN));
            self.columns = columns.map(|&column| (column, SlotStats::default())).collect();
            let heads: String = self.columns.iter().map(|((head, ..), _)| format!("{head:>12}")).collect();
            writeln!(self.out, "{:>6}{heads}", "seed")?;
        }
        let mut row = String::new();
        for (column, all) in &mut self.columns {
            let figure = column.2(report).inspect(|&figure| all.add(figure));
            row += &cell(column, figure);
        }
        writeln!(self.out, "{:>6}{row}", report.seed)
    }
}

pub fn log_progress(period: &PeriodStats) {
    let error = period.ideal_slot_ms.zip(period.rmse_ms);
    let error = error.map(|(ideal, error)| format!(", ideal {ideal:.1} ms, error {error:.1} ms")).unwrap_or_default();
    period.min_slot_ms.inspect(|smallest| tracing::info!("smallest slot {smallest:.1} ms{error}"));
}

fn sleeps(report: &Report) -> bool {
    report.radio_on.is_some_and(|share| share < 1.0)
}

fn cell(&(_, decimals, _): &Column, figure: Option<f64>) -> String {
    format!("{:>12}", shown(figure, decimals, ""))
}

fn shown(figure: Option<f64>, decimals: usize, unit: &str) -> String {
    figure.map_or("-".to_owned(), |figure| format!("{figure:.decimals$}{unit}"))
}

fn percent(share: Option<f64>) -> String {
    shown(share.map(|share| 100.0 * share), 2, "%")
}

fn print_single(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let Report { seed, nodes, periods, period_ms, .. } = report;
    let nesc = report.nesc_nodes.len();
    writeln!(
        out,
        "{nodes} nodes ({} Rust, {nesc} nesC), {periods} periods of {period_ms:.0} ms, seed {seed}",
        nodes - nesc
    )?;
    if report.phases_ms.len() <= MAX_LISTED_NODES {
        let mut phases: Vec<_> = report.phases_ms.iter().collect();
        phases.sort_by(|a, b| a.1.total_cmp(b.1));
        writeln!(out, "\n  node  firmware  phase ms")?;
        for (id, phase) in phases {
            let firmware = if report.nesc_nodes.contains(id) { "nesC" } else { "Rust" };
            writeln!(out, "{id:>6}  {firmware:<8}{phase:>10.1}")?;
        }
    }
    writeln!(out)?;
    if let Some(ideal) = report.history.last().and_then(|period| period.ideal_slot_ms) {
        let (error, on_air) = (shown(report.rmse_ms, 2, " ms"), shown(report.air_rmse_ms, 2, " ms"));
        writeln!(out, "ideal slot     {ideal:.1} ms\nerror          {error} at the firings, {on_air} on the air")?;
    }
    writeln!(out, "smallest slot  {}", shown(report.min_slot_ms, 1, " ms"))?;
    writeln!(out, "fairness       {}", shown(report.fairness, 3, ""))?;
    let converged = report.converged_period.map_or("no".to_owned(), |period| format!("from period {period}"));
    writeln!(out, "converged      {converged}\ndelivery       {}", percent(report.delivery))?;
    writeln!(out, "true period    {}", shown(report.network_period_ms, 3, " ms"))?;
    writeln!(out, "settled        {} of firings", percent(report.settled))?;
    if let Some(periods) = report.newcomer_periods {
        writeln!(out, "newcomers      settled within {periods:.0} periods")?;
    }
    if sleeps(report) {
        writeln!(out, "radio on       {} of the time", percent(report.radio_on))?;
    }
    report.traffic.iter().try_for_each(|traffic| print_traffic(out, traffic))
}

fn print_traffic(out: &mut dyn Write, traffic: &TrafficReport) -> io::Result<()> {
    let TrafficReport { sent, delivered, collisions, overruns, offered, arrived, duplicates, refused, .. } = traffic;
    writeln!(out, "\ndata frames    {delivered} of {sent} delivered ({})", percent(traffic.delivery))?;
    writeln!(out, "collisions     {collisions}\noverruns       {overruns}")?;
    writeln!(out, "arrived        {arrived} of {offered} offered ({})", percent(traffic.arrival()))?;
    writeln!(out, "duplicates     {duplicates}\nqueue full     {refused}")?;
    writeln!(out, "latency        {}", shown(traffic.latency_ms, 1, " ms"))?;
    writeln!(out, "goodput        {:.1} kbit/s", traffic.goodput_kbps)?;
    writeln!(out, "data fairness  {}", shown(traffic.fairness, 3, ""))
}

/// A row for some of the periods, with each node's mark where it fires. The lowest id stays at the left edge.
fn print_timeline(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    writeln!(out, "period |{:<TIMELINE_COLUMNS$}| smallest slot", "where each node fires (* is several)")?;
    let mut firings = report.firings.iter().peekable();
    let mut last_firings = BTreeMap::new();
    // The first periods hold most of the movement.
    let shown_periods = std::iter::successors(Some(2), |period| Some(period + (period * 2 / 5).max(1)));
    // A long run keeps the firings of only some periods.
    let next_kept = |period: usize| {
        let later = report.firings.partition_point(|&(_, time)| time < (period - 1) as f64 * report.period_ms);
        report.firings.get(later).map_or(period, |&(_, time)| (time / report.period_ms) as usize + 1)
    };
    let mut shown_periods: Vec<usize> =
        shown_periods.map(next_kept).take_while(|&period| period < report.periods).collect();
    shown_periods.dedup();
    for period in shown_periods.into_iter().chain([report.periods]) {
        let end = period as f64 * report.period_ms;
        last_firings.extend(std::iter::from_fn(|| firings.next_if(|(_, time)| *time < end).copied()));
        last_firings.retain(|_, time| end - *time < 1.5 * report.period_ms);
        let origin = last_firings.values().next().copied().unwrap_or_default();
        let mut row = ['.'; TIMELINE_COLUMNS];
        for (&id, time) in &last_firings {
            let turn = ((time - origin) / report.period_ms).rem_euclid(1.0);
            let mark = &mut row[(turn * TIMELINE_COLUMNS as f64).round() as usize % TIMELINE_COLUMNS];
            *mark = if *mark == '.' { char::from_digit(id.into(), 36).unwrap_or('#') } else { '*' };
        }
        let smallest = period.checked_sub(1).and_then(|last| report.history[last].min_slot_ms);
        writeln!(out, "{period:>6} |{}| {:>9}", String::from_iter(row), shown(smallest, 1, " ms"))?;
    }
    writeln!(out)
}
