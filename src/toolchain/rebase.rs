//! Makes a mote's code reach its variables through an offset. `nesc/host/driver/rebased.h` has the other half.
//!
//! It edits the C that nesC has written, and parses only enough of that to tell what each name stands for.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::tokens::{is_word, next_token};

/// Words that can start a declaration, and are not its type.
const QUALIFIERS: &str = "typedef extern static auto register inline __inline __inline__ const __const __const__ \
    volatile __volatile __volatile__ restrict __restrict __restrict__ __thread _Thread_local _Noreturn";
const TYPES: &str = "void char short int long float double signed __signed __signed__ unsigned _Bool _Complex \
    __complex__ __int128 __builtin_va_list";
const TAGS: &str = "struct union enum nx_struct nx_union";
const TYPE_OF: &str = "typeof __typeof __typeof__";
/// Each is followed by brackets that are no part of the declarator.
const ANNOTATIONS: &str = "__attribute __attribute__ asm __asm __asm__ _Alignas";
const MAX_NESTING: usize = 200;
/// What `rebasing.c` keeps of a variable's alignment.
const MAX_ALIGNMENT: u32 = 64;

/// `source` with a macro around each use of a variable that it defines, other than one on the stack.
///
/// Every line stays the line that it was. `None` if it has C that this does not follow.
pub fn rebased(source: &[u8], globals: &BTreeSet<String>) -> Option<Vec<u8>> {
    let mut parser = Parser::new(source);
    if parser.tokens.windows(3).any(is_beyond_an_offset) {
        return None;
    }
    while parser.at < parser.tokens.len() {
        parser.declaration()?;
    }
    let (mut result, mut copied) = (Vec::new(), 0);
    for &(index, meaning) in &parser.uses {
        let (name, start) = (parser.tokens[index], parser.starts[index]);
        let wrapper = match meaning {
            Meaning::External if !parser.defined.contains(name) => continue,
            Meaning::External if globals.contains(name) => "HOST_GLOBAL",
            _ => "HOST_OWN",
        };
        result.extend(&source[copied..start]);
        result.extend(format!("{wrapper}({name})").bytes());
        copied = start + name.len();
    }
    result.extend(&source[copied..]);
    Some(result)
}

/// Whether `tokens` are an attribute that gives a variable a second name, or a wider alignment than is kept.
fn is_beyond_an_offset(tokens: &[&str]) -> bool {
    match (tokens[0].trim_matches('_'), tokens[1], tokens[2]) {
        ("alias" | "weakref", "(", name) => name.starts_with('"'),
        ("aligned" | "Alignas", "(", bytes) => {
            bytes.trim_matches('_') != "alignof" && !bytes.parse().is_ok_and(|bytes: u32| bytes <= MAX_ALIGNMENT)
        }
        _ => false,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Type,
    /// What has that name at file scope, if this file defines it at all.
    External,
    StaticLocal,
    Other,
}

type Scope<'a> = HashMap<&'a str, Meaning>;

#[derive(Default)]
struct Declarator<'a> {
    name: Option<&'a str>,
    /// If it declares a function.
    parameters: Option<Scope<'a>>,
}

#[derive(Default)]
struct Parser<'a> {
    tokens: Vec<&'a str>,
    starts: Vec<usize>,
    at: usize,
    /// That of the file comes first.
    scopes: Vec<Scope<'a>>,
    /// The variables at file scope that are in the mote's memory.
    defined: HashSet<&'a str>,
    /// By the index of the token.
    uses: Vec<(usize, Meaning)>,
}

fn is_among(words: &str, token: &str) -> bool {
    words.split_ascii_whitespace().any(|word| word == token)
}

impl<'a> Parser<'a> {
    fn new(source: &'a [u8]) -> Self {
        let (mut parser, mut start) = (Self { scopes: vec![Scope::new()], ..Self::default() }, 0);
        while start < source.len() {
            let (token, is_blank) = next_token(&source[start..]);
            if !is_blank && token != b"__extension__" {
                parser.tokens.push(str::from_utf8(token).unwrap_or("\"\""));
                parser.starts.push(start);
            }
            start += token.len();
        }
        parser
    }

