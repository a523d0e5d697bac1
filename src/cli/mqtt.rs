//! `mdwarf mqtt`

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::ensure;
use mdwarf::capture::Record;
use mdwarf::link::{Link, Source};
use mdwarf::mqtt::{Bridge, Options};

use super::options::file::Overwrite;
use super::options::output::{FilterArgs, Sink, WriteArgs};
use super::options::{broker, faults, layouts, node_field, source};
use super::process::exit::usage;
use super::process::spool::WhenFull;
use super::process::{interrupt, log};

/// Publish each packet to an MQTT broker, decoded.
///
/// Packets go to PREFIX/NODE/NAME as `decode`'s JSON, at QoS 1, and wait in memory while the broker is away.
/// PREFIX/status and PREFIX/health are retained.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  mdwarf mqtt serial@/dev/ttyUSB0:telosb --broker mqtt://localhost:1883 --schema Oscilloscope.h
  mdwarf mqtt serial@/dev/ttyUSB0:telosb --broker mqtt://localhost --text
  mdwarf mqtt --broker mqtt://localhost --schema Collector.h --node-field origin
  mdwarf mqtt --broker mqtts://hub.example --username shed --password-file password.txt --prefix farm/shed
  mdwarf mqtt --broker mqtt://localhost --schema RadioCountToLeds.h --allow-send
  mosquitto_pub -t motes/send -m '{"dest":3,"fields":{"counter":7}}'"#)]
pub struct Args {
    #[command(flatten)]
    source: source::Named,
    #[command(flatten)]
    node_field: node_field::Args,
    /// Publish each line that the mote prints with SerialPrintfC, as it is, on PREFIX/text.
    #[arg(long)]
    text: bool,
    /// Send the commands on PREFIX/send to the mote, and publish their outcomes on PREFIX/sent.
    #[arg(long)]
    allow_send: bool,
    #[command(flatten)]
    limit: source::PayloadLimit,
    /// How much memory packets may take while they wait for the broker. The default is over an hour of a full serial
    /// line. Beyond it the oldest are dropped.
    #[arg(long, value_name = "MIB", default_value_t = (Options::BUFFER >> 20) as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=2047))]
    buffer: u16,
    /// How often to publish the health report.
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = report_interval)]
    health_every: Duration,
    #[command(flatten)]
    write: WriteArgs,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    broker: broker::Args,
    #[command(flatten)]
    layouts: layouts::Args,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    faults: faults::Args,
    #[command(flatten)]
    absence: source::Absence,
    #[command(flatten)]
    sending: source::Sending,
}

fn report_interval(text: &str) -> Result<Duration, String> {
    let time = source::duration(text)?;
    if time < source::STOP_CHECK { Err(format!("the least is {:?}", source::STOP_CHECK)) } else { Ok(time) }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    log::never_block();
    let source = args.source.resolve()?;
    if args.text && matches!(source, Source::Forwarder { .. }) {
        return Err(usage("--text needs serial@ or network@, since a forwarder passes on nothing but packets"));
    }
    let mut options = args.broker.options(&source)?;
    let (schema, decoder) = args.layouts.schema_and_decoder()?;
    (options.decoder, options.filter) = (decoder, args.filter.filter());
    options.node_field = args.node_field.checked(&schema);
    (options.commands, options.max_payload) = (args.allow_send.then_some(schema), args.limit.max_payload);
    (options.health_every, options.thresholds) = (args.health_every, args.faults.thresholds());
    options.buffer = usize::from(args.buffer) << 20;

    let mut link_options = args.sending.apply(args.absence.options());
    link_options.text = args.text;
    let link = Arc::new(Link::open(&source, link_options)?);
    let mut sink = args.write.open_with(args.overwrite, WhenFull::Drop)?;
    interrupt::stop_flag()?;
    let mut bridge = Bridge::start(Arc::clone(&link), options)?;
    let copied = copy(&link, &mut bridge, sink.as_mut());
    let saved = sink.map_or(Ok(()), Sink::finish);
    let counters = bridge.finish(|| interrupt::is_stopping() || copied.is_err())?;
    copied.and(saved)?;
    Arc::into_inner(link).map_or(Ok(()), source::finish)?;
    let lost = counters.waiting + counters.dropped;
    ensure!(lost == 0, "{lost} of {} packets were not acknowledged by the broker", lost + counters.published);
    Ok(())
}

/// Runs until the link ends. A signal ends it, after the packets that it has already read.
fn copy(link: &Link, bridge: &mut Bridge, mut sink: Option<&mut Sink>) -> anyhow::Result<()> {
    while let Ok(next) = link.recv(source::STOP_CHECK) {
        if let Some(received) = next {
            let time = received.time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
            if received.is_line {
                bridge.take_line(&String::from_utf8_lossy(&received.packet));
            } else if bridge.take(&received.packet, time)
                && let Some(sink) = &mut sink
            {
                sink.write(Record { packet: &received.packet, time: Some(time) })?;
            }
        }
        if let Some(sink) = sink.as_mut().filter(|_| !link.has_unread()) {
            sink.flush()?;
        }
        if interrupt::is_stopping() {
            link.close();
        } else {
            bridge.tick()?;
        }
    }
    Ok(())
}
