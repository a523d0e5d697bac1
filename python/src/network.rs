//! The network behind the `TOSSIM` module.

use std::net::{IpAddr, SocketAddr};
use std::sync::{Mutex, PoisonError};

use mdwarf::bridge::{ScriptForwarder, Server, ServerOptions};
use mdwarf::sim::Time;
use mdwarf::sim::testbed::Port;
use mdwarf::sim::tossim::{self, Happening, Mac};
use mdwarf::wire::am::{self, Message};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::errors::{bad_input, of_mote, of_testbed};
use crate::program::{Program, Variable};
use crate::{callback, interrupt};

/// A node's id.
pub struct Id(pub u16);

impl FromPyObject<'_, '_> for Id {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let number: i64 = object.extract()?;
        number.try_into().map(Self).map_err(|_| bad_input(format!("node ids go from 0 to 65534, and not to {number}")))
    }
}

#[pyclass(module = "mdwarf._native")]
pub struct Network {
    pub network: tossim::Network,
    /// The lock is only for `Sync`: Python lends the whole out to one caller at a time.
    forwarders: Mutex<Vec<ScriptForwarder>>,
    pretended_time: Option<i64>,
    on_text: Py<PyAny>,
    on_reminder: Py<PyAny>,
}

impl Network {
    /// Does what may run a mote, and then tells the script what came of it, which may call back in.
    #[inline]
    fn run<T>(this: &Bound<Self>, work: impl FnOnce(&mut Self) -> Result<T, tossim::Error>) -> PyResult<T> {
        interrupt::forget();
        let mut own = this.try_borrow_mut()?;
        let outcome = work(&mut own);
        if own.network.has_happenings() {
            Self::tell(own)?;
        }
        outcome.map_err(of_testbed)
    }

    fn tell(mut own: PyRefMut<Self>) -> PyResult<()> {
        let py = own.py();
        let happenings: Vec<_> = own.network.take_happenings().collect();
        let (on_text, on_reminder) = (own.on_text.clone_ref(py), own.on_reminder.clone_ref(py));
        for happening in &happenings {
            if let Happening::Serial(packet) = happening {
                own.publish(packet)?;
            }
        }
        drop(own);
        let pass_on = |happening| match happening {
            Happening::Text { channels, text } => on_text.call1(py, (channels, text)).map(drop),
            Happening::Reminder { ticket, is_on } => on_reminder.call1(py, (ticket, is_on)).map(drop),
            _ => Ok(()),
        };
        callback::guarded(py, || happenings.into_iter().try_for_each(pass_on))
    }

    fn served(&mut self) -> (&mut Vec<ScriptForwarder>, &mut tossim::Network) {
        (self.forwarders.get_mut().unwrap_or_else(PoisonError::into_inner), &mut self.network)
    }
}

#[pymethods]
impl Network {
    #[new]
    fn new(py: Python, program: &Program, timeout: f64, on_text: Py<PyAny>, on_reminder: Py<PyAny>) -> PyResult<Self> {
        let network =
            tossim::Network::new(&program.built, &interrupt::host_options(py, timeout)?).map_err(of_testbed)?;
        Ok(Self { network, forwarders: Mutex::default(), pretended_time: None, on_text, on_reminder })
    }

    fn step(this: &Bound<Self>) -> PyResult<bool> {
        Self::run(this, |own| {
            own.pretended_time = None;
            own.network.step()
        })
    }

    /// What the benchmark holds `step` against.
    fn do_nothing(&mut self) {}

    fn switch(this: &Bound<Self>, node: Id, on: bool) -> PyResult<()> {
        Self::run(this, |own| own.network.switch(node.0, on))
    }

    fn inject(
        this: &Bound<Self>,
        node: Id,
        is_serial: bool,
        header: (u16, u16, u8),
        payload: &[u8],
        dbm: i8,
    ) -> PyResult<()> {
        let (dest, src, am_type) = header;
        let message = Message { dest, src, group: am::DEFAULT_GROUP, am_type, payload };
        Self::run(this, |own| {
            own.network.inject(node.0, if is_serial { Port::Serial } else { Port::Radio }, message, dbm)
        })
    }

    fn now(&self) -> i64 {
        self.pretended_time.unwrap_or(self.network.now().0 as i64)
    }

    fn pretend_time(&mut self, time: i64) {
        self.pretended_time = Some(time);
    }

    fn restart(&mut self) -> PyResult<()> {
        self.pretended_time = None;
        self.network.restart().map_err(of_testbed)
    }

    fn reseed(&mut self, seed: u64) -> PyResult<()> {
        self.network.reseed(seed).map_err(of_testbed)
    }

    fn show(&mut self, channels: Vec<String>) -> PyResult<()> {
        self.network.show(&channels).map_err(of_testbed)
    }

    fn add_node(&mut self, node: Id) -> PyResult<()> {
        self.network.add_node(node.0).map_err(of_testbed)
    }