    fn peek(&self) -> Option<&'a str> {
        self.tokens.get(self.at).copied()
    }

    fn take(&mut self) -> Option<&'a str> {
        self.peek().inspect(|_| self.at += 1)
    }

    fn takes(&mut self, token: &str) -> bool {
        self.peek() == Some(token) && self.take().is_some()
    }

    fn meaning_of(&self, name: &str) -> Option<Meaning> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name).copied())
    }

    fn in_scope(&mut self, scope: Scope<'a>, parse: impl FnOnce(&mut Self) -> Option<()>) -> Option<Scope<'a>> {
        self.scopes.push(scope);
        (self.scopes.len() < MAX_NESTING).then(|| parse(self))??;
        self.scopes.pop()
    }

    /// Passes over a bracket and all up to its match. In a function, a variable there may give an array its length.
    fn skip_brackets(&mut self) -> Option<()> {
        let mut depth = 0;
        loop {
            match self.take()? {
                "[" if self.scopes.len() > 1 => self.expression(&["]"]).and_then(|()| self.take()).map(drop)?,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
            if depth <= 0 {
                return Some(());
            }
        }
    }

    fn skip_annotations(&mut self) -> Option<()> {
        while is_among(ANNOTATIONS, self.peek()?) {
            self.take().and_then(|_| self.skip_brackets())?;
        }
        Some(())
    }

    fn is_at_declaration(&self) -> bool {
        self.peek().is_some_and(|token| match self.meaning_of(token) {
            Some(meaning) => meaning == Meaning::Type,
            None if token.starts_with("__attribute") => true,
            None => [QUALIFIERS, TYPES, TAGS, TYPE_OF].iter().any(|words| is_among(words, token)),
        })
    }

    /// Also the definition of a function.
    fn declaration(&mut self) -> Option<()> {
        let start = self.at;
        self.specifiers()?;
        let specifiers = start..self.at;
        let has = |word| self.tokens[specifiers.clone()].contains(&word);
        let [is_typedef, is_extern, is_static] = ["typedef", "extern", "static"].map(has);
        let is_at_file_scope = self.scopes.len() == 1;
        loop {
            let start = self.at;
            let Declarator { name, parameters } = self.declarator()?;
            let is_apart = self.is_placed_apart(specifiers.clone()) || self.is_placed_apart(start..self.at);
            let meaning = match () {
                () if is_typedef => Meaning::Type,
                () if is_apart || parameters.is_some() => Meaning::Other,
                // A typedef can hide that this declares a function again.
                () if is_at_file_scope && self.meaning_of(name.unwrap_or_default()) == Some(Meaning::Other) => {
                    Meaning::Other
                }
                () if is_at_file_scope || is_extern => Meaning::External,
                () if is_static => Meaning::StaticLocal,
                () => Meaning::Other,
            };
            if let Some(name) = name {
                self.scopes.last_mut()?.insert(name, meaning);
                if is_at_file_scope && meaning != Meaning::External {
                    self.defined.remove(name);
                } else if is_at_file_scope && (!is_extern || self.peek()? == "=") {
                    self.defined.insert(name);
                }
            }
            if self.takes("{") {
                return self.in_scope(parameters?, Self::block).map(drop);
            }
            if self.takes("=") {
                // Such an initial value must stay a constant. The driver rebases the addresses in it.
                let earlier_uses = (is_at_file_scope || is_static).then_some(self.uses.len());
                self.expression(&[",", ";"])?;
                let in_constant = self.uses.split_off(earlier_uses.unwrap_or(self.uses.len()));
                if in_constant.iter().any(|&(index, _)| self.may_point_outside(index)) {
                    return None;
                }
            }
            if !self.takes(",") {
                return self.takes(";").then_some(());
            }
        }
    }

    /// Whether the address that is made from the variable at `index` may lie in its neighbour. The driver would then
    /// take it for the neighbour's, and only one of the two may be shared by all motes.
    fn may_point_outside(&self, index: usize) -> bool {
        let rest = self.tokens[index..].split(|token| matches!(*token, "," | "}" | ";")).next().unwrap_or_default();
        let is_measured = self.tokens[index.saturating_sub(2)..index].contains(&"sizeof");
        !is_measured && rest.windows(2).any(|pair| matches!(pair, ["+" | "-", _]) || (pair[0] == "[" && pair[1] != "0"))
    }

    /// From the variables that `memory.ld` gathers.
    fn is_placed_apart(&self, range: std::ops::Range<usize>) -> bool {
        let is_apart = |index: usize| match self.tokens[index] {
            "section" | "__section__" => self.tokens.get(index + 1) == Some(&"("),
            token => matches!(token, "__thread" | "_Thread_local"),
        };
        range.into_iter().any(is_apart)
    }

    fn specifiers(&mut self) -> Option<()> {
        let mut has_type = false;
        loop {
            self.skip_annotations()?;
            let token = self.peek()?;
            let is_type_name = !has_type && self.meaning_of(token) == Some(Meaning::Type);
            if is_among(QUALIFIERS, token) {
                self.take();
                continue;
            } else if is_type_name || is_among(TYPES, token) {
                self.take();
            } else if is_among(TYPE_OF, token) {
                self.take().and_then(|_| self.skip_brackets())?;
            } else if is_among(TAGS, token) {
                self.take().and_then(|_| self.skip_annotations())?;
                self.at += usize::from(self.peek()? != "{");
                if self.peek()? == "{" {
                    self.skip_brackets()?;
                }
            } else {
                return Some(());
            }
            has_type = true;
        }
    }

    fn declarator(&mut self) -> Option<Declarator<'a>> {
        let (mut declarator, mut depth) = (Declarator::default(), 0);
        loop {
            self.skip_annotations()?;
            let (token, previous) = (self.peek()?, self.tokens[self.at.saturating_sub(1)]);
            if matches!(token, "," | ";" | "=" | "{") || (token == ")" && depth == 0) {
                return Some(declarator);
            }
            self.take();
            match token {
                "(" if declarator.name.is_none() && self.peek()? == "*" => depth += 1,
                "(" => {
                    let parameters = self.in_scope(Scope::new(), Self::parameters)?;
                    if declarator.name == Some(previous) {
                        declarator.parameters = Some(parameters);
                    }
                }
                ")" => depth -= 1,
                "[" => self.expression(&["]"]).and_then(|()| self.take()).map(drop)?,
                _ if !is_word(token.as_bytes()[0]) || is_among(QUALIFIERS, token) => {}
                // An old-style definition has types after its brackets.
                _ if previous == ")" && declarator.parameters.is_some() => return None,
                // An earlier word was a type that is not known here.
                _ => declarator.name = Some(token),
            }
        }
    }

    /// From after the opening bracket to after the closing one.
    fn parameters(&mut self) -> Option<()> {
        loop {
            self.specifiers()?;
            let name = self.declarator()?.name;
            self.scopes.last_mut()?.extend(name.map(|name| (name, Meaning::Other)));
            if !self.takes(",") {
                return self.takes(")").then_some(());
            }
        }
    }

    /// Likewise. The braces of an initial value pass for a block too.
    fn block(&mut self) -> Option<()> {
        while !self.takes("}") {
            if self.is_at_declaration() {
                self.declaration()?;
            } else {
                self.expression(&[";", "}"])?;
                self.takes(";");
            }
        }
        Some(())
    }

    /// Notes the uses of variables, up to one of `ends` that is in no brackets. A statement also ends with its block.
    fn expression(&mut self, ends: &[&str]) -> Option<()> {
        let mut depth = 0;
        while depth > 0 || !ends.contains(&self.peek()?) {
            let previous = self.tokens[self.at - 1];
            match self.take()? {
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                "{" => {
                    self.in_scope(Scope::new(), Self::block)?;
                    if depth == 0 && ends.contains(&"}") {
                        break;
                    }
                }
                _ if matches!(previous, "." | "->") || is_among(TAGS, previous) => {}
                name => {
                    if let Some(meaning @ (Meaning::External | Meaning::StaticLocal)) = self.meaning_of(name) {
                        self.uses.push((self.at - 1, meaning));
                    }
                }
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In each source, `@` marks the names that are to be rebased. Only `g` is global.
    #[test]
    fn the_uses_of_static_variables_are_rebased_and_nothing_else_is() {
        for marked in [
            "int a, *b = &a, g[2] = {1, 2}; int f(void) { int *c[] = {&@a, @b}; return @a + @g[*@b]; }",
            "int a; int f(int a, void (*h)(int b)) { return a; } int b; void k(void (*h)(int b)) { h(@b); }",
            "int a; void f(void) { if (@a) { char b[@a], a = 1; a++; } int c = @a; { T: @a++; } }",
            "typedef struct a { int a; } T; T a; void f(T *p) { T (*q)[2] = 0; ((struct a *)p)->a = @a.a; }",
            "void f(void) { static int a, *b = &a; @a = ({ static char c; @c; }); } void h(int a) { a++; }",
            "int n; void f(void) { typeof(int[@n]) a; struct { int n[1 + @n]; } b; static int c = sizeof(n) + 1, *d = &g[0]; }",
            "extern int a, b; void f(int c) { extern int c; @a = b + @c; } int a, c;",
            "typedef int F(int); F a; int a(int x) { return a(x); } F a; F *b; int (*c)(int); int f() { @b = @c = a; }",
            "int a __attribute((section(\"x\"))), section; __thread int b; void f(void) { a = b = @section; }",
            "__extension__ typedef long T; static T const volatile *const a; void f(void) { puts(\"a\"); /* a */ *@a; }",
            "enum e { A } a; __typeof__(a) b; _Float128 c; void f(void) { for (;;) switch (@a) { case A: @b = @c; } }",
        ] {
            let mut parts = marked.split('@');
            let mut expected = parts.next().unwrap().to_owned();
            for part in parts {
                let (name, rest) = part.split_at(part.bytes().take_while(|&byte| is_word(byte)).count());
                expected += &format!("{}({name}){rest}", if name == "g" { "HOST_GLOBAL" } else { "HOST_OWN" });
            }
            let result = rebased(marked.replace('@', "").as_bytes(), &["g".to_owned()].into());
            assert_eq!(result.map(|code| String::from_utf8(code).unwrap()), Some(expected));
        }
    }

    #[test]
    fn what_it_cannot_follow_is_refused() {
        let deep = format!("void f(void) {}{}", "{".repeat(100_000), "}".repeat(100_000));
        let malformed = ["int a", "void f(void) { (", "int a {}", ")", &deep];
        let unusual = [
            "int a; int f(a) int a; { return a; }",
            "int a[4], *end = a + 4;",
            "int a[4]; void f(void) { static int *ends[] = {a, &a[4]}; }",
            "int a; extern int b __attribute((alias(\"a\")));",
            "char a[4] __attribute((aligned(128)));",
        ];
        for source in malformed.into_iter().chain(unusual) {
            assert_eq!(rebased(source.as_bytes(), &BTreeSet::new()), None, "{source:.50}");
        }
    }
}
