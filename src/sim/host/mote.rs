use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use super::records::{Input, MAX_CHANNELS, Output, Record};
use super::transport::{Crash, Transport};
use super::{Failure, Habits, MAX_VARIABLE_SIZE, Options, Variable};
use crate::sim::engine::{Fault, Now, Request, Stimulus};
use crate::toolchain::Program;

/// A program that is ready to run motes. Its clones share them.
#[derive(Clone, Debug)]
pub struct Host(Arc<Mutex<Running>>);

#[derive(Debug)]
struct Running {
    transport: Box<dyn Transport>,
    input: Vec<u8>,
    output: Vec<u8>,
    /// After one, the program's memory cannot be trusted, and it is never entered again.
    failure: Option<Failure>,
    options: Options,
    seed: u64,
}

impl Host {
    /// Loads or starts `program`. Its code is the user's, and runs with the user's rights.
    ///
    /// Any thread with 256 KiB of stack may run its motes. A watchdog thread comes with it, which a fork leaves behind.
    pub fn open(program: &Program, options: &Options, seed: u64) -> io::Result<Self> {
        Self::start(program, options, seed, false)
    }

    /// The same for motes that run a task only when they are told to.
    pub(in crate::sim) fn open_stepped(program: &Program, options: &Options) -> io::Result<Self> {
        Self::start(program, options, 0, true)
    }

    fn start(program: &Program, options: &Options, seed: u64, is_stepped: bool) -> io::Result<Self> {
        let (transport, unconfigured) =
            (connect(program, options)?, Options { channels: Vec::new(), ..options.clone() });
        let running =
            Running { transport, input: Vec::new(), output: Vec::new(), failure: None, options: unconfigured, seed };
        let host = Self(Arc::new(Mutex::new(running)));
        host.show(&options.channels)?;
        let (like_tossim, start_up) = (options.like == Habits::Tossim, options.radio_start_up);
        if host.answers(0, Input::Behave { like_tossim, is_stepped, start_up }).map_err(io::Error::other)?.is_empty()
            && like_tossim
        {
            return Err(io::Error::other("an earlier mdwarf built it, which lacks TOSSIM's habits; build it again"));
        }
        Ok(host)
    }

    /// Shows these `dbg` channels from now on, and no others.
    pub(in crate::sim) fn show(&self, channels: &[String]) -> io::Result<()> {
        self.configure(|Running { options, .. }| {
            let new = channels.iter().filter(|channel| !options.channels.contains(channel));
            new.filter_map(|channel| options.like.lack_of(channel)).for_each(|lack| tracing::warn!("{lack}"));
            options.channels = channels.to_owned();
        })
    }

    pub(in crate::sim) fn connect_serial(&self) -> Result<(), Failure> {
        self.answers(0, Input::ConnectSerial).map(drop)
    }

    pub(in crate::sim) fn reseed(&self, seed: u64) -> io::Result<()> {
        self.configure(|running| running.seed = seed)
    }

    fn configure(&self, change: impl FnOnce(&mut Running)) -> io::Result<()> {
        let mut running = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut running);
        let Running { ref options, seed, .. } = *running;
        // TOSSIM's own channels are shown only by name. A released build knows "all" only by itself.
        let channels = match (options.shows("all"), options.like) {
            (true, Habits::Mote) => "all".to_owned(),
            (true, Habits::Tossim) => format!("all,{}", options.channels.join(",")),
            (false, _) => options.channels.join(","),
        };
        if channels.len() > MAX_CHANNELS {
            return Err(io::Error::other(format!("the names of the channels have more than {MAX_CHANNELS} bytes")));
        }
        let configure = Input::Configure {
            seed: (seed ^ seed >> 32) as u32,
            failures: (options.radio_failures * f64::from(u32::MAX)) as u32,
            readings: (*options.readings.start(), *options.readings.end().max(options.readings.start())),
            channels: &channels,
        };
        drop(running);
        self.answers(0, configure).map(drop).map_err(io::Error::other)
    }

    /// The application's variables. What it never uses is not among them, nor anything if an earlier release built it.
    pub fn variables(&self) -> Result<Vec<Variable>, Failure> {
        let records = self.answers(0, Input::ListVariables)?;
        Ok((0..).zip(records).filter_map(|(index, record)| Variable::parse(index, &record)).collect())
    }

    /// The bytes that the mote `id` has in one of those now.
    pub fn read_variable(&self, id: u16, variable: &Variable) -> Result<Vec<u8>, Fault> {
        if variable.size > MAX_VARIABLE_SIZE {
            return Err(
                format!("{} has over {MAX_VARIABLE_SIZE} bytes, the most that can be read", variable.name).into()
            );
        }
        let mut bytes = Vec::new();
        self.question(id, Input::ReadVariable(variable.index), |part| bytes.extend_from_slice(part))?;
        Ok(bytes)
    }

    fn answers(&self, id: u16, question: Input) -> Result<Vec<Vec<u8>>, Failure> {
        let mut answers = Vec::new();
        self.question(id, question, |answer| answers.push(answer.to_owned())).map(|()| answers)
    }

    fn question(&self, id: u16, question: Input, mut take: impl FnMut(&[u8])) -> Result<(), Failure> {
        self.mote(id).exchange::<()>(Now::default(), question, &mut Vec::new(), |output| {
            if let Output::Answer(answer) = output {
                take(answer);
            }
            None
        })
    }

    /// The mote `id`, which starts afresh at each [`Stimulus::Boot`].
    pub fn mote(&self, id: u16) -> HostMote {
        HostMote { host: self.clone(), id, first_question: Vec::new() }
    }
}

