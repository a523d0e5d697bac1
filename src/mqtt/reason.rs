//! Why a broker says no.

use std::fmt;

/// One of MQTT 5's reason codes, which mean the same in every kind of packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason(pub u8);

impl Reason {
    pub const SUCCESS: Self = Self(0);
    pub const UNSUPPORTED_VERSION: Self = Self(0x84);
    pub const BAD_CLIENT_ID: Self = Self(0x85);
    pub const BAD_LOGIN: Self = Self(0x86);
    pub const NOT_AUTHORIZED: Self = Self(0x87);
    pub const UNAVAILABLE: Self = Self(0x88);
    pub const NO_RETAIN: Self = Self(0x9A);
    pub const NO_QOS_1: Self = Self(0x9B);

    /// From a return code of MQTT 3.1.1's CONNACK.
    pub fn of_return_code(code: u8) -> Self {
        match code {
            0 => Self::SUCCESS,
            1 => Self::UNSUPPORTED_VERSION,
            2 => Self::BAD_CLIENT_ID,
            4 => Self::BAD_LOGIN,
            5 => Self::NOT_AUTHORIZED,
            _ => Self::UNAVAILABLE,
        }
    }

    pub fn is_success(self) -> bool {
        self.0 < 0x80
    }

    /// Whether the same again would get the same answer. The rest tell of the broker's own state, or do not say.
    pub fn is_lasting(self) -> bool {
        matches!(self.0, 0x81 | 0x82 | 0x84..=0x87 | 0x8A | 0x8C | 0x90 | 0x95 | 0x99..=0x9B)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.0 {
            0x00 | 0x80 | 0x83 => "no reason given",
            0x81 | 0x82 => "protocol error",
            0x84 => "unsupported version of MQTT",
            0x87 => "not authorized",
            0x88 => "unavailable",
            0x89 => "busy",
            0x8A => "banned",
            0x8B => "shutting down",
            0x8C => "unsupported kind of login",
            0x8D => "keep-alive timeout",
            0x8E => "another client has this client id",
            0x90 => "invalid topic",
            0x93 | 0x96 | 0x9F => "rate too high",
            0x95 => "too large",
            0x97 => "quota exceeded",
            0x98 => "administrative action",
            0x99 => "invalid payload",
            0x9A => "retained messages are not supported",
            0x9B => "QoS 1 is not supported",
            0x9C | 0x9D => "use another server",
            code => return write!(out, "reason code {code:#04x}"),
        })
    }
}
