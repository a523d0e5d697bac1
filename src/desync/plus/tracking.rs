//! How `mdwarf-plus` follows one neighbour: where it fires, for how long to remember it, and how soon to list it.

use crate::desync::Period;
use crate::desync::entry::Entry;
use crate::wire::firing::Header;

/// In silent periods. A link that loses nothing earns the least, and each message lost in a row adds as much again.
pub const LEAST_MEMORY: u8 = 6;
const MOST_MEMORY: u8 = 120;
const AVERAGED_RECEPTIONS: i16 = 4;

/// A move of this many phases adds one to an entry's urgency, up to a limit for each message.
const PHASES_PER_URGENCY: u16 = 16;
const MOVE_URGENCY: u16 = 128;
/// That of a newcomer, and the most that moves can build up. Only waiting adds more, so that nobody waits for ever.
const NEWS_URGENCY: u8 = 192;

/// The phase of the firing behind a message, which is `likely` if the radio took its usual time, give or take `spread`.
///
/// The previous message and this one's `last_delay` give it exactly. After a loss the last prediction is better than
/// `likely`, unless the two are too far apart for both to be right. A prediction that has grown old is corrected by
/// averaging, as is that of a sender which never knows its delay, such as one behind a BaseStation.
#[inline]
pub fn firing(entry: &Entry, header: &Header, likely: u16, spread: i32, period: Period) -> u16 {
    let surprise = likely.wrapping_sub(entry.phase) as i16;
    match header.last_delay {
        _ if !entry.is_direct() => likely,
        Some(delay) if header.seq == entry.seq.wrapping_add(1) => {
            entry.heard_and_shifted.wrapping_sub(period.phase_of(delay.into()))
        }
        _ if period.signed_ticks_of(surprise).abs() > spread => likely,
        // Its clock has drifted through the firings that were slept through.
        _ if entry.gives_notice() => entry.phase.wrapping_add_signed(surprise / 2),
        Some(_) if entry.silence() <= LEAST_MEMORY => entry.phase,
        _ => entry.phase.wrapping_add_signed(surprise / AVERAGED_RECEPTIONS),
    }
}

/// Updates `entry` for the message of a firing at phase `fired`. A new link starts with the `usual` memory of the others.
#[inline]
pub fn heard(entry: &mut Entry, header: &Header, fired: u16, usual: u8) {
    let next = fired.wrapping_add_signed(header.shift);
    let moved = (next.wrapping_sub(entry.phase) as i16).unsigned_abs();
    let news = if entry.is_direct() { (moved / PHASES_PER_URGENCY).min(MOVE_URGENCY) as u8 } else { NEWS_URGENCY };
    entry.urgency = entry.urgency.max(entry.urgency.saturating_add(news).min(NEWS_URGENCY));
    (entry.phase, entry.reported_for) = (next, 0);

    let memory = if entry.memory == 0 {
        usual.max(LEAST_MEMORY)
    } else {
        // The silence bounds it, since a reboot makes the sequence numbers jump.
        let missed = entry.silence().saturating_sub(entry.gives_notice().into());
        let lost = header.seq.wrapping_sub(entry.seq).wrapping_sub(1).min(missed);
        LEAST_MEMORY.saturating_mul(lost + 1).min(MOST_MEMORY).max(entry.memory - u8::from(lost == 0))
    };
    entry.mark_heard(header.seq, memory);
}

/// Takes a neighbour's word that the node of `entry` fires at `phase`, unless it has lately been heard directly.
#[inline]
pub fn reported(entry: &mut Entry, phase: u16, lifetime: u16) {
    // One that has never been heard has no memory, and is as silent as can be.
    if !entry.is_direct() || entry.silence() >= LEAST_MEMORY {
        entry.phase = phase;
        // A report from when it was last heard would outlast a node that has left.
        if entry.silence() > entry.memory - entry.memory / 4 {
            entry.reported_for = entry.reported_for.max(lifetime);
        }
    }
}
