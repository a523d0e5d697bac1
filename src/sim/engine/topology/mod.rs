//! Nodes and the gains between them.

mod gain_file;
mod geometric;
mod layout;

pub use layout::Layout;

use crate::wire::am;

/// The most nodes in a network: every id but the broadcast address.
pub const MAX_NODES: usize = am::BROADCAST as usize;
/// The most directed links in a network, which a clique of 2,000 stays under.
pub const MAX_LINKS: usize = 4_000_000;

/// The gain of every link in a named topology.
const STRONG_DB: f32 = -60.0;

/// One direction between two nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The receiver's index.
    pub to: u32,
    /// Every node sends at 0 dBm, so this is also the received power in dBm.
    pub gain_db: f32,
}

/// Why there is no such topology.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum TopologyError {
    #[error("the named topologies are clique:N, star:N, chain:N, cycle:N, grid:WxH, dumbbell:N, mesh and random:N")]
    UnknownName,
    #[error("write it as {0}")]
    BadSize(&'static str),
    #[error("a network has at most {MAX_NODES} nodes, with ids from 0 to 65534")]
    TooManyNodes,
    #[error("a network has at most {MAX_LINKS} links")]
    TooManyLinks,
}

/// Nodes and directed links. A node's index is its place in order of id.
#[derive(Clone, Debug, PartialEq)]
pub struct Topology {
    ids: Vec<u16>,
    /// By sender.
    links: Vec<Vec<Link>>,
}

impl Topology {
    /// The network of `nodes` and of all that `links` name. Each link is a sender's id, a receiver's and a gain in dB.
    ///
    /// Of two links between the same nodes in the same direction, the later counts. A link to itself only names a node.
    pub fn new(
        nodes: impl IntoIterator<Item = u16>,
        links: impl IntoIterator<Item = (u16, u16, f32)>,
    ) -> Result<Self, TopologyError> {
        let mut links: Vec<_> = links.into_iter().take(MAX_LINKS + 1).collect();
        if links.len() > MAX_LINKS {
            return Err(TopologyError::TooManyLinks);
        }
        let mut ids: Vec<u16> = nodes.into_iter().chain(links.iter().flat_map(|&(from, to, _)| [from, to])).collect();
        ids.sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        if ids.last() == Some(&am::BROADCAST) {
            return Err(TopologyError::TooManyNodes);
        }
        links.reverse();
        links.sort_by_key(|&(from, to, _)| (from, to));
        links.dedup_by_key(|&mut (from, to, _)| (from, to));
        links.retain(|(from, to, _)| from != to);

        let start = |id: u16| links.partition_point(|&(from, ..)| from < id);
        let link =
            |&(_, to, gain_db): &(u16, u16, f32)| Link { to: ids.partition_point(|&id| id < to) as u32, gain_db };
        let links = ids.iter().map(|&id| links[start(id)..start(id + 1)].iter().map(link).collect()).collect();
        Ok(Self { ids, links })
    }

    /// Nodes `0..nodes`, with a strong link both ways for each of `edges`.
    fn symmetric(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Result<Self, TopologyError> {
        let nodes = u16::try_from(nodes).map_err(|_| TopologyError::TooManyNodes)?;
        Self::new(0..nodes, edges.flat_map(|(a, b)| [(a as u16, b as u16, STRONG_DB), (b as u16, a as u16, STRONG_DB)]))
    }

    /// The same network and `count` more nodes, in range of all. They come last, and no frame can be addressed to them.
    pub(in crate::sim) fn with_stations(&self, count: usize) -> Option<Self> {
        let (nodes, all) = (self.len(), self.len().saturating_add(count));
        if self.link_count().saturating_add(count.saturating_mul(all).saturating_mul(2)) > MAX_LINKS {
            return None;
        }
        let mut wider = self.clone();
        (0..count).for_each(|_| wider.add_node(am::BROADCAST));
        for (from, links) in wider.links.iter_mut().enumerate() {
            let added = (if from < nodes { nodes } else { 0 }..all).filter(|&to| to != from);
            links.extend(added.map(|to| Link { to: to as u32, gain_db: STRONG_DB }));
        }
        Some(wider)
    }

    pub(super) fn add_node(&mut self, id: u16) {
        self.ids.push(id);
        self.links.push(Vec::new());
    }

    pub(super) fn set_link(&mut self, from: usize, to: usize, gain_db: Option<f32>) {
        assert!(to < self.len(), "there is no node with the index {to}");
        let links = &mut self.links[from];
        let place = links.binary_search_by_key(&(to as u32), |link| link.to);
        let link = gain_db.filter(|_| from != to).map(|gain_db| Link { to: to as u32, gain_db });
        links.splice(place.map_or_else(|gap| gap..gap, |found| found..found + 1), link);
    }

    /// How many nodes there are.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// How many directed links there are.
    pub fn link_count(&self) -> usize {
        self.links.iter().map(Vec::len).sum()
    }

    /// The nodes' ids, by index.
    pub fn ids(&self) -> &[u16] {
        &self.ids
    }

    /// The index of the node `id`.
    pub fn index_of(&self, id: u16) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    /// The gain in dB from one node to another, if there is a link.
    pub fn gain(&self, from: usize, to: usize) -> Option<f32> {
        let links = self.links_from(from);
        Some(links[links.binary_search_by_key(&to, |link| link.to as usize).ok()?].gain_db)
    }

    /// The links on which `node` is heard, in order of receiver.
    pub fn links_from(&self, node: usize) -> &[Link] {
        &self.links[node]
    }
}
