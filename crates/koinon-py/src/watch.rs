//! Does work on a thread of its own, while Python's thread lets go of the GIL, shows the progress
//! and listens for Ctrl-C. A panic ends only that thread, and becomes an ordinary exception.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use koinon::Control;
use koinon_io::Error;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

const POLL: Duration = Duration::from_millis(50);
/// After this, cancelled work is abandoned and not waited for, so that Ctrl-C answers within a second.
const GRACE: Duration = Duration::from_millis(700);
/// As much as the main thread of the command line has.
const STACK_BYTES: usize = 8 << 20;

/// It is called with the share that is done. An exception from it cancels the work.
pub type Progress = Option<Py<PyAny>>;

pub enum Ending<T> {
    Done(T),
    /// With what the work gave all the same, if it was cancelled.
    Raised(PyErr, Option<T>),
}

impl<T> Ending<T> {
    pub fn whole(self) -> PyResult<T> {
        match self {
            Self::Done(result) => Ok(result),
            Self::Raised(error, _) => Err(error),
        }
    }
}

impl<T: for<'py> IntoPyObject<'py>> Ending<(T, Option<Error>)> {
    /// For work that gives a result beside any error that cut it short. An exception carries a
    /// partial result as `_partial`.
    pub fn keeping_partial(self, py: Python) -> PyResult<T> {
        let (error, partial) = match self {
            Self::Done((result, None)) => return Ok(result),
            Self::Raised(error, None) => return Err(error),
            Self::Done((partial, Some(error))) => (raised(error), partial),
            Self::Raised(error, Some((partial, _))) => (error, partial),
        };
        _ = error.value(py).setattr("_partial", partial);
        Err(error)
    }
}

pub fn watched<T: Send + 'static>(
    py: Python,
    progress: Progress,
    work: impl FnOnce(&Control) -> Result<T, Error> + Send + 'static,
) -> Ending<T> {
    let (control, (sender, receiver)) = (Control::default(), mpsc::channel());
    let own = control.clone();
    let started = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&own))));
    });
    if let Err(error) = started {
        return Ending::Raised(error.into(), None);
    }
    let receiver = std::sync::Mutex::new(receiver);
    let wait = |time| {
        py.detach(|| {
            receiver
                .lock()
                .map_or(Err(RecvTimeoutError::Disconnected), |end| end.recv_timeout(time))
        })
    };
    loop {
        match wait(POLL) {
            Ok(Ok(Ok(result))) => return Ending::Done(result),
            Ok(Ok(Err(error))) => return Ending::Raised(raised(error), None),
            Ok(Err(panic)) => return Ending::Raised(fault(&*panic), None),
            Err(RecvTimeoutError::Disconnected) => return Ending::Raised(fault(&()), None),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let show = |show: &Py<PyAny>| show.call1(py, (control.progress(),)).map(drop);
        if let Err(error) = py.check_signals().and_then(|()| progress.iter().try_for_each(show)) {
            control.cancel();
            let partial = wait(GRACE).ok().and_then(|ending| ending.ok()?.ok());
            control.abandon();
            return Ending::Raised(error, partial);
        }
    }
}

/// For work without progress or a partial result.
pub fn briefly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    watched(py, None, |_| work()).whole()
}

fn fault(panic: &dyn std::any::Any) -> PyErr {
    let message = panic.downcast_ref::<String>().map(String::as_str);
    let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
    PyRuntimeError::new_err(format!("a fault in koinon: {message}"))
}
