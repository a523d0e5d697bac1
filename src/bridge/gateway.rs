//! How long a stock BaseStation takes to pass a packet on.
//!
//! The figures come from TinyOS's BaseStation on an emulated MicaZ at 57600 baud, and scale with the rate.

use std::time::Duration;

use crate::wire::am;
use crate::wire::serial::{Frame, MAX_ENCODED};

/// The rate assumed of a BaseStation that is behind a server, and given to simulated ones: a TelosB's.
pub const DEFAULT_BAUD: u32 = 115_200;

/// The mote's pause after each byte that it sends.
const BYTE_PAUSE: Duration = Duration::from_micros(24);
/// Moving a packet between radio and serial port: a fixed part, and a part for each byte of payload.
const HANDOVER: (Duration, Duration) = (Duration::from_micros(520), Duration::from_micros(9));
/// The mean backoff and the time on the air, likewise. The backoff varies by 5.4 ms either way.
const RADIO: (Duration, Duration) = (Duration::from_micros(6500), Duration::from_micros(31));
const ACK_FRAME_LEN: u32 = 6;

#[derive(Clone, Copy)]
pub struct Gateway {
    /// With its start and stop bits.
    byte_time: Duration,
}

impl Gateway {
    pub fn new(baud: u32) -> Self {
        Self { byte_time: Duration::from_secs(10) / baud.max(1) }
    }

    /// How long `packet` takes on the line to the mote.
    pub fn line_to_mote(self, packet: &[u8]) -> Duration {
        self.byte_time * frame_len(Frame::AckWanted { seq: 0, packet })
    }

    /// How long `packet` takes on the line to the host.
    pub fn line_to_host(self, packet: &[u8]) -> Duration {
        (self.byte_time + BYTE_PAUSE) * frame_len(Frame::NoAck { packet })
    }

    /// How long an ack takes on the line to the host.
    pub fn line_ack(self) -> Duration {
        (self.byte_time + BYTE_PAUSE) * ACK_FRAME_LEN
    }

    /// From the end of `packet` on one side of the mote until it is handed to the other.
    pub fn handover(self, packet: &[u8]) -> Duration {
        scaled(HANDOVER, packet)
    }

    /// The mean time from handing `packet` to the radio to the end of its frame.
    pub fn radio(self, packet: &[u8]) -> Duration {
        scaled(RADIO, packet)
    }

    /// From the host's write of `packet` until the radio has it.
    pub fn host_to_radio(self, packet: &[u8]) -> Duration {
        self.line_to_mote(packet) + self.handover(packet)
    }

    /// From the end of `packet`'s radio frame until the host has it.
    pub fn air_to_host(self, packet: &[u8]) -> Duration {
        self.handover(packet) + self.line_to_host(packet)
    }
}

fn scaled((fixed, per_byte): (Duration, Duration), packet: &[u8]) -> Duration {
    fixed + per_byte * packet.len().saturating_sub(am::HEADER_LEN) as u32
}

fn frame_len(frame: Frame<'_>) -> u32 {
    frame.emit(&mut [0; MAX_ENCODED]).map_or(0, |bytes| bytes.len() as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn delays_match_the_medians_of_the_emulated_micaz() {
        let gateway = Gateway::new(57_600);
        // Payload bytes; microseconds from the air to the host, and from the start of the host's frame to the air.
        for (payload, to_host, to_air) in [(2, 3500, 9880), (28, 8900, 15_430)] {
            let packet = vec![0; am::HEADER_LEN + payload];
            assert!(gateway.air_to_host(&packet).as_micros().abs_diff(to_host) < 50);
            assert!((gateway.host_to_radio(&packet) + gateway.radio(&packet)).as_micros().abs_diff(to_air) < 50);
        }
    }
}
