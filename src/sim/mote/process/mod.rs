//! The adapter for what `scripts/build-mote` builds: a process for each mote, which speaks the host mote protocol of
//! `nesc/host/README.md`.

mod child;

use std::io::{self, Write};

use self::child::{Ended, Process};
use super::launcher::{Launcher, Probed, Topic};
use super::{LinkSettings, NescError, NescProgram, Note, SlotEvent};
use crate::desync::{Algorithm, Clock, Config};
use crate::sim::engine::{Fault, Frame, Mote, Now, Request, Stimulus};
use crate::sim::platform::Options;
use crate::text::Escaped;
use crate::wire::am;

/// The most nesC motes in a network, if `scripts/build-mote` built them: each is then a process.
pub const MAX_NESC_NODES: usize = 500;

const GREETING: &str = "mdwarf-mote 1";
const TICKS_PER_MILLI: u64 = Clock::Millis.step() as u64;
/// A mote that acts more often than this in one millisecond is taken to be in a loop.
const MAX_ACTIONS_AT_ONCE: usize = 10_000;
/// Receptions are passed on when they take this many bytes, even if no answer is needed yet.
const MAX_UNSENT: usize = 32 << 10;

#[derive(Debug)]
pub struct Executable(pub NescProgram, pub Options);

/// Dropping it ends the process.
#[derive(Debug)]
struct LineMote {
    program: NescProgram,
    config: Config,
    /// With this, both sides use the lines for a link layer.
    link: Option<LinkSettings>,
    process: Process,
    /// It has promised never to act on a reception, so none needs an answer.
    passive: bool,
    /// The millisecond of its last action, and how many it took then.
    activity: (u64, usize),
}

impl Launcher for Executable {
    /// A process says only as it starts whether it can send data.
    fn check(&self, motes: usize, _: bool) -> Result<(), String> {
        let (given, usual, program) = (&self.1, Options::default(), "what scripts/build-mote builds");
        if motes > MAX_NESC_NODES {
            Err(format!("at most {MAX_NESC_NODES} nodes can run {program}, since each is a process"))
        } else if (&given.readings, given.radio_failures, given.like) != (&usual.readings, 0.0, usual.like) {
            Err(format!("{program} takes no readings, radio failures or habits of TOSSIM; name its sources instead"))
        } else {
            Ok(())
        }
    }

    fn start(&self, config: Config, link: Option<LinkSettings>) -> Result<Box<dyn Probed>, NescError> {
        let (program, path) = (self.0.clone(), self.0.path.clone());
        let process = Process::spawn(&path, program.timeout());
        let process = process.map_err(|cause| NescError::Start { path: path.clone(), cause })?;
        let mut mote = LineMote { program, config, link, process, passive: false, activity: (0, 0) };
        let greeting = mote.read_line()?;
        mote.passive = match greeting.strip_prefix(GREETING) {
            Some("" | " passive") if link.is_some() => return Err(NescError::NoLinkLayer { path }),
            Some(" passive") => true,
            Some("" | " link") => false,
            _ => return Err(mote.not_understood(&greeting)),
        };
        Ok(Box::new(mote))
    }
}

impl Mote<Note> for LineMote {
    fn react(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<Note>>) -> Result<(), Fault> {
        Ok(self.handle(now.ticks, stimulus, requests)?)
    }
}

impl Probed for LineMote {
    fn step(&mut self, now: Now, stimulus: Stimulus, requests: &mut Vec<Request<SlotEvent>>) -> Result<(), NescError> {
        self.handle(now.ticks, stimulus, requests)
    }

    fn ask(&mut self, _: Now, topic: Topic, numbers: &mut [u32]) -> Result<(), NescError> {
        self.process.unsent().extend(if let Topic::Leds = topic { "leds\n" } else { "counters\n" }.bytes());
        self.flush()?;
        let line = self.read_line()?;
        let given: Option<Vec<u32>> = line.split(' ').map(|number| number.parse().ok()).collect();
        let given = given.filter(|given| given.len() == numbers.len()).ok_or_else(|| self.not_understood(&line))?;
        numbers.copy_from_slice(&given);
        Ok(())
    }
}

