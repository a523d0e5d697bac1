//! One connection to the broker: its socket, its keep-alive, and the version of MQTT that it speaks.

use std::time::Duration;

use bytes::BytesMut;
use tokio::io::{AsyncReadExt, AsyncWriteExt, ReadHalf, WriteHalf};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::codec::{self, Client, Incoming, Limits, NotMqtt, Version};
use super::error::Failure;
use super::publication::Publication;
use super::reason::Reason;
use super::socket::{Dialer, Socket};

/// For connecting, and for saying goodbye.
const TIMEOUT: Duration = Duration::from_secs(10);
/// How often in a row a broker that is up must hang up on a CONNECT, for that to be its answer.
const HANG_UPS: usize = 3;
/// For a broker that is busy, or limits how fast clients connect.
const BUSY_PAUSE: Duration = Duration::from_secs(1);
const READ_SIZE: usize = 4 << 10;

/// Dropping it makes the broker publish the client's will.
pub struct Connection {
    pub version: Version,
    pub limits: Limits,
    reader: ReadHalf<Box<dyn Socket>>,
    writer: WriteHalf<Box<dyn Socket>>,
    incoming: BytesMut,
    outgoing: BytesMut,
    /// TLS may still hold what has left `outgoing`.
    is_flushed: bool,
    last_id: u16,
    pub pinged_at: Instant,
    is_ping_answered: bool,
}

/// A publication is over the limit that the broker has stated.
pub struct TooLarge;

impl Connection {
    /// Connects in MQTT 5, unless the broker lacks it.
    pub async fn negotiate(dialer: &Dialer, client: &Client) -> Result<Self, Failure> {
        // Some old brokers turn MQTT 5 down without a word, but so may any broker as it starts, or a bad network.
        for attempt in 0..=HANG_UPS {
            match Self::attempt(dialer, client, Version::Five).await {
                Err(Failure::Refused(Reason::UNSUPPORTED_VERSION)) => break,
                Err(Failure::HungUp | Failure::Silent | Failure::NotMqtt) => {}
                other => return other,
            }
            // So the rest count only once the broker is known to be up.
            if attempt == 0 {
                Self::attempt(dialer, &Client { will: None, ..client.clone() }, Version::Three).await?.close().await;
            }
        }
        Self::attempt(dialer, client, Version::Three).await
    }

    /// Connects to a broker that is known to be up.
    pub async fn open(dialer: &Dialer, client: &Client, version: Version) -> Result<Self, Failure> {
        for _ in 1..HANG_UPS {
            match Self::attempt(dialer, client, version).await {
                Err(Failure::HungUp) => {}
                Err(Failure::Refused(reason)) if !reason.is_lasting() => sleep(BUSY_PAUSE).await,
                other => return other,
            }
        }
        Self::attempt(dialer, client, version).await
    }

    async fn attempt(dialer: &Dialer, client: &Client, version: Version) -> Result<Self, Failure> {
        let connect = async {
            match Self::shake_hands(dialer, client, version, true).await {
                Err(Failure::Refused(Reason::NO_RETAIN)) => Self::shake_hands(dialer, client, version, false).await,
                other => other,
            }
        };
        timeout(TIMEOUT, connect).await.unwrap_or(Err(Failure::Silent))
    }

    async fn shake_hands(
        dialer: &Dialer,
        client: &Client,
        version: Version,
        can_retain: bool,
    ) -> Result<Self, Failure> {
        let (reader, writer) = tokio::io::split(dialer.dial().await?);
        let mut connection = Self {
            version,
            limits: Limits::default(),
            reader,
            writer,
            incoming: BytesMut::new(),
            outgoing: version.connect(client, can_retain),
            is_flushed: false,
            last_id: 0,
            pinged_at: Instant::now(),
            is_ping_answered: true,
        };
        match connection.next().await? {
            Incoming::ConnAck(reason, _) if !reason.is_success() => Err(Failure::Refused(reason)),
            Incoming::ConnAck(_, limits) if !limits.has_qos_1 => Err(Failure::Refused(Reason::NO_QOS_1)),
            Incoming::ConnAck(_, limits) => {
                Ok(Self { limits: Limits { can_retain: can_retain && limits.can_retain, ..limits }, ..connection })
            }
            _ => Err(Failure::NotMqtt),
        }
    }

    /// Queues it, and returns the id that its acknowledgement will have.
    pub fn publish(&mut self, publication: &Publication) -> Result<u16, TooLarge> {
        let (id, start) = (self.next_id(), self.outgoing.len());
        self.version.publish(publication, id, self.limits.can_retain, &mut self.outgoing);
        if self.outgoing.len() - start > self.limits.packet_size {
            self.outgoing.truncate(start);
            return Err(TooLarge);
        }
        Ok(id)
    }

    pub fn subscribe(&mut self, topic: &str) {
        let id = self.next_id();
        self.version.subscribe(topic, id, &mut self.outgoing);
    }

    fn next_id(&mut self) -> u16 {
        self.last_id = self.last_id % u16::MAX + 1;
        self.last_id
    }

    /// Sends what is queued, until the broker says something. It may be cancelled at any point.
    pub async fn next(&mut self) -> Result<Incoming, Failure> {
        loop {
            let Some(incoming) = self.version.read(&mut self.incoming).map_err(|NotMqtt| Failure::NotMqtt)? else {
                self.transfer().await?;
                continue;
            };
            match &incoming {
                Incoming::Disconnect(reason) => return Err(Failure::Disconnected(*reason)),
                Incoming::Publish(delivery) if delivery.id != 0 => codec::acknowledge(delivery.id, &mut self.outgoing),
                Incoming::PingResp => self.is_ping_answered = true,
                _ => {}
            }
            return Ok(incoming);
        }
    }

    async fn transfer(&mut self) -> Result<(), Failure> {
        self.incoming.reserve(READ_SIZE);
        self.is_flushed &= self.outgoing.is_empty();
        tokio::select! {
            biased;
            () = sleep_until(self.pinged_at + self.limits.keep_alive) => {
                if !std::mem::take(&mut self.is_ping_answered) {
                    return Err(Failure::Silent);
                }
                self.outgoing.extend(codec::PING);
                self.pinged_at = Instant::now();
            }
            () = flush(&mut self.writer, &mut self.outgoing), if !self.is_flushed => self.is_flushed = true,
            read = self.reader.read_buf(&mut self.incoming) => {
                if read? == 0 {
                    return Err(Failure::HungUp);
                }
            }
        }
        Ok(())
    }

    /// Ends it so that the broker discards the will.
    pub async fn close(mut self) {
        self.outgoing.extend(codec::DISCONNECT);
        let _ = timeout(TIMEOUT, flush(&mut self.writer, &mut self.outgoing)).await;
    }
}

/// A failure is left for reading to find, which first gets what the broker acknowledged before it hung up.
async fn flush(writer: &mut WriteHalf<Box<dyn Socket>>, bytes: &mut BytesMut) {
    if writer.write_all_buf(bytes).await.is_err() || writer.flush().await.is_err() {
        bytes.clear();
    }
}
