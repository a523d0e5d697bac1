//! One node of a [`Network`], for the call that scripts make once for each node and each line of a noise trace.

use pyo3::prelude::*;

use crate::errors::of_testbed;
use crate::network::{Id, Network};

#[pyclass(frozen, subclass, module = "mdwarf._native")]
pub struct Node {
    network: Py<Network>,
    id: u16,
}

#[pymethods]
impl Node {
    #[new]
    fn new(network: Bound<Network>, id: Id) -> PyResult<Self> {
        network.try_borrow_mut()?.network.add_node(id.0).map_err(of_testbed)?;
        Ok(Self { network: network.unbind(), id: id.0 })
    }

    /// In dBm, one for each millisecond.
    fn add_noise_reading(&self, py: Python, val: i32) -> PyResult<()> {
        self.network.try_borrow_mut(py)?.network.add_noise_reading(self.id, val).map_err(of_testbed)
    }
}
