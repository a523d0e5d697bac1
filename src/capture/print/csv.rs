//! Rows for a spreadsheet.

use std::fmt::Write;
use std::io;

use ::csv::{ByteRecord, Writer};

use super::{View, digits};
use crate::message::Decoded;
use crate::schema::Value;
use crate::text::Escaped;
use crate::wire::ieee802154::Frame;

const COLUMNS: [&str; 10] = ["time", "dest", "src", "group", "type", "payload", "message", "fields", "text", "note"];

pub struct Table {
    is_wide: bool,
    has_header: bool,
    /// The message whose fields have columns of their own, and their paths.
    wide_message: String,
    wide_paths: Vec<String>,
    cells: ByteRecord,
    scratch: Vec<u8>,
}

impl Table {
    pub fn new(is_wide: bool) -> Self {
        let (wide_message, wide_paths, cells, scratch) = Default::default();
        Self { is_wide, has_header: false, wide_message, wide_paths, cells, scratch }
    }

    pub fn header_once(&mut self, first: Option<&Decoded>, out: &mut Vec<u8>) -> io::Result<()> {
        if std::mem::replace(&mut self.has_header, true) {
            return Ok(());
        }
        if let Some(first) = first.filter(|_| self.is_wide) {
            self.wide_message = first.name().to_owned();
            first.fields().for_each_leaf(|path, _| self.wide_paths.push(path.to_owned()));
        }
        self.cells.extend(COLUMNS);
        self.cells.extend(self.wide_paths.iter().map(|path| format!("{}.{path}", self.wide_message)));
        self.end_row(out)
    }

    pub fn row(&mut self, view: &View, out: &mut Vec<u8>) -> io::Result<()> {
        self.header_once(view.decoded.as_ref(), out)?;
        self.cell(view.time, digits::seconds);
        self.cell(view.message.map(|message| message.dest), digits::decimal);
        self.cell(view.message.map(|message| message.src), digits::decimal);
        self.cell(view.message.map(|message| message.group), digits::decimal);
        self.cell(view.message.map(|message| message.am_type), digits::decimal);
        self.cell(Some(view.message.map_or(view.packet, |message| message.payload)), digits::hex);

        let mut wide = vec![String::new(); self.wide_paths.len()];
        let fields = view.decoded.map(|decoded| self.spread(&decoded, &mut wide)).unwrap_or_default();
        let lines = Escaped::exact(&view.own_lines().collect::<Vec<_>>().join("\n")).to_string();
        let name = view.decoded.map_or("", |decoded| decoded.name());
        self.cells.extend([name, &defuse(&fields), &defuse(&lines), &note(view)]);
        self.cells.extend(wide);
        self.end_row(out)
    }

    /// Puts each field that has a column into `wide`, and returns the others as text.
    fn spread(&self, decoded: &Decoded, wide: &mut [String]) -> String {
        if decoded.name() != self.wide_message {
            return decoded.fields().to_string();
        }
        let (mut others, mut next) = (String::new(), 0);
        decoded.fields().for_each_leaf(|path, value| {
            // Fields come in the columns' order, unless an array has another length.
            let paths = &self.wide_paths;
            match (next..paths.len()).chain(0..next).find(|&column| paths[column] == path) {
                Some(column) => {
                    next = column + 1;
                    wide[column] = match value {
                        Value::Missing => String::new(),
                        Value::Text(text) => defuse(&Escaped::exact(text).to_string()),
                        value => value.to_string(),
                    };
                }
                None => _ = write!(others, "{}{path}={value}", if others.is_empty() { "" } else { " " }),
            }
        });
        others
    }

    fn cell<T>(&mut self, value: Option<T>, write: impl FnOnce(T, &mut Vec<u8>)) {
        self.scratch.clear();
        if let Some(value) = value {
            write(value, &mut self.scratch);
        }
        self.cells.push_field(&self.scratch);
    }

    fn end_row(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let mut writer = Writer::from_writer(out);
        writer.write_byte_record(&self.cells)?;
        self.cells.clear();
        writer.flush()
    }
}

fn note(view: &View) -> String {
    match (view.error, view.decoded.and_then(|decoded| decoded.flag()), view.radio) {
        (Some(error), _, _) => format!("malformed: {error}"),
        (_, Some(flag), _) => flag.to_string(),
        (_, _, Some(Frame::Ack { seq, .. })) => format!("radio ack of frame {seq}"),
        _ if view.message.is_none() => "not an Active Message".to_owned(),
        _ => String::new(),
    }
}

/// Puts an apostrophe wherever a formula could start: at the start, and after a semicolon, which separates cells in
/// many countries' spreadsheets.
fn defuse(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for cell in text.split_inclusive(';') {
        if cell
            .trim_start_matches(|first: char| first.is_whitespace() || first == '"')
            .starts_with(['=', '+', '-', '@'])
        {
            safe.push('\'');
        }
        safe.push_str(cell);
    }
    safe
}
