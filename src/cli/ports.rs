use std::io::{self, Write};

use anyhow::Context;
use mdwarf::link::{self, Port};
use mdwarf::text::Escaped;

use super::options::Format;

/// List attached serial devices.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf ports
  mdwarf ports --format json")]
pub struct Args {
    /// A table, or one JSON object a line.
    #[arg(short, long, value_enum, default_value = "text")]
    format: Format,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let ports = link::ports().context("cannot list serial ports")?;
    let mut out = io::stdout().lock();
    match args.format {
        _ if ports.is_empty() => tracing::info!("no serial devices are attached"),
        Format::Text => write_table(&mut out, &ports)?,
        Format::Json => {
            for port in &ports {
                writeln!(out, "{}", serde_json::to_string(port)?)?;
            }
        }
    }
    Ok(())
}

fn write_table(out: &mut impl Write, ports: &[Port]) -> io::Result<()> {
    // A device chooses its own names.
    let cell = |text: &Option<String>| Escaped::exact(text.as_deref().unwrap_or("-")).to_string();
    let mut rows = vec![["DEVICE", "KIND", "USB ID", "SERIAL NUMBER", "DESCRIPTION"].map(String::from)];
    rows.extend(ports.iter().map(|port| {
        [port.device.clone(), port.kind.into(), cell(&port.usb_id), cell(&port.serial_number), cell(&port.description)]
    }));
    for row in &rows {
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let cells: Vec<_> = row.iter().enumerate().map(|(column, text)| format!("{text:0$}", width(column))).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    Ok(())
}