#[cfg(target_os = "linux")]
fn connect(program: &Program, options: &Options) -> io::Result<Box<dyn Transport>> {
    use crate::toolchain::Target;
    Ok(match program.target {
        Target::Simulator | Target::Experiment => Box::new(super::loaded::Loaded::open(&program.path, options)?),
        Target::Sanitized => Box::new(super::sanitized::Sanitized::start(program, options)?),
        Target::Fuzzer => return Err(io::Error::other("it was built for the fuzzer")),
    })
}

#[cfg(not(target_os = "linux"))]
fn connect(_: &Program, _: &Options) -> io::Result<Box<dyn Transport>> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "nesC applications run on Linux only; on Windows, use WSL"))
}

/// One mote of a [`Host`].
#[derive(Debug)]
pub struct HostMote {
    host: Host,
    id: u16,
    first_question: Vec<u8>,
}

impl HostMote {
    /// Its id.
    pub fn id(&self) -> u16 {
        self.id
    }

    /// The same mote, whose `HostProbe` is asked `question` just before it boots.
    #[must_use]
    pub fn asked_first(self, question: &[u8]) -> Self {
        Self { first_question: question.to_owned(), ..self }
    }

    /// As [`Mote::react`](crate::sim::engine::Mote::react), where `note` says what to make of each output.
    #[inline]
    pub fn react<N>(
        &self,
        now: Now,
        stimulus: Stimulus,
        requests: &mut Vec<Request<N>>,
        note: impl FnMut(Output) -> Option<N>,
    ) -> Result<(), Failure> {
        let input =
            if let Stimulus::Boot = stimulus { Input::Boot(&self.first_question) } else { Input::Stimulus(stimulus) };
        self.exchange(now, input, requests, note)
    }

    /// Asks its `HostProbe` something of at most 255 bytes, and returns the last that it tells.
    pub fn ask(&self, now: Now, question: &[u8]) -> Result<Vec<u8>, Failure> {
        let mut answer = Vec::new();
        self.exchange::<()>(now, Input::Ask(&question[..question.len().min(255)]), &mut Vec::new(), |output| {
            if let Output::News(news) = output {
                answer = news.to_owned();
            }
            None
        })?;
        Ok(answer)
    }

    #[inline]
    pub(in crate::sim) fn exchange<N>(
        &self,
        now: Now,
        input: Input,
        requests: &mut Vec<Request<N>>,
        mut note: impl FnMut(Output) -> Option<N>,
    ) -> Result<(), Failure> {
        let running = &mut *self.host.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(failure) = &running.failure {
            return Err(failure.clone());
        }
        input.emit(self.id, now, &mut running.input);
        running.output.clear();
        let mut crash = running.transport.exchange(&running.input, &mut running.output).err();

        let mut records = &running.output[..];
        while !records.is_empty() {
            let cause = match Record::take(&mut records) {
                Some(Record::Request(request)) => {
                    requests.push(request);
                    continue;
                }
                Some(Record::Output(output)) => {
                    requests.extend(note(output).map(Request::Note));
                    continue;
                }
                Some(Record::Failure(cause)) => String::from_utf8_lossy(cause).into_owned(),
                None => "it has overwritten memory that is not its own".to_owned(),
            };
            crash.get_or_insert_default().cause.get_or_insert(cause);
            break;
        }
        let Some(Crash { kind, cause, place }) = crash else { return Ok(()) };
        let cause = cause.filter(|cause| !cause.is_empty()).unwrap_or_else(|| kind.cause().to_owned());
        Err(running.failure.insert(Failure { node: self.id, time: now.time, kind, cause, place }).clone())
    }
}
