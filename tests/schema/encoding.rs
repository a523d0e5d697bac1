//! Field values to payloads.

use mdwarf::message::Decoder;

use crate::load;

const HEADER: &str = "enum { AM_COMMAND = 9, BLINK = 3 };
    nx_struct link { nx_uint8_t id; nx_int8_t rssi; };
    nx_struct command {
      nx_uint8_t action : 4; nx_int8_t step : 4;
      nx_union { nxle_uint16_t word; nx_uint8_t grid[2][2]; nx_float gain; nx_uint8_t name[4]; };
      nx_struct link links[];
    };";

fn compose(am_type: Option<u8>, words: &str) -> Result<(u8, Vec<u8>), String> {
    let (schema, words) = (load(HEADER), words.split_whitespace().collect::<Vec<_>>());
    Decoder::with_schema(&schema, &[]).unwrap().compose(&schema, am_type, &words).map_err(|error| error.to_string())
}

#[test]
fn values_go_to_their_places() {
    for (words, expected) in [
        ("", &[0, 0, 0, 0, 0][..]),
        ("command action=BLINK step=-1 word=0x0102", &[0x3F, 2, 1, 0, 0]),
        ("action=true grid=1,2,3", &[0x10, 1, 2, 3, 0]),
        ("grid[1]=[7,8] grid[0][1]=6", &[0, 0, 6, 7, 8]),
        ("gain=1.5", &[0, 0, 0, 0xC0, 0x3F]),
        ("name=\"a,b\"", b"\0a,b\0"),
        ("links[1].rssi=-128", &[0, 0, 0, 0, 0, 0, 0, 0, 0x80]),
    ] {
        assert_eq!(compose(None, words), Ok((9, expected.to_vec())), "{words}");
    }
    assert_eq!(compose(Some(4), "link id=1"), Ok((4, vec![1, 0])));
}

#[test]
fn mistakes_are_named() {
    for (words, expected) in [
        ("action=16", "cannot set action: 16 is outside its range, 0 to 15"),
        ("step=8", "8 is outside its range, -8 to 7"),
        ("word=1.5", "neither a whole number nor a known constant"),
        ("word=", "neither a whole number nor a known constant"),
        ("gain=1e99", "not a number that fits in a float"),
        ("acton=1", "there is no field `acton`, only action, step, word"),
        ("grid=1,2,3,4,5", "room for only 2 elements"),
        ("name=\"hello\"", "room for only 4 elements"),
        ("links[99999999].id=1", "room for only"),
        ("word=1 gain=2", "cannot set gain: it is already set"),
        ("links=1,2", "set one by one"),
        ("word[0]=1", "is not an array"),
        ("word.low=1", "is not a struct"),
        ("grid[=1", "expected a field such as"),
        ("action=1 step", "expected field=value"),
        ("nothing id=1", "they have link, command"),
        ("link id=1", "link has no single AM type"),
    ] {
        let message = compose(None, words).unwrap_err();
        assert!(message.contains(expected), "{words}: {message}");
    }
}
