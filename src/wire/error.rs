/// The result of parsing or emitting.
pub type Result<T> = core::result::Result<T, Error>;

/// Why bytes could not be parsed or emitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant and field means")]
pub enum Error {
    #[error("{what} is cut short: it has {found} of at least {needed} bytes")]
    Truncated { what: &'static str, needed: usize, found: usize },
    #[error("{what} is too long: {found} bytes, and the limit is {limit}")]
    TooLong { what: &'static str, limit: usize, found: usize },
    #[error("the length field says {declared}, but the bytes that follow number {found}")]
    LengthMismatch { declared: usize, found: usize },
    #[error("the packet is empty")]
    EmptyPacket,
    #[error("the output buffer of {capacity} bytes is too small")]
    BufferTooSmall { capacity: usize },

    #[error("bad CRC: the frame has {found:#06x}, and its bytes give {computed:#06x}")]
    BadCrc { found: u16, computed: u16 },
    #[error("the frame ends in the middle of an escape (7D 7E)")]
    BrokenEscape,
    #[error("bytes before the first frame flag (7E)")]
    Unframed,
    #[error("the input ends in the middle of a frame")]
    Unfinished,
    #[error("a TinyOS 1.x frame (protocol {protocol:#04x}), whose packets are not laid out as in 2.x")]
    TinyOs1Frame { protocol: u8 },
    #[error("unknown serial protocol byte {protocol:#04x}")]
    UnknownProtocol { protocol: u8 },

    #[error("the peer is a TinyOS 1.x serial forwarder or client (it opened with 'T'); use the 2.x tools")]
    TinyOs1Peer,
    #[error("the peer does not speak the serial forwarder protocol: it opened with {found:02x?}, not [55, 20]")]
    BadHandshake { found: [u8; 2] },

    #[error("bad FCS: the frame has {found:#06x}, and its bytes give {computed:#06x}")]
    BadFcs { found: u16, computed: u16 },
    #[error("frame control {control:#06x} is neither an ack nor unsecured data between short addresses in one PAN")]
    UnsupportedFrame { control: u16 },
    #[error("PAN {pan:#06x} is not an Active Message group, which fits in one byte")]
    ForeignPan { pan: u16 },
    #[error("AM type 0x3f is reserved on the radio, where it marks an I-frame")]
    ReservedType,

    #[error("firing message version {version} is not known; this is version 1")]
    UnknownVersion { version: u8 },
    #[error("the firing message has a period of 0")]
    ZeroPeriod,
    #[error("the firing message lists {count} of only {total} neighbours")]
    CountOverTotal { count: u8, total: u8 },
}
