//! A BaseStation for each client of a server. It stays after its client, until it has sent everything.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::base_station::{BaseStation, Dropped};
use crate::bridge::Server;
use crate::bridge::gateway::Gateway;
use crate::bridge::server::ClientId;
use crate::sim::Time;
use crate::sim::testbed::{Happening, Measures, Run};
use crate::wire::am;

/// BaseStations get the free addresses from here up.
const FIRST_ADDRESS: u16 = 1000;
/// Clients' packets taken in a step. It is more than their serial lines carry, and leaves a flood with the server.
const PACKETS_PER_STEP: usize = 64;

#[derive(Default)]
pub struct Seats(BTreeMap<ClientId, BaseStation>);

impl Seats {
    pub fn next_send(&self) -> Time {
        self.0.values().map(BaseStation::next_send).fold(Time::NEVER, Time::min)
    }

    pub fn next_due(&self) -> Time {
        self.0.values().map(BaseStation::next_arrival).fold(self.next_send(), Time::min)
    }

    /// Says whether `happening` is a message for one of them.
    pub fn hear(&mut self, time: Time, happening: Happening, server: &mut Server) -> bool {
        let Happening::StationHeard(station, message) = happening else { return false };
        let Some(base) = self.0.values_mut().find(|base| base.station == station) else { return false };
        if !base.hear(time, message) {
            server.count_lost();
            if let (Some(total), address) = (base.unheard.add(1), base.address) {
                tracing::warn!("BaseStation {address} hears more than its serial line carries ({total} lost so far)");
            }
        }
        true
    }

    pub fn send_due<M: Measures>(&mut self, run: &mut Run<M>, server: &mut Server) {
        for base in self.0.values_mut() {
            base.send_due(run).unwrap_or_else(|cause| count_dropped(base, cause, server));
        }
    }

    /// Gives the clients what has reached them by `now`. `origin` is one moment on both clocks.
    pub fn deliver(&mut self, now: Time, server: &mut Server, origin: (Instant, Time)) {
        for (&client, base) in &mut self.0 {
            while let Some((arrived, packet)) = base.read(now) {
                server.publish(Some(client), &packet, origin.0 + Duration::from(arrived - origin.1));
            }
        }
    }

    /// Takes in the clients' packets, and the clients who have come and gone.
    pub fn take_packets<M: Measures>(&mut self, run: &mut Run<M>, server: &mut Server, gateway: Gateway) {
        for _ in 0..PACKETS_PER_STEP {
            let Some((client, packet)) = server.take() else { break };
            match self.seat(client, run, server, gateway) {
                Some(base) => base.write(run.now(), &packet).unwrap_or_else(|cause| count_dropped(base, cause, server)),
                None => server.count_dropped(),
            }
        }
        let clients: BTreeSet<ClientId> = server.clients().collect();
        let is_vacant = |client: &ClientId, base: &mut BaseStation| !clients.contains(client) && base.has_sent_all(run);
        let vacant: Vec<_> = self.0.extract_if(.., is_vacant).collect();
        vacant.iter().for_each(|(_, base)| run.detach(base.station));
        clients.into_iter().for_each(|client| _ = self.seat(client, run, server, gateway));
    }

    /// That of `client`. If there is no station for a new one, a client that has left gives up its own.
    fn seat<M: Measures>(
        &mut self,
        client: ClientId,
        run: &mut Run<M>,
        server: &Server,
        gateway: Gateway,
    ) -> Option<&mut BaseStation> {
        if !self.0.contains_key(&client) {
            let taken: BTreeSet<u16> = self.0.values().map(|base| base.address).chain(run.ids().to_vec()).collect();
            let address = (FIRST_ADDRESS..am::BROADCAST).find(|address| !taken.contains(address))?;
            let station = run.attach(address).or_else(|| {
                let gone = *self.0.keys().find(|&&seated| server.clients().all(|client| client != seated))?;
                run.detach(self.0.remove(&gone)?.station);
                run.attach(address)
            })?;
            tracing::info!("{client} is BaseStation {address}");
            self.0.insert(client, BaseStation::new(station, address, gateway, run.max_payload()));
        }
        self.0.get_mut(&client)
    }
}

fn count_dropped(base: &mut BaseStation, cause: Dropped, server: &mut Server) {
    server.count_dropped();
    if let Some(total) = base.unsent.add(1) {
        tracing::warn!("BaseStation {} dropped a packet ({total} so far): {cause}", base.address);
    }
}
