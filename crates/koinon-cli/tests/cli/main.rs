//! The command line as its users meet it, each test in a folder of its own.

mod bad_input;
mod declarations;
mod escapes;
mod figures;
mod first_steps;
mod format_1;
mod gallery;
mod games;
mod long_tables;
mod measures;
#[cfg(unix)]
mod mishaps;
mod model_files;
mod network_files;
mod networks;
mod payoff_tables;
mod populations;
mod repeated;
mod reproduction;
mod results;
#[cfg(unix)]
mod stores;
mod strategy_names;
mod studies;
mod sweep_details;
mod sweeps;
mod table_checks;
mod table_labels;
mod table_messages;
mod table_syntaxes;
mod tables;
mod warnings;
mod workbooks;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value as Json;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_koinon");

struct Folder(TempDir);

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `program` with `arguments`, which are split at spaces.
    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn attempt(&self, arguments: &str) -> Outcome {
        self.command(PROGRAM, arguments).output().unwrap().into()
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> Outcome {
        let outcome = self.attempt(arguments);
        assert_eq!(outcome.status, Some(0), "{arguments}: {}", outcome.stderr);
        outcome
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Json {
        serde_json::from_str(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    /// Asserts exit status 2, a message with each of `words`, and no trace in the folder.
    #[track_caller]
    fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = self.names();
        let Outcome { status, stdout, stderr } = self.attempt(arguments);
        assert_eq!((status, &stdout[..]), (Some(2), ""), "{arguments}: {stderr}");
        assert_mentions(&stderr, words);
        assert_eq!(self.names(), before, "{arguments}");
    }

    /// The header and the rows of a CSV file of numbers.
    fn csv(&self, name: &str) -> (String, Vec<Vec<f64>>) {
        let text = self.text(name);
        let (header, rows) = text.split_once('\n').unwrap();
        let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        (header.into(), rows.lines().map(row).collect())
    }

    /// One column of a CSV file without quoted cells, with NaN for an empty cell.
    #[track_caller]
    fn column(&self, name: &str, heading: &str) -> Vec<f64> {
        let text = self.text(name);
        let mut rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
        let place = rows.next().unwrap().iter().position(|own| *own == heading).expect(heading);
        rows.map(|row| if row[place].is_empty() { f64::NAN } else { row[place].parse().unwrap() })
            .collect()
    }

    /// The document and the rows of a Parquet file of numbers.
    fn parquet(&self, name: &str) -> (Json, Vec<Vec<f64>>) {
        use parquet::file::reader::{FileReader, SerializedFileReader};
        use parquet::record::Field;

        let reader = SerializedFileReader::try_from(self.path(name).as_path()).unwrap();
        let metadata = &reader.metadata().file_metadata().key_value_metadata().unwrap()[0];
        assert_eq!(metadata.key, "koinon");
        let document = serde_json::from_str(metadata.value.as_ref().unwrap()).unwrap();
        let number = |(_, field)| match field {
            Field::Long(count) => count as f64,
            Field::Double(number) => number,
            other => panic!("{other} is no number"),
        };
        let rows = reader.into_iter().map(|row| row.unwrap().into_columns());
        (document, rows.map(|cells| cells.into_iter().map(number).collect()).collect())
    }
}

#[track_caller]
fn assert_near(ours: &Json, expected: f64, tolerance: f64) {
    assert!((ours.as_f64().unwrap() - expected).abs() <= tolerance, "{ours} for {expected}");
}

fn numbers(json: &Json) -> Vec<f64> {
    serde_json::from_value(json.clone()).unwrap()
}

#[track_caller]
fn assert_mentions(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "{word:?} is not in: {text}");
    }
}
