//! The published evaluation of M-DWARF, rerun in the simulator, with our extension beside it.
//!
//! The published figures are from chapters 3 and 5 of Supasate Choochaisri's dissertation; the errors are read off plots.
//!
//! ```
//! use mdwarf::evaluate::{EXPERIMENTS, Plan};
//!
//! let mut plan = Plan::default();
//! (plan.runs, plan.periods) = (1, 20);
//! let findings = EXPERIMENTS[0].run(&plan)?;
//! assert!(findings.markdown.contains("| mdwarf-plus") && findings.svg.is_some());
//! # Ok::<(), mdwarf::sim::Error>(())
//! ```

mod batch;
#[cfg(feature = "nesc")]
mod collection;
mod comparison;
mod extension;
mod link;
mod multi_hop;
mod one_hop;
mod table;

use self::table::Table;
use crate::plot::{self, Chart};
use crate::sim::rules::NamedRule;
use crate::sim::{Error, Layout, Noise};

/// Every experiment, in the order of the report.
pub const EXPERIMENTS: &[Experiment] = &[
    Experiment { title: "Error against network size", plot: Some("error-by-size.svg"), run: one_hop::error_by_size },
    Experiment { title: "Error against time", plot: Some("error-by-time.svg"), run: one_hop::error_by_time },
    Experiment { title: "Multi-hop networks", plot: Some("phases.svg"), run: multi_hop::topologies },
    Experiment { title: "Period length and fairness", plot: Some("period.svg"), run: multi_hop::period_length },
    Experiment { title: "The saving gain", plot: Some("beta.svg"), run: multi_hop::saving_gain },
    Experiment {
        title: comparison::TITLE,
        plot: Some(comparison::PLOT),
        run: |plan| comparison::with_rules(plan, &[]),
    },
    Experiment { title: "mdwarf-plus under stress", plot: None, run: extension::stress },
    Experiment { title: "Mixed networks", plot: None, run: extension::mixtures },
    Experiment { title: "TDMA against CSMA", plot: None, run: link::saturation },
    Experiment { title: "Timing on two radios", plot: None, run: link::timing },
    Experiment { title: "Short lists", plot: None, run: link::short_lists },
    Experiment { title: "Bad links", plot: None, run: link::bad_links },
    Experiment { title: "Sleep", plot: None, run: link::sleep },
    #[cfg(feature = "nesc")]
    Experiment { title: "Collection on sleeping slots", plot: None, run: collection::collector },
];

/// How much to simulate for each figure. The default is the published 30 runs of 300 periods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// How many runs.
    pub runs: u32,
    /// How long each is.
    pub periods: u32,
    /// The seed of the first.
    pub seed: u32,
}

impl Default for Plan {
    fn default() -> Self {
        Self { runs: 30, periods: 300, seed: 1 }
    }
}

impl Plan {
    /// The paper's comparison of algorithms, with `rules` of the caller's own in every table and in the plot, which the
    /// Markdown links to as `comparison.svg`. Each needs a name that no other has.
    pub fn compare(&self, rules: &[NamedRule]) -> Result<Findings, Error> {
        Ok(comparison::with_rules(self, rules)?.into_findings(comparison::TITLE, Some(comparison::PLOT)))
    }

    /// The head of a report, in Markdown.
    pub fn introduction(&self) -> String {
        let Self { runs, periods, seed } = self;
        format!(
            "# Evaluation\n\nWritten by `mdwarf evaluate`: simulated, with {runs} runs of {periods} periods for each figure, \
             from seed {seed}.\nFigures are means over the runs and their last 20 periods. Unless a table says otherwise the \
             period is 1 s,\nthe payload limit 114 bytes, links -60 dB and noise a constant -98 dBm. Published figures are \
             from\nSupasate Choochaisri's dissertation.\n"
        )
    }

    /// The experiment on bad links once more, on a network of the caller's own.
    pub fn on_site(&self, layout: &Layout, noise: &Noise) -> Result<Findings, Error> {
        Ok(link::site(self, layout, noise)?.into_findings("The given network", None))
    }
}

/// One part of the evaluation.
#[derive(Clone, Copy, Debug)]
pub struct Experiment {
    /// Its heading.
    pub title: &'static str,
    /// The file name of its plot.
    pub plot: Option<&'static str>,
    run: fn(&Plan) -> Result<Outcome, Error>,
}

/// What an [`Experiment`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// A section with its tables, which links to the plot as a file beside it.
    pub markdown: String,
    /// The plot, if it has one.
    pub svg: Option<String>,
}

struct Outcome {
    tables: Vec<Table>,
    /// The panels of the plot, two in a row.
    charts: Vec<Chart>,
}

impl Outcome {
    fn into_findings(self, title: &str, plot: Option<&str>) -> Findings {
        let mut markdown = format!("\n## {title}\n");
        markdown.extend(self.tables.iter().map(|table| format!("\n{table}")));
        markdown.extend(plot.map(|name| format!("\n![{title}]({name})\n")));
        Findings { markdown, svg: plot.map(|_| plot::svg(&self.charts, 2)) }
    }
}

impl Experiment {
    /// Runs it on all cores.
    pub fn run(&self, plan: &Plan) -> Result<Findings, Error> {
        Ok((self.run)(plan)?.into_findings(self.title, self.plot))
    }
}
