//! A command on `PREFIX/send`, whose parser reads the JSON of `run --inject` too. The input is the JSON.

use std::sync::LazyLock;

use mdwarf::capture::{Printer, Record, Style};
use mdwarf::message::{Decoder, Draft, DraftError};
use mdwarf::schema::{Loader, Schema};
use mdwarf::wire::am;
use serde_json::Value;

use crate::{memory, text};

/// Every bit of these belongs to a field, so fields alone give a payload back.
const HEADER: &str = "enum { AM_LED = 6, AM_ROUTE = 7 };
    nx_struct led { nx_uint16_t level; nx_int8_t trim:3; nx_uint8_t mode:5; nxle_int64_t at; };
    nx_struct route { nx_uint8_t name[4]; nx_struct { nx_uint16_t id; nx_int8_t gain[2]; } hops[2]; nx_uint16_t rest[0]; };";

static LAYOUTS: LazyLock<(Schema, Decoder)> = LazyLock::new(|| {
    let schema = Loader::new().load_bytes("App.h", HEADER.as_bytes()).expect("the header is good");
    let decoder = Decoder::with_schema(&schema, &[]).expect("its types are distinct");
    (schema, decoder)
});

fn packet(json: &[u8]) -> Result<Vec<u8>, DraftError> {
    let mut draft = Draft::parse(json)?;
    draft.take::<Value>("id")?;
    draft.packet(&LAYOUTS.0, &LAYOUTS.1)
}

/// Goes from JSON to a packet, and from there through `decode`'s JSON to the same packet.
pub fn check(input: &[u8]) {
    let decoder = &LAYOUTS.1;
    // Each item of an array repeats the array's path.
    let heap = (64 << 10) + 200 * input.len() + input.len().pow(2) / 2;
    let bytes = match memory::at_most(heap, || packet(input)) {
        Ok(bytes) => bytes,
        Err(error) => return text::assert_printable(&error.to_string()),
    };
    let given: Value =
        serde_json::from_slice(input.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(input)).expect("JSON");
    if let Some(digits) = given["packet"].as_str() {
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        return assert_eq!(
            hex,
            digits.replace(char::is_whitespace, "").to_lowercase(),
            "not the packet that was given"
        );
    }

    let record = Record { packet: &bytes, time: None };
    let message = record.message().expect("it is a well-formed Active Message");
    for (key, found, default) in [
        ("dest", message.dest, am::BROADCAST),
        ("src", message.src, 0),
        ("group", message.group.into(), am::DEFAULT_GROUP.into()),
        ("type", message.am_type.into(), message.am_type.into()),
    ] {
        let wanted = match &given[key] {
            Value::Null => Some(default.into()),
            Value::String(text) => {
                let text = text.trim();
                LAYOUTS.0.number(text).map(|whole| whole as f64).or_else(|| text.parse().ok())
            }
            number => number.as_f64(),
        };
        assert_eq!(Some(f64::from(found)), wanted, "not the {key} that was given");
    }

    let mut printed = Vec::new();
    let mut printer = Printer::new(&mut printed, Style::Json, decoder.clone());
    printer.print(record).and_then(|()| printer.finish()).expect("a Vec takes any bytes");
    assert_eq!(packet(&printed).as_ref(), Ok(&bytes), "no round trip");
    let mut decoded: Value = serde_json::from_slice(&printed).expect("decode prints JSON");
    if decoder.bound().any(|(am_type, _)| am_type == message.am_type) && decoded["flag"].is_null() {
        decoded["payload"].take();
        assert_eq!(packet(decoded.to_string().as_bytes()), Ok(bytes), "no round trip by field");
    }
}
