//! Hostile headers are refused, on a test thread's small stack, with a message that names the limit.

use std::fs;

use mdwarf::schema::Loader;
use mdwarf::schema::limits::*;

use crate::{load, refusal};

#[track_caller]
fn assert_names_limit(message: &str, limit: usize) {
    assert!(message.contains("limit") && message.contains(&limit.to_string()), "{message}");
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

fn with_length(expression: &str) -> String {
    format!("nx_struct m {{ nx_uint8_t a[{expression}]; }};")
}

/// `first`, and then `step` for each pair of numbers `{0}` and `{1}` that follow one another.
fn chain(first: &str, step: &str, count: usize) -> String {
    let steps = (0..count).map(|n| step.replace("{0}", &n.to_string()).replace("{1}", &(n + 1).to_string()));
    steps.fold(format!("{first}\n"), |header, step| header + &step + "\n")
}

#[test]
fn nesting() {
    let shapes: [fn(usize) -> String; 9] = [
        |depth| with_length(&nest("(", "1", ")", depth)),
        |depth| with_length(&nest("1 || 1 && 1 | 1 ^ 1 & 1 == 1 < 1 << 1 + 1 * (", "1", ")", depth)),
        |depth| with_length(&nest("+ ", "1", "", depth)),
        |depth| with_length(&nest("0 ? 0 : ", "1", "", depth)),
        |depth| with_length(&nest("sizeof(nx_uint8_t[", "1", "])", depth / 2)),
        |depth| format!("#define F(x) x\n{}", with_length(&nest("F(", "1", ")", depth))),
        |depth| format!("nx_struct m {{ {} }};", nest("nx_struct {", "nx_uint8_t a;", "} a;", depth)),
        |depth| format!("nx_struct m {{ nx_uint8_t {}; }};", nest("(", "a", ")", depth)),
        |depth| {
            chain("typedef nx_uint8_t t0;", "typedef t{0} t{1}[1];", depth) + &format!("nx_struct m {{ t{depth} a; }};")
        },
    ];
    for shape in shapes {
        assert_eq!(load(&shape(MAX_NESTING - 4)).find("m").unwrap().layout.size(), 1);
        assert_names_limit(&refusal(&shape(2000)), MAX_NESTING);
    }
}

#[test]
fn what_is_long_but_flat_needs_no_stack() {
    let header = chain("#define M0 1", "#define M{1} M{0}", 20_000)
        + &nest("#if 1\n", "", "#endif\n", 20_000)
        + &format!("int f() {}", nest("{", "", "}", 20_000))
        + &"typedef @".repeat(50_000)
        + ";\n"
        + &with_length(&format!("M20000{}", " + 1".repeat(20_000)));
    assert_eq!(load(&header).definitions()[0].layout.size(), 20_001);
}

#[test]
fn macro_expansion() {
    let doubling = chain("#define M0 x", "#define M{1} M{0} M{0}", 60);
    assert_names_limit(&refusal(&format!("{doubling} M60")), MAX_TOKENS);
    assert_eq!(load(&format!("{doubling}#define Z 5")).number("Z"), Some(5), "an unused macro does no harm");
    for twice in ["x x", "x ## x", "#x #x"] {
        let header = format!("#define D(x) {twice}\n#define E(x) D(x)\n{}", nest("E(", "1", ")", 50));
        assert_names_limit(&refusal(&header), MAX_TOKENS);
    }
}

#[test]
fn sizes() {
    assert_eq!(load(&with_length("65535")).definitions()[0].layout.size(), MAX_SIZE);
    assert_names_limit(&refusal(&with_length("65536")), MAX_SIZE);
    assert_names_limit(&refusal(&with_length("65535][65535][65535")), MAX_SIZE);
    assert_names_limit(&refusal("nx_struct m { nx_uint8_t a[65535], b; };"), MAX_SIZE);
    assert_names_limit(&refusal("nx_struct m { nx_struct {} a[65535][65535]; };"), MAX_VALUES);
    assert_names_limit(&refusal("nx_struct m { nx_union { nx_uint8_t b; nx_struct {} a[9999]; } u[]; };"), MAX_VALUES);
    assert_names_limit(
        &refusal(&chain("nx_union u0 { nx_uint8_t a; };", "nx_union u{1} { nx_union u{0} a, b; };", 60)),
        MAX_FIELDS,
    );
    assert_names_limit(&refusal(&"x".repeat(MAX_NAME + 1)), MAX_NAME);
    assert_names_limit(&refusal(&"\n".repeat(MAX_HEADER_SIZE + 1)), MAX_HEADER_SIZE);
}

#[test]
fn includes() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |name: &str, text: &str| {
        fs::write(folder.path().join(name), text).unwrap();
        Loader::new().load(&[folder.path().join(name)]).unwrap_err().to_string()
    };
    assert_names_limit(&refusal("self.h", "#include \"self.h\"\n"), MAX_INCLUDE_DEPTH);

    for level in 0..40 {
        fs::write(folder.path().join(format!("{level}.h")), format!("#include <{}.h>\n", level + 1).repeat(2)).unwrap();
    }
    assert_names_limit(&refusal("doubling.h", "#include <0.h>"), MAX_INCLUDES);

    fs::write(folder.path().join("big.h"), format!("//{}\n", "x".repeat(1000)).repeat(1000)).unwrap();
    assert_names_limit(&refusal("many.h", &"#include <big.h>\n".repeat(20)), MAX_TOTAL_SIZE);
}

#[test]
fn loading_from_memory_opens_no_file() {
    let schema = load(&format!("#include \"{}/tests/schema/headers/Counters.h\"", env!("CARGO_MANIFEST_DIR")));
    assert_eq!((schema.definitions().len(), schema.warnings().len()), (0, 1));
}
