//! One WebSocket of the page, with its worker. A newer request cancels the older one.

use std::time::Duration;

use axum::extract::ws::{self, CloseFrame, WebSocket, close_code};
use serde_json::json;
use tokio::time::{Instant, sleep_until};

use super::process::{WorkerCommand, WorkerProcess};
use crate::limits::{GRACE_OF_CANCELLED, GRACE_OF_SUPERSEDED};
use crate::message::{Flag, Message};

struct Connection<'a> {
    command: &'a WorkerCommand,
    worker: Option<WorkerProcess>,
    at_work: Option<AtWork>,
    /// The newest request, while an older one ends.
    waiting: Option<Message>,
}

struct AtWork {
    id: u32,
    /// Once it has been told to stop: when its worker will be ended.
    deadline: Option<Instant>,
}

/// Returns when the socket closes or sends what is no message. That ends the worker.
pub(super) async fn serve(mut socket: WebSocket, command: &WorkerCommand) {
    let worker = WorkerProcess::start(command).ok();
    let mut connection = Connection { command, worker, at_work: None, waiting: None };
    loop {
        let answer = tokio::select! {
            received = socket.recv() => match received {
                Some(Ok(ws::Message::Ping(_) | ws::Message::Pong(_))) => None,
                Some(Ok(ws::Message::Binary(bytes))) => match Message::checked(bytes.into()) {
                    Some(message) => connection.take(message),
                    None => return,
                },
                _ => return,
            },
            answer = connection.answer() => answer,
        };
        for answer in [answer, connection.start_waiting()].into_iter().flatten() {
            if socket.send(ws::Message::Binary(answer.into_bytes().into())).await.is_err() {
                return;
            }
        }
    }
}

pub(super) async fn refuse(mut socket: WebSocket) {
    let reason = "Too many tabs of the explorer are open. Close one.".into();
    let frame = CloseFrame { code: close_code::AGAIN, reason };
    // A socket that closes with a request unread is reset, and the page would miss the reason.
    let farewell = async {
        _ = socket.send(ws::Message::Close(Some(frame))).await;
        while let Some(Ok(_)) = socket.recv().await {}
    };
    _ = tokio::time::timeout(GRACE_OF_SUPERSEDED, farewell).await;
}

fn cancelled(id: u32) -> Message {
    Message::new(id, Flag::Last, &json!({"kind": "cancelled"}), &[])
}

impl Connection<'_> {
    /// Gives the answer to a request that will now never start.
    fn take(&mut self, message: Message) -> Option<Message> {
        let passed_over = self.waiting.take().map(|own| cancelled(own.id()));
        match message.flag() {
            Flag::Plain => {
                self.waiting = Some(message);
                self.stop(Flag::Supersede, GRACE_OF_SUPERSEDED);
            }
            _ => self.stop(Flag::Cancel, GRACE_OF_CANCELLED),
        }
        passed_over
    }

    fn stop(&mut self, how: Flag, grace: Duration) {
        let (Some(work), Some(worker)) = (&mut self.at_work, &self.worker) else { return };
        let deadline = Instant::now() + grace;
        if work.deadline.is_none_or(|earlier| deadline < earlier) {
            work.deadline = Some(deadline);
            worker.send(Message::new(work.id, how, &json!({}), &[]));
        }
    }

    /// Gives the answer to it, if no worker can be had.
    fn start_waiting(&mut self) -> Option<Message> {
        let request = self.waiting.take_if(|_| self.at_work.is_none())?;
        let id = request.id();
        match self.worker.take().map_or_else(|| WorkerProcess::start(self.command), Ok) {
            Ok(worker) => self.worker.insert(worker).send(request),
            Err(why) => {
                return Some(Message::error(id, &format!("No worker could be started: {why}")));
            }
        }
        self.at_work = Some(AtWork { id, deadline: None });
        None
    }

    /// Waits for the worker's next word, or for the end of its grace.
    async fn answer(&mut self) -> Option<Message> {
        let Some(worker) = &mut self.worker else { return std::future::pending().await };
        let deadline = self.at_work.as_ref().and_then(|own| own.deadline);
        let cause = tokio::select! {
            answer = worker.answer() => match answer {
                Ok(answer) => {
                    self.at_work.take_if(|_| answer.flag() == Flag::Last);
                    return Some(answer);
                }
                Err(cause) => Some(cause),
            },
            () = sleep_until(deadline.unwrap_or_else(Instant::now)), if deadline.is_some() => None,
        };
        self.worker = None;
        let id = self.at_work.take()?.id;
        Some(cause.map_or_else(|| cancelled(id), |cause| Message::error(id, &cause)))
    }
}
