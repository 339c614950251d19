//! The process that answers the requests of one connection, one at a time.

mod call;
mod changes;
mod description;
mod live_run;
mod network;
mod reply;
mod request;
mod sliders;
mod study;
mod trajectory;

use std::io;
use std::sync::mpsc;

use koinon_io::Error;
use koinon_io::internal::{ErrorInternals, ModelText, SettingsInternals};
use network::LiveNetwork;
use reply::{Answer, Reply};
use request::Request;
use serde_json::json;
use study::StudyResult;

use crate::message::{Flag, Message};

type Result<T> = std::result::Result<T, Error>;

/// What a later request may go on from.
#[derive(Default)]
struct Worker {
    network: Option<LiveNetwork>,
    result: Option<StudyResult>,
}

/// Answers on standard output the requests on standard input. It ends the process when that closes.
pub fn work() {
    limit_resources();
    let (requests, received) = mpsc::channel();
    std::thread::spawn(move || {
        let (mut input, mut latest) = (io::stdin().lock(), Reply::new(0));
        while let Some(message) = Message::read(&mut input) {
            match message.flag() {
                Flag::Plain => {
                    latest = Reply::new(message.id());
                    _ = requests.send((message, latest.clone()));
                }
                Flag::Supersede => latest.supersede(),
                _ => latest.control.cancel(),
            }
        }
        std::process::exit(0);
    });
    let mut worker = Worker::default();
    for (message, reply) in received {
        let mut name = String::new();
        let answer = reply.with_progress(|| {
            let (request, model) = Request::read(&message)?;
            name.clone_from(&model.name);
            worker.answer(request, model, &reply)
        });
        reply.finish(answer.unwrap_or_else(|error| Answer::of_error(&error, &name)));
    }
}

impl Worker {
    fn answer(&mut self, request: Request, mut model: ModelText, reply: &Reply) -> Result<Answer> {
        match request {
            Request::Live(live) => {
                for change in &live.changes {
                    change.apply(&mut model, &live, &mut self.network, reply)?;
                }
                if !live.changes.is_empty() {
                    reply.tell(&json!({"kind": "edited", "text": model.text}));
                }
                match model.settings()? {
                    settings if settings.has_network() => {
                        network::show(&mut self.network, &model, &live, reply)
                    }
                    settings => {
                        self.network = None;
                        trajectory::show(&model, &settings, &live, reply)
                    }
                }
            }
            Request::Advance { generation, wants_series } => {
                let lost = || Error::input("the network", "was lost; start it again");
                self.network.as_mut().ok_or_else(lost)?.frame(generation, wants_series, reply)
            }
            Request::Study(study) => study::answer(&mut self.result, model, study, reply),
            Request::Decode {} => {
                let content = model.files.get(&model.name).map_or(&[][..], |own| own);
                let ModelText { name, text, .. } = ModelText::decode(&model.name, content)?;
                Ok(json!({"kind": "text", "name": name, "text": text}).into())
            }
        }
    }
}

/// Past its memory the process is aborted, which must leave no core file.
fn limit_resources() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let most = crate::limits::MEMORY_BYTES;
        for (resource, most) in
            [(Resource::Data, most), (Resource::Fsize, most), (Resource::Core, 0)]
        {
            let present = getrlimit(resource);
            let current = Some(present.current.map_or(most, |own| own.min(most)));
            _ = setrlimit(resource, Rlimit { current, ..present });
        }
    }
}
