//! A worker, as the server sees it: a process with a pipe each way.

use std::ffi::OsString;
use std::io::{self, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread::Builder;

use tokio::sync::mpsc::{Receiver, channel};

use crate::limits::MEMORY_BYTES;
use crate::message::Message;

/// A program and its arguments, which together call [`work`](crate::work).
#[derive(Clone, Debug)]
pub struct WorkerCommand(pub Vec<OsString>);

/// Dropping it ends the process at once.
pub(super) struct WorkerProcess {
    child: Option<Child>,
    requests: mpsc::Sender<Message>,
    /// An error says why it has ended.
    answers: Receiver<Result<Message, String>>,
}

impl WorkerProcess {
    pub(super) fn start(WorkerCommand(line): &WorkerCommand) -> io::Result<Self> {
        let (program, arguments) = line.split_first().ok_or(io::ErrorKind::NotFound)?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // A notebook's interrupt goes to its whole group. The worker ends with its pipe anyway.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.env_remove("RUST_BACKTRACE").spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((mut input, output), mut errors) = pipes.expect("all three are piped");
        let ((requests, to_write), (read, answers)) = (mpsc::channel::<Message>(), channel(1));
        let worker = Self { child: Some(child), requests, answers };

        Builder::new().spawn(move || to_write.iter().try_for_each(|own| own.write(&mut input)))?;
        Builder::new().spawn(move || {
            let (mut output, mut last_words) = (BufReader::new(output), String::new());
            while let Some(answer) = Message::read(&mut output) {
                read.blocking_send(Ok(answer)).ok()?;
            }
            _ = errors.read_to_string(&mut last_words);
            read.blocking_send(Err(cause_of_end(&last_words))).ok()
        })?;
        Ok(worker)
    }

    /// If it has ended, its answer says so.
    pub(super) fn send(&self, message: Message) {
        _ = self.requests.send(message);
    }

    pub(super) async fn answer(&mut self) -> Result<Message, String> {
        self.answers.recv().await.unwrap_or_else(|| Err(cause_of_end("")))
    }
}

impl Drop for WorkerProcess {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            _ = child.kill();
            // The system can take a while to free its memory.
            _ = Builder::new().spawn(move || child.wait());
        }
    }
}

fn cause_of_end(last_words: &str) -> String {
    match last_words.trim() {
        words if words.contains("memory allocation of") => format!(
            "This needs more memory than the explorer allows, which is {} GiB at most. The command \
             line has no such limit.",
            MEMORY_BYTES >> 30
        ),
        "" => "The process that did this work was ended.".into(),
        words => format!("koinon failed, which is a fault of its own: {words}"),
    }
}
