//! `mdwarf schema`, and the options that `decode` shares with it.

use std::fs;

use predicates::str::contains;
use serde_json::json;

use crate::{json_lines, mdwarf};

const OSCILLOSCOPE: &str = "tests/schema/headers/Oscilloscope.h";

#[test]
fn prints_a_table() {
    mdwarf(&format!("schema {OSCILLOSCOPE} -DREADINGS=5")).assert().success().stderr("").stdout(format!(
        "nx_struct samples: 18 bytes, AM type 147 (0x93), at {OSCILLOSCOPE}:13
  offset  size  field     type
       0     2  version   nx_uint16_t
       2     2  interval  nx_uint16_t
       4     2  node      nx_uint16_t
       6     2  count     nx_uint16_t
       8    10  readings  nx_uint16_t[5]
"
    ));
}

#[test]
fn prints_json() {
    let structs = json_lines(mdwarf(&format!("schema {OSCILLOSCOPE} tests/schema/headers/Counters.h {OSCILLOSCOPE}")));
    assert_eq!(
        structs.iter().map(|found| &found["name"]).collect::<Vec<_>>(),
        ["samples", "count", "ctp_event", "probe_t"]
    );
    assert_eq!((&structs[0]["am_type"], &structs[0]["size"]), (&json!(0x93), &json!(28)));
    let readings =
        json!({"name": "readings", "type": "nx_uint16_t", "bit_offset": 64, "bits": 160, "dimensions": [10]});
    assert_eq!(structs[0]["fields"][4], readings);
    assert_eq!(structs[3]["fields"][2]["fields"][1]["bit_offset"], 32);
}

#[test]
fn includes_are_found_beside_the_header_and_by_option() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    for (name, text) in [
        ("App.h", "#include \"Near.h\"\n#include \"Near.h\"\n#include <Far.h>\nnx_struct m { near_t a[FAR]; };"),
        ("Near.h", "#pragma once\ntypedef nx_struct near { nx_uint16_t x; } near_t;\nnx_struct unused { lost_t y; };"),
        ("lib/Far.h", "enum { FAR = 3 };"),
        ("User.h", "#include \"Near.h\"\nnx_struct user { nx_struct unused a; };"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |arguments| mdwarf(arguments).current_dir(&folder).assert();
    run("schema App.h -I lib").success().stdout(contains("nx_struct m: 6 bytes"));
    run("schema App.h").code(1).stderr(contains("App.h:4: unknown constant `FAR`")).stderr(contains("(Far.h)"));
    run("schema User.h").code(1).stderr(contains("Near.h:3: unknown type `lost_t`"));
    run("schema App.h Near.h -I lib").code(1).stderr(contains("Near.h:3: unknown type `lost_t`"));
    run("schema lib/Far.h").code(1).stderr(contains("no nx_struct is defined"));
    run("schema Absent.h").code(1).stderr(contains("Absent.h: cannot read it"));
    run("schema App.h -I absent").code(1).stderr(contains("no such folder"));
    run("schema App.h -D 3=4").code(1).stderr(contains("-D 3: expected a macro's name"));
}

#[test]
fn options_that_do_not_fit_are_bad_usage() {
    mdwarf(&format!("decode --schema {OSCILLOSCOPE} --bind 1=absent"))
        .assert()
        .code(2)
        .stderr(contains("they have samples"));
    mdwarf("decode --bind 1=samples").assert().code(2).stderr(contains("--schema"));
    mdwarf("decode -D READINGS=5").assert().code(2).stderr(contains("--schema"));
}
