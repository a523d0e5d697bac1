//! MQTT 5 and 3.1.1 behind one set of calls, on rumqttc's packets.
//!
//! A broker's refusals are read here, since rumqttc takes three of mosquitto's for damage: a PUBACK that says "too
//! large", a DISCONNECT without properties, and 3.1.1's CONNACK in answer to MQTT 5.

use std::time::Duration;

use bytes::{Bytes, BytesMut};
use rumqttc::mqttbytes::{self as three, v4};
use rumqttc::v5::mqttbytes::{self as five, v5};

use super::broker::Login;
use super::publication::Publication;
use super::reason::Reason;

pub const PING: [u8; 2] = [0xC0, 0];
pub const DISCONNECT: [u8; 2] = [0xE0, 0];
/// An MQTT 5 broker is asked to discard what is longer than this.
const MAX_INCOMING: u32 = 1 << 20;
const WITHIN_LIMITS: &str = "topics, ids and payloads are far within MQTT's limits";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Three,
    Five,
}

/// Who connects.
#[derive(Clone)]
pub struct Client {
    pub id: String,
    pub login: Option<Login>,
    /// What the broker publishes if the connection breaks.
    pub will: Option<Publication>,
}

/// What a broker allows. Only MQTT 5 tells.
#[derive(Clone, Copy)]
pub struct Limits {
    /// How many publications may await their acknowledgement.
    pub in_flight: usize,
    pub packet_size: usize,
    pub can_retain: bool,
    pub has_qos_1: bool,
    pub keep_alive: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        // A broker gives up on a client after one and a half of these, and the client on the broker after two.
        let keep_alive = Duration::from_secs(15);
        Self { in_flight: usize::MAX, packet_size: usize::MAX, can_retain: true, has_qos_1: true, keep_alive }
    }
}

impl From<v5::ConnAckProperties> for Limits {
    fn from(told: v5::ConnAckProperties) -> Self {
        let usual = Self::default();
        let keep_alive = told.server_keep_alive.filter(|&seconds| seconds > 0);
        Self {
            in_flight: told.receive_max.map_or(usual.in_flight, |most| most.max(1).into()),
            packet_size: told.max_packet_size.map_or(usual.packet_size, |size| size as usize),
            can_retain: told.retain_available != Some(0),
            has_qos_1: told.max_qos != Some(0),
            keep_alive: usual.keep_alive.min(keep_alive.map_or(Duration::MAX, |it| Duration::from_secs(it.into()))),
        }
    }
}

/// A message on the topic that was subscribed to.
pub struct Delivery {
    pub payload: Bytes,
    pub is_retained: bool,
    /// What to acknowledge it by, or 0.
    pub id: u16,
}

pub enum Incoming {
    ConnAck(Reason, Limits),
    PubAck(u16, Reason),
    SubAck(Reason),
    Publish(Delivery),
    PingResp,
    Disconnect(Reason),
}

/// The bytes are no packet that a broker sends.
pub struct NotMqtt;

impl Version {
    /// The first packet of a connection. Its session is clean, so no command from the time of an outage ever comes.
    pub fn connect(self, client: &Client, can_retain: bool) -> BytesMut {
        let (client_id, keep_alive) = (client.id.clone(), Limits::default().keep_alive.as_secs() as u16);
        let will = client.will.as_ref().map(|will| (&will.topic, will.payload.clone()));
        let (login, mut out) = (client.login.as_ref(), BytesMut::new());
        if self == Self::Five {
            let will =
                will.map(|(topic, text)| v5::LastWill::new(topic, text, five::QoS::AtLeastOnce, can_retain, None));
            let login = login.map(|login| v5::Login::new(&login.user, &login.password));
            let properties = v5::ConnectProperties { max_packet_size: Some(MAX_INCOMING), ..Default::default() };
            let connect = v5::Connect { keep_alive, client_id, clean_start: true, properties: Some(properties) };
            connect.write(&will, &login, &mut out).expect(WITHIN_LIMITS);
        } else {
            let last_will =
                will.map(|(topic, text)| v4::LastWill::new(topic, text, three::QoS::AtLeastOnce, can_retain));
            let login = login.map(|login| v4::Login::new(&login.user, &login.password));
            let connect = v4::Connect { keep_alive, last_will, login, ..v4::Connect::new(client_id) };
            connect.write(&mut out).expect(WITHIN_LIMITS);
        }
        out
    }

