use crate::sim::engine::{Frame, Radio, Time};
use crate::wire::{am, ieee802154};

/// The mean time from a firing until its message is received, on a free channel. The built-in algorithms learn it and
/// take it off what they hear, so a rule has that done for it.
#[derive(Clone, Copy, Debug)]
pub struct MeanDelay {
    empty_ms: f64,
    ms_per_byte: f64,
}

impl MeanDelay {
    pub fn of(radio: &Radio) -> Self {
        let (hardware, backoff) = (radio.hardware, &radio.csma.initial_backoff);
        let backoff_ms = Time::SYMBOL.as_millis() * (f64::from(backoff.start) + f64::from(backoff.end)) / 2.0;
        let with = |payload: &[u8]| {
            let frame = Frame::new(am::Message::broadcast(0, 0, payload)).expect("a radio takes that much");
            let sending =
                hardware.loading(&frame, true) + hardware.turnaround(&Default::default()) + hardware.airtime(&frame);
            backoff_ms + (sending + hardware.receive_lag()).as_millis()
        };
        let (empty_ms, full_ms) = (with(&[]), with(&[0; ieee802154::MAX_PAYLOAD]));
        Self { empty_ms, ms_per_byte: (full_ms - empty_ms) / ieee802154::MAX_PAYLOAD as f64 }
    }

    pub fn millis(self, payload_len: usize) -> f64 {
        self.empty_ms + self.ms_per_byte * payload_len as f64
    }
}
