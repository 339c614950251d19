//! koinon's errors as Python's exceptions.

use koinon::Invalid;
use koinon_io::Error;
use koinon_io::internal::{ErrorInternals, Spelling};
use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};

/// What ends the command line with status 2 is a `ValueError`.
pub fn to_exception(error: Error) -> PyErr {
    match &error {
        Error::Input { .. } => PyValueError::new_err(error.to_string()),
        Error::Write { .. } => PyOSError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// In Python's spelling of the names.
pub fn explain(invalid: Invalid) -> Error {
    Spelling::Python.explain(&invalid)
}

pub fn json_error(error: serde_json::Error) -> Error {
    Error::input("the arguments", error)
}
