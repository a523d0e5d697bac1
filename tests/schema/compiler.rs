//! Our layouts against those of the real nesC compiler.

use std::collections::HashMap;
use std::fmt::Write;
use std::process::Command;

use mdwarf::schema::{Layout, Schema};

use crate::load;
use crate::random::{Generator, Values};

const STRUCTS: usize = 150;

/// What a platform supplies. As on TinyOS's platforms, a float's bytes are copied as they lie in memory.
const PLATFORM: &str = "
#include <stdio.h>
#include <string.h>
typedef float nx_float __attribute__((nx_base_be(afloat)));
inline float __nesc_ntoh_afloat(const void *from) @safe() { float value; memcpy(&value, from, 4); return value; }
inline float __nesc_hton_afloat(void *to, float value) @safe() { memcpy(to, &value, 4); return value; }
";

fn generate(seed: u64) -> (String, Vec<Values>) {
    let mut generator = Generator::new(seed);
    let values = (0..STRUCTS).map(|index| generator.add_struct(&format!("s{index}"))).collect();
    (generator.header, values)
}

/// Sets each struct's values, and prints its `sizeof` and then its bytes.
fn program(values: &[Values]) -> String {
    let mut calls = String::new();
    for (index, values) in values.iter().enumerate() {
        writeln!(calls, "{{ nx_struct s{index} *m = (nx_struct s{index} *)memset(buffer, 0, sizeof buffer);").unwrap();
        for (path, value) in values {
            let suffix = if value.contains('.') {
                ""
            } else if value.starts_with('-') {
                "LL"
            } else {
                "ULL"
            };
            writeln!(calls, "m->{path} = {value}{suffix};").unwrap();
        }
        let rest = values.iter().filter(|(path, _)| path.starts_with("rest[")).count();
        let extra = if rest == 0 { "0".into() } else { format!("{rest} * sizeof m->rest[0]") };
        writeln!(calls, "show(sizeof *m, sizeof *m + {extra}); }}").unwrap();
    }
    format!(
        r#"#include "Random.h"
        module WriterP {{}} implementation {{
          uint8_t buffer[1 << 16];
          void show(unsigned size, unsigned length) {{
            unsigned i;
            printf("%u", size);
            for (i = 0; i < length; i++) printf(" %u", buffer[i]);
            printf("\n");
          }}
          int main() @C() @spontaneous() {{ {calls} return 0; }}
        }}"#
    )
}

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn compile_and_run(header: &str, values: &[Values]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Random.h"), format!("{PLATFORM}{header}")).unwrap();
    std::fs::write(folder.path().join("WriterP.nc"), program(values)).unwrap();
    let mut nescc = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/nescc"));
    succeed(nescc.current_dir(&folder).args(["-fnesc-no-inline", "WriterP.nc", "-o", "writer"]));
    succeed(&mut Command::new(folder.path().join("writer")))
}

fn encode(schema: &Schema, layout: &Layout, values: &Values) -> Vec<u8> {
    schema.encode(layout, values.iter().map(|(path, value)| (&**path, &**value))).unwrap()
}

#[track_caller]
fn assert_decodes(layout: &Layout, bytes: &[u8], values: &Values) {
    let (view, mut decoded) = (layout.view(bytes), HashMap::new());
    view.fields().for_each_leaf(|path, value| drop(decoded.insert(path.to_owned(), value.to_string())));
    for (path, value) in values {
        assert_eq!(decoded.get(path), Some(value), "{path} of {layout:?}");
    }
    assert_eq!(view.expected_size(), bytes.len(), "{layout:?}");
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn random_structs_agree_with_nescc() {
    for seed in 1..=4 {
        let (header, values) = generate(seed);
        let printed = compile_and_run(&header, &values);
        assert_eq!(printed.lines().count(), STRUCTS);

        let schema = load(&format!("{PLATFORM}{header}"));
        assert_eq!(schema.warnings(), []);
        for (index, (line, values)) in printed.lines().zip(&values).enumerate() {
            let layout = &schema.find(&format!("s{index}")).unwrap().layout;
            let mut numbers = line.split(' ');
            assert_eq!(layout.size().to_string(), numbers.next().unwrap(), "seed {seed}: {layout:?}");
            let bytes: Vec<u8> = numbers.map(|byte| byte.parse().unwrap()).collect();
            assert_decodes(layout, &bytes, values);
            assert_eq!(encode(&schema, layout, values), bytes, "seed {seed}: {layout:?}");
        }
    }
}

#[test]
#[ignore = "needs nescc: run scripts/test"]
fn layouts_that_nescc_gets_wrong_have_warnings() {
    let header = "nx_struct s0 { nx_uint8_t bits : 3; nx_struct { nx_uint8_t x; }; };
        nx_struct s1 { nx_union { nx_uint32_t bits : 20; nx_uint8_t byte; } u; nx_uint8_t x; };";
    let (schema, values) = (load(header), vec![("x".to_owned(), "7".to_owned())]);
    assert_eq!(schema.warnings().iter().map(|warning| warning.line).collect::<Vec<_>>(), [Some(1), Some(2)]);
    // By the rules, these would be "2 0 7" and "4 0 0 0 7".
    assert_eq!(compile_and_run(header, &[values.clone(), values]), "2 7 0\n3 0 0 7\n");
}

#[test]
fn random_structs_survive_a_round_trip_and_both_json_writers_agree() {
    let (header, values) = generate(3);
    let schema = load(&header);
    for (index, values) in values.iter().enumerate() {
        let layout = &schema.find(&format!("s{index}")).unwrap().layout;
        let bytes = encode(&schema, layout, values);
        assert_decodes(layout, &bytes, values);
        for length in [bytes.len(), bytes.len() / 2, 0] {
            let (view, mut fast) = (layout.view(&bytes[..length]), Vec::new());
            view.fields().write_json(&mut fast);
            assert_eq!(String::from_utf8(fast).unwrap(), serde_json::to_string(&view.fields()).unwrap());
        }
    }
}
