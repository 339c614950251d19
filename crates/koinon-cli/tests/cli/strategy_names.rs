//! Names from a user's table, in the files and figures that a study writes.

use crate::{Folder, assert_mentions};

#[test]
fn a_strategy_s_name_stays_text_and_is_no_other_column() {
    let folder = Folder::new();
    folder.write("game.csv", "generation,1,2,3\n=1+1,3,1,2\n<b>&,2,3,1");
    let model = "--payoffs game.csv --process fermi --population 9 --mutation-rate 0.1";
    for (command, first_line) in [
        ("run --generations 50", "replicate,generation,[generation],[=1+1],[<b>&],mean_payoff\n"),
        ("stationary", "[generation],[=1+1],[<b>&],probability\n"),
        ("sweep --task stationary --vary intensity=1,2", "intensity,mean_payoff,[generation],"),
        ("fixation", "resident,invader,"),
        ("fitness", "strategy,share,payoff\n"),
    ] {
        folder.run(&format!("{command} {model} --out a.csv --plot a.svg"));
        let table = folder.text("a.csv");
        assert!(
            table.starts_with(first_line) && !table.contains("\n=") && !table.contains(",="),
            "{table}"
        );
        crate::figures::assert_labelled(&folder, "a.svg", &["generation", "=1+1", "<b>&"]);
        folder.run("plot a.csv --plot b.svg");
        assert!(folder.text("a.svg") == folder.text("b.svg"), "{command}");
    }

    // Every column of every table is set apart in this way.
    for command in [
        "equilibria",
        "attractors --starts 1",
        "branches --along turnover=0.1:0.2 --cycle-samples 0",
        "switching --process moran --population 9 --generations 99",
        "run --process replicator-ode --time 1",
    ] {
        folder.write("game.csv", "A,1,2\nB,2,1");
        folder.run(&format!("{command} --payoffs game.csv --out a.csv"));
        let table = folder.text("a.csv");
        let names =
            Vec::from_iter(table.lines().next().unwrap().split(',').filter(|name| name.len() > 1));
        folder.write(
            "game.csv",
            String::from_iter(
                names.iter().map(|name| format!("{name}{}\n", ",1".repeat(names.len()))),
            ),
        );
        folder.run("run --payoffs game.csv --generations 1 --out a.csv");
        names
            .iter()
            .for_each(|name| assert_mentions(&folder.text("a.csv"), &[&format!("[{name}]")]));
    }
}
