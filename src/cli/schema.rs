//! `mdwarf schema`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use mdwarf::message::{BindError, Decoder};
use mdwarf::schema::{Definition, Schema};

use super::options::Format;
use super::options::layouts::{self, Compiler};
use super::process::exit::usage;

/// Show the layout of each struct in nesC headers and modules.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf schema Oscilloscope.h
  mdwarf schema App.h -D TOSH_DATA_LENGTH=114 -I ../common --format json
  mdwarf schema App.h --python reading_msg --class ReadingMsg > ReadingMsg.py")]
pub struct Args {
    /// The headers, in the order in which a program would include them.
    #[arg(required = true, value_name = "HEADER")]
    headers: Vec<PathBuf>,
    /// How to print the layouts.
    #[arg(short, long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Print a Python class for this struct, as TinyOS's mig would.
    #[arg(long, value_name = "STRUCT", conflicts_with = "format")]
    python: Option<String>,
    /// That class's name [default: the struct's]
    #[arg(long, value_name = "NAME", requires = "python")]
    class: Option<String>,
    #[command(flatten)]
    compiler: Compiler,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let schema = args.compiler.load(&args.headers)?;
    if let Some(name) = &args.python {
        return print_class(&schema, name, args.class.as_ref().unwrap_or(name));
    }
    layouts::mention_refusals(&schema);
    Decoder::with_schema(&schema, &[]).iter().flat_map(Decoder::notes).for_each(|note| tracing::warn!("{note}"));
    let mut out = BufWriter::new(io::stdout().lock());
    for (index, definition) in schema.definitions().iter().enumerate() {
        match args.format {
            Format::Text => write!(out, "{}{definition}", if index == 0 { "" } else { "\n" })?,
            Format::Json => writeln!(out, "{}", serde_json::to_string(definition)?)?,
        }
    }
    Ok(out.flush()?)
}

fn print_class(schema: &Schema, name: &str, class: &str) -> anyhow::Result<()> {
    let definition = schema.find(name).ok_or_else(|| usage(BindError::unknown_struct(name, schema)))?;
    if definition.am_type.is_none() {
        let constant = Definition::constant_for(definition.layout.name());
        tracing::warn!("{constant} is not defined, so the class has the AM type -1");
    }
    Ok(io::stdout().write_all(definition.python_class(class).map_err(usage)?.to_string().as_bytes())?)
}
