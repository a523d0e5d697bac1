//! A simulated network in real time, with a BaseStation for each client.

pub(super) mod base_station;
#[cfg(feature = "nesc")]
pub(super) mod stepped;
#[cfg(feature = "nesc")]
pub(super) mod testbed;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::time::{Duration, Instant};

use super::Server;
use super::gateway::Gateway;
use super::server::{ClientId, TICK};
use super::throttle::Losses;
use crate::sim::{self, Heard, Network, Time};
use crate::wire::am;
use base_station::{BaseStation, Dropped};

/// BaseStations get the free addresses from here up.
const FIRST_ADDRESS: u16 = 1000;
/// Clients' packets taken in a step. It is more than their serial lines carry, and leaves a flood with the server.
const PACKETS_PER_STEP: usize = 64;
/// How far the simulation may fall behind the clock before the log says so.
const LAG_WARNING: Duration = Duration::from_secs(1);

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
pub struct Simulation {
    gateway: Gateway,
    /// One moment, on both clocks.
    origin: (Instant, Time),
    seats: BTreeMap<ClientId, Seat>,
    lags: Losses,
}

/// A client's BaseStation, which stays after the client until it has sent everything.
struct Seat {
    base: BaseStation,
    unsent: Losses,
    unheard: Losses,
}

impl Simulation {
    /// Starts the clock. `baud` is the rate of the BaseStations' serial lines.
    pub fn new(network: &Network, baud: u32) -> Self {
        let origin = (Instant::now(), network.now());
        Self { gateway: Gateway::new(baud), origin, seats: BTreeMap::new(), lags: Losses::default() }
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
        let due = self.seats.values().map(|seat| seat.base.next_send().min(seat.base.next_arrival()));
        let due = due.fold(network.quiet_until(), Time::min);
        let wait = if server.has_packets() { Duration::from_millis(1) } else { TICK };
        server.poll(wait.min((due - self.clock()).into()))?;

        // A network that is too large for real time must still leave time for the clients.
        let until = self.clock().min(network.now() + TICK.into()).min(network.end());
        self.run_until(until, network, server, on_heard)?;
        if self.clock() - network.now() > LAG_WARNING.into() && self.lags.add(1).is_some() {
            tracing::warn!("the simulation is {:.1?} behind the clock", Duration::from(self.clock() - network.now()));
        }
        self.deliver(network.now(), server);
        self.take_packets(network, server);
        self.update_seats(network, server);
        if network.now() < network.end() {
            return Ok(true);
        }
        self.deliver(Time::NEVER, server);
        server.poll(Duration::ZERO)?;
        Ok(false)
    }

    fn clock(&self) -> Time {
        self.origin.1 + self.origin.0.elapsed().into()
    }

    fn run_until(
        &mut self,
        until: Time,
        network: &mut Network,
        server: &mut Server,
        mut on_heard: impl FnMut(Heard<'_>),
    ) -> Result<(), sim::Error> {
        while network.now() < until {
            let next = self.seats.values().map(|seat| seat.base.next_send()).fold(until, Time::min);
            network.run_until(next, |heard| {
                match self.seats.values_mut().find(|seat| seat.base.station == heard.station) {
                    Some(seat) => seat.hear(&heard, server),
                    None => on_heard(heard),
                }
            })?;
            for seat in self.seats.values_mut() {
                let sent = seat.base.send_due(network);
                seat.count(sent, server);
            }
        }
        Ok(())
    }

    fn deliver(&mut self, now: Time, server: &mut Server) {
        for (&client, seat) in &mut self.seats {
            while let Some((arrived, packet)) = seat.base.read(now) {
                server.publish(Some(client), &packet, self.origin.0 + Duration::from(arrived - self.origin.1));
            }
        }
    }

    fn take_packets(&mut self, network: &mut Network, server: &mut Server) {
        for _ in 0..PACKETS_PER_STEP {
            let Some((client, packet)) = server.take() else { break };
            match self.seat(client, network, server) {
                Some(seat) => {
                    let written = seat.base.write(network.now(), &packet);
                    seat.count(written, server);
                }
                None => server.count_dropped(),
            }
        }
    }

    fn update_seats(&mut self, network: &mut Network, server: &Server) {
        let clients: BTreeSet<ClientId> = server.clients().collect();
        let is_vacant =
            |client: &ClientId, seat: &mut Seat| !clients.contains(client) && seat.base.has_sent_all(network);
        let vacant: Vec<_> = self.seats.extract_if(.., is_vacant).collect();
        vacant.iter().for_each(|(_, seat)| network.detach(seat.base.station));
        for client in clients {
            self.seat(client, network, server);
        }
    }

    /// The seat of `client`. If there is no station for a new one, a client that has left gives up its own.
    fn seat(&mut self, client: ClientId, network: &mut Network, server: &Server) -> Option<&mut Seat> {
        if !self.seats.contains_key(&client) {
            let mut taken: BTreeSet<u16> = network.ids().iter().copied().collect();
            taken.extend(self.seats.values().map(|seat| seat.base.address));
            let address = (FIRST_ADDRESS..am::BROADCAST).find(|address| !taken.contains(address))?;
            let base = BaseStation::attach(network, address, self.gateway).or_else(|| {
                let gone = *self.seats.keys().find(|&&seated| server.clients().all(|client| client != seated))?;
                network.detach(self.seats.remove(&gone)?.base.station);
                BaseStation::attach(network, address, self.gateway)
            })?;
            tracing::info!("{client} is BaseStation {address}");
            self.seats.insert(client, Seat { base, unsent: Losses::default(), unheard: Losses::default() });
        }
        self.seats.get_mut(&client)
    }
}

impl Seat {
    fn hear(&mut self, heard: &Heard<'_>, server: &mut Server) {
        if !self.base.hear(heard) {
            server.count_lost();
            if let Some(total) = self.unheard.add(1) {
                tracing::warn!(
                    "BaseStation {} hears more than its serial line carries ({total} lost so far)",
                    self.base.address
                );
            }
        }
    }

    fn count(&mut self, outcome: Result<(), Dropped>, server: &mut Server) {
        if let Err(cause) = outcome {
            server.count_dropped();
            if let Some(total) = self.unsent.add(1) {
                tracing::warn!("BaseStation {} dropped a packet ({total} so far): {cause}", self.base.address);
            }
        }
    }
}
