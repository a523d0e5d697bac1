//! What headers may hold.

use mdwarf::schema::Loader;

use crate::{decode, load};

/// The value of `expression` after `header`.
fn value(header: &str, expression: &str) -> i128 {
    let schema = load(&format!("{header}\nenum {{ VALUE = {expression} }};"));
    schema.number("VALUE").unwrap_or_else(|| panic!("{expression} has no value"))
}

#[test]
fn integers_of_both_orders_and_tinyos_types() {
    let header =
        "#include <AM.h>\nnx_struct m { nx_am_addr_t a; nxle_uint16_t b; nx_int8_t c; nx_bool d; nx_float e; };";
    assert_eq!(decode(header, &[1, 2, 1, 2, 0xFF, 1, 0, 0, 0xC0, 0x3F]), "a=258 b=513 c=-1 d=1 e=1.5");
    assert_eq!(load(header).warnings(), []);
}

#[test]
fn bit_fields_pack_until_the_order_changes() {
    let header = "nx_struct m { nx_int8_t a:4; nx_uint16_t b:6; nxle_uint8_t c:3, :1, d:2, :0, e:1; nx_uint8_t f; };";
    assert_eq!(decode(header, &[0xD8, 0x40, 0b10_0101, 1, 9]), "a=-3 b=33 c=5 d=2 e=1 f=9");
}

#[test]
fn nested_anonymous_and_forward_declared_records() {
    let header = "typedef nx_struct point point_t;
        nx_struct point { nx_uint8_t x, y; };
        nx_struct m { point_t path[2]; nx_union { nx_uint16_t whole; nx_uint8_t halves[2][1]; }; nx_struct point end; };";
    let expected = "path=[{x=1 y=2} {x=3 y=4}] whole=1286 halves=[[5] [6]] end={x=7 y=8}";
    assert_eq!(decode(header, &[1, 2, 3, 4, 5, 6, 7, 8]), expected);
}

#[test]
fn only_a_flexible_array_at_the_very_end_takes_the_rest() {
    let inner = "typedef nx_struct { nx_uint8_t id; nx_uint8_t (COUNT(0) data)[0]; } inner;";
    assert_eq!(
        decode(&format!("{inner} nx_struct m {{ inner a, b; }};"), &[1, 2, 3, 4]),
        "a={id=1 data=[]} b={id=2 data=[3 4]}"
    );
}

#[test]
fn constant_expressions() {
    let header = "enum { ZERO, TEN = 10, ELEVEN }; typedef nx_struct { nx_uint16_t a; nx_struct { nx_uint8_t b, c; } in; } pair;";
    for (expression, expected) in [
        ("1 + 2 * 3 - 8 / 2 % 3", 6),
        ("1 << 2 + 1 | 6 & 3 ^ 1", 11),
        ("10 - 3 - 2", 5),
        ("010 + 0x1F + 0b11 + 5UL", 47),
        ("-7 / 2 + (-8 >> 1)", -7),
        ("(-1 < 0) + 2 * (-1 < 0u)", 1),
        ("!ZERO + ~TEN + ELEVEN", 1),
        ("(TEN) - 1", 9),
        ("(uint8_t)-1 + (int8_t)0x80 + (int)3", 130),
        ("ZERO && 1 / ZERO", 0),
        ("ZERO ? NOWHERE : TEN > 5 ? 2 : 3", 2),
        (r"'A' + '\n' + '\x01' + '\0' + '\''", 115),
        ("sizeof(pair) + sizeof(uint32_t[2]) + sizeof(unsigned char)", 13),
        ("TOSH_DATA_LENGTH - offsetof(pair, in.c)", 25),
    ] {
        assert_eq!(value(header, expression), expected, "{expression}");
    }
}

#[test]
fn macros_expand_as_in_c() {
    for (header, expression, expected) in [
        ("#define SUM 1 + 2", "SUM * 3", 7),
        ("#define MAX(a, b) ((a) > (b) ? (a) : (b))", "MAX(MAX(1, 5),\n 3)", 5),
        ("#define SPACED (2)", "SPACED", 2),
        ("enum { F = 4 };\n#define F(x) x", "F + F(1)", 5),
        ("enum { SELF = 4 };\n#define SELF (SELF + 1)\n#define SAME(x) x", "SAME(SAME(SELF))", 5),
        ("enum { A = 1 };\n#define A B + 1\n#define B A + 2", "A", 4),
        (
            "#define N 2\n#define N2 7\n#define NN 9\n#define CAT(a, b) a##b\n#define XCAT(a) CAT(N, a)",
            "CAT(N, N) + XCAT(N)",
            16,
        ),
        ("#define CAT3(a, b, c) a ## b ## c", "CAT3(1, , 2) + CAT3(, , 3)", 15),
        ("#define SECOND(a, b, ...) b\n#define PASS(...) SECOND(__VA_ARGS__)", "PASS(1, 2, 3, 4) + PASS(1, 5)", 7),
        ("#define SECOND(a, b, ...) b\n#define GNU(a, more...) SECOND(a, ## more, 9)", "GNU(1, 2)", 2),
        ("#define CALL INNER\n#define INNER(x) x * 2\n#define NONE() 1", "CALL(4) + NONE()", 9),
        ("#define N 1\nenum { BEFORE = N };\n#undef N\n#define N 2", "BEFORE * 10 + N", 12),
        ("#define LONG 1 + \\\n 2 /* two\nlines */ + 3 // no + 4", "LONG", 6),
    ] {
        assert_eq!(value(header, expression), expected, "{header}");
    }
}

