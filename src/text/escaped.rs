//! The one way in which text from a user or a mote is shown.

use std::fmt::{self, Display, Formatter, Write};

/// How many characters a message quotes.
const QUOTED: usize = 80;

/// Text that displays without anything that a terminal would obey: control characters, and those that reorder a line.
///
/// ```
/// use mdwarf::text::Escaped;
///
/// let text = "red\t\u{1b}[31m\n";
/// assert_eq!(Escaped::exact(text).to_string(), r"red\t\u{1b}[31m\n");
/// assert_eq!(Escaped::lines(text).to_string(), "red\t\\u{1b}[31m\n");
/// assert_eq!(Escaped::sentence(text).cut(5).to_string(), r"red \u{1b}...");
/// assert_eq!(Escaped::quoted("a \"b\"").to_string(), r#""a \"b\"""#);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a> {
    text: &'a str,
    form: Form,
    most: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Exact,
    Lines,
    Json,
    Sentence,
    Quoted,
}

impl<'a> Escaped<'a> {
    /// For data on one line, of which nothing may be lost.
    pub fn exact(text: &'a str) -> Self {
        Self { text, form: Form::Exact, most: usize::MAX }
    }

    /// The same, with its tabs, newlines and accents as they are.
    pub fn lines(text: &'a str) -> Self {
        Self { form: Form::Lines, ..Self::exact(text) }
    }

    /// For what is JSON already. That lets DEL, the C1 controls and the marks that reorder a line stand in a string.
    pub fn json(text: &'a str) -> Self {
        Self { form: Form::Json, ..Self::exact(text) }
    }

    /// For part of a message. A tab or a line's end becomes a blank, and an accent stays on its letter.
    pub fn sentence(text: &'a str) -> Self {
        Self { form: Form::Sentence, ..Self::exact(text) }
    }

    /// For a message to quote: the first 80 characters, in quotes.
    pub fn quoted(text: &'a str) -> Self {
        Self { text, form: Form::Quoted, most: QUOTED }
    }

    /// Only so many characters of it, and three dots if there are more.
    #[must_use]
    pub fn cut(self, most: usize) -> Self {
        Self { most, ..self }
    }

    fn write_unusual(self, c: char, out: &mut Formatter) -> fmt::Result {
        // `escape_debug` escapes an accent only at the start of a text.
        let is_accent = || String::from_iter(['a', c]).escape_debug().count() == 2;
        match (self.form, c) {
            (Form::Lines, '\t' | '\n') => out.write_char(c),
            (Form::Sentence, '\t' | '\n' | '\r') => out.write_char(' '),
            (Form::Lines | Form::Sentence | Form::Quoted, _) if is_accent() => out.write_char(c),
            (Form::Json, _) => c.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}")),
            _ => c.escape_debug().fmt(out),
        }
    }
}

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let end = if self.most < self.text.len() { self.text.char_indices().nth(self.most) } else { None };
        let (shown, left_out) = self.text.split_at(end.map_or(self.text.len(), |(at, _)| at));
        let quote = if self.form == Form::Quoted { "\"" } else { "" };
        let is_unusual = |c: char| match c {
            '"' | '\\' => self.form == Form::Quoted,
            ' '..='~' => false,
            _ => c.escape_debug().len() > 1,
        };
        out.write_str(quote)?;
        let mut written = 0;
        for (at, unusual) in shown.match_indices(is_unusual) {
            out.write_str(&shown[written..at])?;
            unusual.chars().try_for_each(|c| self.write_unusual(c, out))?;
            written = at + unusual.len();
        }
        write!(out, "{}{quote}{}", &shown[written..], if left_out.is_empty() { "" } else { "..." })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_form_lets_through_what_a_terminal_obeys() {
        let obeyed = ('\0'..='\u{9f}').filter(|c| c.is_control()).chain('\u{202a}'..='\u{202e}');
        for c in obeyed.chain('\u{2066}'..='\u{2069}').chain(['\u{200e}', '\u{200f}', '\u{61c}', '\u{2028}']) {
            let text = format!("a{c}b");
            for form in [Escaped::exact, Escaped::lines, Escaped::json, Escaped::sentence, Escaped::quoted] {
                let (escaped, shown) = (form(&text), form(&text).to_string());
                let is_kept = escaped.form == Form::Lines && "\t\n".contains(c);
                assert_eq!(shown.contains(c), is_kept, "{escaped:?} shows {shown:?}");
            }
        }
    }

    #[test]
    fn a_message_keeps_every_script_readable() {
        let text = "e\u{301}té हिंदी 温度 'a\\b'";
        assert_eq!([Escaped::sentence(text), Escaped::lines(text)].map(|it| it.to_string()), [text; 2]);
        assert_eq!(Escaped::sentence("温度計").cut(2).to_string(), "温度...");
        assert_eq!(Escaped::json("\"\u{9b}\u{e0001}\"").to_string(), r#""\u009b\udb40\udc01""#);
    }
}
