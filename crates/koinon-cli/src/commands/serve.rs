//! `koinon serve`

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};
use koinon_io::Error;
use koinon_io::internal::ModelText;
use koinon_serve::{Explorer, WorkerCommand};

use crate::failure::Failure;
use crate::{console, flags};

pub fn command() -> Command {
    let file = Arg::new("file").value_name("MODEL").value_parser(value_parser!(PathBuf));
    Command::new("serve").about("Explore a model live in the browser").args([
        file.help("The model file to open on [default: the published case]"),
        flags::text("port", "P", "The port on 127.0.0.1 [default: 0, which is any free one]")
            .value_parser(value_parser!(u16)),
        flags::switch("no_open", "Only print the address, and open no browser"),
        flags::switch("worker", "Answer a server's requests on standard input").hide(true),
    ])
}

/// Serves until a signal ends the program. Without `workers`, those are this program again.
pub fn execute(flags: &ArgMatches, workers: Option<WorkerCommand>) -> Result<(), Failure> {
    if flags.get_flag("worker") {
        koinon_serve::work();
        return Ok(());
    }
    let model =
        flags::value::<PathBuf>(flags, "file").map(|path| ModelText::open(&path)).transpose()?;
    let port = flags::value(flags, "port").unwrap_or(0);
    let explorer = Explorer::start(model, port, workers.map_or_else(this_program, Ok)?)?;
    console::print(|out| writeln!(out, "{}", explorer.address()))?;
    console::print_to_stderr("koinon", "the explorer is at that address; Ctrl-C stops it");
    if !flags.get_flag("no_open") {
        explorer.open_browser();
    }
    loop {
        std::thread::park();
    }
}

fn this_program() -> Result<WorkerCommand, Error> {
    let refused = |why| Error::Engine(koinon::Error::System(format!("this program's path: {why}")));
    let path = std::env::current_exe().map_err(refused)?;
    Ok(WorkerCommand(vec![path.into(), "serve".into(), "--worker".into()]))
}
