//! The options that give motes something from outside at a set time.

use std::fs::File;
use std::path::PathBuf;

use anyhow::Context;
use mdwarf::message::Decoder;
use mdwarf::schema::Loader;
use mdwarf::sim::testbed::{Injection, Port, Press, Settings};
use mdwarf::toolchain::Application;

use crate::cli::options::network::{self, SCENARIO};
use crate::cli::options::{file, source};

#[derive(clap::Args)]
#[group(id = "inputs")]
pub struct Args {
    /// Deliver the timed messages of this file: lines such as `10s 0->3 ping_msg ttl=5`, or decode's JSON.
    #[arg(long, value_name = "FILE", help_heading = SCENARIO)]
    pub inject: Option<PathBuf>,
    /// A header with structs for --inject, besides the applications' own.
    #[arg(long, value_name = "HEADER", requires = "inject", help_heading = SCENARIO)]
    schema: Vec<PathBuf>,
    /// Press the user button of these nodes, for 100 ms or until the second time, as in 3@10s or 3@10s..12s.
    #[arg(long, value_name = "NODES@TIME[..TIME]", value_parser = parse_press, help_heading = SCENARIO)]
    pub press: Vec<Press>,
}

impl Args {
    pub fn injections(&self, settings: &Settings, applications: &[&Application]) -> anyhow::Result<Vec<Injection>> {
        let Some(path) = self.inject.as_deref() else { return Ok(Vec::new()) };
        let &Settings { duration, group, max_payload: longest, .. } = settings;
        let schema = match Application::merged(applications) {
            Some(all) => all.schema(&self.schema)?,
            None => Loader::new().load(&self.schema)?,
        };
        schema.files().iter().map(PathBuf::as_path).chain([path]).for_each(file::protect);
        // Where two structs claim one type, a line that needs to can name its struct.
        let decoder = Decoder::with_schema(&schema, &[]).unwrap_or_else(|_| Decoder::new());
        let name = path.display().to_string();
        let injections = Injection::read_all(File::open(path).context(name.clone())?, &name, &schema, &decoder, group)?;

        if injections.is_empty() {
            tracing::warn!("{name} has no messages");
        }
        let warn = |is_lost: &dyn Fn(&Injection) -> bool, cause: &str| {
            let mut lost = injections.iter().filter(|injection| is_lost(injection));
            if let Some(first) = lost.next() {
                tracing::warn!("{name}:{}: this message {cause} ({} in all)", first.line, 1 + lost.count());
            }
        };
        warn(&|injection| injection.time >= duration, "comes after the end of the run");
        warn(
            &|injection| injection.message().payload.len() > longest,
            &format!("is over the motes' {longest} bytes, so they drop it"),
        );
        warn(
            &|injection| injection.port == Port::Radio && injection.message().group != group,
            &format!("is not of the group {group:#04X}, so motes of that group drop it"),
        );
        Ok(injections)
    }
}

fn parse_press(text: &str) -> Result<Press, String> {
    let (start, end) = text.split_once("..").map_or((text, None), |(start, end)| (start, Some(end)));
    let (nodes, time) = network::parse_change(start)?;
    let mut press = Press::new(nodes, time);
    if let Some(end) = end {
        press.hold = source::duration(end)?.saturating_sub(time);
    }
    Ok(press)
}
