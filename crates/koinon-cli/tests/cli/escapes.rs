//! `escape` and `regions` from model files, and their results as input.

use crate::{Folder, assert_mentions, assert_near};

const STAG_HUNT: &str = "payoffs = [[4, 1], [3, 2]]\nprocess = 'fermi'\npopulation = 100\nintensity = 0.5\n\
                         mutation_rate = 0.01\ninitial = [98, 2]\nuntil = 's0 < 0.105'\n";

#[test]
fn a_saved_escape_runs_again_and_gives_no_length_to_a_run() {
    let folder = Folder::new();
    folder.write("game.toml", STAG_HUNT);
    assert_mentions(&folder.run("escape game.toml").stdout, &["475790.6", "exact", "8.508e-2"]);
    let found = folder.json("escape game.toml --method splitting --precision 0.3");
    folder.write("found.json", found.to_string());
    assert_eq!(folder.json("escape found.json"), found);
    assert_eq!(
        folder.json("run found.json --population 4")["generations"],
        folder.json("run game.toml --population 4")["generations"]
    );
}

#[test]
fn a_sweep_keeps_the_logarithm_of_a_time_that_no_double_holds() {
    let folder = Folder::new();
    folder.write("game.toml", STAG_HUNT);
    folder.run("sweep game.toml --task escape --vary population=100,1e4,2e4 --out times.csv --plot times.svg");
    let logs = folder.column("times.csv", "log10_generations");
    assert_near(&logs[0].into(), 475_790.627_555_256_5f64.log10(), 1e-9);
    assert_near(
        &((logs[2] - logs[1]) * 10f64.ln() / 1e4).into(),
        folder.column("times.csv", "barrier")[2],
        1e-4,
    );
}

#[test]
fn a_model_may_use_the_names_of_their_options_and_columns() {
    let folder = Folder::new();
    let game = "group_size = 2\nprocess = 'fermi'\npopulation = 10\n[parameters]\nbudget = 2\n\
                [formulas]\nlow = 'budget * (low - 1)'\nhigh = 'high - 1'\n[measures]\nprecision = 'low'\nbarrier = 'high'\n";
    folder.write("game.toml", game);
    folder.run("escape game.toml --out escapes.csv");
    assert!(folder.text("escapes.csv").lines().next().unwrap().ends_with(",barrier,[low],[high]"));
    folder.run("stationary game.toml --out states.csv");
    assert!(folder.text("states.csv").starts_with("low,high,"));
}

#[test]
fn regions_need_two_different_ranges() {
    let folder = Folder::new();
    folder.refuses("regions --along P=0.2:0.4", &["--across", "is needed"]);
    folder
        .refuses("regions --along P=0.2:0.4 --across P=0.1:0.2", &["--across", "another setting"]);
    folder.refuses("regions --along P=0.2:0.4 --across Q=0.1:0.2", &["--across", "Q"]);
    folder.refuses(
        "sweep --task regions --along P=0.2:0.4 --across T=1.5:1.7 --vary T=1.5,1.6",
        &["also the setting"],
    );
}
