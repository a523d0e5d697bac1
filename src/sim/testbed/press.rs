//! Presses of the motes' user buttons.

use std::time::Duration;

use crate::sim::engine::{Selection, Time, Topology};

/// A press of the user button of some nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Press {
    /// Whose.
    pub nodes: Selection,
    /// When it goes down, from the start of the run.
    pub time: Duration,
    /// How long it is held.
    pub hold: Duration,
}

impl Press {
    /// One that is held for 100 ms.
    pub fn new(nodes: Selection, time: Duration) -> Self {
        Self { nodes, time, hold: Duration::from_millis(100) }
    }
}

/// A button goes down or up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub time: Time,
    pub pressed: bool,
    pub node: u16,
}

/// The edges of `presses` in a run that lasts until `end`, the earliest last.
pub fn edges(presses: &[Press], topology: &Topology, end: Duration) -> Result<Vec<Edge>, String> {
    let mut in_order: Vec<_> = presses.iter().collect();
    in_order.sort_by_key(|press| press.time);
    let (mut edges, mut released_at) = (Vec::new(), vec![Duration::ZERO; topology.len()]);
    for &Press { ref nodes, time, hold } in in_order {
        if time >= end {
            return Err(format!("a button is pressed at {time:?}, and the run ends at {end:?}"));
        }
        if hold.is_zero() {
            return Err(format!("the press at {time:?} must end after it begins"));
        }
        let release = time.saturating_add(hold).min(end);
        for (index, _) in nodes.among(topology)?.into_iter().enumerate().filter(|&(_, selected)| selected) {
            let (node, until) = (topology.ids()[index], std::mem::replace(&mut released_at[index], release));
            if time < until {
                return Err(format!(
                    "the button of node {node} is pressed at {time:?}, while it is held until {until:?}"
                ));
            }
            edges.push(Edge { time: time.into(), pressed: true, node });
            edges.push(Edge { time: release.into(), pressed: false, node });
        }
    }
    edges.sort_by(|one, other| other.cmp(one));
    Ok(edges)
}
