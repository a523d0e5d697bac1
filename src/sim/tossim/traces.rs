//! Noise traces that arrive a sample at a time. Scripts give every node the same one, so equal ones are kept once.

use std::collections::HashMap;

use crate::sim::engine::Noise;

/// The start of one of the shared buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Trace {
    buffer: usize,
    pub length: usize,
}

#[derive(Debug)]
pub struct Traces {
    buffers: Vec<Vec<i8>>,
    /// Where a trace goes on, if its next sample is not that of its buffer.
    forks: HashMap<(Trace, i8), usize>,
    models: HashMap<Trace, Noise>,
}

impl Default for Traces {
    fn default() -> Self {
        Self { buffers: vec![Vec::new()], forks: HashMap::new(), models: HashMap::new() }
    }
}

impl Traces {
    #[inline]
    pub fn push(&mut self, trace: &mut Trace, sample: i8) {
        match self.buffers[trace.buffer].get(trace.length) {
            Some(&next) if next == sample => {}
            Some(_) => trace.buffer = self.fork(*trace, sample),
            None => self.buffers[trace.buffer].push(sample),
        }
        trace.length += 1;
    }

    /// `trace` is as [`Noise::from_samples`] needs it.
    pub fn model(&mut self, trace: Trace) -> Noise {
        let samples = &self.buffers[trace.buffer][..trace.length];
        self.models.entry(trace).or_insert_with(|| Noise::from_samples(samples.to_owned())).clone()
    }

    fn fork(&mut self, trace: Trace, sample: i8) -> usize {
        *self.forks.entry((trace, sample)).or_insert_with(|| {
            self.buffers.push([&self.buffers[trace.buffer][..trace.length], &[sample]].concat());
            self.buffers.len() - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_traces_share_a_buffer_and_a_model_and_others_keep_their_samples() {
        let sample = |node: usize, index: usize| if index < 5 { -98 } else { -90 + (node % 3 + index % 2) as i8 };
        let (mut traces, mut of_nodes) = (Traces::default(), [Trace::default(); 9]);
        for index in 0..30 {
            of_nodes.iter_mut().enumerate().for_each(|(node, trace)| traces.push(trace, sample(node, index)));
        }
        for (node, &trace) in of_nodes.iter().enumerate() {
            let start: Vec<_> = traces.model(trace).chain(1).take(20).collect();
            assert_eq!(start, (0..20).map(|index| f64::from(sample(node, index))).collect::<Vec<_>>());
        }
        assert_eq!((traces.buffers.len(), traces.models.len()), (3, 3));
    }
}
