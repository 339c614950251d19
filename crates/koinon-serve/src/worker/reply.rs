//! The answers to one request, and its progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use koinon::Control;
use koinon_io::Error;
use serde_json::{Value as Json, json};

use super::Result;
use crate::limits::{ANSWER_BYTES, MEBIBYTE};
use crate::message::{Flag, Message};

/// Work that ends sooner shows no progress.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

/// The last word on a request: its JSON, and any bytes.
pub struct Answer(pub Json, pub Vec<u8>);

impl From<Json> for Answer {
    fn from(json: Json) -> Self {
        Self(json, Vec::new())
    }
}

impl Answer {
    /// With the line at fault, if that is in the model file of this `name`.
    pub fn of_error(error: &Error, name: &str) -> Self {
        if matches!(error, Error::Engine(koinon::Error::Cancelled)) {
            return json!({"kind": "cancelled"}).into();
        }
        let message = error.to_string();
        let rest = message.strip_prefix(name).unwrap_or("");
        let at_line = match rest.strip_prefix(", line ") {
            None if rest.starts_with(": ") => {
                rest.rsplit_once(" at line ").map(|of_json| of_json.1)
            }
            of_toml => of_toml,
        };
        let line = at_line.and_then(|own| own.split([':', ' ']).next()?.parse::<u64>().ok());
        json!({"kind": "error", "message": message, "line": line}).into()
    }

    /// The content of a file to be saved.
    pub fn of_file(content: Vec<u8>) -> Self {
        Self(json!({"kind": "file"}), content)
    }
}

#[derive(Clone)]
pub struct Reply {
    id: u32,
    pub control: Control,
    is_superseded: Arc<AtomicBool>,
}

impl Reply {
    pub fn new(id: u32) -> Self {
        Self { id, control: Control::default(), is_superseded: Arc::default() }
    }

    pub fn supersede(&self) {
        self.is_superseded.store(true, Relaxed);
        self.control.abandon();
    }

    /// Fails once a newer request waits.
    pub fn check_is_wanted(&self) -> Result<()> {
        match self.is_superseded.load(Relaxed) {
            true => Err(Error::Engine(koinon::Error::Cancelled)),
            false => Ok(()),
        }
    }

    /// An answer that others will follow.
    pub fn tell(&self, json: &Json) {
        send(&Message::new(self.id, Flag::Plain, json, &[]));
    }

    pub fn finish(self, Answer(json, bytes): Answer) {
        let mut message = Message::new(self.id, Flag::Last, &json, &bytes);
        if message.size() > ANSWER_BYTES {
            let most = ANSWER_BYTES / MEBIBYTE;
            let problem =
                format!("This is past the page's limit of {most} MiB. Its command gives it.");
            message = Message::error(self.id, &problem);
        }
        send(&message);
    }

    pub fn with_progress<T>(&self, work: impl FnOnce() -> T) -> T {
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(PROGRESS_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    self.tell(&json!({"kind": "progress", "done": self.control.progress()}));
                }
            });
            work()
        })
    }
}

/// If the server has gone, the closing of the other pipe ends the process.
fn send(message: &Message) {
    _ = message.write(&mut std::io::stdout().lock());
}