    pub fn publish(self, publication: &Publication, pkid: u16, can_retain: bool, out: &mut BytesMut) {
        let (topic, payload) = (publication.topic.clone(), publication.payload.clone());
        let retain = can_retain && publication.is_retained();
        if self == Self::Five {
            let message_expiry_interval = publication.expiry.map(|time| time.as_secs().try_into().unwrap_or(u32::MAX));
            let properties = Some(v5::PublishProperties { message_expiry_interval, ..Default::default() });
            let publish = v5::Publish::new(topic, five::QoS::AtLeastOnce, payload, properties);
            v5::Publish { pkid, retain, ..publish }.write(out).expect(WITHIN_LIMITS);
        } else {
            let publish = v4::Publish { dup: false, qos: three::QoS::AtLeastOnce, retain, topic, pkid, payload };
            publish.write(out).expect(WITHIN_LIMITS);
        }
    }

    /// Only MQTT 5 can show that a message is retained to those who had already subscribed.
    pub fn subscribe(self, topic: &str, pkid: u16, out: &mut BytesMut) {
        if self == Self::Five {
            let filter = v5::Filter { preserve_retain: true, ..v5::Filter::new(topic, five::QoS::AtLeastOnce) };
            v5::Subscribe { pkid, ..v5::Subscribe::new(filter, None) }.write(out).expect(WITHIN_LIMITS);
        } else {
            let subscribe = v4::Subscribe::new(topic, three::QoS::AtLeastOnce);
            v4::Subscribe { pkid, ..subscribe }.write(out).expect(WITHIN_LIMITS);
        }
    }

    /// Takes the first packet from `bytes`, once all of it is there.
    pub fn read(self, bytes: &mut BytesMut) -> Result<Option<Incoming>, NotMqtt> {
        // Any size, or else one long retained command would end every connection.
        let mut packet = match v5::check(bytes.iter(), None) {
            Ok(header) => bytes.split_to(header.frame_length()),
            Err(five::Error::InsufficientBytes(_)) => return Ok(None),
            Err(_) => return Err(NotMqtt),
        };
        let body = &packet[2 + packet[1..].iter().take_while(|&&length| length >= 0x80).count()..];
        let reason = |rest: &[u8]| rest.first().copied().map_or(Reason::SUCCESS, Reason);
        Ok(Some(match (packet[0], body) {
            // It is in the form of 3.1.1, so whatever else it objects to, it has misread.
            (0x20, &[_, 0..=2 | 4 | 5]) if self == Self::Five => {
                Incoming::ConnAck(Reason::UNSUPPORTED_VERSION, Limits::default())
            }
            (0x20, &[_, code @ 0x80..=0xFF, ..]) => Incoming::ConnAck(Reason(code), Limits::default()),
            (0x20, &[_, code] | &[_, code @ 1..=0x7F, ..]) => {
                Incoming::ConnAck(Reason::of_return_code(code), Limits::default())
            }
            (0x40, &[high, low, ref rest @ ..]) => Incoming::PubAck(u16::from_be_bytes([high, low]), reason(rest)),
            (0x90, &[_, _, .., code]) => Incoming::SubAck(Reason(code)),
            (0xD0, []) => Incoming::PingResp,
            (0xE0, rest) => Incoming::Disconnect(reason(rest)),
            _ if self == Self::Five => match v5::Packet::read(&mut packet, None) {
                Ok(v5::Packet::ConnAck(ack)) => {
                    Incoming::ConnAck(Reason::SUCCESS, ack.properties.map(Limits::from).unwrap_or_default())
                }
                Ok(v5::Packet::Publish(v5::Publish { payload, retain, pkid, .. })) => {
                    Incoming::Publish(Delivery { payload, is_retained: retain, id: pkid })
                }
                _ => return Err(NotMqtt),
            },
            _ => match v4::Packet::read(&mut packet, usize::MAX) {
                Ok(v4::Packet::Publish(v4::Publish { payload, retain, pkid, .. })) => {
                    Incoming::Publish(Delivery { payload, is_retained: retain, id: pkid })
                }
                _ => return Err(NotMqtt),
            },
        }))
    }
}

/// It is the same in both versions.
pub fn acknowledge(id: u16, out: &mut BytesMut) {
    v4::PubAck::new(id).write(out).expect(WITHIN_LIMITS);
}
