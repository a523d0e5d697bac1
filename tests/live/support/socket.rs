use std::io::{BufReader, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};

use socket2::{Domain, Socket, Type};

use super::{PATIENCE, eventually, record};

/// One end of a forwarder connection, written without the library so that it checks the library.
pub struct Client(BufReader<TcpStream>);

impl Client {
    /// Connects, and says nothing.
    pub fn silent(port: u16) -> Self {
        Self::new(TcpStream::connect(("127.0.0.1", port)).unwrap())
    }

    #[track_caller]
    pub fn join(port: u16) -> Self {
        Self::silent(port).shake_hands()
    }

    fn new(socket: TcpStream) -> Self {
        socket.set_read_timeout(Some(PATIENCE)).and_then(|()| socket.set_nodelay(true)).unwrap();
        Self(BufReader::with_capacity(64 << 10, socket))
    }

    #[track_caller]
    pub fn shake_hands(mut self) -> Self {
        self.write(b"U ");
        assert_eq!(self.read(2), b"U ");
        self
    }

    pub fn socket(&self) -> &TcpStream {
        self.0.get_ref()
    }

    pub fn write(&self, bytes: &[u8]) {
        self.socket().write_all(bytes).unwrap();
    }

    pub fn send(&self, packet: &[u8]) {
        self.write(&record(packet));
    }

    #[track_caller]
    pub fn read(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    /// The next packet, or `None` if the peer has hung up.
    #[track_caller]
    pub fn next(&mut self) -> Option<Vec<u8>> {
        let mut length = [0];
        match self.0.read_exact(&mut length) {
            Ok(()) => Some(self.read(length[0].into())),
            Err(error) if matches!(error.kind(), ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset) => None,
            Err(error) => panic!("no packet: {error}"),
        }
    }

    #[track_caller]
    pub fn receive(&mut self) -> Vec<u8> {
        self.next().expect("the peer hung up")
    }
}

/// A port that is this test's from the start, and refuses connections until it is opened.
pub struct Listener(TcpListener);

impl Listener {
    pub fn closed_at(address: &str) -> std::io::Result<Self> {
        let address: SocketAddr = address.parse().unwrap();
        let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
        socket.bind(&address.into())?;
        socket.set_nonblocking(true)?;
        Ok(Self(socket.into()))
    }

    pub fn closed() -> Self {
        Self::closed_at("127.0.0.1:0").unwrap()
    }

    pub fn new() -> Self {
        Self::closed().opened()
    }

    pub fn opened(self) -> Self {
        socket2::SockRef::from(&self.0).listen(16).unwrap();
        self
    }

    pub fn address(&self) -> SocketAddr {
        self.0.local_addr().unwrap()
    }

    #[track_caller]
    pub fn accept(&self) -> Client {
        Client::new(eventually(|| "a connection".into(), || self.0.accept().ok()).0)
    }
}
