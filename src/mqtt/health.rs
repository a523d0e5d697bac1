//! The health report, and what takes its place when the bridge dies.

use std::time::Duration;

use serde_json::{Value, json};

use super::counters::Counters;
use crate::analysis::health::Report;
use crate::link::Link;

/// The will that replaces the last report. It is short, so that it fits the limit of any broker.
pub const OF_THE_DEAD: &str =
    r#"{"healthy":false,"findings":[],"time":null,"link":{"connected":false},"bridge":{"online":false}}"#;

/// A broker that loses power with the bridge publishes no will, so a report expires once this many more were due.
const MISSED_REPORTS: u32 = 3;
const LEAST_EXPIRY: Duration = Duration::from_secs(60);

/// The state of the gateway itself.
pub struct Gateway<'a> {
    pub link: &'a Link,
    pub is_connected: bool,
    /// False in the last report.
    pub is_online: bool,
    pub counters: Counters,
}

pub struct Health {
    pub whole: String,
    /// For a broker that rejects the whole: without `analyze`'s tables, and with only the first finding.
    pub abridged: String,
    pub expiry: Option<Duration>,
}

impl Health {
    /// `network` is `analyze`'s report, if there is one.
    pub fn new(now: Duration, gateway: &Gateway, network: Option<Report>, interval: Duration) -> Self {
        let Gateway { link, is_connected, is_online, counters } = *gateway;
        let diagnosis = link.diagnosis();
        let is_healthy =
            is_online && is_connected && diagnosis.is_none() && network.as_ref().is_none_or(|it| it.healthy);
        let with_gateway = |mut health: Value| {
            health["healthy"] = json!(is_healthy);
            health["time"] = json!(now.as_millis() as f64 / 1e3);
            health["link"] = json!(link.counters());
            health["link"]["source"] = json!(link.source().to_string());
            health["link"]["connected"] = json!(is_connected);
            health["link"]["diagnosis"] = json!(diagnosis);
            health["bridge"] = json!(counters);
            health["bridge"]["online"] = json!(is_online);
            health.to_string()
        };
        let first_finding = Vec::from_iter(network.as_ref().and_then(|report| report.findings.first()));
        Self {
            whole: with_gateway(network.as_ref().map_or(json!({ "findings": [] }), |report| json!(report))),
            abridged: with_gateway(json!({ "abridged": true, "findings": first_finding })),
            expiry: is_online.then(|| interval.saturating_mul(MISSED_REPORTS).max(LEAST_EXPIRY)),
        }
    }
}
