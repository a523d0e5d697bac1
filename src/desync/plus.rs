//! Our extension.

use super::Period;
use super::random::Random;
use super::table::{Entry, Table};
use super::time::TURN;
use crate::wire::firing::Header;

#[derive(Clone, Debug)]
pub struct Plus {
    random: Random,
}

/// The phase of the firing behind a message that was `heard` some random delay after it.
pub fn true_firing(entry: &Entry, header: &Header, heard: u16, usual_delay: u16, period: Period) -> u16 {
    let guess = heard.wrapping_sub(usual_delay);
    match header.last_delay {
        _ if !entry.is_direct() => guess,
        Some(delay) if header.seq == entry.seq.wrapping_add(1) => {
            entry.heard_and_shifted.wrapping_sub(period.phase_of(delay.into()))
        }
        _ if (guess.wrapping_sub(entry.phase) as i16).unsigned_abs() <= usual_delay => entry.phase,
        _ => guess,
    }
}

impl Plus {
    pub fn new(id: u16) -> Self {
        Self { random: Random::new(id) }
    }

    pub fn decide(&mut self, own: u16, table: &Table) -> i16 {
        let gaps = table.gaps_around(own);
        if self.random.next() < 9830 {
            let phases = table.phases_from(own);
            let gap_after = |start: u16| {
                phases
                    .clone()
                    .map(|phase| phase.wrapping_sub(start))
                    .filter(|&gap| gap > 0)
                    .min()
                    .map_or(TURN, u32::from)
            };
            if let Some((width, start)) = phases.clone().map(|start| (gap_after(start), start)).max()
                && width * 100 > (gaps.before + gaps.after) * 115
            {
                return start.wrapping_add((width * 3 / 8 + ((width / 4 * u32::from(self.random.next())) >> 16)) as u16)
                    as i16;
            }
        }
        ((gaps.after as i32 - gaps.before as i32) * 7 / 20) as i16
    }
}
