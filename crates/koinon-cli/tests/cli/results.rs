//! What `fitness`, `ess` and `run` print and save.

use serde_json::{Value as Json, json};

use crate::{Folder, assert_mentions, numbers};

const RUN: &str = "run --group-size 2 --process diffusion --population 1e3 --seed 3
    --generations 1050 --burn-in 200 --every 400 --replicates 2 --first-replicate 4";

/// Against s1 and s2 in equal shares, s0 earns 1 or 0, s1 earns 1 or P, and s2 always earns P.
#[test]
fn fitness_gives_the_payoffs_of_a_pair() {
    let (folder, flags) = (Folder::new(), "fitness --group-size 2 --set P=0.25 --initial 0,1,1");
    let result = folder.json(&format!("{flags} --out payoffs.csv"));
    assert_eq!(result["strategies"], json!(["s0", "s1", "s2"]));
    assert_eq!(numbers(&result["payoffs"]), [0.5, 0.625, 0.25]);
    assert_eq!([&result["mean_payoff"], &result["cooperation"]], [0.4375, 0.25]);
    let table = "strategy,share,payoff\ns0,0.0,0.5\ns1,0.5,0.625\ns2,0.5,0.25\n";
    assert_eq!(folder.text("payoffs.csv"), table);
    assert_mentions(&folder.run(flags).stdout, &["s1", "0.625000", "-0.187500", "0.437500"]);
}

/// Among three, s1 gains 1/2 - P beside one of its kind, and s3 gains T - 1 beside two.
#[test]
fn ess_gives_the_mixture_of_a_trio() {
    let (folder, flags) = (Folder::new(), "ess --group-size 3 --set T=1.5,P=0.25");
    let result = folder.json(&format!("{flags} --out ess.csv --plot a.svg"));
    assert_eq!([&result["trigger"], &result["invaders"][1]["strategy"]], [&json!(1), &json!("s2")]);
    let invaders = &result["invaders"];
    let found = [
        &result["fraction"],
        &result["payoff"],
        &invaders[0]["advantage"],
        &invaders[1]["advantage"],
    ];
    for (found, expected) in found.into_iter().zip([0.5, 0.5625, -0.0625, -0.125]) {
        assert!((found.as_f64().unwrap() - expected).abs() < 1e-15, "{result}");
    }
    assert_mentions(&folder.run(flags).stdout, &["s1 and s3", "0.562500", "-0.125000"]);
    folder.run("plot ess.csv --plot b.svg");
    assert!(folder.text("a.svg") == folder.text("b.svg"));

    assert_eq!(folder.json("ess --group-size 3 --set P=0.6")["trigger"], Json::Null);
    folder.refuses("ess --set P=0.4 --out edge.csv", &["--set P=0.4", "edge 2/5"]);
}

#[test]
fn json_carries_the_complete_published_case() {
    let result = Folder::new().json("run --generations 1");
    assert_eq!([&result["format"], &result["version"]], [&json!(1), &json!(koinon::VERSION)]);
    let model = json!({
        "game": "trigger-pd", "group_size": 6, "parameters": { "P": 0.33, "T": 1.6 },
        "process": "replicator", "mutation_rate": 1e-4, "mutation_kernel": "uniform",
        "turnover": 0.1, "fitness_map": "payoff", "intensity": 1.0, "groups": "with-replacement",
        "initial": "uniform",
    });
    assert_eq!(result["model"], model);
    assert_eq!(numbers(&result["replicates"][0]["mean"]), [1.0 / 7.0; 7]);
}

#[test]
fn json_csv_and_parquet_hold_the_same_bits() {
    let folder = Folder::new();
    let result = folder.json(&format!("{RUN} --out run.csv"));
    folder.run(&format!("{RUN} --out run.parquet --threads 1"));
    assert_eq!(folder.names(), ["run.csv", "run.csv.json", "run.parquet"]);

    let (header, rows) = folder.csv("run.csv");
    assert_eq!(header, "replicate,generation,s0,s1,s2,mean_payoff,cooperation");
    let keys = [200.0, 600.0, 1000.0, 1050.0].into_iter().flat_map(|at| [[4.0, at], [5.0, at]]);
    assert!(rows.iter().map(|row| [row[0], row[1]]).eq(keys));
    assert_eq!(result["replicates"][1]["index"], 5);
    assert_eq!(rows[7][2..5], numbers(&result["replicates"][1]["final"]));
    assert_eq!(serde_json::from_str::<Json>(&folder.text("run.csv.json")).unwrap(), result);
    assert_eq!(folder.parquet("run.parquet"), (result, rows));
}

#[test]
fn a_parquet_file_of_several_row_groups_is_whole() {
    let folder = Folder::new();
    let result = folder.json("run --group-size 16 --generations 210000 --every 1 --out a.parquet");
    let rows = folder.parquet("a.parquet").1;
    assert!(rows.iter().map(|row| row[1] as u64).eq(0..=210_000));
    assert_eq!(rows[210_000][2..19], numbers(&result["replicates"][0]["final"]));
}

#[test]
fn the_default_run_shows_cooperation_rise_and_collapse() {
    let outcome = Folder::new().run("run");
    assert_eq!(outcome.stderr, "");
    assert_mentions(&outcome.stdout, &["n = 6", "3,000,000 generations"]);
    let cooperation = outcome.stdout.lines().find(|line| line.starts_with("cooperation")).unwrap();
    let cells: Vec<_> = cooperation.split_whitespace().collect();
    let [lowest, highest] = [2, 3].map(|cell| cells[cell].parse::<f64>().unwrap());
    assert!(lowest < 0.1 && highest > 0.99, "{cooperation}");
}

#[test]
fn an_ensemble_is_summed_up_with_its_seed_and_standard_errors() {
    let folder = Folder::new();
    let replicates = &folder.json(RUN)["replicates"];
    let [first, second] = [0, 1].map(|i| replicates[i]["mean_payoff"].as_f64().unwrap());
    let (mean, error) = ((first + second) / 2.0, (first - second).abs() / 2.0);
    let error = if error < 0.001 { format!("{error:.3e}") } else { format!("{error:.6}") };
    assert_mentions(&folder.run(RUN).stdout, &["seed 3", &format!("{mean:.6}"), &error]);
}

#[test]
fn completions_know_the_flags() {
    assert_mentions(&Folder::new().run("completions bash").stdout, &["--mutation-kernel", "plot"]);
}
