//! Sources as Windows and macOS leave them: in other encodings, and named in another case.

use std::fs;

use crate::support::Bench;

const RUN: &str = "run App -t clique:1 -d 3s";

fn marked(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").into()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn unmarked_big_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn dos(text: &str) -> Vec<u8> {
    format!("{text}\u{1A}").into()
}

fn save_as(bench: &Bench, name: &str, encode: fn(&str) -> Vec<u8>) -> Vec<u8> {
    let bytes = encode(&fs::read_to_string(bench.0.join(name)).unwrap().replace('\n', "\r\n"));
    fs::write(bench.0.join(name), &bytes).unwrap();
    bytes
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn any_encoding_builds_and_errors_name_the_users_own_line() {
    let bench = Bench::new("encodings é");
    let body =
        "#include \"inc/value.h\"\nevent void Timer.fired() { printf(\"%d é %s\\n\", VALUE + FIRST, __FILE__); }";
    bench.stage(body).write("App/Makefile", "COMPONENT = StageAppC\nCFLAGS += -include first.h\n");
    bench.write("App/first.h", "#define FIRST 10\n").write("lib/deep/value.h", "#include \"../far.h\"\n");
    std::os::unix::fs::symlink("../lib/deep", bench.0.join("App/inc")).unwrap();
    bench.write("lib/far.h", "#define VALUE 1\n");
    let encodings: [(_, fn(&str) -> _); 6] = [
        ("App/Makefile", utf16),
        ("App/first.h", marked),
        ("App/StageAppC.nc", marked),
        ("App/StageP.nc", utf16),
        ("lib/deep/value.h", dos),
        ("lib/far.h", unmarked_big_endian),
    ];
    let saved = encodings.map(|(name, encode)| save_as(&bench, name, encode));
    let says = |value| format!("{value} é {}\n", bench.0.join("App/StageP.nc").display());
    assert_eq!(bench.mdwarf(RUN).success().stdout, says(11));
    assert_eq!(encodings.map(|(name, _)| fs::read(bench.0.join(name)).unwrap()), saved);
    save_as(bench.write("lib/far.h", "#define VALUE 2\n"), "lib/far.h", marked);
    assert_eq!(bench.mdwarf(RUN).success().stdout, says(12));

    save_as(bench.stage("\nevent void Timer.fired() { cuont++; }"), "App/StageP.nc", utf16);
    bench.mdwarf(RUN).fails(1, "  App/StageP.nc:3: `cuont' undeclared");
    save_as(bench.stage("int all[2];\nevent void Timer.fired() { all[2 + TOS_NODE_ID]++; }"), "App/StageP.nc", utf16);
    bench.mdwarf(&format!("{RUN} --sanitize")).fails(1, "in App/StageP.nc:3");
    fs::write(bench.0.join("App/StageP.nc"), b"\xFF\xFE\0\0a\0\0\0").unwrap();
    bench.mdwarf(RUN).fails(1, "App/StageP.nc: the text is UTF-32");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn a_name_in_another_case_or_with_backslashes_finds_its_file() {
    let bench = Bench::new("case");
    let includes =
        ["\"VALUE.H\"", "\"..\\common\\More.h\"", "\"timer.h\"", "<String.h>"].map(|name| format!("#include {name}\n"));
    bench.stage("event void Timer.fired() { printf(\"%d\\n\", VALUE + MORE); }");
    let module = fs::read_to_string(bench.0.join("App/StageP.nc")).unwrap();
    fs::remove_file(bench.0.join("App/StageP.nc")).unwrap();
    fs::rename(bench.0.join("App/StageAppC.nc"), bench.0.join("App/stageappc.NC")).unwrap();
    bench
        .write("App/MAKEFILE", "COMPONENT = StageAppC\ninclude Flags.mk\n")
        .write("App/flags.mk", "CFLAGS += -I../LIB\n");
    bench.write("lib/stagep.nc", &(includes.concat() + &module)).write("App/value.h", "#define VALUE 1\n");
    bench.write("Common/more.h", "#include \"beside.h\"\n").write("Common/Beside.h", "#define MORE 10\n");
    bench.write("App/mainc.nc", "");
    let run = bench.mdwarf(RUN).success();
    assert_eq!(run.stdout, "11\n");
    assert!(
        run.stderr.contains("App/mainc.nc does not replace MainC.nc") && run.stderr.matches("WARN").count() == 1,
        "{run:?}"
    );

    bench.write("App/Value.h", "#define VALUE 2\n");
    bench.mdwarf(RUN).fails(
        1,
        "lib/stagep.nc:1: it needs the header VALUE.H, which differs only in case from App/Value.h and App/value.h",
    );
    bench.write("App/VALUE.H", "#define VALUE 3\n");
    assert_eq!(bench.mdwarf(RUN).success().stdout, "13\n");
}
