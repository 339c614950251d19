//! The explorer's server, on a thread of this process.

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};

use koinon_io::internal::ModelText;
use koinon_serve::WorkerCommand;
use pyo3::prelude::*;

use crate::model::Model;

#[pyclass(frozen, module = "koinon._native")]
pub struct Explorer {
    #[pyo3(get)]
    address: String,
    /// With the number of its process. A forked one has no such thread to stop.
    server: Mutex<Option<(u32, koinon_serve::Explorer)>>,
}

#[pymethods]
impl Explorer {
    /// `workers` is the command line that starts one.
    #[new]
    fn new(
        py: Python,
        model: &Model,
        port: u16,
        workers: Vec<OsString>,
        open_browser: bool,
    ) -> PyResult<Self> {
        model.with_settings(py, "{}".into(), move |settings| {
            let text = ModelText::of_settled("model.toml", &settings)?;
            let server = koinon_serve::Explorer::start(Some(text), port, WorkerCommand(workers))?;
            if open_browser {
                server.open_browser();
            }
            let address = server.address().into();
            Ok(Self { address, server: Some((std::process::id(), server)).into() })
        })
    }

    fn close(&self) {
        let server = self.server.lock().unwrap_or_else(PoisonError::into_inner).take();
        std::mem::forget(server.filter(|own| own.0 != std::process::id()));
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.close();
    }
}
