//! Lists an application's variables for the driver, which reads them for scripts and shares the global ones as TOSSIM does.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use roxmltree::{Document, Node};

use super::tokens::next_token;

/// With these, nesC describes every variable that is declared, in [`DUMP`].
pub const NESC_OPTIONS: [&str; 2] = ["-fnesc-dump=variables", "-fnesc-dumpfile=variables.xml"];
const DUMP: &str = "variables.xml";
const PRELUDE: &str = include_str!("../../nesc/host/driver/variables.h");

/// Appends the list to `generated`, the C that nesC has written. Those of the platform, under `sources`, are left out.
///
/// Returns the names of the global ones.
pub fn append_list(generated: &Path, sources: &Path) -> io::Result<BTreeSet<String>> {
    let (dump, code) = (std::fs::read(generated.with_file_name(DUMP))?, std::fs::read(generated)?);
    let platform = sources.join("nesc/host");
    let (list, globals) =
        list(&String::from_utf8_lossy(&dump), &code, &platform.to_string_lossy()).map_err(io::Error::other)?;
    std::fs::File::options().append(true).open(generated)?.write_all(list.as_bytes()).map(|()| globals)
}

fn list(dump: &str, code: &[u8], platform: &str) -> Result<(String, BTreeSet<String>), roxmltree::Error> {
    let (document, declared) = (Document::parse(dump)?, names_at_file_scope(code));
    let (mut rows, mut globals) = (BTreeSet::new(), BTreeSet::new());
    for variable in document.descendants().filter(|node| node.has_tag_name("variable")) {
        let (Some(name), Some(place)) = (variable.attribute("name"), variable.attribute("loc")) else { continue };
        let Some(ty) = type_in(variable).filter(|_| !place.contains(platform)) else { continue };
        let module = variable.children().find(|node| node.has_tag_name("component-ref"));
        let Some(module) = module.and_then(|module| module.attribute("qname")) else {
            // An `extern` one may have no size.
            if declared.contains(name) && ty.attribute("size").is_some_and(|size| size.starts_with("I:")) {
                rows.insert(row(name, name, ty, "HOST_IS_GLOBAL"));
                globals.insert(name.to_owned());
            }
            continue;
        };
        // nesC leaves out what is never used, and numbers the instances of a generic module.
        let instances = (0..).map(|number| format!("{module}__{number}__"));
        let is_instance =
            |start: &String| declared.range(start.as_str()..).next().is_some_and(|it| it.starts_with(start));
        for start in instances.take_while(is_instance).chain([format!("{module}__")]) {
            let symbol = format!("{start}{name}");
            if declared.contains(symbol.as_str()) {
                rows.insert(row(
                    &format!("{module}{}{name}", start[module.len()..].replace("__", ".")),
                    &symbol,
                    ty,
                    "0",
                ));
            }
        }
    }
    let count = format!("const unsigned mote_variable_count = {};\n", rows.len());
    let rows: String = rows.into_iter().collect();
    let list = format!("const struct host_variable mote_variables[] = {{\n{rows}}};\n");
    Ok((format!("\n# 1 \"variables\"\n{PRELUDE}{list}{count}"), globals))
}

fn row(name: &str, symbol: &str, ty: Node, scope: &str) -> String {
    let layers: Vec<_> = std::iter::successors(Some(ty), |&outer| type_in(outer)).collect();
    let is_wrapping = |layer: &&Node| layer.has_tag_name("type-array") || layer.has_tag_name("type-qualified");
    let is_array = layers.iter().take_while(is_wrapping).any(|layer| layer.has_tag_name("type-array"));
    let element = layers.iter().find(|layer| !is_wrapping(layer));
    let is_enum = element.is_some_and(|it| it.children().any(|child| child.has_tag_name("enum-ref")));
    let c_type = element.and_then(|it| it.attribute("cname")).unwrap_or(if is_enum { "int" } else { "" });
    let is_big_endian = element.and_then(|it| it.attribute("network")).is_some_and(|name| name.starts_with("nx_"));
    let flags =
        format!("{scope} | {} * HOST_IS_ARRAY | {} * HOST_IS_BIG_ENDIAN", u8::from(is_array), u8::from(is_big_endian));
    format!("  {{\"{name}\", \"{c_type}\", (char*)&{symbol}, sizeof {symbol}, {flags}}},\n")
}

fn type_in<'a, 'input>(node: Node<'a, 'input>) -> Option<Node<'a, 'input>> {
    node.children().find(|child| child.tag_name().name().starts_with("type-"))
}

/// The names of variables, functions and types. Tags, members, parameters and local variables are not among them.
fn names_at_file_scope(mut code: &[u8]) -> BTreeSet<&str> {
    let (mut names, mut depth, mut pointer_depth) = (BTreeSet::new(), 0, 0);
    let mut previous: &[u8] = b"";
    while !code.is_empty() {
        let (token, is_blank) = next_token(code);
        code = &code[token.len()..];
        match token {
            _ if is_blank => continue,
            b"(" | b"[" | b"{" => depth += 1,
            b")" | b"]" | b"}" => (depth, pointer_depth) = (depth - 1, pointer_depth.min(depth - 1)),
            // As in `void (*handler)(int)`.
            b"*" if previous == b"(" && depth == pointer_depth + 1 => pointer_depth = depth,
            _ if depth == pointer_depth && !matches!(previous, b"struct" | b"union" | b"enum") => {
                names.extend(str::from_utf8(token));
            }
            _ => {}
        }
        previous = token;
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_declared_at_file_scope_is_named() {
        let code = b"struct tag { int member; } a, b[size]; void (*handler)(int (*inner)(void), char *parameter);
            int f(int argument) { int local; } /* comment */ static char *c = \"text\";";
        let names = names_at_file_scope(code);
        for name in ["a", "b", "handler", "f", "c"] {
            assert!(names.contains(name), "{name}");
        }
        for name in ["tag", "member", "size", "inner", "parameter", "argument", "local", "comment", "text"] {
            assert!(!names.contains(name), "{name}");
        }
    }
}
