//! What each key sets.

use std::path::{Path, PathBuf};

use koinon::{Axis, ModelSpec, MutationKernel, RunOptions, Task, unknown_name};

use super::value::Value;
use super::vary;

/// Settings that have been read but not yet checked together.
#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    pub(super) spec: ModelSpec,
    pub(super) options: RunOptions,
    pub(super) task: Option<Task>,
    pub(super) axes: Vec<Axis>,
    /// Tables are opened last, as a flag may replace them and a kernel needs the strategies.
    pub(super) scores_file: Option<PathBuf>,
    pub(super) kernel_file: Option<PathBuf>,
}

macro_rules! keys {
    ($($part:ident . $key:ident : $read:ident,)*) => {
        const KEYS: &[&str] = &["parameters", "scores", "mutation_kernel", "task", "vary", $(stringify!($key)),*];

        impl Draft {
            /// `None` for a key that is not among these.
            fn set_simple(&mut self, key: &str, value: &Value) -> Option<Result<(), String>> {
                match key {
                    $(stringify!($key) => Some(value.$read().map(|x| self.$part.$key = Some(x))),)*
                    _ => None,
                }
            }
        }
    };
}

keys! {
    spec.game: choice,
    spec.group_size: count,
    spec.process: choice,
    spec.population: count,
    spec.mutation_rate: number,
    spec.turnover: number,
    spec.fitness_map: choice,
    spec.intensity: number,
    spec.groups: choice,
    spec.initial: initial,
    options.generations: count,
    options.burn_in: count,
    options.every: count,
    options.replicates: count,
    options.first_replicate: count,
    options.seed: count,
    options.threads: count,
    options.instruction_set: choice,
}

impl Draft {
    /// Sets one key. Files that it names are found from `folder`.
    pub(super) fn set(&mut self, key: &str, value: &Value, folder: &Path) -> Result<(), String> {
        if let Some(outcome) = self.set_simple(key, value) {
            return outcome;
        }
        if let Some(name) = key.strip_prefix("vary.") {
            return vary::axis(name, value).map(|axis| self.axes.push(axis));
        }
        match (key, key.strip_prefix("parameters.")) {
            (_, Some(name)) if KEYS.contains(&&name.replace('-', "_")[..]) => {
                let flag = name.replace('_', "-");
                Err(format!(
                    "is no parameter of the game; use --{flag}, or put it above [parameters]"
                ))
            }
            (_, Some(name)) => {
                value.number().map(|x| _ = self.spec.parameters.insert(name.into(), x))
            }
            ("parameters", _) => Err("must be a table, such as { T = 1.6, P = 0.33 }".into()),
            ("vary", _) => Err(r#"must be a table, such as { P = "0.1:0.9:50" }"#.into()),
            ("task", _) => value.choice().map(|task| self.task = Some(task)),
            ("scores", _) => self.set_scores(value, folder),
            ("mutation_kernel", _) => self.set_kernel(value, folder),
            _ if key.chars().count() == 1 => {
                Err("a game's parameter belongs under [parameters]".into())
            }
            _ => Err(unknown_name(key, KEYS)),
        }
    }

    fn set_scores(&mut self, value: &Value, folder: &Path) -> Result<(), String> {
        (self.spec.scores, self.scores_file) = match value {
            Value::Text(file) => (None, Some(folder.join(file))),
            Value::Table(lists) => (Some(Value::scores(lists)?), None),
            Value::List(_) => {
                return Err("must name a file, or hold the lists cooperate and defect".into());
            }
        };
        Ok(())
    }

    fn set_kernel(&mut self, value: &Value, folder: &Path) -> Result<(), String> {
        (self.spec.mutation_kernel, self.kernel_file) = match value {
            Value::List(rows) => {
                let matrix = rows.iter().map(Value::numbers).collect::<Result<_, _>>()?;
                (Some(MutationKernel::Matrix(matrix)), None)
            }
            _ => match (value.choice(), value.text()?) {
                (Ok(kernel), _) => (Some(kernel), None),
                (_, file) if file.contains(['.', '/']) || folder.join(file).is_file() => {
                    (None, Some(folder.join(file)))
                }
                (Err(unknown), _) => return Err(format!("{unknown}, or a file with a matrix")),
            },
        };
        Ok(())
    }
}
