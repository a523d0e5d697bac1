use super::mangling;
use crate::text;
use crate::wire::serial::{Deframed, Deframer, Frame};
use crate::wire::{self, forwarder};

/// Why bytes that should be a mote's serial output hold no packet. A message names a cause where there is
/// evidence for one, and otherwise says what was found.
///
/// ```
/// use mdwarf::capture::Diagnosis;
///
/// assert_eq!(Diagnosis::of(b"Hi I am writing to you\n"), Diagnosis::PlainText);
/// assert!(Diagnosis::of(b"\xFE\xC5\x00\xFF\xFF\xFE").to_string().contains("baud rate"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum Diagnosis {
    #[error("it holds only acks of the serial link, as from a mote that receives and sends nothing of its own")]
    OnlyAcks,
    #[error("it holds TinyOS 1.x frames, whose packets are not laid out as in 2.x; use the 1.x tools")]
    TinyOs1,
    #[error("it comes from a TinyOS 1.x serial forwarder; use the 1.x tools")]
    TinyOs1Forwarder,
    #[error("it has frames, but each has a bad CRC")]
    BadCrc,
    #[error("it is the example frame of TEP 113, which is wrong: it has a bad CRC, protocol byte and header")]
    Tep113,
    #[error("it ends before its first frame does")]
    CutShort,
    #[error(
        "it is plain text, with no frames; if a mote printed it, that was with SerialPrintfC, so read it with a \
         terminal program or `mdwarf mqtt --text`, or use PrintfC to get packets"
    )]
    PlainText,
    #[error("it is UTF-32 text; save it as UTF-8")]
    Utf32,
    #[error("it is compressed with {0}; unpack it first")]
    Compressed(&'static str),
    #[error(
        "no frame in it is valid; on a serial line the usual causes are a wrong baud rate, or a badly calibrated mote clock"
    )]
    Noise,
    #[error("its frames lack the bytes 11 and 13, which XON/XOFF flow control takes; turn that off, and capture again")]
    FlowControl,
    #[error("the line endings in its frames were changed by a port or file in text mode; capture again in raw mode")]
    TextMode,
    #[error(
        "its frames have lost their unprintable bytes, as in Cooja's log or a terminal, and `~E` is what is left of \
         their start; capture the raw port instead"
    )]
    Unprintable,
    #[error("it has lines that look like data, but no CRC or length field bears out any reading of them")]
    UnreadData,
    #[error("its radio frames are sound, but belong to other networks")]
    OtherNetworks,
    #[error("it holds network traffic, but no 802.15.4 in ZEP or under EtherType 0x809A")]
    NoRadioTraffic,
}

impl Diagnosis {
    /// A sample of this many bytes is plenty.
    pub const SAMPLE: usize = 4096;

    /// Explains `sample`, the start of a stream in which no packet was found.
    pub fn of(sample: &[u8]) -> Self {
        let mut signs = Vec::new();
        let (mut deframer, mut rest) = (Deframer::new(), sample);
        while let Some(stretch) = deframer.feed(&mut rest) {
            signs.push(Self::of_stretch(&stretch));
        }
        signs.extend(deframer.finish().as_ref().map(Self::of_stretch));

        // A good CRC proves these, whereas noise and text look like a damaged frame now and then.
        let proven = [Self::TinyOs1, Self::FlowControl, Self::TextMode, Self::OnlyAcks]
            .into_iter()
            .find(|sign| signs.contains(sign));
        let mostly_frames = 2 * signs.iter().filter(|&&sign| sign != Self::Noise).count() >= signs.len();
        let likely = [Self::Tep113, Self::BadCrc, Self::CutShort].into_iter().find(|sign| signs.contains(sign));
        proven.or_else(|| Self::of_content(sample)).or(likely.filter(|_| mostly_frames)).unwrap_or(Self::Noise)
    }

    fn of_stretch(stretch: &Deframed) -> Self {
        match (stretch.frame, stretch.body) {
            (Ok(Frame::Ack { .. }), _) => Self::OnlyAcks,
            (Err(wire::Error::TinyOs1Frame { .. }), _) => Self::TinyOs1,
            (Err(wire::Error::BadCrc { .. }), [0x40, 0x09, 0x00, 0xBE, 0xEF, ..]) => Self::Tep113,
            (Err(wire::Error::BadCrc { .. }), body) if mangling::lost_flow_control(body) => Self::FlowControl,
            (Err(wire::Error::BadCrc { .. }), body) if mangling::has_converted_line_ends(body) => Self::TextMode,
            (Err(wire::Error::BadCrc { .. }), [0x40..=0x45, ..]) => Self::BadCrc,
            (Err(wire::Error::Unfinished), [0x43..=0x45, ..]) => Self::CutShort,
            _ => Self::Noise,
        }
    }

    fn of_content(sample: &[u8]) -> Option<Self> {
        Some(match *sample {
            [0x1F, 0x8B, ..] => Self::Compressed("gzip"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Compressed("zstd"),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Self::Compressed("xz"),
            [b'P', b'K', 3, 4, ..] => Self::Compressed("zip"),
            _ if text::is_utf32(sample) => Self::Utf32,
            _ if text::looks_like_text(sample) && has_frame_remains(sample) => Self::Unprintable,
            _ if text::looks_like_text(sample) => Self::PlainText,
            [first, second, ..] if forwarder::check_handshake([first, second]) == Err(wire::Error::TinyOs1Peer) => {
                Self::TinyOs1Forwarder
            }
            _ => return None,
        })
    }
}

/// A flag and a protocol byte are `~E` as text, and printf's AM type is `d`.
fn has_frame_remains(sample: &[u8]) -> bool {
    let mut transcoder = text::Transcoder::default();
    let text = transcoder.feed(sample, true);
    let count = |remains: &[u8]| memchr::memmem::find_iter(text, remains).count();
    !text.contains(&0) && (count(b"~Ed") > 0 || count(b"~E") > 1)
}
