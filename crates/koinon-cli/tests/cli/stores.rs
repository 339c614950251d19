//! A store survives whatever ends a sweep, and serves several shards at once.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;
use signal_hook::consts::{SIGINT, SIGKILL};

use crate::{Folder, Outcome, PROGRAM, assert_mentions};

const MODEL: &str = "sweep --group-size 3 --process wright-fisher --population 1e4 --replicates 3";
const SHORT: &str = "--generations 200 --vary P=0.1:0.7:61";

fn segments(folder: &Folder) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.path("store")).into_iter().flatten();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().unwrap() == "jsonl").collect()
}

fn stored_lines(folder: &Folder) -> usize {
    let lines = |path| fs::read(path).unwrap().iter().filter(|&&byte| byte == b'\n').count();
    segments(folder).into_iter().map(lines).sum()
}

/// Asserts that `sweep` ends with the store as it does without one, and computes nothing twice.
fn assert_resumes(folder: &Folder, sweep: &str, points: usize) {
    let resumed = folder.run(&format!("{sweep} --store store --json")).stdout;
    assert_eq!(stored_lines(folder), points);
    let seed = &serde_json::from_str::<Json>(&resumed).unwrap()["seed"];
    assert!(resumed == folder.run(&format!("{sweep} --seed {seed} --json")).stdout);
}

/// Sends `signal` once the first points are stored. The full grid would take minutes, so the test
/// then resumes only the part of it that includes them.
fn stopped_by(signal: i32) -> Outcome {
    let (folder, sweep) = (Folder::new(), format!("{MODEL} --generations 20000"));
    let long = format!("{sweep} --vary P=0.00001:0.5:50000 --store store --threads 1");
    let (outcome, ended_by) = folder.signal_when(&long, signal, || stored_lines(&folder) > 0);
    assert_eq!(ended_by, Some(signal));

    let points = stored_lines(&folder) + 5;
    assert_resumes(&folder, &format!("{sweep} --vary P=0.00001:{points}e-5:{points}"), points);
    outcome
}

#[test]
fn a_sweep_that_is_killed_resumes_to_the_same_bits() {
    stopped_by(SIGKILL);
}

#[test]
fn ctrl_c_keeps_what_is_done_and_says_what_is_not() {
    assert_mentions(&stopped_by(SIGINT).stdout, &["Partial", "not done"]);
}

#[test]
fn a_sweep_that_runs_out_of_room_resumes_to_the_same_bits() {
    let (folder, sweep) = (Folder::new(), format!("{MODEL} {SHORT}"));
    let outcome = folder.attempt_within(40, &format!("{sweep} --store store"));
    assert_eq!(outcome.status, Some(1));
    assert_mentions(&outcome.stderr, &["writing", "store/points-", "too large"]);
    assert!((1..61).contains(&stored_lines(&folder)));
    assert_resumes(&folder, &sweep, 61);
}

#[test]
fn shards_that_start_together_agree_on_a_seed_and_leave_nothing_to_do() {
    let (folder, sweep) = (Folder::new(), format!("{MODEL} {SHORT}"));
    let start = |shard| {
        let arguments = format!("{sweep} --store store --shard {shard}/7");
        folder.command(PROGRAM, &arguments).spawn().unwrap()
    };
    for shard in Vec::from_iter((0..7).map(start)) {
        let outcome = Outcome::from(shard.wait_with_output().unwrap());
        assert_eq!((outcome.status, &outcome.stderr[..]), (Some(0), ""));
    }
    assert_eq!(stored_lines(&folder), 61);
    assert_resumes(&folder, &sweep, 61);
}

