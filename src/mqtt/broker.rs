//! Which broker, and how each side proves who it is.

use std::fmt;
use std::net::{IpAddr, Ipv6Addr};
use std::str::FromStr;
use std::sync::Arc;

use rumqttc::tokio_rustls::TlsConnector;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};

use super::error::SettingError;
use crate::text::Transcoder;

/// A broker's address: `mqtt://HOST[:PORT]`, or `mqtts://HOST[:PORT]` for TLS.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broker {
    /// An IPv6 address is without its brackets.
    pub(super) host: String,
    pub(super) port: u16,
    is_tls: bool,
}

impl Broker {
    /// Whether it is reached through TLS.
    pub fn is_tls(&self) -> bool {
        self.is_tls
    }

    /// Whether others on the network could read what it is sent.
    pub fn is_exposed(&self) -> bool {
        !self.is_tls && self.host != "localhost" && !self.host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    }
}

impl FromStr for Broker {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let refuse = |cause: &str| Err(SettingError(cause.into()));
        let lower = text.trim().to_ascii_lowercase();
        let (is_tls, address) = match lower.split_once("://") {
            _ if text.contains('@') => {
                return refuse("other users could see a login in the address; use --username and --password-file");
            }
            Some(("mqtt" | "tcp", address)) => (false, address.trim_end_matches('/')),
            Some(("mqtts" | "ssl", address)) => (true, address.trim_end_matches('/')),
            _ => return refuse("expected mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS"),
        };
        if address.contains('/') {
            return refuse("the address has no path; give the start of the topics with --prefix");
        }
        let (host, port) = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
            Some((host, port)) => (host, port.parse().unwrap_or(0)),
            None => (address, if is_tls { 8883 } else { 1883 }),
        };
        let in_brackets = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
        let is_name = !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c));
        match in_brackets.filter(|host| host.parse::<Ipv6Addr>().is_ok()).or(is_name.then_some(host)) {
            None => refuse("the host is neither a name nor an address; IPv6 goes in brackets, as in mqtt://[::1]"),
            Some(_) if port == 0 => refuse("the port is not a number from 1 to 65535"),
            Some(host) => Ok(Self { host: host.into(), port, is_tls }),
        }
    }
}

impl fmt::Display for Broker {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { host, port, .. }, scheme) = (self, if self.is_tls { "mqtts" } else { "mqtt" });
        if host.contains(':') {
            write!(out, "{scheme}://[{host}]:{port}")
        } else {
            write!(out, "{scheme}://{host}:{port}")
        }
    }
}

/// A user name and its password, which nothing prints.
#[derive(Clone)]
pub struct Login {
    pub(super) user: String,
    pub(super) password: String,
}

impl Login {
    /// The password may be empty.
    pub fn new(user: String, password: String) -> Result<Self, SettingError> {
        if user.is_empty() || user.len().max(password.len()) > u16::MAX.into() {
            return Err(SettingError("a user name has 1 to 65535 bytes, and a password at most as many".into()));
        }
        Ok(Self { user, password })
    }
}

/// The authorities that may vouch for a broker.
#[derive(Clone, Debug)]
pub struct Trust(RootCertStore);

impl Trust {
    /// Those that the system trusts.
    pub fn system() -> Result<Self, SettingError> {
        let found = rustls_native_certs::load_native_certs().certs;
        Self::of(found, "this system trusts no certificate; install ca-certificates, or name one with --ca-file")
    }

    /// Only those in a file, which is PEM or a single DER certificate.
    pub fn from_file(bytes: &[u8]) -> Result<Self, SettingError> {
        let mut transcoder = Transcoder::default();
        let pem = transcoder.feed(bytes, true);
        let found = CertificateDer::pem_slice_iter(pem).filter_map(Result::ok).chain([bytes.to_vec().into()]);
        Self::of(found, "it holds no certificate; expected one that starts with -----BEGIN CERTIFICATE-----")
    }

    fn of(found: impl IntoIterator<Item = CertificateDer<'static>>, if_none: &str) -> Result<Self, SettingError> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(found);
        if roots.is_empty() { Err(SettingError(if_none.into())) } else { Ok(Self(roots)) }
    }

    pub(super) fn connector(self) -> Result<TlsConnector, SettingError> {
        #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but is far quicker to build than aws-lc")]
        let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let builder = builder.with_safe_default_protocol_versions().map_err(|cause| SettingError(cause.to_string()))?;
        let config = builder.with_root_certificates(self.0).with_no_client_auth();
        Ok(Arc::new(config).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses() {
        for (text, expected) in [
            ("mqtt://hub", "mqtt://hub:1883"),
            ("MQTTS://Hub.example/", "mqtts://hub.example:8883"),
            ("tcp://192.0.2.7:99", "mqtt://192.0.2.7:99"),
            ("mqtt://[::1]", "mqtt://[::1]:1883"),
            ("ssl://[::1]:7", "mqtts://[::1]:7"),
        ] {
            assert_eq!(text.parse::<Broker>().unwrap().to_string(), expected);
        }
        for (text, cause) in [
            ("hub:1883", "expected mqtt://"),
            ("ws://hub", "expected mqtt://"),
            ("mqtt://", "neither a name"),
            ("mqtt://::1", "in brackets"),
            ("mqtt://hub:65536", "the port"),
            ("mqtt://hub/motes", "--prefix"),
            ("mqtt://me:secret@hub", "--password-file"),
        ] {
            assert!(text.parse::<Broker>().unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn only_plain_text_to_another_computer_is_exposed() {
        let exposed = ["mqtt://hub", "mqtts://hub", "mqtt://localhost", "mqtt://[::1]"]
            .map(|text| text.parse::<Broker>().unwrap().is_exposed());
        assert_eq!(exposed, [true, false, false, false]);
    }
}
