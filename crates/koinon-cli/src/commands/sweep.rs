//! `koinon sweep`

use std::path::PathBuf;

use clap::{ArgAction, ArgMatches, Command};
use koinon::internal::{Setting, SweepOptionsInternals, TaskInternals};
use koinon::{SweepOptions, Task};
use koinon_io::internal::SweepJob;
use koinon_text::listed;
use koinon_view::SWEEP_CHOICES;

use crate::failure::Failure;
use crate::{console, flags, monitor};

pub fn command() -> Command {
    let about = "Make any of the studies above at every point of a grid";
    Command::new("sweep").about(about).defer(with_flags)
}

fn with_flags(command: Command) -> Command {
    let vary = "NAME=LOW:HIGH:COUNT, NAME=LOW:HIGH:COUNT:log or NAME=a,b,c; may repeat. NAME is a \
                parameter of the game, group-size, population, mutation-rate, turnover or intensity";
    let store = "Keep finished points in this folder, and compute only those that it lacks";
    let shard = "Compute only part I of K, counting from 0, into the store";
    let all = SweepOptions::settings();
    let task = all.iter().filter(|option| option.key == "task").map(flags::from_setting);
    let command = command
        .next_help_heading("Sweep")
        .arg(flags::text("vary", "NAME=VALUES", vary).action(ArgAction::Append))
        .args(task.map(|flag| flag.allow_hyphen_values(false)))
        .arg(flags::path("store", "DIR", store))
        .arg(flags::text("shard", "I/K", shard).allow_hyphen_values(true));
    let command = flags::with_model(command);
    let (heading, options) = (Task::DEFAULT.declaration().options_heading, Task::DEFAULT.options());
    let command = flags::with_settings(command, heading, &options);
    let heading = "Other tasks; see the command of the same name";
    let others = all.into_iter().filter_map(|option| option_of_other_tasks(option, &options));
    let command = flags::with_settings(command, heading, &Vec::from_iter(others));
    flags::with_outputs(command, SWEEP_CHOICES)
}

/// An option that the default task lacks, with the tasks that take it as its help.
fn option_of_other_tasks(mut option: Setting, of_default: &[Setting]) -> Option<Setting> {
    let tasks = Task::taking(option.key);
    if tasks.is_empty() || tasks.contains(&Task::DEFAULT) {
        return None;
    }
    let names = Vec::from_iter(tasks.iter().map(|task| task.name()));
    (option.help, option.default) = (format!("Of {}", listed(&names, "and")), None);
    let is_shared = |other: &Setting| of_default.iter().any(|own| own.key == other.key);
    if 2 * tasks[0].options().into_iter().filter(is_shared).count() > of_default.len() {
        option.help += &format!(", which also takes the flags of {}", Task::DEFAULT);
    }
    Some(option)
}

pub fn execute(flags: &ArgMatches) -> Result<(), Failure> {
    let settings = flags::settings(flags, SweepOptions::settings())?;
    let outputs = flags::outputs(flags)?;
    let (store, shard) = (flags::value::<PathBuf>(flags, "store"), flags::value(flags, "shard"));
    let open = SweepJob::prepare(settings, store.as_deref(), shard, outputs, &mut console::warn)?;
    let mut job = monitor::run(|control| {
        open(&mut console::warn).and_then(|mut job| job.fill(control).map(|()| job))
    })??;
    console::report(flags, job.finish()?)
}