#[test]
fn the_manual_s_slurm_script_covers_any_array_and_repeats_one_index() {
    let manual = include_str!("../../../../docs/sweeps.md");
    let script = manual.split("```").find_map(|block| block.strip_prefix("bash\n#!")).unwrap();
    let programs = Path::new(PROGRAM).parent().unwrap().display();
    let path = format!("{programs}:{}", std::env::var("PATH").unwrap());
    for array in [0..=15, 1..=16] {
        let folder = Folder::new();
        folder.write("sweep.sh", format!("#!{script}"));
        folder.write("model.toml", "generations = 10\n[vary]\nP = '0.1:0.7:32'");
        let job = |arguments: &str, variables: &[(&str, usize)]| {
            let mut job = folder.command("bash", &format!("sweep.sh {arguments}"));
            job.env_clear().env("PATH", &path).env("SLURM_CPUS_PER_TASK", "1");
            job.envs(
                variables.iter().map(|(key, n)| (format!("SLURM_ARRAY_TASK_{key}"), n.to_string())),
            );
            let outcome = Outcome::from(job.output().unwrap());
            assert_eq!(outcome.status, Some(0), "{variables:?}: {}", outcome.stderr);
        };
        let (first, last) = array.clone().into_inner();
        for index in array.filter(|&index| index != 7) {
            job("", &[("ID", index), ("MIN", first), ("MAX", last), ("COUNT", 16)]);
        }
        assert_eq!(stored_lines(&folder), 30);
        job("", &[("ID", 7), ("MIN", 7), ("MAX", 7), ("COUNT", 1)]);
        assert_eq!(stored_lines(&folder), 32);
        job("--out result.csv", &[]);
        assert_eq!((stored_lines(&folder), folder.text("result.csv").lines().count()), (32, 33));
    }
}

#[test]
fn a_damaged_line_is_computed_again() {
    let (folder, sweep) = (Folder::new(), format!("{MODEL} {SHORT} --store store --json"));
    let whole = folder.run(&sweep).stdout;
    let segment = &segments(&folder)[0];
    let text = fs::read_to_string(segment).unwrap();
    fs::write(segment, text.replacen(r#""mean_payoff":0."#, r#""mean_payoff":9."#, 1)).unwrap();
    let mended = folder.run(&sweep);
    assert_mentions(&mended.stderr, &["1 damaged line"]);
    assert!(mended.stdout == whole);
}

#[test]
fn a_store_made_for_another_model_is_refused_and_left_alone() {
    let (folder, sweep) = (Folder::new(), format!("{MODEL} {SHORT} --store store --seed 1"));
    folder.run(&sweep);
    let manifest = folder.text("store/store.json");
    for (change, difference) in [
        ("--set T=1.5", "parameters.T is 1.6 there, but 1.5 here"),
        ("--process diffusion", "process is"),
        ("--mutation-kernel other", "mutation_kernel is"),
        ("--initial random", "initial is"),
        ("--generations 201", "generations is 200 there"),
        ("--burn-in 1", "burn_in is"),
        ("--replicates 4", "replicate_count is"),
        ("--seed 2", "seed is 1 there"),
        ("--vary T=1.6", "vary is"),
    ] {
        folder.refuses(&format!("{sweep} {change}"), &["--store", "another model", difference]);
    }
    assert_eq!((folder.text("store/store.json"), segments(&folder).len()), (manifest.clone(), 1));

    folder.write("store/store.json", manifest.replace(r#""T":1.6"#, r#""T":1.5"#));
    folder.refuses(&format!("{sweep} --set T=1.5"), &["store.json", "was edited"]);
    folder.write("store/store.json", manifest.replace(r#""format":1"#, r#""format":2"#));
    folder.refuses(&sweep, &["format 2", "up to 1"]);
    fs::remove_file(folder.path("store/store.json")).unwrap();
    folder.refuses(&sweep, &["no store.json"]);
}

#[test]
fn points_copied_from_another_model_s_store_are_not_believed() {
    let [ours, theirs] = [Folder::new(), Folder::new()];
    let sweep = format!("{MODEL} {SHORT} --store store --seed 1 --json");
    theirs.run(&format!("{sweep} --set T=1.5"));
    let whole = ours.run(&sweep).stdout;
    fs::copy(&segments(&theirs)[0], &segments(&ours)[0]).unwrap();
    assert!(ours.run(&sweep).stdout == whole);
}
