//! Capture files, and packets to JSON and back.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use mdwarf::capture::{self, Printer, RadioOptions, Reader, Record, Style};
use mdwarf::message::{Binding, Decoder, Draft};
use mdwarf::schema::{Loader, Schema};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::callback;
use crate::command::start_log;
use crate::errors::{bad_input, choice};

#[pyclass(frozen, module = "mdwarf._native")]
pub struct Layouts {
    pub schema: Schema,
    pub decoder: Decoder,
}

#[pymethods]
impl Layouts {
    #[new]
    fn new(
        headers: Vec<PathBuf>,
        bindings: Vec<String>,
        defines: Vec<(String, String)>,
        folders: Vec<PathBuf>,
        platform: Option<String>,
    ) -> PyResult<Self> {
        start_log();
        let loader = Loader::new().platform(platform.map(|name| choice("the platform", &name)).transpose()?);
        let loader = defines.iter().fold(loader, |loader, (name, value)| loader.define(name, value));
        let schema = folders.into_iter().fold(loader, Loader::include_dir).load(&headers).map_err(bad_input)?;
        if let Some(header) = headers.first().filter(|_| schema.definitions().is_empty()) {
            let refusal = schema.refusals().first().map(|refusal| refusal.error.to_string());
            return Err(bad_input(refusal.unwrap_or_else(|| format!("{}: no struct is defined", header.display()))));
        }
        let bindings: Result<Vec<_>, _> = bindings.iter().map(|text| Binding::parse(text, &schema)).collect();
        let decoder = Decoder::with_schema(&schema, &bindings.map_err(bad_input)?).map_err(bad_input)?;
        schema.warnings().iter().for_each(|warning| tracing::warn!("{warning}"));
        decoder.notes().iter().for_each(|note| tracing::warn!("{note}"));
        if !headers.is_empty() && decoder.bound().count() == 0 {
            tracing::warn!(
                "no struct has an AM type: define AM_ and its name in the header, or give `Schema` a `bind`"
            );
        }
        Ok(Self { schema, decoder })
    }

    fn compose(&self, json: String) -> PyResult<Vec<u8>> {
        Draft::parse(json.as_bytes()).and_then(|draft| draft.packet(&self.schema, &self.decoder)).map_err(bad_input)
    }
}

#[pyclass(frozen, module = "mdwarf._native")]
pub struct JsonPrinter(Mutex<Printer<Vec<u8>>>);

#[pymethods]
impl JsonPrinter {
    #[new]
    fn new(layouts: &Layouts) -> Self {
        Self(Mutex::new(Printer::new(Vec::new(), Style::Json, layouts.decoder.clone())))
    }

    fn print(&self, packet: &[u8], nanoseconds: Option<u64>) -> PyResult<Vec<u8>> {
        let mut printer = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        printer.print(Record { packet, time: nanoseconds.map(Duration::from_nanos) })?;
        printer.flush()?;
        Ok(std::mem::take(printer.get_mut()))
    }
}

/// A Python file's `read`.
struct PythonFile(Py<PyAny>);

impl Read for PythonFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes: PyBackedBytes = Python::attach(|py| {
            Ok::<_, PyErr>(callback::guarded(py, || self.0.call1(py, (buffer.len(),)))?.extract(py)?)
        })?;
        let room =
            buffer.get_mut(..bytes.len()).ok_or_else(|| io::Error::other("the file gave more than was asked"))?;
        room.copy_from_slice(&bytes);
        Ok(bytes.len())
    }
}

#[pyclass(module = "mdwarf._native")]
pub struct Capture {
    /// Only for `Sync`: Python lends it out to one caller at a time.
    reader: Mutex<Reader<PythonFile>>,
    name: String,
}

#[pymethods]
impl Capture {
    #[new]
    fn new(read: Py<PyAny>, name: String, format: Option<String>, fcs: String, t_frames: String) -> PyResult<Self> {
        let format = format.map(|name| choice("input_format", &name)).transpose()?;
        let mut radio = RadioOptions::default();
        (radio.fcs, radio.t_frames) = (choice("fcs", &fcs)?, choice("t_frames", &t_frames)?);
        Ok(Self { reader: Mutex::new(Reader::with_format(PythonFile(read), format).radio_options(radio)), name })
    }

    fn next_record(&mut self) -> PyResult<Option<(Vec<u8>, Option<u64>)>> {
        match self.reader.get_mut().unwrap_or_else(PoisonError::into_inner).next_record() {
            Ok(record) => Ok(record.map(|record| (record.packet.to_owned(), record.time.map(nanoseconds)))),
            Err(capture::Error::Io(error)) => Err(error.into()),
            Err(error) => Err(bad_input(format!("{}: {error}", self.name))),
        }
    }

    fn damage(&mut self) -> Option<String> {
        let summary = self.reader.get_mut().unwrap_or_else(PoisonError::into_inner).summary();
        let mut parts: Vec<_> = summary.damage.iter().map(ToString::to_string).collect();
        if summary.doubtful > 0 {
            parts.push(format!(
                "{} frames could be T-frames or another network's; t_frames settles it",
                summary.doubtful
            ));
        }
        (!parts.is_empty()).then(|| format!("{}: {}", self.name, parts.join("; ")))
    }
}

/// They last until the year 2554.
pub fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}
