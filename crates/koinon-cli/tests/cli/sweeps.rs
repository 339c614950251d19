//! What `sweep` prints, saves, draws and refuses.

use serde_json::{Value as Json, json};

use crate::figures::{assert_labelled, labels};
use crate::{Folder, assert_mentions};

const RUN: &str = "--group-size 2 --process diffusion --generations 300 --replicates 3 --seed 1";

#[test]
fn each_point_holds_what_its_command_prints() {
    let folder = Folder::new();
    let sweep =
        folder.json(&format!("sweep {RUN} --vary P=0.1:0.3:3 --vary population=1e2:1e4:2:log"));
    assert_eq!(sweep["points"].as_array().unwrap().len(), 6);
    let point = &sweep["points"][3];
    assert_eq!(
        [&point["at"], &point["error"]],
        [&json!({ "P": 0.2, "population": 10_000 }), &Json::Null]
    );
    let alone = folder.json(&format!("run {RUN} --set P=0.2 --population 1e4"));
    for key in ["strategies", "seed", "replicates"] {
        assert_eq!(point["result"][key], alone[key], "{key}");
    }
    folder.write("again.json", sweep.to_string());
    assert_eq!(folder.json("sweep again.json"), sweep);
}

#[test]
fn a_file_gives_the_ranges_and_a_flag_replaces_one() {
    let folder = Folder::new();
    folder.write("a.toml", "task = 'ess'\n[vary]\nP = '0.1:0.3:2'\ngroup_size = [3, 4]");
    let by_flags = folder.json("sweep --task ess --vary P=0.1,0.3 --vary group_size=3,4");
    assert_eq!(folder.json("sweep a.toml"), by_flags);
    let replaced = folder.json("sweep a.toml --vary group-size=5");
    assert_eq!(replaced["vary"], json!({ "P": [0.1, 0.3], "group-size": [5] }));
    assert_eq!(replaced["points"][0]["result"]["strategies"][5], "s5");
}

#[test]
fn no_setting_is_passed_over_in_silence() {
    let folder = Folder::new();
    folder.write("a.toml", "task = 'ess'\n[vary]\nP = [0.1, 0.3]\nT = [1.2]");
    let fixed = folder.json("sweep a.toml --set P=0.5");
    assert_eq!(
        [&fixed["vary"], &fixed["model"]["parameters"]["P"]],
        [&json!({ "T": [1.2] }), &json!(0.5)]
    );
    for (arguments, warning) in [
        ("sweep a.toml --vary P=0.1 --set P=0.5", "--set P=0.5: has no effect"),
        ("sweep a.toml --vary turnover=0.1,1", "turnover has no effect on ess"),
        ("ess a.toml", "only sweep varies P and T"),
    ] {
        assert_mentions(&folder.run(arguments).stderr, &[warning]);
    }
}

#[test]
fn the_table_has_each_mean_with_its_interval() {
    let folder = Folder::new();
    let sweep = folder.json(&format!("sweep {RUN} --vary population=100,1000 --out a.csv"));
    let text = folder.text("a.csv");
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows[0][..4], ["population", "mean_payoff", "mean_payoff_low", "mean_payoff_high"]);
    assert_eq!((rows.len(), rows[2][0], rows[0][15], rows[0][16]), (3, "1000", "s2_high", "error"));

    let replicates = &sweep["points"][1]["result"]["replicates"];
    let payoffs = [0, 1, 2].map(|i| replicates[i]["mean_payoff"].as_f64().unwrap());
    let mean = payoffs.iter().sum::<f64>() / 3.0;
    let reach =
        4.302_652_7 * (payoffs.map(|x| (x - mean).powi(2)).iter().sum::<f64>() / 6.0).sqrt();
    for (cell, expected) in rows[2][1..4].iter().zip([mean, mean - reach, mean + reach]) {
        assert!((cell.parse::<f64>().unwrap() - expected).abs() < 1e-12, "{cell} for {expected}");
    }
}

