//! `--serial` and `--serve`: the network behind serial forwarders.

use std::path::{Path, PathBuf};

use mdwarf::bridge::{DEFAULT_BAUD, LiveTestbed, Server};
use mdwarf::link::Source;
use mdwarf::sim::Time;
use mdwarf::sim::testbed::{Error, Happening, Measures, Run};

use crate::cli::options::number;
use crate::cli::options::serving::{self, Watch};
use crate::cli::process::exit::usage;

const SERVER: &str = "Server";

#[derive(clap::Args)]
#[group(id = "serve-args")]
#[command(group = clap::ArgGroup::new("served").multiple(true))]
pub struct Args {
    /// Serve a mote's serial line as a serial forwarder on a TCP port, and run in real time; or record it in a file, whose
    /// name sets the format as for --write. May be repeated. With port 0 the system chooses, and the log says which.
    #[arg(long, value_name = "NODE=PORT|FILE", value_parser = parse_line, group = "served", help_heading = SERVER)]
    serial: Vec<(u16, End)>,
    /// Run in real time as a serial forwarder on this TCP port, where each client is a BaseStation in range of every node.
    #[arg(long, value_name = "PORT", group = "served", help_heading = SERVER)]
    serve: Option<u16>,
    /// The baud rate or platform of the serial lines that are served.
    #[arg(long, value_name = "RATE", default_value_t = DEFAULT_BAUD, value_parser = Source::parse_rate)]
    #[arg(requires = "served", help_heading = SERVER)]
    baud: u32,
    #[command(flatten)]
    server: serving::Args,
}

#[derive(Clone)]
enum End {
    Port(u16),
    File(PathBuf),
}

pub struct Live {
    bridge: LiveTestbed,
    /// The server of `--serve`.
    hub: Option<(Server, Watch)>,
}

impl Args {
    pub fn has_serial_lines(&self) -> bool {
        !self.serial.is_empty()
    }

    /// Whether anything is served, and the run is therefore in real time.
    pub fn is_on(&self) -> bool {
        self.serve.is_some() || self.serial.iter().any(|(_, end)| matches!(end, End::Port(_)))
    }

    /// How many stations the clients may need.
    pub fn stations(&self) -> usize {
        self.serve.map_or(0, |_| self.server.max_clients.into())
    }

    pub fn files(&self) -> impl Iterator<Item = (u16, &Path)> {
        self.serial
            .iter()
            .filter_map(|(node, end)| if let End::File(path) = end { Some((*node, &**path)) } else { None })
    }

    /// `None` if nothing is served.
    pub fn start<M: Measures>(&self, run: &Run<M>) -> anyhow::Result<Option<Live>> {
        if let Some((node, _)) = self.serial.iter().find(|(node, _)| !run.ids().contains(node)) {
            return Err(usage(format!("--serial: the topology has no node {node}")));
        }
        if self.serve.is_none() && self.server.is_tuned() {
            tracing::warn!("--max-clients, --backlog and --report-... are for --serve, and have no effect");
        }
        let (hub, mut lines) = (self.serve.map(|port| self.server.start(port, false)).transpose()?, Vec::new());
        for (node, end) in &self.serial {
            if let End::Port(port) = end {
                let server = self.server.address.listen(*port, Default::default())?;
                tracing::info!("the serial line of node {node} is sf@{}", server.address());
                lines.push((*node, server));
            }
        }
        Ok(self.is_on().then(|| Live { bridge: LiveTestbed::new(run, lines).with_baud(self.baud), hub }))
    }
}

impl Live {
    pub fn step<M: Measures>(&mut self, run: &mut Run<M>, observe: impl FnMut(Time, Happening)) -> Result<(), Error> {
        self.hub.iter_mut().for_each(|(server, watch)| _ = watch.keep_going(server, None));
        self.bridge.step_with(run, self.hub.as_mut().map(|(server, _)| server), observe)
    }

    pub fn finish(self) -> anyhow::Result<()> {
        self.bridge.finish()?;
        self.hub.map_or(Ok(()), |(server, watch)| watch.report(&server, None))
    }
}

fn parse_line(text: &str) -> Result<(u16, End), String> {
    let (node, end) = text.split_once('=').filter(|(_, end)| !end.is_empty()).ok_or("expected 0=9002 or 0=line.mdw")?;
    let is_number = end.bytes().all(|byte| byte.is_ascii_digit());
    let end =
        if is_number { End::Port(end.parse().map_err(|_| "a port is at most 65535")?) } else { End::File(end.into()) };
    Ok((number::parse(node)?, end))
}
