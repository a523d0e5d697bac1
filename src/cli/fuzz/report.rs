//! Findings and coverage, for people or as JSON.

use std::path::Path;

use mdwarf::fuzz::{Arrival, Coverage, Failure, Finding, History, Step, Subject};
use mdwarf::sim::testbed::Port;
use mdwarf::text::Escaped;
use mdwarf::toolchain::Place;
use mdwarf::wire::am;
use serde_json::json;

use super::status::counted;
use crate::cli::options::Format;

pub struct Report<'a> {
    pub subject: &'a Subject,
    pub format: Format,
}

impl Report<'_> {
    /// `saved` is its file.
    pub fn finding(&self, finding: &Finding, saved: Option<&Path>) -> String {
        let story = self.story(&finding.history);
        if self.format == Format::Json {
            let Finding { kind, place, cause, callers, history, .. } = finding;
            let (file, line) =
                (place.as_ref().map(|place| place.file.to_string_lossy()), place.as_ref().map(|place| place.line));
            let story: Vec<_> = story.into_iter().map(|(time, what)| json!({ "time": time, "what": what })).collect();
            let object = json!({
                "kind": kind, "file": file, "line": line, "cause": cause,
                "callers": callers.iter().map(Place::to_string).collect::<Vec<_>>(),
                "node": history.node, "time": finding.ticks as f64 / 32768.0, "history": story,
                "saved": saved.map(Path::to_string_lossy),
            });
            return format!("{object}\n");
        }
        let mut lines = vec![finding.to_string()];
        if let Some((place, text)) = finding.place.as_ref().and_then(|place| Some((place, place.text()?))) {
            lines.push(format!("  {:>7} | {}", place.line, Escaped::sentence(text.trim()).cut(200)));
        }
        lines.extend(finding.callers.iter().map(|caller| format!("  called from {caller}")));
        lines.extend(story.iter().map(|(time, what)| format!("  {time:>7.3} s  {what}")));
        lines.extend(saved.map(|path| format!("  saved as {}", path.display())));
        lines.join("\n") + "\n\n"
    }

    pub fn coverage(&self, coverage: &Coverage, played: u64) -> String {
        let (reached, lines) = coverage.lines();
        if self.format == Format::Json {
            let runs = coverage.unreached().map(|(file, runs)| {
                (file.to_string_lossy().into_owned(), runs.into_iter().map(|run| json!(run.into_inner())).collect())
            });
            let unreached: serde_json::Map<_, _> = runs.collect();
            return format!(
                "{}\n",
                json!({ "histories": played, "lines": lines, "reached": reached, "unreached": unreached })
            );
        }
        let mut text = format!("{} reached {reached} of {lines} lines.", counted(played, "history", "histories"));
        text += if reached < lines { " Never reached:\n" } else { "\n" };
        for (file, runs) in coverage.unreached() {
            let runs = runs.into_iter().map(|run| match run.into_inner() {
                (first, last) if first == last => first.to_string(),
                (first, last) => format!("{first}-{last}"),
            });
            text += &format!("  {}: {}\n", Place::shown(file), runs.collect::<Vec<_>>().join(", "));
        }
        text
    }

    /// What happens, after its time in seconds.
    fn story(&self, history: &History) -> Vec<(f64, String)> {
        let told = |(millis, step): (u64, &Step)| (millis as f64 / 1024.0, self.describe(step, history.node));
        let mut story: Vec<_> = history.timed_steps().map(told).collect();
        let before_boot = history.steps.iter().take_while(|step| matches!(step, Step::Fail { .. } | Step::Sensor(_)));
        let seed = if history.seed == 0 { String::new() } else { format!(", with the seed {}", history.seed) };
        story.insert(before_boot.count(), (0.0, format!("node {} boots{seed}", history.node)));
        story
    }

    fn describe(&self, step: &Step, node: u16) -> String {
        match *step {
            Step::Receive(ref arrival) => self.message(arrival, node),
            Step::Wait { millis, busy } => {
                format!("{:.3} s pass{}", f64::from(millis) / 1024.0, if busy { ", with the channel busy" } else { "" })
            }
            Step::Fail { what, times } => {
                let what = match what {
                    Failure::Start => "the radio fails to start",
                    Failure::Send => "send returns FAIL",
                    Failure::SendDone => "sendDone says FAIL",
                    Failure::Read => "readDone says FAIL",
                    Failure::Ack => "a frame goes unacked",
                };
                format!("{what}, the next {}", if times == 1 { "time".to_owned() } else { format!("{times} times") })
            }
            Step::Sensor(reading) => format!("sensors read {reading}"),
        }
    }

    fn message(&self, arrival: &Arrival, node: u16) -> String {
        let message = arrival.message(node, self.subject.program.application.group());
        let port = if arrival.port == Port::Radio { "radio" } else { "serial" };
        let dest = if message.dest == am::BROADCAST { "all".to_owned() } else { message.dest.to_string() };
        let length = counted(message.payload.len() as u64, "byte", "bytes");
        let mut text = format!("{port} {}->{dest} type {:#04X}, {length}", message.src, message.am_type);
        if arrival.dbm != -60 {
            text += &format!(" at {} dBm", arrival.dbm);
        }
        // The bytes are shown too, unless the fields surely account for all of them.
        let mut shown = 0;
        let (own, known) = (self.subject.layout_of(message.am_type), self.subject.decoder.decode(&message));
        if let Some(layout) = own {
            let view = layout.view(message.payload);
            text += &format!(": {} {}", layout.name(), view.fields());
            shown = view.expected_size();
        } else if let Some(decoded) = known {
            text += &format!(": {} {}", decoded.name(), decoded.fields());
        } else if let Some(layout) = self.subject.likely_layout(message.am_type, message.payload.len()) {
            text += &format!(": perhaps {} {}", layout.name(), layout.view(message.payload).fields());
        }
        if shown != message.payload.len() && !message.payload.is_empty() {
            text += &format!(
                " [{}]",
                message.payload.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
            );
        }
        text
    }
}