#[test]
fn a_failed_point_is_recorded_and_the_rest_go_on() {
    let folder = Folder::new();
    let outcome = folder.run("sweep --task ess --vary P=0,0.2,0.3 --json --out a.csv --plot a.svg");
    assert_mentions(&outcome.stderr, &["2 of 3 points failed", "P = 0", "above 0"]);
    let points = &serde_json::from_str::<Json>(&outcome.stdout).unwrap()["points"];
    assert_eq!([&points[1]["result"], &points[2]["result"]["trigger"]], [&Json::Null, &json!(2)]);
    assert_mentions(points[1]["error"].as_str().unwrap(), &["edge 1/5"]);
    assert_mentions(&folder.text("a.csv"), &["0.2,,,,,", "edge 1/5"]);
    assert_labelled(&folder, "a.svg", &["Gaps: no result."]);
}

#[test]
fn a_saved_sweep_redraws_as_it_was_drawn() {
    let folder = Folder::new();
    let lines = "Means of 3 replicates. Bands: 95% confidence intervals.";
    for (grid, style, label) in [
        ("", "", lines),
        ("--vary P=0:0.6:4", "", "Means of 3 replicates. Grey: no result."),
        ("--vary mutation-rate=0,0.01", "--lines --show s1", "μ = 0.01"),
    ] {
        let sweep =
            format!("sweep {RUN} --vary population=1e2:1e6:5:log {grid} {style} --plot a.svg");
        folder.write("a.JSON", folder.run(&format!("{sweep} --out a.csv --json")).stdout);
        folder.run(&format!("{sweep} --out a.parquet"));
        assert_labelled(&folder, "a.svg", &["Population N", "104", label]);
        folder.write("tabs.csv", folder.text("a.csv").replace(',', "\t"));
        folder.write("tabs.csv.json", folder.text("a.csv.json"));
        for saved in ["a.csv", "a.csv.json", "tabs.csv", "a.parquet", "a.JSON"] {
            folder.run(&format!("plot {saved} {style} --plot b.svg"));
            assert!(folder.text("a.svg") == folder.text("b.svg"), "{saved} {grid}");
        }
    }
}

