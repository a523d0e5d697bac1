//! When each node is on, and how its clock runs.

use rand::Rng as _;

use super::{ChangeKind, Error, Settings};
use crate::sim::{Simulator, Stream, Time, Topology};

/// Sets the drift of each node of `topology`, and plans its boot and its changes.
pub fn plan(simulator: &mut Simulator, topology: &Topology, settings: &Settings, seed: u64) -> Result<(), Error> {
    let mut changes = vec![Vec::new(); topology.len()];
    for change in &settings.changes {
        if Time::from(change.time) >= settings.end() {
            let (time, end) = (change.time, std::time::Duration::from(settings.end()));
            return Err(Error::Invalid(format!("a change at {time:?} would never happen: the run ends at {end:?}")));
        }
        let selected = change.nodes.among(topology)?;
        for (own, _) in changes.iter_mut().zip(selected).filter(|&(_, selected)| selected) {
            own.push((change.time, change.kind));
        }
    }

    let mut rng = Stream::Boots.rng(seed);
    for (node, mut changes) in changes.into_iter().enumerate() {
        let boot = Time(rng.random_range(0..Time::from(settings.node.period).0));
        simulator.set_drift(node, settings.drift_ppm * rng.random_range(-1.0..=1.0));
        changes.sort_unstable();
        let first = changes.first().map_or((Time::NEVER, ChangeKind::Leave), |&(time, kind)| (time.into(), kind));
        let mut on = first.1 != ChangeKind::Join;
        if on && boot < first.0 {
            simulator.power_on_at(node, boot);
        }
        for (time, kind) in changes {
            if on == (kind == ChangeKind::Join) {
                let (id, state) = (topology.ids()[node], if on { "on" } else { "off" });
                let verb = format!("{kind:?}").to_lowercase();
                return Err(Error::Invalid(format!("node {id} cannot {verb} at {time:?}: it is {state} then")));
            }
            on = kind != ChangeKind::Leave;
            simulator.power_off_at(node, time.into());
            if on {
                simulator.power_on_at(node, time.into());
            }
        }
    }
    Ok(())
}
