//! What can go wrong with a broker.

use std::io::{self, ErrorKind};

use rumqttc::ConnectionError;
use rustls::CertificateError;

use super::reason::Reason;

/// Why a broker's address, a prefix, a login or certificates cannot be used. It never repeats a password.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingError(pub(super) String);

/// Why there is no connection to the broker. Each message names the cure too, where there is a usual one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The broker will not have this client, or cannot be trusted. Waiting is unlikely to help.
    #[error("{0}")]
    Refused(String),
    /// The broker is not there, or has gone.
    #[error("{0}")]
    Away(String),
}

/// How a connection, or an attempt at one, has ended.
pub(super) enum Failure {
    HungUp,
    /// The broker hung up, and said why.
    Disconnected(Reason),
    /// Its answer to a CONNECT.
    Refused(Reason),
    Silent,
    NotMqtt,
    Other(Error),
}

impl Failure {
    /// The error, where the broker had not yet answered.
    pub fn on_connecting(self) -> Error {
        match self {
            Self::HungUp => Error::Away("it hung up; check the port, and whether it takes mqtt:// or mqtts://".into()),
            other => other.into(),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionRefused, ConnectionReset, UnexpectedEof};
        Self::Other(match (error.get_ref().and_then(|cause| cause.downcast_ref::<rustls::Error>()), error.kind()) {
            (Some(rustls::Error::InvalidCertificate(CertificateError::UnknownIssuer)), _) => Error::Refused(
                "its certificate is from an unknown issuer; name that authority's certificate with --ca-file".into(),
            ),
            (Some(rustls::Error::InvalidCertificate(fault)), _) => {
                Error::Refused(format!("its certificate is not valid: {fault}"))
            }
            (Some(cause), _) => Error::Refused(format!("TLS failed: {cause}; check that the port takes mqtts://")),
            (None, ConnectionRefused) => Error::Away("nothing is listening there".into()),
            (None, ConnectionReset | ConnectionAborted | BrokenPipe | UnexpectedEof) => return Self::HungUp,
            (None, _) => Error::Away(error.to_string()),
        })
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::HungUp => Self::Away("it hung up".into()),
            Failure::Disconnected(reason) => Self::Away(format!("it hung up ({reason})")),
            Failure::Refused(Reason::BAD_LOGIN | Reason::NOT_AUTHORIZED) => {
                Self::Refused("not authorized; check the user name and the password".into())
            }
            Failure::Refused(Reason::BAD_CLIENT_ID) => {
                Self::Refused("it does not take this client id; give another with --client-id".into())
            }
            Failure::Refused(reason) if reason.is_lasting() => {
                Self::Refused(format!("it refuses the connection ({reason})"))
            }
            Failure::Refused(reason) => Self::Away(format!("it takes no connection now ({reason})")),
            Failure::Silent => Self::Away("it does not answer".into()),
            Failure::NotMqtt => Self::Away("what it sends is not MQTT; check the port".into()),
            Failure::Other(error) => error,
        }
    }
}

/// For a program that has a client of its own beside the bridge.
impl From<ConnectionError> for Error {
    fn from(error: ConnectionError) -> Self {
        match error {
            ConnectionError::ConnectionRefused(code) => Failure::Refused(Reason::of_return_code(code as u8)).into(),
            ConnectionError::Io(cause) | ConnectionError::Tls(rumqttc::TlsError::Io(cause)) => {
                Failure::from(cause).into()
            }
            other => Self::Away(other.to_string()),
        }
    }
}
