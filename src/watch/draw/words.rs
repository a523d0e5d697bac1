//! Times, numbers and messages in few columns.

use std::time::Duration;

use crate::capture::print::DATES;
use crate::message::Decoder;
use crate::schema::Value;
use crate::watch::model::Moment;
use crate::wire::am::Message;
use crate::wire::firing;

/// The fields of a firing message that never change. They go last, where a narrow screen cuts the line.
const DULL: [&str; 4] = ["version", "sender", "period", "period_ms"];

/// Up to six columns.
pub fn span(time: Duration) -> String {
    match time.as_secs() {
        0..10 => format!("{:.1} s", time.as_secs_f64()),
        seconds @ 10..180 => format!("{seconds} s"),
        seconds @ 180..6000 => format!("{} min", seconds / 60),
        seconds @ 6000..172_800 => format!("{} h", seconds / 3600),
        seconds => format!("{} d", seconds / 86_400),
    }
}

/// Twelve columns: the time of day in UTC, or else seconds.
pub fn clock(moment: Moment) -> String {
    match moment.stamp {
        Some(stamp) if DATES.contains(&stamp.as_secs()) => {
            let (seconds, millis) = (stamp.as_secs(), stamp.subsec_millis());
            format!("{:02}:{:02}:{:02}.{millis:03}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60)
        }
        Some(stamp) => format!("{:12.3}", stamp.as_secs_f64()),
        None => format!("{:>12}", "-"),
    }
}

pub fn rate(per_second: Option<f64>) -> String {
    match per_second {
        None => "-".into(),
        Some(rate @ 99.5..) => format!("{rate:.0}/s"),
        Some(rate @ 0.5..) => format!("{rate:.1}/s"),
        Some(rate @ 0.01..) => format!("{:.1}/min", rate * 60.0),
        Some(rate) => format!("{:.1}/h", rate * 3600.0),
    }
}

pub fn percent(share: Option<f64>) -> String {
    share.map_or("-".into(), |share| format!("{:.1}%", 100.0 * share))
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Ten columns at most.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.01..1e5 => format!("{value:.3}").trim_end_matches('0').trim_end_matches('.').into(),
        1e5..1e9 => format!("{value:.0}"),
        _ => format!("{value:.2e}"),
    }
}

/// A number and its unit, if it has one. No mote's timer is good for more than hundredths of a millisecond.
pub fn measure(value: f64, suffix: &str) -> String {
    if suffix.is_empty() { number(value) } else { number((value * 100.0).round() / 100.0) + suffix }
}

pub fn message(message: &Message, decoder: &Decoder) -> String {
    let Some(decoded) = decoder.decode(message) else {
        return format!("0x{:02X} {}", message.am_type, Value::Bytes(message.payload));
    };
    let flag = decoded.flag().map(|flag| format!(" ({flag})")).unwrap_or_default();
    let (mut first, mut last) = (format!("{}{flag}", decoded.name()), String::new());
    decoded.fields().for_each(|name, value| {
        let is_dull = message.am_type == firing::AM_TYPE && DULL.contains(&name);
        *(if is_dull { &mut last } else { &mut first }) += &format!(" {name}={value}");
    });
    first + &last
}
