//! Doubles as NumPy reads and writes them.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

const SIZE: usize = size_of::<f64>();

pub fn to_python<'py>(py: Python<'py>, numbers: &[f64]) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, SIZE * numbers.len(), |bytes| {
        let slots = bytes.as_chunks_mut::<SIZE>().0.iter_mut();
        slots.zip(numbers).for_each(|(slot, number)| *slot = number.to_ne_bytes());
        Ok(())
    })
}

pub fn from_python(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks::<SIZE>().0.iter().copied().map(f64::from_ne_bytes).collect()
}

/// An array that NumPy takes over without a copy, through its `__array_interface__`.
#[pyclass(frozen, module = "koinon._native")]
pub struct Doubles {
    /// NumPy keeps this object alive, and nothing here touches the numbers again.
    _numbers: Vec<f64>,
    address: usize,
    length: usize,
}

impl From<Vec<f64>> for Doubles {
    fn from(mut numbers: Vec<f64>) -> Self {
        let (address, length) = (numbers.as_mut_ptr().expose_provenance(), numbers.len());
        Self { _numbers: numbers, address, length }
    }
}

#[pymethods]
impl Doubles {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, is_read_only) = (PyDict::new(py), false);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", if cfg!(target_endian = "big") { ">f8" } else { "<f8" })?;
        interface.set_item("shape", (self.length,))?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}
