//! From JSON on `PREFIX/send` to the mote, and the outcome back.

use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, TrySendError};

use serde_json::{Value, json};

use super::codec::Delivery;
use super::outbox::Outbox;
use crate::bridge::throttle::Throttle;
use crate::link::{self, Link};
use crate::message::{Decoder, Draft};
use crate::schema::{self, Schema};

/// The most bytes in a command.
pub const MAX_COMMAND: usize = 8 << 10;
/// How many commands wait for their turn on the link before more are refused.
pub const MAX_WAITING_COMMANDS: usize = 256;

pub struct Command {
    /// Whatever the sender wants to know the outcome by.
    id: Option<Value>,
    packet: Result<Vec<u8>, String>,
}

/// Carries commands to [`send_all`], which a `None` ends.
pub type Queue = SyncSender<Option<Command>>;

/// Checks commands as they come.
pub struct Inbox {
    pub schema: Schema,
    pub decoder: Decoder,
    pub max_payload: usize,
    pub queue: Queue,
    pub outbox: Arc<Outbox>,
}

impl Inbox {
    /// A bad command is queued too, so that outcomes keep the order of the commands.
    pub fn accept(&self, delivery: &Delivery) {
        // That is how a retained command is deleted.
        if delivery.payload.is_empty() && delivery.is_retained {
            return;
        }
        let mut id = None;
        let packet = self.packet(delivery, &mut id).map_err(|cause| cause.to_string());
        let (command, cause) = match self.queue.try_send(Some(Command { id, packet })) {
            Ok(()) => return,
            Err(TrySendError::Full(command)) => {
                (command, format!("{MAX_WAITING_COMMANDS} commands are already waiting for the mote"))
            }
            Err(TrySendError::Disconnected(command)) => (command, "the bridge is stopping".into()),
        };
        self.outbox.push_outcome(outcome(command.and_then(|command| command.id), refusal(&cause)));
    }

    fn packet(&self, delivery: &Delivery, id: &mut Option<Value>) -> Result<Vec<u8>, Box<dyn Error>> {
        let length = delivery.payload.len();
        if length > MAX_COMMAND {
            return Err(format!("a command has at most {MAX_COMMAND} bytes, and this one has {length}").into());
        }
        let mut draft = Draft::parse(&delivery.payload)?;
        *id = draft.take("id")?;
        if delivery.is_retained {
            return Err("a retained command is never sent, since every reconnection would repeat it".into());
        }
        let packet = draft.packet(&self.schema, &self.decoder)?;
        link::check_packet(&packet)?;
        link::check_payload(&packet, self.max_payload)
            .map_err(|cause| format!("{cause}; if the motes were built for more, raise --max-payload"))?;
        Ok(packet)
    }
}

/// The work of a thread of its own, since pacing and acks take time.
pub fn send_all(commands: Receiver<Option<Command>>, link: &Link, outbox: &Outbox) {
    let mut complaints = Throttle::default();
    for Command { id, packet } in commands.iter().map_while(|command| command) {
        let sent = packet.and_then(|packet| link.send(&packet).map(|_| packet).map_err(|cause| cause.to_string()));
        if let Err(cause) = &sent
            && complaints.is_due()
        {
            tracing::warn!("a command has failed: {cause}");
        }
        let result = match sent {
            Ok(packet) => {
                json!({ "ok": true, "acked": link.source().has_acks(), "packet": schema::Value::Bytes(&packet) })
            }
            Err(cause) => refusal(&cause),
        };
        outbox.push_outcome(outcome(id, result));
    }
}

fn refusal(cause: &str) -> Value {
    json!({ "ok": false, "error": cause })
}

fn outcome(id: Option<Value>, mut result: Value) -> String {
    if let Some(id) = id {
        result["id"] = id;
    }
    result.to_string()
}