impl LineMote {
    fn handle<T>(&mut self, ticks: u64, input: Stimulus, actions: &mut Vec<Request<T>>) -> Result<(), NescError>
    where
        T: From<SlotEvent>,
    {
        let has_no_line = matches!(input, Stimulus::ChannelBusy | Stimulus::Button { .. });
        if has_no_line || self.link.is_none() && matches!(input, Stimulus::Serial(_)) {
            return Ok(());
        }
        let millis = ticks / TICKS_PER_MILLI;
        write_input(self.process.unsent(), millis as u32, input, &self.config, self.link).expect("a vector takes all");
        if self.passive && matches!(input, Stimulus::Receive { .. }) {
            return if self.process.unsent().len() < MAX_UNSENT { Ok(()) } else { self.flush() };
        }
        self.flush()?;
        if self.activity.0 != millis {
            self.activity = (millis, 0);
        }
        while self.activity.1 < MAX_ACTIONS_AT_ONCE {
            let line = self.read_line()?;
            if line == "done" {
                return Ok(());
            }
            self.activity.1 += 1;
            actions.push(parse_action(&line, millis, self.config.id).ok_or_else(|| self.not_understood(&line))?);
        }
        Err(NescError::Looping { id: self.config.id, path: self.program.path.clone() })
    }

    fn flush(&mut self) -> Result<(), NescError> {
        self.process.flush().map_err(|fault| self.failure(fault))
    }

    fn read_line(&mut self) -> Result<String, NescError> {
        self.process.read_line().map_err(|fault| self.failure(fault))
    }

    fn failure(&self, fault: Ended) -> NescError {
        let (id, path) = (self.config.id, self.program.path.clone());
        match fault {
            Ended::Exit(status) => NescError::Crashed { id, path, status },
            Ended::Silent => NescError::Hung { id, path, patience: self.program.timeout() },
        }
    }

    fn not_understood(&self, line: &str) -> NescError {
        NescError::NotUnderstood { path: self.program.path.clone(), said: Escaped::quoted(line).to_string() }
    }
}

fn write_input(
    out: &mut Vec<u8>,
    now: u32,
    input: Stimulus,
    config: &Config,
    link: Option<LinkSettings>,
) -> io::Result<()> {
    let mut write_message = |word: &str, am::Message { dest, src, group, am_type, payload }| {
        write!(out, "{word} {now} {dest} {src} {group} {am_type} ")?;
        let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
        out.extend(payload.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]));
        writeln!(out)
    };
    match input {
        Stimulus::Boot => {
            let Config { id, max_payload, beta, guard, .. } = *config;
            let (period, plus) = (config.period.binary_millis(), u8::from(config.algorithm == Algorithm::MDwarfPlus));
            write!(out, "boot {now} {id} {max_payload} {period} {plus} {beta} {guard}")?;
            link.into_iter().flat_map(LinkSettings::bytes).try_for_each(|byte| write!(out, " {byte}"))?;
            writeln!(out)
        }
        Stimulus::Timer => writeln!(out, "timer {now}"),
        Stimulus::SendDone { acked: true } if link.is_some() => writeln!(out, "acked {now}"),
        Stimulus::SendDone { .. } => writeln!(out, "sent {now}"),
        Stimulus::Serial(message) => write_message("serial", message),
        Stimulus::Receive { message, .. } => write_message("receive", message),
        Stimulus::ChannelBusy | Stimulus::Button { .. } => Ok(()),
    }
}

fn parse_action<T: From<SlotEvent>>(line: &str, millis: u64, id: u16) -> Option<Request<T>> {
    let mut words = line.split(' ');
    let action = match words.next()? {
        "send" => {
            let (dest, am_type) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
            let payload = unhex(words.next().unwrap_or_default())?;
            let frame = Frame::new(am::Message { dest, ..am::Message::broadcast(id, am_type, &payload) })?;
            Request::Send(words.try_fold(frame, |frame, word| match word {
                "ack" => Some(frame.with_ack()),
                "at-once" => Some(frame.with_backoff(0)),
                _ => None,
            })?)
        }
        "timer" => Request::SetTimer((millis + u64::from(words.next()?.parse::<u32>().ok()?)) * TICKS_PER_MILLI),
        "open-slot" => Request::Note(SlotEvent::Opened { settled: words.next()? == "1" }.into()),
        "close-slot" => Request::Note(SlotEvent::Closed.into()),
        "radio" => Request::SetRadio(words.next()? == "1"),
        "news" => Request::Note(SlotEvent::of_news(&unhex(words.next()?)?)?.into()),
        _ => return None,
    };
    words.next().is_none().then_some(action)
}

fn unhex(digits: &str) -> Option<Vec<u8>> {
    let byte = |pair| u8::from_str_radix(str::from_utf8(pair).ok().filter(|pair| pair.len() == 2)?, 16).ok();
    digits.as_bytes().chunks(2).map(byte).collect()
}
