//! A stream of bytes to the broker, through TLS if its address says so.

use std::io;

use rumqttc::tokio_rustls::TlsConnector;
use rustls::pki_types::ServerName;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;

use super::broker::{Broker, Trust};
use super::error::SettingError;

pub trait Socket: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Socket for T {}

pub struct Dialer {
    pub broker: Broker,
    tls: Option<(TlsConnector, ServerName<'static>)>,
}

impl Dialer {
    pub fn new(broker: Broker, trust: Option<Trust>) -> Result<Self, SettingError> {
        if !broker.is_tls() {
            return Ok(Self { broker, tls: None });
        }
        let name = ServerName::try_from(broker.host.clone());
        let name = name.map_err(|_| SettingError(format!("no certificate can be for the host {}", broker.host)))?;
        Ok(Self { broker, tls: Some((trust.map_or_else(Trust::system, Ok)?.connector()?, name)) })
    }

    pub async fn dial(&self) -> io::Result<Box<dyn Socket>> {
        let socket = TcpStream::connect((self.broker.host.as_str(), self.broker.port)).await?;
        socket.set_nodelay(true)?;
        Ok(match &self.tls {
            Some((connector, name)) => Box::new(connector.connect(name.clone(), socket).await?),
            None => Box::new(socket),
        })
    }
}
