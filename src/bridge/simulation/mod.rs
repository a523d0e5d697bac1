//! A simulated network in real time, behind serial forwarders.

pub(super) mod base_station;
pub(super) mod experiment;
mod seats;
mod serial_line;
#[cfg(feature = "nesc")]
pub(super) mod stepped;

use std::io;
use std::time::{Duration, Instant};

use self::seats::Seats;
use self::serial_line::SerialLine;
use super::gateway::Gateway;
use super::server::TICK;
use super::throttle::Losses;
use super::{DEFAULT_BAUD, Server};
use crate::sim::Time;
use crate::sim::testbed::{self, Happening, Measures, Port, Run};
use crate::wire::MAX_PACKET;

/// Only one server can be waited on, so with several, each is looked at this often.
const GLANCE: Duration = Duration::from_millis(2);
/// How long clients have at the end to read what is left.
const GRACE: Duration = Duration::from_secs(2);
/// How far the simulation may fall behind the clock before the log says so.
const LAG_WARNING: Duration = Duration::from_secs(1);

/// Keeps a [`Run`] in step with the clock. It joins motes' serial lines to [`Server`]s, and can give each client of one
/// more server a BaseStation.
pub struct LiveTestbed {
    /// One moment, on both clocks.
    origin: (Instant, Time),
    gateway: Gateway,
    lines: Vec<(u16, SerialLine)>,
    seats: Seats,
    lags: Losses,
}

impl LiveTestbed {
    /// Starts the clock. Each server has the serial line of the node with that id.
    pub fn new<M: Measures>(run: &Run<M>, servers: Vec<(u16, Server)>) -> Self {
        let line = |(node, server)| (node, SerialLine::new(server, format!("node {node}")));
        let (gateway, lines) = (Gateway::new(DEFAULT_BAUD), servers.into_iter().map(line).collect());
        Self { origin: (Instant::now(), run.now()), gateway, lines, seats: Seats::default(), lags: Losses::default() }
    }

    /// The same with this rate on its serial lines, and on those of its BaseStations.
    #[must_use]
    pub fn with_baud(self, baud: u32) -> Self {
        Self { gateway: Gateway::new(baud), ..self }
    }

    /// Waits up to a tenth of a second for something to be due, and does it.
    pub fn step<M: Measures>(
        &mut self,
        run: &mut Run<M>,
        observe: impl FnMut(Time, Happening),
    ) -> Result<(), testbed::Error> {
        self.step_with(run, None, observe)
    }

    /// The same, while each client of `hub` has a BaseStation. The run needs as many
    /// [stations](testbed::Settings::stations) as that server may have clients.
    pub fn step_with<M: Measures>(
        &mut self,
        run: &mut Run<M>,
        mut hub: Option<&mut Server>,
        mut observe: impl FnMut(Time, Happening),
    ) -> Result<(), testbed::Error> {
        self.wait(run.quiet_until(), hub.as_deref_mut()).map_err(testbed::Error::Serial)?;

        // A network that is too large for real time must still leave time for the clients.
        let until = self.clock().min(run.now() + TICK.into()).min(run.end());
        while run.now() < until {
            run.advance(self.seats.next_send().min(until), |time, happening| {
                let is_heard = hub.as_deref_mut().is_some_and(|hub| self.seats.hear(time, happening, hub));
                if !is_heard {
                    self.pass_on(time, happening, &mut observe);
                }
            })?;
            hub.iter_mut().for_each(|hub| self.seats.send_due(run, hub));
        }
        if self.clock() - run.now() > LAG_WARNING.into() && self.lags.add(1).is_some() {
            tracing::warn!("the simulation is {:.1?} behind the clock", Duration::from(self.clock() - run.now()));
        }
        if let Some(hub) = hub {
            let is_over = run.now() == run.end();
            self.seats.deliver(if is_over { Time::NEVER } else { run.now() }, hub, self.origin);
            self.seats.take_packets(run, hub, self.gateway);
            if is_over {
                hub.poll(Duration::ZERO).map_err(testbed::Error::Serial)?;
            }
        }
        for index in 0..self.lines.len() {
            let (node, line) = &mut self.lines[index];
            let packet = line.take(run.now(), self.gateway);
            let Some(message) = packet.as_ref().and_then(|packet| line.parse(packet)) else { continue };
            if !run.deliver(*node, Port::Serial, message, |time, it| self.pass_on(time, it, &mut observe))? {
                let cause = "the node is off, has not started its serial line, or has no room for that payload";
                self.lines[index].1.count_dropped(cause);
            }
        }
        Ok(())
    }

    /// Lets the clients of the serial lines read what is left, and closes their connections.
    pub fn finish(self) -> io::Result<()> {
        let began = Instant::now();
        self.lines.into_iter().try_for_each(|(_, line)| line.finish(began + GRACE))
    }

    fn clock(&self) -> Time {
        self.origin.1 + self.origin.0.elapsed().into()
    }

    fn wait(&mut self, quiet_until: Time, hub: Option<&mut Server>) -> io::Result<()> {
        let due = self.lines.iter().map(|(_, line)| line.next_take()).fold(self.seats.next_due(), Time::min);
        let is_pressed = self.lines.len() + hub.iter().len() > 1 || hub.as_ref().is_some_and(|hub| hub.has_packets());
        let mut wait = Duration::from(due.min(quiet_until) - self.clock()).min(if is_pressed { GLANCE } else { TICK });
        for server in hub.into_iter().chain(self.lines.iter_mut().map(|(_, line)| &mut line.server)) {
            server.poll(std::mem::take(&mut wait))?;
        }
        std::thread::sleep(wait);
        Ok(())
    }

    fn pass_on(&mut self, time: Time, happening: Happening, observe: &mut impl FnMut(Time, Happening)) {
        if let Happening::Serial { node, message } = happening
            && let Ok(packet) = message.emit(&mut [0; MAX_PACKET])
        {
            let sent = self.origin.0 + Duration::from(time - self.origin.1);
            let lines = self.lines.iter_mut().filter(|(owner, _)| *owner == node);
            lines.for_each(|(_, line)| line.server.publish(None, packet, sent));
        }
        observe(time, happening);
    }
}