#[test]
fn conditionals_follow_defines() {
    let header = "#if defined(BIG) && BIG > 1\n#define N 3\n#elif defined BIG\n#define N 2\n#else\n#define N 1\n#endif
        #if 0\n don't #error\n #bogus\n #if 1 / 0\n #else\n #define N 9\n #endif\n #endif
        nx_struct m { nx_uint8_t a[N]; nx_uint8_t b[TOSH_DATA_LENGTH]; };";
    let size = |loader: Loader| loader.load_bytes("App.h", header.as_bytes()).unwrap().definitions()[0].layout.size();
    assert_eq!(size(Loader::new()), 29);
    assert_eq!(size(Loader::new().define("BIG", "1")), 30);
    assert_eq!(size(Loader::new().define("BIG", "2").define("TOSH_DATA_LENGTH", "100")), 103);
}

#[test]
fn a_header_may_choose_the_payload_limit_unless_message_h_came_first() {
    let choice = "#ifndef TOSH_DATA_LENGTH\n#define TOSH_DATA_LENGTH 60\n#endif";
    assert_eq!(value(choice, "TOSH_DATA_LENGTH"), 60);
    assert_eq!(value(&format!("#include \"message.h\"\n{choice}"), "TOSH_DATA_LENGTH"), 28);
}

#[test]
fn ordinary_c_is_passed_over() {
    let header = r#"
        #pragma once
        #warning don't
        struct @marker { };
        __BEGIN_DECLS
        typedef void (*callback)(nx_struct other *, int);
        typedef UNKNOWN_MACRO(3) int odd_t;
        typedef struct { int x : 3; enum { INSIDE = 2 } kind; unknown_t y[UNKNOWN]; } __attribute__((packed)) plain_t;
        static const char *names[] = { "}", "nx_struct {", "/*" };
        static inline int twice(int x) { typedef nx_uint32_t nx_bool; if (x == '}') { return 0; } return 2 * x; }
        enum { CLIENT = unique("client"), RATE = 1.5 };
        typedef nx_struct m @tag("x") {
          const nx_bool a[INSIDE] __attribute__((unused));;
        } __attribute__((packed)) m_t, *m_pointer;
        extern m_t latest;"#;
    assert_eq!(decode(header, &[1, 2]), "a=[1 2]");
    assert_eq!(load(header).definitions()[0].typedefs, ["m_t"]);
}

#[test]
fn migs_rule_gives_the_am_type() {
    let schema = load(
        "nx_struct ByEnum {}; typedef nx_struct {} untagged_t; nx_struct by_macro {}; typedef nx_struct tag {} alias;
        enum { AM_BYENUM = 1, AM_UNTAGGED_T, AM_ALIAS };\n#define AM_BY_MACRO (AM_BYENUM + 8)",
    );
    let types: Vec<_> = schema.definitions().iter().map(|definition| definition.am_type).collect();
    assert_eq!(types, [Some(1), Some(2), Some(9), None]);
}

#[test]
fn every_way_of_saving_gives_the_same_layout() {
    let text = "// Température\n#define N \\\n 2\nnx_struct m { /* © */ nx_uint8_t a[N]; };\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let shift_jis_comment = b"/* \x89\xB7\x93\x78 \x95\x5C */";
    for saved in [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("nx_uint8_t ", "nx_uint8_t\u{A0}").into_bytes(),
        text.chars().map(|latin1| latin1 as u8).collect(),
        utf16(&format!("\u{FEFF}{text}")),
        [shift_jis_comment, text.as_bytes(), b"\x1A"].concat(),
    ] {
        let schema = Loader::new().load_bytes("App.h", &saved).unwrap();
        let definition = schema.find("m").unwrap();
        assert_eq!((definition.layout.size(), definition.line), (2, 4), "{saved:02x?}");
    }
}
