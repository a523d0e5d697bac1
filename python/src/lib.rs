//! `mdwarf._native`: a thin skin on the library, for the Python modules beside it. `mdwarf/_native.pyi` types it.

mod callback;
mod command;
mod errors;
mod interrupt;
mod link;
mod network;
mod node;
mod packets;
mod program;
mod testbed;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::command::{Script, log, main, warn};
    #[pymodule_export]
    use super::interrupt::{was_interrupted, watch_interrupts};
    #[pymodule_export]
    use super::link::Link;
    #[pymodule_export]
    use super::network::Network;
    #[pymodule_export]
    use super::node::Node;
    #[pymodule_export]
    use super::packets::{Capture, JsonPrinter, Layouts};
    #[pymodule_export]
    use super::program::{MigRule, Program, Variable, script_cache};
    #[pymodule_export]
    use super::testbed::Testbed;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        let finish_callbacks = wrap_pyfunction!(super::callback::finish_callbacks, module)?;
        module.py().import("atexit")?.call_method1("register", (finish_callbacks,))?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