    fn current_node(&self) -> u16 {
        self.network.current_node()
    }

    fn set_current_node(&mut self, node: Id) -> PyResult<()> {
        self.network.set_current_node(node.0).map_err(of_testbed)
    }

    fn is_on(&self, node: Id) -> bool {
        self.network.is_on(node.0)
    }

    fn boot_at(&mut self, node: Id, time: i64) -> PyResult<()> {
        let time = time.try_into().map_err(|_| bad_input(format!("a mote cannot boot at the time {time}")))?;
        self.network.boot_at(node.0, Time(time)).map_err(of_testbed)
    }

    fn boot_time(&self, node: Id) -> u64 {
        self.network.boot_time(node.0).0
    }

    fn remind_at(&mut self, node: Id, time: i64, ticket: u64) -> PyResult<()> {
        self.network.remind_at(node.0, Time(time.try_into().unwrap_or(0)), ticket).map_err(of_testbed)
    }

    fn set_link(&mut self, sender: Id, receiver: Id, gain: Option<f64>) -> PyResult<()> {
        self.network.set_link(sender.0, receiver.0, gain).map_err(of_testbed)
    }

    fn gain(&self, sender: Id, receiver: Id) -> Option<f64> {
        self.network.gain(sender.0, receiver.0)
    }

    fn create_noise_model(&mut self, node: Id) -> PyResult<()> {
        self.network.create_noise_model(node.0).map_err(of_testbed)
    }

    fn noise_at(&mut self, node: Id, millisecond: u32) -> PyResult<i32> {
        Ok(self.network.noise_at(node.0, millisecond).map_err(of_testbed)? as i32)
    }

    fn mac_setting(&self, name: String) -> PyResult<u32> {
        setting(&mut self.network.mac(), &name).copied()
    }

    fn set_mac_setting(&mut self, name: String, value: u32) -> PyResult<()> {
        let mut mac = self.network.mac();
        *setting(&mut mac, &name)? = value;
        self.network.set_mac(mac).map_err(of_testbed)
    }

    fn variables(&self) -> PyResult<Vec<Variable>> {
        Variable::all_of(self.network.host())
    }

    fn read_variable(&self, node: Id, variable: &Variable) -> PyResult<Vec<u8>> {
        self.network.host().read_variable(node.0, &variable.0).map_err(of_mote)
    }

    fn connect_serial(&mut self) -> PyResult<()> {
        self.network.connect_serial().map_err(of_testbed)
    }

    /// Returns the port.
    fn serve(&mut self, address: String, port: u16) -> PyResult<u16> {
        let host: IpAddr = address.parse().map_err(|_| bad_input(format!("{address:?} is not an IP address")))?;
        let address = SocketAddr::new(host, port);
        let server = Server::bind(address, ServerOptions::default()).map_err(|cause| {
            PyOSError::new_err((cause.raw_os_error(), format!("cannot listen on {address}: {cause}")))
        })?;
        let port = server.address().port();
        self.served().0.push(ScriptForwarder::new(server));
        Ok(port)
    }

    fn poll_clients(this: &Bound<Self>) -> PyResult<()> {
        Self::run(this, |own| {
            let (forwarders, network) = own.served();
            forwarders.iter_mut().try_for_each(|forwarder| forwarder.poll(network))
        })
    }

    fn publish(&mut self, packet: &[u8]) -> PyResult<()> {
        Ok(self.served().0.iter_mut().try_for_each(|forwarder| forwarder.publish(packet))?)
    }

    fn as_from_client(this: &Bound<Self>, packet: &[u8]) -> PyResult<()> {
        Self::run(this, |own| {
            let (forwarders, network) = own.served();
            forwarders.first_mut().map_or(Ok(()), |forwarder| forwarder.deliver(packet, network))
        })
    }

    fn finish_serving(&mut self, py: Python) -> PyResult<()> {
        let forwarders = std::mem::take(self.served().0);
        Ok(py.detach(|| forwarders.into_iter().try_for_each(ScriptForwarder::finish))?)
    }
}

fn setting<'a>(mac: &'a mut Mac, name: &str) -> PyResult<&'a mut u32> {
    Ok(match name {
        "init_low" => &mut mac.init_low,
        "init_high" => &mut mac.init_high,
        "low" => &mut mac.low,
        "high" => &mut mac.high,
        "exponent_base" => &mut mac.exponent_base,
        "max_iterations" => &mut mac.max_iterations,
        "min_free_samples" => &mut mac.min_free_samples,
        "symbols_per_second" => &mut mac.symbols_per_second,
        "bits_per_symbol" => &mut mac.bits_per_symbol,
        "preamble" => &mut mac.preamble,
        "turnaround" => &mut mac.turnaround,
        "ack" => &mut mac.ack,
        _ => return Err(bad_input(format!("the MAC has no setting {name:?}"))),
    })
}
