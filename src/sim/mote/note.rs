//! What the motes of a network, of whatever kind, tell whoever runs them.

use super::SlotEvent;
use crate::sim::platform::Style;
use crate::wire::am::Message;

#[derive(Debug)]
pub enum Note {
    Slot(SlotEvent),
    Text { style: Style, channel_length: usize, channel_and_text: Vec<u8> },
    Serial { header: Message<'static>, payload: Vec<u8> },
    Refusal,
    ButtonTaken,
    Warning(Vec<u8>),
}

impl From<SlotEvent> for Note {
    fn from(event: SlotEvent) -> Self {
        Self::Slot(event)
    }
}
