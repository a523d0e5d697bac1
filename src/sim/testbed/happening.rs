use super::Station;
use crate::sim::platform::{Style, Warning};
use crate::wire::am::Message;

/// What can be seen of a run from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Happening<'a> {
    /// A mote calls `dbg` on a channel that is shown, or `printf`.
    Text {
        /// The mote's id.
        node: u16,
        /// What goes before the text.
        style: Style,
        /// The channel.
        channel: &'a [u8],
        /// The bytes, which may be any.
        text: &'a [u8],
    },
    /// A mote has sent a message on its serial line.
    Serial {
        /// The mote's id.
        node: u16,
        /// The message.
        message: Message<'a>,
    },
    /// The [`Listener`](super::Listener) hears a message.
    Heard(Message<'a>),
    /// A station hears one.
    StationHeard(Station, Message<'a>),
    /// A mote warns the user. The motes of one program give each warning once between them.
    Warning(Warning<'a>),
}
