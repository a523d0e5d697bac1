use std::time::Duration;

use super::broker::{Broker, Login, Trust};
use super::topics::Prefix;
use crate::analysis::health::Thresholds;
use crate::capture::Filter;
use crate::message::Decoder;
use crate::schema::Schema;
use crate::wire::am;

/// How a [`Bridge`](super::Bridge) behaves.
#[non_exhaustive]
pub struct Options {
    /// Where to connect.
    pub broker: Broker,
    /// What the broker knows this bridge by. The id of its second connection adds `send` to this.
    pub client_id: String,
    /// Default: none.
    pub login: Option<Login>,
    /// Who may vouch for a broker behind TLS. Default: those that the system trusts.
    pub trust: Option<Trust>,
    /// Default: `motes`.
    pub prefix: Prefix,
    /// How many bytes of packets may wait for the broker. Default: [`Options::BUFFER`].
    pub buffer: usize,
    /// Which packets to publish. The health report sees all those of the filter's groups. Default: all.
    pub filter: Filter,
    /// Names and fields for packets. Default: those that need no header.
    pub decoder: Decoder,
    /// The field that says whose topic a message has, as [`Marks`](crate::message::Marks) finds it. Default: `None`,
    /// for that of its AM source.
    pub node_field: Option<String>,
    /// Default: 10 seconds.
    pub health_every: Duration,
    /// Where the health report's findings begin.
    pub thresholds: Thresholds,
    /// To take commands, the structs that they may name. Default: `None`, and the bridge subscribes to nothing.
    pub commands: Option<Schema>,
    /// The longest payload of a command. Default: 28 bytes.
    pub max_payload: usize,
}

impl Options {
    /// Over an hour of a serial line that is full at 115200 baud, whatever the size of its Active Messages.
    pub const BUFFER: usize = 64 << 20;

    /// The defaults.
    pub fn new(broker: Broker, client_id: impl Into<String>) -> Self {
        Self {
            broker,
            client_id: client_id.into(),
            login: None,
            trust: None,
            prefix: Prefix::default(),
            buffer: Self::BUFFER,
            filter: Filter::default(),
            decoder: Decoder::new(),
            node_field: None,
            health_every: Duration::from_secs(10),
            thresholds: Thresholds::default(),
            commands: None,
            max_payload: am::DEFAULT_MAX_PAYLOAD,
        }
    }
}
