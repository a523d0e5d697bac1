//! `mdwarf watch`

mod live;
mod playback;
mod supply;
mod terminal;

use std::thread;
use std::time::{Duration, Instant};

use mdwarf::watch::{FeedState, Model, Options, Request, View};

use self::live::Live;
use self::playback::Playback;
use self::supply::Supply;
use self::terminal::{Input, Terminal};
use super::options::output::FilterArgs;
use super::options::source::{self, Origin};
use super::options::{faults, input, layouts, node_field, pace};
use super::process::{interrupt, log};

/// How often packets are taken in, and how often the screen is drawn if no key is pressed.
const TURN: Duration = Duration::from_millis(100);
const FRAME: Duration = Duration::from_millis(250);
/// How often the findings are renewed.
const ASSESSMENT: Duration = Duration::from_secs(1);
/// Waking this much too late shows that the host has stalled.
const STALL: Duration = Duration::from_millis(250);

/// See a network live, or play a capture, on the terminal.
///
/// Shows the nodes, a chart of any field, the latest packets and printf text; and for a desynchronizing network, its
/// phases, slots and faults. The keys are on the screen.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mdwarf watch
  mdwarf watch serial@/dev/ttyUSB0:telosb --schema Oscilloscope.h --node-field id
  mdwarf watch field.mdw --speed 60")]
pub struct Args {
    #[command(flatten)]
    from: source::Either,
    #[command(flatten)]
    node_field: node_field::Args,
    /// The field that counts a node's messages, for its loss [default: one such as seq, counter or count]
    #[arg(long, value_name = "FIELD")]
    counter_field: Option<String>,
    /// Use no colour, as when $NO_COLOR is set.
    #[arg(long, alias = "no-colour")]
    no_color: bool,
    #[command(flatten)]
    pace: pace::Args,
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    layouts: layouts::Args,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    faults: faults::Args,
    #[command(flatten)]
    absence: source::Absence,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    log::never_block();
    terminal::check()?;
    let mut options = Options::default();
    let (schema, decoder) = args.layouts.schema_and_decoder()?;
    (options.decoder, options.thresholds) = (decoder, args.faults.thresholds());
    options.node_field = args.node_field.checked(&schema);
    options.counter_field =
        args.counter_field.inspect(|name| node_field::warn_if_unknown("--counter-field", name, &schema));
    let mut model = Model::new(options);
    let is_monochrome = args.no_color || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let view = if is_monochrome { View::monochrome() } else { View::default() };

    let mut supply: Box<dyn Supply> = match args.from.resolve()? {
        Origin::Live(source) => {
            model.feed.name = source.to_string();
            Box::new(Live::open(&source, args.absence.options(), args.filter.filter())?)
        }
        Origin::Capture(path) => {
            model.feed.name = path.display().to_string();
            Box::new(Playback::start(args.input.open(path)?, &args.pace, args.filter.filter())?)
        }
    };
    let shown = show(supply.as_mut(), model, view);
    shown.and(supply.finish())
}

fn show(supply: &mut dyn Supply, mut model: Model, mut view: View) -> anyhow::Result<()> {
    interrupt::patient_stop_flag()?;
    let log = log::divert();
    let mut terminal = Terminal::take()?;
    let (mut next_frame, mut next_assessment) = (Instant::now(), Instant::now());
    while !interrupt::is_stopping() {
        let (was, now) = (model.feed.state, Instant::now());
        let is_behind = supply.update(&mut model, view.is_paused(), now + TURN);
        log.try_iter().for_each(|line| model.log(&line));
        if now >= next_assessment || (model.feed.state == FeedState::Ended && was != FeedState::Ended) {
            model.assess();
            next_assessment = now + ASSESSMENT;
        }
        if now >= next_frame {
            terminal.draw(|screen| view.draw(&model, screen))?;
            next_frame = now + FRAME;
        }
        let wait = if is_behind { Duration::ZERO } else { next_frame.saturating_duration_since(now).min(TURN) };
        let (asleep_since, inputs) = (Instant::now(), terminal.inputs(wait)?);
        // After a stall of the host, the nodes would seem silent until the link has read what was held up.
        if asleep_since.elapsed() > wait + STALL {
            thread::sleep(TURN);
        }
        for input in inputs {
            next_frame = now;
            let request = match input {
                Input::Key(key) => view.press(key, &model),
                Input::Interrupt => Some(Request::Quit),
                Input::Redraw => None,
            };
            match request {
                Some(Request::Quit) => return Ok(()),
                Some(request) => supply.change_speed(request == Request::Faster),
                None => {}
            }
        }
    }
    Ok(())
}
