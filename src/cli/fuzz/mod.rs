mod report;
mod save;
mod status;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use mdwarf::fuzz::{self, Campaign, Finding, Limits, Subject};
use mdwarf::message::{Binding, Decoder};
use mdwarf::toolchain::{Target, Toolchain};

use self::report::Report;
use self::status::Status;
use super::options::{Format, application, number, source};
use super::process::exit::{is_closed_pipe, usage};
use super::process::{interrupt, spool};

/// Look for messages and timings that break your application.
///
/// It runs under libFuzzer and clang's sanitizers. Each finding has its line and the shortest history that shows it. Exits
/// with 1 if there is a finding.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf fuzz MyApp --time 60s
  mdwarf fuzz MyApp --replay fuzz-MyAppC/findings/MyP.nc-42-memory-error.json")]
pub struct Args {
    #[arg(value_name = "APP", help = application::HELP)]
    application: PathBuf,
    /// How long to search [default: 60s, or no limit with --runs]
    #[arg(long, value_name = "TIME", value_parser = source::duration)]
    time: Option<Duration>,
    /// Stop after this many histories. From an empty corpus, the same seed then gives the same search.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i32::MAX.into()))]
    runs: Option<u32>,
    /// The seed of the search [default: any]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Where the corpus and the findings are kept. A later run resumes from it [default: fuzz-COMPONENT]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Play the history of a saved finding, and search for nothing.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["time", "runs", "seed", "out", "node"])]
    replay: Option<PathBuf>,
    /// Give the mote this id [default: any]
    #[arg(long, value_name = "ID", value_parser = parse_node)]
    node: Option<u16>,
    /// A handler that runs this many basic blocks is held never to return.
    #[arg(long, value_name = "BLOCKS", default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(10_000..=1_000_000_000))]
    handler_limit: u32,
    /// How to print the findings.
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,
    /// A header with structs and constants, besides the application's own. May be repeated.
    #[arg(long, value_name = "HEADER", help_heading = "Layouts")]
    schema: Vec<PathBuf>,
    /// Give an AM type a struct, as in 0x93=oscilloscope_t, where its name does not say so.
    #[arg(long, value_name = "TYPE=STRUCT", help_heading = "Layouts")]
    bind: Vec<String>,
    #[command(flatten)]
    compiler: application::Args,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let saved = args.replay.as_deref().map(read_finding).transpose()?;
    let subject = args.subject()?;
    let count = match saved {
        Some(saved) => args.replay(&subject, &saved)?,
        None => args.search(&subject)?,
    };
    ensure!(count == 0, "{}", status::counted(count as u64, "finding", "findings"));
    Ok(())
}

impl Args {
    fn subject(&self) -> anyhow::Result<Subject> {
        let mut application = self.compiler.application(&self.application)?;
        if application.take_off_slots() {
            tracing::info!("it is fuzzed without the slots, whose link layer would take most of the search");
        }
        let schema = application.schema(&self.schema)?;
        let parse = |text: &String| Binding::parse(text, &schema).map_err(|error| usage(format!("--bind: {error}")));
        let bindings = self.bind.iter().map(parse).collect::<Result<Vec<_>, _>>()?;

        let mut subject = Subject::new(Toolchain::new()?.build(&application, Target::Fuzzer)?, schema);
        (subject.node, subject.handler_limit) = (self.node, self.handler_limit);
        if !bindings.is_empty() {
            subject.decoder = Decoder::with_schema(&subject.schema, &bindings).context("cannot bind the structs")?;
        }
        Ok(subject)
    }

    /// Returns the number of findings, as `search` does.
    fn replay(&self, subject: &Subject, saved: &Finding) -> anyhow::Result<usize> {
        let findings = fuzz::replay(subject, &saved.history)?;
        if findings.is_empty() {
            tracing::info!("nothing goes wrong now; it was {saved}");
        }
        let report = Report { subject, format: self.format };
        print(&findings.iter().map(|finding| report.finding(finding, None)).collect::<String>())?;
        Ok(findings.len())
    }

    fn search(&self, subject: &Subject) -> anyhow::Result<usize> {
        let out = self.out.clone().unwrap_or_else(|| format!("fuzz-{}", subject.program.application.name()).into());
        let mut limits = Limits::default();
        (limits.histories, limits.seed) = (self.runs, self.seed);
        limits.time = self.time.or(limits.time.filter(|_| self.runs.is_none()));

        let stop = interrupt::stop_flag()?;
        let mut campaign = Campaign::start(subject, &out.join("corpus"), &limits)?;
        let mut status = Status::start(subject, &campaign);
        let searched = loop {
            let goes_on =
                if stop.load(Ordering::Relaxed) { campaign.stop().map(|()| false) } else { campaign.advance() };
            status.show(&campaign);
            if !matches!(goes_on, Ok(true)) {
                break goes_on;
            }
        };
        status.finish(&campaign);

        // What was found is worth having even if the search broke off.
        let report = Report { subject, format: self.format };
        let mut text = String::new();
        for (finding, path) in save::all(campaign.findings(), subject, &out.join("findings"))? {
            text += &report.finding(finding, Some(&path));
        }
        print(&(text + &report.coverage(campaign.coverage(), campaign.played())))?;
        searched?;
        Ok(campaign.findings().len())
    }
}

/// A reader that has seen enough must not turn findings into success.
fn print(text: &str) -> anyhow::Result<()> {
    spool::print(text).or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

fn read_finding(path: &Path) -> anyhow::Result<Finding> {
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    Finding::read(file).map_err(|cause| anyhow!("{}: {cause}", path.display()))
}

fn parse_node(text: &str) -> Result<u16, String> {
    Some(number::parse(text)?).filter(|&id| id != u16::MAX).ok_or_else(|| "65535 is the broadcast address".to_owned())
}
