//! Packets on their way to clients. There is one copy, and each client has a position in it.

use std::collections::VecDeque;
use std::time::Instant;

use bytes::Bytes;

use super::ClientId;
use crate::wire::forwarder::{MAX_RECORD, emit_record};

const MAX_BATCH: usize = 16 << 10;
/// What a batch takes beyond its bytes, counted so that the limit holds for small ones too.
const OVERHEAD: usize = size_of::<Batch>() + 16;

/// Whole records that arrived together, for the same clients.
#[derive(Clone)]
pub struct Batch {
    pub records: Bytes,
    pub packets: u64,
    pub arrived: Instant,
    to: Option<ClientId>,
    /// The cost of all the batches before it.
    cost_before: u64,
}

impl Batch {
    pub fn is_for(&self, client: ClientId) -> bool {
        self.to.is_none_or(|to| to == client)
    }
}

pub struct Backlog {
    limit: u64,
    batches: VecDeque<Batch>,
    /// The position of the first batch.
    start: u64,
    total_cost: u64,
    /// The batch that is still growing, and its records.
    open: Option<Batch>,
    records: Vec<u8>,
}

impl Backlog {
    pub fn new(limit: usize) -> Self {
        Self { limit: limit as u64, batches: VecDeque::new(), start: 0, total_cost: 0, open: None, records: Vec::new() }
    }

    /// Returns false if no record can hold `packet`.
    pub fn push(&mut self, to: Option<ClientId>, packet: &[u8], arrived: Instant) -> bool {
        let mut buffer = [0; MAX_RECORD];
        let Ok(record) = emit_record(packet, &mut buffer) else { return false };
        if self.records.len() >= MAX_BATCH
            || self.open.as_ref().is_some_and(|open| (open.to, open.arrived) != (to, arrived))
        {
            self.seal();
        }
        let cost_before = self.total_cost;
        self.open.get_or_insert(Batch { records: Bytes::new(), packets: 0, arrived, to, cost_before }).packets += 1;
        self.records.extend_from_slice(record);
        true
    }

    /// Makes what was pushed visible to clients.
    pub fn seal(&mut self) {
        if let Some(open) = self.open.take() {
            self.total_cost += (self.records.len() + OVERHEAD) as u64;
            self.batches.push_back(Batch { records: Bytes::copy_from_slice(&self.records), ..open });
            self.records.clear();
        }
    }

    /// The position after the last batch.
    pub fn end(&self) -> u64 {
        self.start + self.batches.len() as u64
    }

    pub fn since(&self, position: u64) -> impl Iterator<Item = &Batch> {
        self.batches.range((position - self.start) as usize..)
    }

    pub fn is_far_behind(&self, position: u64) -> bool {
        self.cost_since(position) > self.limit / 2
    }

    /// Removes the oldest batch if no client needs it or the backlog is too long, and returns it with its position.
    pub fn trim(&mut self, needed_from: u64) -> Option<(u64, Batch)> {
        let is_due = self.start < needed_from || self.cost_since(self.start) > self.limit;
        let batch = self.batches.pop_front_if(|_| is_due)?;
        self.start += 1;
        Some((self.start - 1, batch))
    }

    fn cost_since(&self, position: u64) -> u64 {
        self.since(position).next().map_or(0, |batch| self.total_cost - batch.cost_before)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn small_batches_count_against_the_limit_and_the_oldest_go() {
        let (mut backlog, began) = (Backlog::new(10 * (OVERHEAD + 2)), Instant::now());
        for number in 0..100 {
            backlog.push(None, &[number], began + Duration::from_millis(number.into()));
            backlog.seal();
            while backlog.trim(0).is_some() {}
        }
        let kept: Vec<u8> = backlog.since(backlog.start).map(|batch| batch.records[1]).collect();
        assert_eq!(kept, (90..100).collect::<Vec<u8>>());
    }
}
