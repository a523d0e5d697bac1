//! What the commands that serve the forwarder protocol share: `forward`, `replay`, `sim` and `run`.

use std::io::{ErrorKind, Write};
use std::net::{SocketAddr, ToSocketAddrs};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use mdwarf::bridge::{Server, ServerOptions};
use mdwarf::link::Link;

use super::source;
use crate::cli::process::exit::usage;
use crate::cli::process::spool::{Spool, WhenFull};
use crate::cli::process::{interrupt, log};

/// The most that `--max-clients` takes: with the connections that await a handshake, it fits the usual 1024 files.
const MOST_CLIENTS: i64 = 800;

#[derive(clap::Args)]
#[group(id = "address")]
pub struct Address {
    /// The address to listen on. The protocol has no authentication, so 0.0.0.0 or :: lets in anyone who can reach it.
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", help_heading = "Server")]
    bind: String,
}

#[derive(clap::Args)]
#[group(id = "serving")]
pub struct Args {
    #[command(flatten)]
    pub address: Address,
    /// Refuse clients beyond this many.
    #[arg(
        long,
        value_name = "N",
        default_value_t = ServerOptions::default().max_clients as u16,
        value_parser = clap::value_parser!(u16).range(1..=MOST_CLIENTS),
        help_heading = "Server"
    )]
    pub max_clients: u16,
    /// How far a client may fall behind before it loses its oldest packets. Clients share this memory.
    #[arg(
        long,
        value_name = "KIB",
        default_value_t = (ServerOptions::default().backlog >> 10) as u32,
        value_parser = clap::value_parser!(u32).range(256..=1 << 20),
        help_heading = "Server"
    )]
    backlog: u32,
    /// Print counters and latencies this often, as well as on SIGUSR1 and at exit.
    #[arg(long, value_name = "TIME", value_parser = source::duration, help_heading = "Server")]
    report_every: Option<Duration>,
    /// Print each of those reports as a line of JSON on stdout, in place of text on stderr.
    #[arg(long, help_heading = "Server")]
    report_json: bool,
}

impl Args {
    /// Whether any of these but the address is given.
    pub fn is_tuned(&self) -> bool {
        let usual = ServerOptions::default();
        let has_usual_limits =
            (self.max_clients.into(), (self.backlog as usize) << 10) == (usual.max_clients, usual.backlog);
        !has_usual_limits || self.report_every.is_some() || self.report_json
    }

    /// Starts listening, and logs where. The [`Watch`] is ready first, so that no signal comes too early for it.
    pub fn start(&self, port: u16, read_only: bool) -> anyhow::Result<(Server, Watch)> {
        let watch = Watch::new(self.report_every, self.report_json)?;
        let mut options = ServerOptions::default();
        (options.max_clients, options.read_only) = (self.max_clients.into(), read_only);
        options.backlog = (self.backlog as usize) << 10;
        let server = self.address.listen(port, options)?;
        tracing::info!("listening on {}", server.address());
        Ok((server, watch))
    }
}

impl Address {
    /// From now on the log never blocks.
    pub fn listen(&self, port: u16, options: ServerOptions) -> anyhow::Result<Server> {
        log::never_block();
        let read_only = options.read_only;
        let address = self.resolve(port)?;
        let server = Server::bind(address, options).map_err(|error| {
            let cure = match error.kind() {
                ErrorKind::AddrInUse => "; stop the program that listens there, or choose another port",
                ErrorKind::AddrNotAvailable => "; --bind takes an address of this computer",
                ErrorKind::PermissionDenied => "; choose a port above 1023",
                _ => "",
            };
            anyhow!("cannot listen on {address}: {error}{cure}")
        })?;
        if !address.ip().is_loopback() {
            let right = if read_only { "read every packet" } else { "read and send packets" };
            tracing::warn!("there is no authentication: anyone who can reach {} can {right}", server.address());
        }
        Ok(server)
    }

    fn resolve(&self, port: u16) -> anyhow::Result<SocketAddr> {
        let host = self.bind.trim_start_matches('[').trim_end_matches(']');
        // Where a name has both kinds, stock clients speak only IPv4.
        let found = (host, port).to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
        found.ok_or_else(|| usage(format!("--bind takes an address such as 127.0.0.1 or ::1, not {:?}", self.bind)))
    }
}

/// Answers Ctrl-C and requests for a report while a server runs.
pub struct Watch {
    stop: Arc<AtomicBool>,
    requested: Arc<AtomicBool>,
    every: Option<Duration>,
    last_report: Instant,
    /// Where reports go with `--report-json`.
    stdout: Option<Spool>,
}

impl Watch {
    fn new(every: Option<Duration>, as_json: bool) -> anyhow::Result<Self> {
        let requested = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGUSR1, Arc::clone(&requested))
            .context("cannot catch SIGUSR1")?;
        let stdout = as_json.then(|| Spool::stdout(WhenFull::Drop)).transpose()?;
        Ok(Self { stop: interrupt::stop_flag()?, requested, every, last_report: Instant::now(), stdout })
    }

    /// Prints a report if one is due, and says whether to go on.
    pub fn keep_going(&mut self, server: &Server, link: Option<&Link>) -> bool {
        let is_due = self.every.is_some_and(|every| self.last_report.elapsed() >= every);
        if self.requested.swap(false, Ordering::Relaxed) || is_due {
            self.last_report = Instant::now();
            // The clients are served whether or not anyone reads the reports.
            let _ = self.print(server, link);
        }
        !self.stop.load(Ordering::Relaxed)
    }

    /// Prints the last report.
    pub fn report(mut self, server: &Server, link: Option<&Link>) -> anyhow::Result<()> {
        self.print(server, link)
    }

    fn print(&mut self, server: &Server, link: Option<&Link>) -> anyhow::Result<()> {
        let (report, counters) = (server.report(), link.map(Link::counters));
        let Some(stdout) = &mut self.stdout else {
            let link_line = counters.map(|counters| format!("link:         {counters}\n")).unwrap_or_default();
            log::tell(format_args!("{link_line}{report}"));
            return Ok(());
        };
        let line = format!("{}\n", serde_json::json!({ "server": report, "link": counters }));
        stdout.write_all(line.as_bytes()).context("cannot write the report")
    }
}
