//! Telling a publication that the broker will not take from an outage, when all that it does is hang up.
//!
//! That is the only way in which MQTT 3.1.1 can reject one.

use std::collections::HashMap;
use std::time::Duration;

use tokio::time::Instant;

use super::publication::Publication;

/// How often in a row a connection must end with one publication alone in flight, for that one to be the cause.
const HANG_UPS: u32 = 3;
/// The same, where the broker may be hanging up on anything.
const DOUBTFUL_HANG_UPS: u32 = 10;
/// After this many rejections in a row on one topic, more of the same are not even tried for a while.
const REJECTIONS: u32 = 8;
/// That while doubles with each further rejection, from a second to this.
const LONGEST_BAN: Duration = Duration::from_secs(64);
const MAX_TOPICS: usize = 4096;

#[derive(Default)]
pub struct Suspects {
    /// The topic of what was in flight at the latest hang-ups, and how many there were.
    latest: Option<(String, u32)>,
    rejected: HashMap<String, Precedent>,
}

/// The cause may be the topic or the size, so this stands for all on its topic that are no shorter.
struct Precedent {
    shortest: usize,
    count: u32,
    banned_until: Instant,
}

impl Suspects {
    /// Notes a hang-up with only `publication` in flight. Returns whether that makes it rejected.
    ///
    /// `is_telling` is whether the broker was otherwise in working order.
    pub fn hung_up_on(&mut self, publication: &Publication, is_telling: bool) -> bool {
        let before = self.latest.take().filter(|(topic, _)| *topic == publication.topic);
        let count = before.map_or(1, |(_, count)| count + 1);
        // A state is told again and again, so little is lost by a wrong guess.
        let needed = match is_telling || publication.is_retained() {
            true if self.has_precedent(publication) => 1,
            true => HANG_UPS,
            false => DOUBTFUL_HANG_UPS,
        };
        if count < needed {
            self.latest = Some((publication.topic.clone(), count));
        }
        count >= needed
    }

    /// Notes a rejection that was costly to find out.
    pub fn rejected(&mut self, publication: &Publication, now: Instant) {
        if self.rejected.len() == MAX_TOPICS {
            self.rejected.clear();
        }
        let first = Precedent { shortest: usize::MAX, count: 0, banned_until: now };
        let precedent = self.rejected.entry(publication.topic.clone()).or_insert(first);
        precedent.shortest = precedent.shortest.min(publication.payload.len());
        precedent.count = precedent.count.saturating_add(1);
        if let Some(excess) = precedent.count.checked_sub(if publication.is_retained() { 1 } else { REJECTIONS }) {
            precedent.banned_until = now + Duration::from_secs(2u64.saturating_pow(excess)).min(LONGEST_BAN);
        }
    }

    pub fn accepted(&mut self, publication: &Publication) {
        self.latest.take_if(|(topic, _)| *topic == publication.topic);
        if self.has_precedent(publication) {
            self.rejected.remove(&publication.topic);
        }
    }

    /// Whether one like it was rejected, and none has been accepted since.
    pub fn has_precedent(&self, publication: &Publication) -> bool {
        self.precedent(publication).is_some()
    }

    /// Whether trying it would only cost the other publications another connection.
    pub fn is_banned(&self, publication: &Publication, now: Instant) -> bool {
        self.precedent(publication).is_some_and(|precedent| now < precedent.banned_until)
    }

    fn precedent(&self, publication: &Publication) -> Option<&Precedent> {
        self.rejected.get(&publication.topic).filter(|precedent| publication.payload.len() >= precedent.shortest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mqtt::publication::Kind;

    fn packet(topic: &str, length: usize) -> Publication {
        Publication::new(Kind::FromMote, topic.into(), vec![0; length])
    }

    #[test]
    fn it_takes_hang_ups_in_a_row_and_more_from_a_broker_in_trouble() {
        let packet = packet("a", 9);
        for (is_telling, needed) in [(true, HANG_UPS), (false, DOUBTFUL_HANG_UPS)] {
            let mut suspects = Suspects::default();
            assert!((1..needed).all(|_| !suspects.hung_up_on(&packet, is_telling)));
            suspects.accepted(&packet);
            assert_eq!((1..).find(|_| suspects.hung_up_on(&packet, is_telling)), Some(needed));
        }
    }

    #[test]
    fn a_ban_spares_other_topics_and_shorter_packets_and_ends() {
        let (mut suspects, now) = (Suspects::default(), Instant::now());
        for _ in 0..REJECTIONS {
            assert!(!suspects.is_banned(&packet("a", 9), now));
            suspects.rejected(&packet("a", 9), now);
        }
        let banned = [("a", 9), ("a", 10), ("a", 8), ("b", 9)].map(|it| suspects.is_banned(&packet(it.0, it.1), now));
        assert_eq!(banned, [true, true, false, false]);
        (0..100).for_each(|_| suspects.rejected(&packet("a", 9), now));
        assert!(suspects.is_banned(&packet("a", 9), now + LONGEST_BAN / 2));
        assert!(!suspects.is_banned(&packet("a", 9), now + LONGEST_BAN));
        suspects.accepted(&packet("a", 9));
        assert!(!suspects.has_precedent(&packet("a", 10)));
    }
}
