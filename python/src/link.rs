//! Live connections.

use std::sync::{PoisonError, RwLock};
use std::time::SystemTime;

use mdwarf::link::{self, Counters, Options, Source};
use pyo3::prelude::*;

use crate::command::start_log;
use crate::errors::{bad_input, bad_link, seconds};
use crate::packets::nanoseconds;

/// Threads share it, until one closes it.
#[pyclass(frozen, module = "mdwarf._native")]
pub struct Link(RwLock<Option<link::Link>>);

impl Link {
    fn with<T>(&self, work: impl FnOnce(&link::Link) -> Result<T, link::Error>) -> PyResult<T> {
        let link = self.0.read().unwrap_or_else(PoisonError::into_inner);
        work(link.as_ref().ok_or_else(|| bad_link("the connection is closed"))?).map_err(bad_link)
    }
}

#[pymethods]
impl Link {
    #[new]
    fn new(py: Python, source: Option<String>, wait: bool, reconnect: bool) -> PyResult<Self> {
        start_log();
        let source = source.map_or_else(Source::from_env, |name| name.parse()).map_err(bad_input)?;
        let mut options = Options::default();
        (options.wait, options.reconnect) = (wait, reconnect);
        Ok(Self(RwLock::new(Some(py.detach(|| link::Link::open(&source, options)).map_err(bad_link)?))))
    }

    fn receive(&self, py: Python, timeout: f64) -> PyResult<Option<(Vec<u8>, Option<u64>)>> {
        let timeout = seconds(timeout)?;
        let received = py.detach(|| self.with(|link| link.recv(timeout)))?;
        Ok(received
            .map(|it| (it.packet.to_vec(), it.time.duration_since(SystemTime::UNIX_EPOCH).ok().map(nanoseconds))))
    }

    fn send(&self, py: Python, packet: &[u8], max_payload: usize) -> PyResult<()> {
        link::check_payload(packet, max_payload)
            .map_err(|cause| bad_input(format!("{cause}; if the motes were built for more, raise max_payload")))?;
        py.detach(|| self.with(|link| link.send(packet).map(drop)))
    }

    /// Says what was lost, if anything was.
    fn close(&self, py: Python) -> Option<String> {
        py.detach(|| {
            // This ends the waits that hold the lock.
            self.0.read().unwrap_or_else(PoisonError::into_inner).as_ref()?.close();
            let mut link = self.0.write().unwrap_or_else(PoisonError::into_inner).take()?;
            link.end();
            let Counters { received, damaged, overrun, .. } = link.counters();
            let losses = || format!("{damaged} frames were damaged, and {overrun} packets were not read in time");
            let cause = link.diagnosis().filter(|_| received == 0).or_else(|| (damaged + overrun > 0).then(losses));
            cause.map(|cause| format!("{}: {cause}", link.source()))
        })
    }
}
