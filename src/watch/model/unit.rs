//! The units of the fields that are known without a header.

use crate::message::Decoded;
use crate::wire::am::Message;
use crate::wire::firing::Firing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A header does not say what its numbers measure.
    Raw,
    Milliseconds,
    /// So many to the second.
    Ticks(u16),
    /// 1/65536 of the message's period.
    Phase,
    /// CTP's expected transmissions.
    Tenths,
}

impl Unit {
    pub fn of(message: &Message, decoded: Option<Decoded>, path: &str) -> Self {
        let is_firing = matches!(Firing::in_message(message), Some(Ok(_)));
        match (decoded.map(|decoded| decoded.name()), path.rsplit('.').next()) {
            (Some("firing"), Some("period_ms" | "phase_ms")) if is_firing => Self::Milliseconds,
            (Some("firing"), Some("shift" | "phase")) if is_firing => Self::Phase,
            (Some("firing"), Some("period")) if is_firing => Self::Ticks(1024),
            (Some("firing"), Some("last_delay")) if is_firing => Self::Ticks(32768),
            (Some("ctp_beacon" | "ctp_data"), _) if path == "etx" => Self::Tenths,
            _ => Self::Raw,
        }
    }

    /// What a value is in once it is [scaled](Self::scale), and the same as it follows a number.
    pub fn name_and_suffix(self) -> (&'static str, &'static str) {
        match self {
            Self::Raw => ("raw", ""),
            Self::Milliseconds | Self::Ticks(_) | Self::Phase => ("ms", " ms"),
            Self::Tenths => ("transmissions", ""),
        }
    }

    /// What to multiply a value in `message` by.
    pub fn scale(self, message: &Message) -> f64 {
        match self {
            Self::Raw | Self::Milliseconds => 1.0,
            Self::Ticks(per_second) => 1e3 / f64::from(per_second),
            Self::Phase => {
                let period = Firing::in_message(message).and_then(Result::ok).map_or(0, |firing| firing.header.period);
                f64::from(period) * Self::Ticks(1024).scale(message) / 65536.0
            }
            Self::Tenths => 0.1,
        }
    }
}
