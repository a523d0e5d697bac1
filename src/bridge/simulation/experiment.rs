//! [`LiveTestbed`] in the terms of a [`Network`].

use std::io;

use super::LiveTestbed;
use crate::bridge::Server;
use crate::sim::{self, Heard, Network, testbed};

/// Why a [`Simulation`] cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimulationError {
    /// The network failed.
    #[error(transparent)]
    Network(#[from] sim::Error),
    /// The server failed.
    #[error("the server failed")]
    Server(#[from] io::Error),
}

/// Keeps a [`Network`] in step with the clock, and gives each client of a [`Server`] a BaseStation in it.
///
/// The network needs as many [stations](sim::Settings::stations) as the server may have clients. Like a real
/// BaseStation, each replaces the source and group, backs off, takes time on its serial line, and drops what its queues
/// of 12 cannot hold.
///
/// ```
/// use mdwarf::bridge::{DEFAULT_BAUD, Server, ServerOptions, Simulation};
/// use mdwarf::sim::{Network, Settings};
///
/// let mut settings = Settings::new("clique:4".parse()?);
/// (settings.periods, settings.stations) = (1, ServerOptions::default().max_clients);
/// let mut network = Network::new(&settings, 1)?;
/// let mut server = Server::bind("127.0.0.1:0".parse()?, ServerOptions::default())?;
///
/// let mut simulation = Simulation::new(&network, DEFAULT_BAUD);
/// while simulation.step(&mut network, &mut server, |_| ())? {}
/// assert_eq!(network.now(), network.end());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Simulation(LiveTestbed);

impl Simulation {
    /// Starts the clock. `baud` is the rate of the BaseStations' serial lines.
    pub fn new(network: &Network, baud: u32) -> Self {
        Self(LiveTestbed::new(network, Vec::new()).with_baud(baud))
    }

    /// Waits up to a tenth of a second for something to be due, and does it. Returns false once the run has ended.
    ///
    /// `on_heard` gets what the stations that belong to no client hear.
    pub fn step(
        &mut self,
        network: &mut Network,
        server: &mut Server,
        on_heard: impl FnMut(Heard<'_>),
    ) -> Result<bool, SimulationError> {
        match self.0.step_with(network, Some(server), Heard::observer(on_heard)) {
            Ok(()) => Ok(network.now() < network.end()),
            Err(testbed::Error::Serial(cause)) => Err(cause.into()),
            Err(error) => Err(sim::Error::from(error).into()),
        }
    }
}
