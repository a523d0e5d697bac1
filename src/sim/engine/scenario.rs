//! When each node is on, and how its clock runs.

use std::num::ParseIntError;
use std::str::FromStr;
use std::time::Duration;

use super::Topology;

/// The largest drift: a hundred times a poor crystal's.
pub const MAX_DRIFT_PPM: f64 = 10_000.0;

/// Some of a network's nodes. It parses from `all`, `half`, `none` or ids such as `0,2,5-9`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Every node.
    All,
    /// Every other node in order of id, from the second.
    Half,
    /// These.
    Ids(Vec<u16>),
}

impl Selection {
    /// For each node of `topology`, whether it is selected.
    pub(in crate::sim) fn among(&self, topology: &Topology) -> Result<Vec<bool>, String> {
        let mut selected: Vec<bool> =
            (0..topology.len()).map(|node| *self == Self::All || (*self == Self::Half && node % 2 == 1)).collect();
        if let Self::Ids(ids) = self {
            for &id in ids {
                selected[topology.index_of(id).ok_or_else(|| format!("the topology has no node {id}"))?] = true;
            }
        }
        Ok(selected)
    }
}

impl FromStr for Selection {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |part: &str| -> Result<_, ParseIntError> {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            Ok(first.trim().parse::<u16>()?..=last.trim().parse()?)
        };
        match text.to_ascii_lowercase().as_str() {
            "all" => Ok(Self::All),
            "half" => Ok(Self::Half),
            "none" => Ok(Self::Ids(Vec::new())),
            ids => match ids.split(',').map(range).collect::<Result<Vec<_>, _>>() {
                Ok(ranges) if ranges.iter().all(|range| !range.is_empty()) => {
                    Ok(Self::Ids(ranges.into_iter().flatten().collect()))
                }
                _ => Err("expected all, half, none, or node ids such as 0,2,5-9".to_owned()),
            },
        }
    }
}

/// Nodes that are switched on or off during a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// What happens.
    pub kind: ChangeKind,
    /// To whom.
    pub nodes: Selection,
    /// When, from the start of the run.
    pub time: Duration,
}

/// The kinds of [`Change`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangeKind {
    /// A node that is on is switched off.
    Leave,
    /// A node that is off boots.
    Join,
    /// A node that is on starts afresh.
    Reboot,
}
