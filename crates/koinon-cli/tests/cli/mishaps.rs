//! Signals, failed writes and closed pipes lose nothing.

mod signals;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread::sleep;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::flag::register_conditional_default;

use crate::{Folder, Outcome, PROGRAM, assert_mentions};

const MODEL: &str = "run --process wright-fisher --population 1e4 --replicates 3 --seed 1";

/// What a program gave, and the signal by which it ended, if any.
pub type Ending = (Outcome, Option<i32>);

/// Waits until `is_due`, which must be before `child` ends.
fn wait_until(child: &mut Child, is_due: impl Fn() -> bool) {
    while !is_due() {
        assert_eq!(child.try_wait().unwrap(), None);
        sleep(Duration::from_millis(5));
    }
}

fn ending(child: Child) -> Ending {
    let output = child.wait_with_output().unwrap();
    let signal = output.status.signal();
    (output.into(), signal)
}

impl Folder {
    /// Starts the program with the `ignored` signals ignored, and no others.
    fn start(&self, arguments: &str, ignored: &[i32]) -> Child {
        // The tests may run under `nohup` or in the background. A child inherits no handler.
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            register_conditional_default(signal, Arc::new(AtomicBool::new(true))).unwrap();
        }
        let traps = String::from_iter(ignored.iter().map(|signal| format!("trap '' {signal}; ")));
        let script = format!("{traps}exec \"$0\" \"$@\"");
        let mut command = self.command("sh", "-c");
        command.args([&script, PROGRAM]).args(arguments.split_whitespace()).spawn().unwrap()
    }

    fn send(&self, signal: i32, child: &Child) {
        let kill = format!("kill -{signal} {}", child.id());
        assert!(self.command("sh", "-c").arg(kill).status().unwrap().success());
    }

    /// Sends `signal` to the program as soon as `is_due`.
    pub fn signal_when(&self, arguments: &str, signal: i32, is_due: impl Fn() -> bool) -> Ending {
        let mut child = self.start(arguments, &[]);
        wait_until(&mut child, is_due);
        self.send(signal, &child);
        ending(child)
    }

    /// No file may grow past that many `blocks`.
    pub fn attempt_within(&self, blocks: u32, arguments: &str) -> Outcome {
        let script = format!("ulimit -f {blocks}; exec \"$0\" {arguments}");
        self.command("sh", "-c").args([&script, PROGRAM]).output().unwrap().into()
    }
}

#[test]
fn a_failed_write_leaves_the_earlier_file_as_it_was() {
    for (flag, name) in [("--out", "a.csv"), ("--out", "a.parquet"), ("--plot", "a.svg")] {
        let folder = Folder::new();
        folder.write(name, "earlier");
        let outcome =
            folder.attempt_within(8, &format!("{MODEL} --generations 5000 {flag} {name}"));
        assert_eq!(outcome.status, Some(1), "{}", outcome.stderr);
        assert_mentions(&outcome.stderr, &[&format!("writing {name} failed"), "too large"]);
        assert_eq!((folder.names(), folder.text(name)), (vec![name.into()], "earlier".into()));
    }
}

#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    let folder = Folder::new();
    folder.write("real.parquet", "earlier");
    fs::set_permissions(folder.path("real.parquet"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.parquet", folder.path("link.parquet")).unwrap();
    folder.run("run --generations 10 --out link.parquet");
    assert!(folder.path("link.parquet").is_symlink());
    assert_eq!(folder.parquet("real.parquet").1.len(), 11);
    assert_eq!(
        fs::metadata(folder.path("real.parquet")).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new();
    for arguments in ["fitness", "run --generations 10 --json", "completions zsh", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(PROGRAM, arguments).stdout(writer).output().unwrap();
        let Outcome { status, stderr, .. } = output.into();
        assert_eq!((status, &stderr[..]), (Some(0), ""), "{arguments}");
    }
}
