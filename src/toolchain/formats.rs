//! Tells the driver the types of what is passed to `printf` and its kin. `nesc/host/driver/formats.h` says why.
//!
//! It edits the C that nesC has written, which has no macros left and declares each function before it is called.

use std::collections::HashMap;
use std::ops::Range;

use super::tokens::{is_word, next_token};

const PRELUDE: &str = include_str!("../../nesc/host/driver/formats.h");

#[derive(Clone, Copy)]
struct Function {
    family: &'static str,
    /// The index of its format among its arguments.
    format: usize,
    /// It is the program's own, and only a literal is taken for a format.
    is_guess: bool,
}

const PRINTF: &str = "HOST_FOR_PRINTF";
const SCANF: &str = "HOST_FOR_SCANF";
const KNOWN: [(&str, &str, usize); 10] = [
    ("host_dbg", "HOST_FOR_DBG", 2),
    ("printf", PRINTF, 0),
    ("fprintf", PRINTF, 1),
    ("dprintf", PRINTF, 1),
    ("sprintf", PRINTF, 1),
    ("asprintf", PRINTF, 1),
    ("snprintf", PRINTF, 2),
    ("scanf", SCANF, 0),
    ("fscanf", SCANF, 1),
    ("sscanf", SCANF, 1),
];

/// Every line stays the line of the sources that it was.
pub fn annotated(source: &[u8]) -> Vec<u8> {
    let (code, lists) = lists_of(source);
    let text = |range: &Range<usize>| code[range.clone()].trim_ascii();
    let mut functions: HashMap<_, _> =
        KNOWN.map(|(name, family, format)| (name.as_bytes(), Function { family, format, is_guess: false })).into();
    let passes_formats_on = lists.iter().any(|list| list.name.starts_with(b"v") && list.name.ends_with(b"printf"));

    let (mut insertions, mut calls) = (Vec::new(), 0..);
    for List { name, items } in &lists {
        if let [fixed @ .., last] = &items[..]
            && text(last) == b"..."
        {
            if let Some(format) = fixed.len().checked_sub(1).filter(|_| passes_formats_on) {
                functions.entry(name).or_insert(Function { family: PRINTF, format, is_guess: true });
            }
        } else if let Some(function) = functions.get(name)
            && let Some([format, arguments @ ..]) = items.get(function.format..)
            && !arguments.is_empty()
            && (!function.is_guess || text(format).starts_with(b"\""))
            && let Some(call) = calls.next()
        {
            let types = arguments.iter().flat_map(|argument| [b"HOST_TYPE_OF(", text(argument), b"),"].concat());
            let head = format!("host_fit_format({call}, {}, HOST_TYPES(", function.family);
            insertions.push((format.start, head.bytes().chain(types).chain(*b"), ").collect()));
            insertions.push((format.end, b")".to_vec()));
        }
    }
    insertions.sort_by_key(|&(at, _)| at);

    let (mut result, mut copied) = (Vec::from(PRELUDE), 0);
    for (at, insertion) in insertions {
        result.extend(&source[copied..at]);
        result.extend(insertion);
        copied = at;
    }
    result.extend(&source[copied..]);
    result
}

/// What stands in brackets, between commas.
struct List<'a> {
    /// The identifier before it, unless that is a member's.
    name: &'a [u8],
    items: Vec<Range<usize>>,
}

/// `source` with blanks for its comments, directives and newlines; and its named lists, in the order of their ends.
fn lists_of(source: &[u8]) -> (Vec<u8>, Vec<List<'_>>) {
    let (mut code, mut lists, mut open) = (source.to_vec(), Vec::new(), Vec::<(List, usize)>::new());
    let (mut at, mut name, mut previous): (_, &[u8], _) = (0, &[], 0);
    while at < source.len() {
        let (token, is_blank) = next_token(&source[at..]);
        let start = at;
        at += token.len();
        if is_blank {
            code[start..at].fill(b' ');
            continue;
        }
        match token {
            b"(" => open.push((List { name, items: Vec::new() }, at)),
            b"[" | b"{" => open.push((List { name: &[], items: Vec::new() }, at)),
            b"," | b")" | b"]" | b"}" => {
                if let Some((list, item_start)) = open.last_mut() {
                    list.items.push(std::mem::replace(item_start, at)..start);
                }
                lists.extend(open.pop_if(|_| token != b",").map(|(list, _)| list).filter(|list| !list.name.is_empty()));
            }
            _ => {}
        }
        let is_member = source[previous..].starts_with(b".") || source[previous..].starts_with(b"->");
        name = if is_word(token[0]) && !is_member { token } else { &[] };
        previous = start;
    }
    (code, lists)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(source: &str) -> String {
        String::from_utf8(annotated(source.as_bytes())).unwrap().split_off(PRELUDE.len())
    }

    #[test]
    fn a_call_keeps_its_lines_and_its_arguments_may_hold_anything() {
        assert_eq!(
            edited("sprintf(to, \"(\\\",\", /*M, 0*/f(a,\n#line 7 \"a,b\"\n','), (T){1, 2}.x);"),
            "sprintf(to,host_fit_format(0, HOST_FOR_PRINTF, HOST_TYPES(HOST_TYPE_OF(f(a,               ',')),\
             HOST_TYPE_OF((T){1, 2}.x),),  \"(\\\",\"), /*M, 0*/f(a,\n#line 7 \"a,b\"\n','), (T){1, 2}.x);"
        );
    }

    #[test]
    fn what_is_no_call_with_a_format_and_more_is_left_alone() {
        for source in [
            "int printf(const char *format, ...);",
            r#"printf("text"); out.printf(1, 2); out->printf(1, 2); myprintf("%ld", 1); f("printf(a, b)");"#,
            r#"void say(char *format, ...); say("%ld", 1);"#,
            "void say(char *first, ...) { vprintf(first, more); } say(buffer, 1);",
            "printf(\"never ends, ) } \\",
        ] {
            assert_eq!(edited(source), source);
        }
    }
}
