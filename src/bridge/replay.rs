//! A capture, served as if its motes were there.

use std::io;
use std::time::{Duration, Instant};

use super::Server;
use super::server::TICK;
use crate::capture::Record;

/// How many packets are published in one go before the clients are attended to.
const BATCH: usize = 256;

/// How a [`Replay`] paces itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// How many times faster than the capture to go. Infinity means as fast as the clients read. Default: 1.
    pub speed: f64,
    /// What stands in for the time between packets that have none. Default: 10 ms.
    pub interval: Duration,
    /// How many clients to wait for before the first packet. Default: 1.
    pub wait_for: usize,
}

impl Default for ReplayOptions {
    fn default() -> Self {
        Self { speed: 1.0, interval: Duration::from_millis(10), wait_for: 1 }
    }
}

/// Serves records at their own pace. It slows down for a client that reads slowly, but not for one that has stopped
/// while others wait. What clients send is dropped.
pub struct Replay<'a, F> {
    server: &'a mut Server,
    options: ReplayOptions,
    keep_going: F,
    pass: Option<Pass>,
    /// When the packets that have been published since the last poll count as having arrived, and how many they are.
    batch: Option<(Instant, usize)>,
}

/// One time through a capture.
struct Pass {
    began: Instant,
    /// How far into the capture the last packet was.
    position: Duration,
    last_time: Option<Duration>,
}

impl<'a, F: FnMut(&Server) -> bool> Replay<'a, F> {
    /// `keep_going` is asked at least ten times a second while the replay waits.
    pub fn new(server: &'a mut Server, options: ReplayOptions, keep_going: F) -> Self {
        Self { server, options, keep_going, pass: None, batch: None }
    }

    /// Waits until `record` is due, and publishes it. Returns false if told to stop first.
    pub fn play(&mut self, record: Record<'_>) -> io::Result<bool> {
        let pass = match self.pass.take() {
            Some(pass) => pass.advanced_to(record.time, self.options.interval),
            None => {
                let wanted = self.options.wait_for;
                if !self.serve_while(|server| (server.clients().count() < wanted).then_some(TICK))? {
                    return Ok(false);
                }
                Pass { began: Instant::now(), position: Duration::ZERO, last_time: record.time }
            }
        };
        let due =
            Duration::try_from_secs_f64(pass.position.as_secs_f64() / self.options.speed).unwrap_or(Duration::MAX);
        let left = || due.checked_sub(pass.began.elapsed());
        let must_wait = left().is_some() || self.batch.is_some_and(|(_, count)| count >= BATCH);
        if must_wait && !self.serve_while(|server| left().or(server.is_congested().then_some(TICK)))? {
            return Ok(false);
        }
        self.pass = Some(pass);
        let (arrived, count) = self.batch.get_or_insert_with(|| (Instant::now(), 0));
        *count += 1;
        self.server.publish(None, record.packet, *arrived);
        Ok(true)
    }

    /// Sends what has been played. Call it before waiting for more of the capture. Returns false if told to stop.
    pub fn flush(&mut self) -> io::Result<bool> {
        self.serve_while(|server| server.is_congested().then_some(TICK))
    }

    /// Pauses for one [`interval`](ReplayOptions::interval), and makes the next record the first of a capture again.
    pub fn rewind(&mut self) -> io::Result<bool> {
        let pause = Duration::try_from_secs_f64(self.options.interval.as_secs_f64() / self.options.speed);
        let (pause, began) = (pause.unwrap_or(Duration::MAX), Instant::now());
        self.pass = None;
        self.serve_while(|server| pause.checked_sub(began.elapsed()).or(server.is_congested().then_some(TICK)))
    }

    /// Lets the clients read to the end, and closes their connections.
    pub fn finish(self) -> io::Result<()> {
        self.server.finish(self.keep_going)
    }

    /// Serves once, and then for as long as `wait` gives a time.
    fn serve_while(&mut self, wait: impl Fn(&Server) -> Option<Duration>) -> io::Result<bool> {
        self.batch = None;
        let mut timeout = Some(Duration::ZERO);
        while let Some(next) = timeout {
            self.server.poll(next)?;
            while self.server.take().is_some() {
                self.server.count_dropped();
            }
            if !(self.keep_going)(self.server) {
                return Ok(false);
            }
            timeout = wait(self.server);
        }
        Ok(true)
    }
}

impl Pass {
    /// A clock that was set back makes no gap.
    fn advanced_to(self, time: Option<Duration>, interval: Duration) -> Self {
        let gap = time.zip(self.last_time).map_or(interval, |(time, last)| time.saturating_sub(last));
        Self { position: self.position.saturating_add(gap), last_time: time, ..self }
    }
}
