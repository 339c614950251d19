//! The command of any study.

use clap::{ArgMatches, Command};
use koinon::Task;
use koinon::internal::TaskInternals;
use koinon_io::internal::Job;
use koinon_view::choices_of;

use crate::failure::Failure;
use crate::{console, flags, monitor};

/// Its flags are made only if it is called, which keeps the start-up short.
pub fn command(task: Task) -> Command {
    Command::new(task.name()).about(task.declaration().about).defer(with_flags)
}

fn with_flags(command: Command) -> Command {
    let task: Task = command.get_name().parse().expect("the command has its task's name");
    let (study, options) = (task.declaration(), task.options());
    let with_options = |command| flags::with_settings(command, study.options_heading, &options);
    // An option without a default is needed, so it is shown first.
    let command = match options.iter().any(|option| option.default.is_none()) {
        true => flags::with_model(with_options(command)),
        false => with_options(flags::with_model(command)),
    };
    flags::with_outputs(command, choices_of(task))
}

pub fn execute(task: Task, flags: &ArgMatches) -> Result<(), Failure> {
    let settings = flags::settings(flags, task.options())?;
    let job = Job::new(task, settings, flags::outputs(flags)?, &mut console::warn)?;
    let finished = monitor::run(|control| job.execute(control, &mut console::warn))??;
    console::report(flags, finished)
}
