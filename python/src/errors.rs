//! The library's errors as the exceptions of `mdwarf.errors`.

use std::time::Duration;

use mdwarf::sim::engine::Fault;
use mdwarf::sim::host::{Failure, FailureKind};
use mdwarf::sim::testbed;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

pyo3::import_exception!(mdwarf.errors, BuildError);
pyo3::import_exception!(mdwarf.errors, InputError);
pyo3::import_exception!(mdwarf.errors, LinkError);
pyo3::import_exception!(mdwarf.errors, MoteError);

pub fn bad_input(cause: impl ToString) -> PyErr {
    InputError::new_err(cause.to_string())
}

pub fn bad_build(cause: impl ToString) -> PyErr {
    BuildError::new_err(cause.to_string())
}

pub fn bad_link(cause: impl ToString) -> PyErr {
    LinkError::new_err(cause.to_string())
}

pub fn of_testbed(error: testbed::Error) -> PyErr {
    match error {
        testbed::Error::Mote(fault) => of_mote(fault),
        testbed::Error::Start(..) => bad_build(error),
        testbed::Error::Serial(_) => bad_link(error),
        _ => bad_input(error),
    }
}

pub fn of_mote(fault: Fault) -> PyErr {
    let Some(failure) = fault.downcast_ref::<Failure>() else { return bad_input(fault) };
    if failure.kind == FailureKind::Interrupted {
        // Python has noted the same Ctrl-C, and would raise a second time.
        let _ = Python::attach(|py| py.check_signals());
        return PyKeyboardInterrupt::new_err(failure.to_string());
    }
    MoteError::new_err((failure.to_string(), failure.node, failure.time.as_millis() / 1000.0))
}

pub fn seconds(count: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(count).map_err(|_| bad_input(format!("a time is 0 or more seconds, not {count}")))
}

/// One of the names that an option of the command line takes.
pub fn choice<T: clap::ValueEnum>(what: &str, name: &str) -> PyResult<T> {
    T::from_str(name, true).map_err(|_| {
        let names: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        let names: Vec<_> = names.iter().map(clap::builder::PossibleValue::get_name).collect();
        bad_input(format!("{what} is one of {}, not {name:?}", names.join(", ")))
    })
}
