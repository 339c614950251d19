//! Interruptions, failed writes and closed pipes lose nothing.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::thread::sleep;
use std::time::Duration;

use crate::{Folder, Outcome, PROGRAM, assert_mentions};

const MODEL: &str = "run --process wright-fisher --population 1e4 --replicates 3 --seed 1";

impl Folder {
    /// Sends `signal` to the program as soon as `is_due`, which must be before it ends.
    pub fn signal_when(&self, arguments: &str, signal: &str, is_due: impl Fn() -> bool) -> Outcome {
        let mut child = self.command(PROGRAM, arguments).spawn().unwrap();
        while !is_due() {
            assert_eq!(child.try_wait().unwrap(), None);
            sleep(Duration::from_millis(5));
        }
        let kill = format!("kill -{signal} {}", child.id());
        assert!(self.command("sh", "-c").arg(kill).status().unwrap().success());
        child.wait_with_output().unwrap().into()
    }

    /// No file may grow past that many `blocks`.
    pub fn attempt_within(&self, blocks: u32, arguments: &str) -> Outcome {
        let script = format!("ulimit -f {blocks}; exec \"$0\" {arguments}");
        self.command("sh", "-c").args([&script, PROGRAM]).output().unwrap().into()
    }
}

/// Sends `signal` to an endless run, as soon as it has put some of its table on the disk.
fn interrupt(folder: &Folder, signal: &str, flags: &str) -> Outcome {
    let endless = format!("{MODEL} --generations 1e15 --every 1 --json {flags}");
    let is_filling = |name: &String| fs::metadata(folder.path(name)).is_ok_and(|m| m.len() > 1000);
    folder.signal_when(&endless, signal, || folder.names().iter().any(is_filling))
}

#[test]
fn ctrl_c_leaves_a_shorter_run_that_is_marked_as_partial() {
    let folder = Folder::new();
    let outcome = interrupt(&folder, "INT", "--out cut.csv --plot cut.svg");
    assert_eq!(outcome.status, Some(130));
    assert_eq!(folder.names(), ["cut.csv", "cut.csv.json", "cut.svg"]);
    assert_eq!(folder.text("cut.csv.json"), outcome.stdout);
    assert_mentions(&folder.text("cut.svg"), &["partial run"]);

    let cut: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(cut["partial"], true);
    let done = &cut["generations_done"];
    let whole = folder.json(&format!("{MODEL} --generations {done} --every 1 --out whole.csv"));
    assert_eq!(whole["replicates"], cut["replicates"]);
    assert!(folder.bytes("whole.csv") == folder.bytes("cut.csv"));
}

#[test]
fn a_scheduler_s_signal_leaves_a_readable_parquet_file() {
    let folder = Folder::new();
    assert_eq!(interrupt(&folder, "TERM", "--out cut.parquet").status, Some(130));
    let (document, rows) = folder.parquet("cut.parquet");
    assert_eq!(document["partial"], true);
    assert_eq!(rows.len() as u64, 3 * (document["generations_done"].as_u64().unwrap() + 1));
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
