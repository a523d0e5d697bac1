//! The hooks by which a run is measured, and given traffic.

use crate::sim::engine::{Event, Fault, Time, World};
use crate::sim::mote::Note;
use crate::wire::am::Message;

/// Nodes are named by their index. The motes come first, then the listener, then the stations.
pub trait Measures {
    /// An event is about to be passed to its mote.
    fn count_event(&mut self, world: &World<Note>, event: Event);

    fn count_note(&mut self, node: usize, now: Time, note: &Note);

    /// The station `node` has been given a message to send.
    fn count_outsider(&mut self, _node: usize, _now: Time, _message: &Message) {}

    /// May give `node` something to send, once it has handled an event.
    fn feed(&mut self, _world: &mut World<Note>, _node: usize) -> Result<(), Fault> {
        Ok(())
    }

    /// When it has something to do by the clock.
    fn next_turn(&self) -> Time;

    /// Does that. Returns the node that it has given something to, if any.
    fn take_turn(&mut self, world: &mut World<Note>) -> Result<Option<usize>, Fault>;
}
