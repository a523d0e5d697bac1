//! The M-DWARF experiment: desynchronizing motes, traffic and measures of slots, on a [testbed](super::testbed).

#[cfg(feature = "plot")]
mod charts;
mod events;
mod firings;
mod firmware;
mod measure;
mod pace;
mod report;
mod routes;
mod settings;
mod traffic;
mod true_period;

use std::sync::Arc;

use events::Experiment;
use firmware::Cast;
use measure::Measure;
use pace::Pace;
pub use report::{PeriodStats, Report};
pub use settings::{DEFAULT_PERIODS, Error, MAX_PERIODS, MAX_RATE, Settings};
use traffic::Generator;
pub use traffic::{Traffic, TrafficReport};

use super::engine::{Layout, Simulator, Time};
use super::testbed::{self, Firmware, Happening, Port, Run, Station};
use crate::wire::am;

/// One run of a network of desynchronizing motes. [`Run`] has the rest of its methods.
pub type Network = Run<Experiment>;

/// A message that a [`Station`] got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Heard<'a> {
    /// Which one.
    pub station: Station,
    /// When the frame ended.
    pub time: Time,
    /// The message, whomever it was for.
    pub message: am::Message<'a>,
}

impl Heard<'_> {
    /// An observer of a run that logs its warnings, and passes on what its stations hear.
    pub(crate) fn observer(mut on_heard: impl FnMut(Heard)) -> impl FnMut(Time, Happening) {
        move |time, happening| match happening {
            Happening::StationHeard(station, message) => on_heard(Heard { station, time, message }),
            Happening::Warning(warning) => warning.log_once(),
            _ => {}
        }
    }
}

impl Network {
    /// A network at time 0, with no node booted yet.
    pub fn new(settings: &Settings, seed: u64) -> Result<Self, Error> {
        Self::on(settings.testbed(), settings, seed)
    }

    /// The same on any `testbed`, whose layout, radio, scenario and stations count in place of those in `settings`.
    ///
    /// Its firmware and its duration are the experiment's.
    pub fn on(mut testbed: testbed::Settings, settings: &Settings, seed: u64) -> Result<Self, Error> {
        settings.check()?;
        testbed.radio.check().map_err(Error::Invalid)?;
        if settings.traffic.is_some() && testbed.injections.iter().any(|it| it.port == Port::Serial) {
            return Err(Error::Invalid("data traffic takes the motes' serial lines, so inject nothing there".into()));
        }
        let motes = testbed.layout.topology(seed)?;
        let cast = Arc::new(Cast::new(settings, &testbed, &motes, seed)?);
        testbed.layout = Layout::Fixed(Arc::clone(&motes));
        testbed.firmware = vec![(Firmware::Chosen(cast.clone()), None)];
        testbed.max_payload = settings.node.max_payload.into();

        let (period, radio) = (Time::from(settings.node.period), &testbed.radio);
        let experiment = |simulator: &Simulator, _| Experiment {
            seed,
            period,
            cast,
            traffic: settings.traffic.map(|access| Generator::new(access, settings, &motes, radio)),
            in_settled_slot: vec![false; motes.len()],
            data_from: None,
            pace: Pace::new(motes.len(), period),
            measure: Measure::new(
                simulator.topology(),
                radio,
                period,
                settings.keep_firings.then_some(settings.most_firings),
            ),
        };
        Ok(Self::with(&testbed, seed, [period, period * settings.periods], experiment)?)
    }

    /// The figures of the last whole period.
    pub fn last_period(&self) -> Option<&PeriodStats> {
        self.measures.measure.last_period()
    }

    /// Runs to the end.
    pub fn run(mut self) -> Result<Report, Error> {
        self.run_until(self.end(), |_| ())?;
        Ok(self.into_report())
    }

    /// Runs up to `time` or the end, and passes on what the stations hear.
    pub fn run_until(&mut self, time: Time, on_heard: impl FnMut(Heard)) -> Result<(), Error> {
        Ok(self.advance(time, Heard::observer(on_heard))?)
    }

    /// What has been measured so far.
    pub fn into_report(self) -> Report {
        let (now, nodes) = (self.now(), self.ids().len());
        let Experiment { seed, cast, traffic, measure, pace, .. } = self.measures;
        let traffic = traffic.map(|traffic| traffic.into_report(now));
        Report { seed, nodes, nesc_nodes: cast.nesc_ids(), traffic, ..pace.complete(measure.into_report()) }
    }
}