/// In the state s6 = 1 the mean payoff is P, so the colour must follow P and ignore T.
#[test]
fn a_heat_map_has_its_first_setting_across_and_its_second_upwards() {
    let folder = Folder::new();
    let grid = "--vary T=1.5,1.9 --vary P=0.1,0.7";
    folder.run(&format!(
        "sweep --task fitness --initial s6=1 {grid} --show mean_payoff --plot a.svg"
    ));
    let svg = folder.text("a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let tiles = document.descendants().filter(|node| node.has_attribute("shape-rendering"));
    let [dark, light] = [0, 1].map(|level| {
        let tile = tiles.clone().nth(level).unwrap();
        let corners = tile.attribute("d").unwrap().split('M').skip(1);
        let top = |corner: &str| corner.split([',', 'H']).nth(1).unwrap().parse::<f64>().unwrap();
        (tile.attribute("fill").unwrap(), Vec::from_iter(corners.map(top)))
    });
    assert!(dark.0.starts_with("#44") && light.0.starts_with("#f"), "{dark:?} {light:?}");
    assert!(dark.1[0] == dark.1[1] && light.1[0] < dark.1[0], "{dark:?} {light:?}");
}

#[test]
fn a_figure_shows_no_value_that_is_impossible_or_was_not_computed() {
    let folder = Folder::new();
    folder.run(
        "sweep --task ess --vary P=0.11,0.12,0.15,0.7,0.9 --vary group-size=3,53 --plot a.svg",
    );
    assert_labelled(&folder, "a.svg", &["0.11", "0.12", "0.15", "0.7", "0.9", "3", "53"]);
    folder.run(&format!(
        "sweep {RUN} --replicates 2 --vary population=5,9 --show s1,s2 --plot a.svg"
    ));
    let ticks = Vec::from_iter(
        labels(&folder, "a.svg").into_iter().take_while(|label| label != "Mean fraction"),
    );
    assert!(
        ticks.ends_with(&["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"].map(String::from)),
        "{ticks:?}"
    );
}

#[test]
fn a_grid_of_one_point_still_draws() {
    let folder = Folder::new();
    // The only point of the last fails.
    for (grid, status) in [("P=0.3", 0), ("P=0.3 --vary mutation-rate=0", 0), ("P=0.4", 2)] {
        let outcome = folder.attempt(&format!("sweep --task ess --vary {grid} --plot a.svg"));
        assert_eq!(outcome.status, Some(status), "{}", outcome.stderr);
        assert!(labels(&folder, "a.svg").contains(&"Payoff".into()), "{grid}");
        std::fs::remove_file(folder.path("a.svg")).unwrap();
    }
}

#[test]
fn bad_input_is_refused_before_any_work() {
    let folder = Folder::new();
    for (flags, words) in [
        ("", ["--vary", "is needed"]),
        ("--vary P", ["--vary P", "NAME=LOW:HIGH:COUNT"]),
        ("--vary P=", ["--vary P=", "NAME=LOW:HIGH:COUNT"]),
        ("--vary P=0.1:0.9", ["P=0.1:0.9", "NAME=LOW:HIGH:COUNT"]),
        ("--vary P=0.1:0.9:5:lg", ["5:lg", ":log"]),
        ("--vary P=0.1:0.9:0", ["P=0.1:0.9:0", "has 0 values"]),
        ("--vary P=0.1:0.9:2.5", ["2.5", "COUNT"]),
        ("--vary P=0.9:0.1:5", ["P=0.9:0.1:5", "empty"]),
        ("--vary P=0.1,,0.3", ["P=0.1,,0.3", "must be a number"]),
        ("--vary P=0.1:nan:3", ["nan", "finite"]),
        ("--vary P=0.1,0.1", ["0.1", "twice"]),
        ("--vary P=0.1 --vary P=0.2", ["P=0.2", "varied twice"]),
        ("--vary P=2:3:5", ["P=2:3:5", "below 1"]),
        ("--vary mutation-rat=0.1", ["mutation-rat", "did you mean mutation-rate?"]),
        ("--vary mutation-rate=0:1:5:log", ["0:1:5:log", "above 0"]),
        ("--vary group-size=2.5", ["group-size=2.5", "whole numbers"]),
        ("--vary population=1e4", ["population=1e4", "--process diffusion"]),
        ("--vary P=0.1:0.9:1e12", ["1e12", "1 to 1e6"]),
        ("--vary P=0.1:0.9:1001 --vary T=1.1:1.9:1000", ["1001000", "limit of 1e6"]),
        ("--vary P=0.1 --task ess", ["--generations", "only to --task run"]),
        ("--vary P=0.1 --task fitnes", ["--task fitnes", "did you mean fitness?"]),
        ("--vary P=0.1 --shard 2/2", ["--shard 2/2", "0 to K - 1"]),
        ("--vary P=0.1 --shard half", ["--shard half", "I/K"]),
        ("--vary P=0.1 --shard 0/2 --out a.csv", ["--shard 0/2", "last call"]),
        ("--vary P=0.1 --out absent/a.csv", ["--out", "no folder"]),
        ("--vary P=0.1 --plot a.svg --show payof", ["--show payof", "mean_payoff"]),
        ("--vary P=0.1 --vary T=1.5 --vary turnover=1 --plot a.svg", ["--plot", "not 3"]),
    ] {
        folder.refuses(&format!("sweep --generations 1e15 --store store {flags}"), &words);
    }
    folder.refuses("sweep --vary P=0.1 --shard 0/2", &["needs --store"]);
}
