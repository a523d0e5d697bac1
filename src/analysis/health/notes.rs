//! What a report cannot tell, or has to assume.

use super::assess::SEVERAL;
use super::{MAX_CONFLICTS, MAX_LINKS, MAX_NODES, Monitor, Node, Status};

impl Monitor {
    pub(super) fn notes(&self, nodes: &[Node], conflicts: usize) -> Vec<String> {
        let (tally, mut notes) = (&self.tally, Vec::new());
        let mut note = |applies: bool, text: &str| notes.extend(applies.then(|| text.to_owned()));
        if !self.is_timed() {
            let cause = if self.start.is_none() {
                "the capture has no times"
            } else {
                "the times do not fit the periods, as in a fast replay"
            };
            note(true, &format!("{cause}, so phases, measured periods and arrival jitter are unknown"));
            note(!self.lacks_lists(), "slots and conflicts come from the relayed lists, and are good to about 10 ms");
            note(self.lacks_lists(), "with neither times nor lists, slots and conflicts are unknown");
        }
        note(nodes.iter().all(|node| node.heard < SEVERAL), "the capture is too short to show most faults");
        if self.lacks_lists() {
            note(
                true,
                "no node lists its neighbours, so who hears whom is unknown, and all are taken to be within two hops",
            );
        } else {
            let is_partial = |node: &Node| {
                node.status == Status::Heard && node.neighbours.is_some_and(|all| node.hears.len() < all.into())
            };
            note(
                nodes.iter().any(is_partial),
                "some nodes have not yet listed all their neighbours, so links and conflicts may be missing",
            );
        }
        note(
            nodes.iter().any(|node| node.status == Status::Listed),
            "some nodes are known only from lists: their phases may be 10 ms late, and whom they hear is unknown",
        );
        note(
            tally.clock_resets > 0,
            &format!("the times go backward ({} in all); phases are from after the last", tally.clock_resets),
        );
        note(
            self.is_timed() && self.tracks.values().any(|track| track.counts.off_schedule > 0),
            "some times do not fit the sequence numbers, as when a clock is set; there, loss goes by the numbers alone",
        );
        if !tally.other_groups.is_empty() {
            let groups: Vec<String> =
                tally.other_groups.iter().map(|(group, count)| format!("{count} of group {group:#04x}")).collect();
            note(
                true,
                &format!(
                    "firing messages of other networks were left out ({}); choose with --group",
                    groups.join(", ")
                ),
            );
        }
        note(
            tally.is_over_limits,
            &format!("nodes past the limit of {MAX_NODES}, or links past {MAX_LINKS}, were left out"),
        );
        note(conflicts == MAX_CONFLICTS, &format!("conflicts past the limit of {MAX_CONFLICTS} were left out"));
        notes
    }
}
