use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Time;

/// What is due. At equal times they happen in this order, and then in order of node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    PowerOff,
    PowerOn,
    FrameEnd,
    SendDone,
    SenseChannel,
    FrameStart,
    Timer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Due {
    pub time: Time,
    pub step: Step,
    pub node: u32,
}

/// Nothing is ever taken out early: the simulator passes over entries that a node no longer waits for.
#[derive(Debug, Default)]
pub struct Queue(BinaryHeap<Reverse<Due>>);

impl Queue {
    #[inline]
    pub fn push(&mut self, time: Time, step: Step, node: usize) {
        self.0.push(Reverse(Due { time, step, node: node as u32 }));
    }

    pub fn next_time(&self) -> Option<Time> {
        self.0.peek().map(|due| due.0.time)
    }

    #[inline]
    pub fn pop_before(&mut self, end: Time) -> Option<Due> {
        self.next_time().filter(|&time| time < end).and_then(|_| self.0.pop()).map(|due| due.0)
    }
}
