//! The bridge as its caller sees it: packets in, and a health report now and then.

use std::io;
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use tokio::sync::oneshot;

use super::command::{self, Inbox, MAX_WAITING_COMMANDS};
use super::counters::Counters;
use super::error::Error;
use super::health::{Gateway, Health};
use super::options::Options;
use super::outbox::Outbox;
use super::session::Session;
use crate::analysis::health::Monitor;
use crate::capture::Record;
use crate::link::Link;

/// Once in a hurry, how long the broker has for what is left, and how long it may take nothing.
const GRACE: Duration = Duration::from_secs(10);
const STALL: Duration = Duration::from_secs(3);
/// A gap this long between ticks is a stall of the host. The nodes seem silent until the link has read what was held up.
const HOST_STALL: Duration = Duration::from_secs(1);
const CATCH_UP: Duration = Duration::from_millis(250);

/// Publishes packets on a thread of its own, and keeps them while the broker is away. Dropping it hangs up.
pub struct Bridge {
    link: Arc<Link>,
    options: Options,
    outbox: Arc<Outbox>,
    monitor: Monitor,
    /// When health was last reported, and whether the link was connected then.
    reported: Option<(Instant, bool)>,
    ticked_at: Instant,
    /// When the host came back from a stall, while the link catches up.
    resumed_at: Option<Instant>,
    session: JoinHandle<()>,
    /// Dropping this ends the session.
    running: oneshot::Sender<()>,
    sender: Option<(command::Queue, JoinHandle<()>)>,
}

impl Bridge {
    /// Starts to connect. It sends commands on `link` and reports its state, but leaves reading it to the caller.
    pub fn start(link: Arc<Link>, mut options: Options) -> io::Result<Self> {
        let outbox = Arc::new(Outbox::new(options.buffer));
        let (mut inbox, mut sender) = (None, None);
        if let Some(schema) = options.commands.take() {
            let ((queue, commands), link, outbox) =
                (mpsc::sync_channel(MAX_WAITING_COMMANDS), Arc::clone(&link), Arc::clone(&outbox));
            let (decoder, max_payload) = (options.decoder.clone(), options.max_payload);
            inbox = Some(Inbox { schema, decoder, max_payload, queue: queue.clone(), outbox: Arc::clone(&outbox) });
            let send_all = move || command::send_all(commands, &link, &outbox);
            sender = Some((queue, thread::Builder::new().name("to-mote".into()).spawn(send_all)?));
        }
        let session = Session::new(&options, Arc::clone(&outbox), inbox).map_err(io::Error::other)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let (running, dropped) = oneshot::channel();
        let session = thread::Builder::new().name("broker".into()).spawn(move || {
            runtime.block_on(async {
                tokio::select! {
                    () = session.run() => {}
                    _ = dropped => {}
                }
            });
            // A name that is being looked up must not hold up the end.
            runtime.shutdown_background();
        })?;
        let (monitor, ticked_at) = (Monitor::new(), Instant::now());
        Ok(Self {
            link,
            options,
            outbox,
            monitor,
            reported: None,
            ticked_at,
            resumed_at: None,
            session,
            running,
            sender,
        })
    }

    /// Takes a packet that came at `time` since the Unix epoch. Returns whether it passes the filter, to be published.
    pub fn take(&mut self, packet: &[u8], time: Duration) -> bool {
        let (record, filter) = (Record { packet, time: Some(time) }, &self.options.filter);
        if let Some(message) = record.message()
            && (filter.groups.is_empty() || filter.groups.contains(&message.group))
        {
            self.monitor.observe(&message, record.time);
        }
        let is_wanted = filter.matches(record);
        if is_wanted {
            self.outbox.push_packet(packet, time);
        }
        is_wanted
    }

    /// Takes a line of text, such as a link brings with [`Options::text`](crate::link::Options::text).
    pub fn take_line(&mut self, line: &str) {
        self.outbox.push_line(line.as_bytes());
    }

    /// Call this several times a second. It reports health when that is due, and fails if the broker has refused the
    /// very first connection.
    pub fn tick(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.ticked_at, Instant::now()).elapsed() > HOST_STALL {
            self.resumed_at.get_or_insert(self.ticked_at);
        }
        self.resumed_at.take_if(|at| at.elapsed() > CATCH_UP);
        let is_connected = self.link.is_connected();
        let is_fresh = |(at, was): (Instant, bool)| was == is_connected && at.elapsed() < self.options.health_every;
        if self.resumed_at.is_none() && !self.reported.is_some_and(is_fresh) {
            self.reported = Some((Instant::now(), is_connected));
            self.report_health(is_connected, true);
        }
        self.outbox.state().failure.clone().map_or(Ok(()), Err)
    }

    /// What it has done so far.
    pub fn counters(&self) -> Counters {
        self.outbox.state().counters
    }

    /// Closes the link, and waits until the broker has all that is left. Once `is_in_hurry` says so, that wait is short.
    pub fn finish(mut self, is_in_hurry: impl Fn() -> bool) -> Result<Counters, Error> {
        self.report_health(self.link.is_connected(), false);
        self.link.close();
        if let Some((queue, thread)) = self.sender.take() {
            let _ = (queue.send(None), thread.join());
        }
        self.outbox.close();
        let (mut calm_at, mut moved_at, mut waiting) = (Instant::now(), Instant::now(), self.counters().waiting);
        if waiting > 0 && !is_in_hurry() {
            tracing::info!("{waiting} packets still wait for the broker");
        }
        while !self.session.is_finished() && calm_at.elapsed() < GRACE && moved_at.elapsed() < STALL {
            thread::sleep(Duration::from_millis(10));
            let before = std::mem::replace(&mut waiting, self.counters().waiting);
            if waiting > 0 && !is_in_hurry() {
                (calm_at, moved_at) = (Instant::now(), Instant::now());
            } else if waiting < before {
                moved_at = Instant::now();
            }
        }
        drop(self.running);
        let _ = self.session.join();
        let state = self.outbox.state();
        tracing::info!("{}", state.counters);
        state.failure.clone().map_or(Ok(state.counters), Err)
    }

    fn report_health(&mut self, is_connected: bool, is_online: bool) {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        // Behind unread packets, the nodes are not silent.
        if !self.link.has_unread() {
            self.monitor.listened_until(now);
        }
        let gateway = Gateway { link: &self.link, is_connected, is_online, counters: self.counters() };
        let network = self.monitor.report(self.options.thresholds);
        self.outbox.set_health(Health::new(now, &gateway, network, self.options.health_every));
    }
}
