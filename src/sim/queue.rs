use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Time;

/// What is due. At equal times they happen in this order, and then in order of node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    PowerOff,
    PowerOn,
    FrameEnd,
    SendDone,
    SenseChannel,
    FrameStart,
    Timer,
}

const STEPS: [Step; 7] =
    [Step::PowerOff, Step::PowerOn, Step::FrameEnd, Step::SendDone, Step::SenseChannel, Step::FrameStart, Step::Timer];

/// A time, a step and a node in one number, which the heap compares without a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Due(u128);

impl Due {
    const NEVER: Self = Self(u128::MAX);

    pub fn time(self) -> Time {
        Time((self.0 >> 64) as u64)
    }

    pub fn step(self) -> Step {
        STEPS[usize::from((self.0 >> 32) as u8)]
    }

    pub fn node(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Nothing is ever taken out early: the simulator passes over entries that a node no longer waits for.
#[derive(Debug, Default)]
pub struct Queue {
    /// One for each node, far ahead.
    timers: BinaryHeap<Reverse<Due>>,
    /// Most steps are a radio's, and few of them wait at once. On their own they stay in a shallow heap.
    others: BinaryHeap<Reverse<Due>>,
}

impl Queue {
    #[inline]
    pub fn push(&mut self, time: Time, step: Step, node: usize) {
        let heap = if step == Step::Timer { &mut self.timers } else { &mut self.others };
        heap.push(Reverse(Due(u128::from(time.0) << 64 | (step as u128) << 32 | node as u128)));
    }

    pub fn next_time(&self) -> Time {
        first(&self.timers).min(first(&self.others)).time()
    }

    pub fn next_timer_node(&self) -> Option<usize> {
        self.timers.peek().map(|due| due.0.node())
    }

    #[inline]
    pub fn pop_before(&mut self, end: Time) -> Option<Due> {
        let heap = if first(&self.timers) < first(&self.others) { &mut self.timers } else { &mut self.others };
        if first(heap).time() < end { heap.pop().map(|due| due.0) } else { None }
    }
}

fn first(heap: &BinaryHeap<Reverse<Due>>) -> Due {
    heap.peek().map_or(Due::NEVER, |due| due.0)
}
