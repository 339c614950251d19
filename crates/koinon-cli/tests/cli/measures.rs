//! Measures, definitions and parameters that are formulas, from flags and files to every output.

use koinon::Task;
use serde_json::json;

use crate::declarations::{call, tasks_with_measures};
use crate::figures::labels;
use crate::{Folder, Json, assert_mentions, assert_near};

const RISK: &str = "game = 'collective-risk'\n[parameters]\nM = 'n / 2'\n\
                    [definitions]\nmet = 'C >= M'\n[measures]\nachievement = 'met'\n";

/// Takes the measures out of a result, and gives their values.
fn take_measures(json: &mut Json) -> Vec<Json> {
    let mut taken = Vec::new();
    if let Some(object) = json.as_object_mut() {
        assert!(!object.contains_key("cooperation") || object.contains_key("measures"));
        let keys = ["measures", "lowest_measures", "highest_measures"];
        taken.extend(keys.iter().filter_map(|key| object.shift_remove(*key)));
        taken.extend(object.values_mut().flat_map(take_measures));
    }
    taken.extend(json.as_array_mut().into_iter().flatten().flat_map(take_measures));
    taken
}

#[test]
fn every_study_reports_a_measure_everywhere_and_nothing_else_changes() {
    let folder = Folder::new();
    for &task in tasks_with_measures() {
        let plain = format!("{task} {}", call(task));
        let measured = format!("{plain} --measure defectors=s2/n");
        let (mut with, mut without) = (folder.json(&measured), folder.json(&plain));
        assert!(
            take_measures(&mut with).iter().filter(|own| own["defectors"].is_f64()).count() > 0,
            "{task}"
        );
        take_measures(&mut without);
        assert_eq!(with, without, "{task}");

        let summary = folder.run(&format!("{measured} --out a.csv --plot a.svg")).stdout;
        assert!(summary.contains("defectors") || task == Task::Branches, "{task}");
        assert!(
            folder.column("a.csv", "defectors").iter().all(|own| (0.0..=1.0).contains(own)),
            "{task}"
        );
        folder.run("plot a.csv --plot b.svg");
        for figure in ["a.svg", "b.svg"] {
            assert_mentions(&labels(&folder, figure).concat(), &["defectors"]);
        }
        if task != Task::Branches {
            let swept = format!(
                "sweep --vary T=1.5,1.6 --task {measured} --out c.csv --show defectors --plot c.svg"
            );
            folder.run(&swept);
            let column = if task == Task::Equilibria { "stable_1_defectors" } else { "defectors" };
            assert!(
                folder.column("c.csv", column).iter().all(|own| (0.0..=1.0).contains(own)),
                "{task}"
            );
            assert_mentions(&labels(&folder, "c.svg").concat(), &["defectors"]);
        }
    }
}

#[test]
fn a_tied_parameter_follows_the_group_size_also_in_a_saved_result() {
    let folder = Folder::new();
    folder.write("a.toml", RISK);
    let found = folder.json("fitness a.toml --group-size 4");
    assert_near(&found["measures"]["achievement"], 11.0 / 16.0, 1e-15);
    assert_eq!(found["model"]["parameters"]["M"], "n / 2");
    folder.write("a.json", found.to_string());
    assert_eq!(folder.json("fitness a.json"), found);
    assert_near(
        &folder.json("fitness a.json --group-size 2")["measures"]["achievement"],
        0.75,
        1e-15,
    );
    assert_near(
        &folder.json("fitness a.json --set M=4")["measures"]["achievement"],
        1.0 / 16.0,
        1e-15,
    );
    assert_mentions(&folder.run("fitness a.toml").stdout, &["M = n / 2 = 3"]);

    // The largest group is odd, and so fails alone.
    let outcome =
        folder.run("sweep a.toml --task fitness --vary r=0.5 --vary group-size=2,4,5 --out a.csv");
    assert_mentions(&outcome.stderr, &["1 of 3 points failed", "its formula gives 2.5"]);
    assert_eq!(folder.column("a.csv", "achievement")[..2], [0.75, 11.0 / 16.0]);
    let further =
        "sweep a.toml --task fitness --group-size 100 --set M=part*n --vary part=0.07,0.5";
    let tied = &folder.json(further)["points"][0]["result"];
    assert_eq!(
        tied["payoffs"],
        folder.json("fitness a.toml --group-size 100 --set M=7")["payoffs"]
    );
}

#[test]
fn a_matrix_may_hold_formulas_of_parameters_that_can_be_continued() {
    let folder = Folder::new();
    let cells = "payoffs = [['half - C / 2', 'V'], [0, 'half']]\nprocess = 'replicator-ode'\n";
    folder.write("a.toml", format!("{cells}mutation_rate = 0\n[parameters]\nV = 2\nC = '2 * V'\n[definitions]\nhalf = 'V / 2'"));
    assert_eq!(folder.json("ess a.toml --set C=8")["equilibria"][0]["state"], json!([0.25, 0.75]));
    let diagram = folder.json("branches a.toml --along C=1:5");
    assert_near(&diagram["bifurcations"][0]["at"], 2.0, 1e-8);
    folder.write("b.csv", "1,2\n3,4\n");
    assert_eq!(
        folder.json("fitness a.toml --payoffs b.csv --define half=1")["payoffs"],
        json!([1.5, 3.5])
    );
    assert_mentions(
        &folder.run("fitness a.toml --define halve=1").stderr,
        &["no formula uses the definition halve"],
    );
    folder.write("c.toml", RISK);
    assert_mentions(
        &folder.run("fitness c.toml --game donation").stderr,
        &["measures", "left out"],
    );
    assert_eq!(folder.json("fitness a.toml --game snowdrift")["model"].get("definitions"), None);
}

#[test]
fn a_bad_formula_or_name_is_refused_at_its_place() {
    let folder = Folder::new();
    for (lines, words) in [
        ("[measures]\na = 'C >= K'", &["line 3: a =", "character 6", "K: unknown name"][..]),
        ("[measures]\na = 'C / D'", &["line 3", "gives inf where C = 5, D = 0"]),
        ("[measures]\na = 'log(-1)'", &["line 3", "gives NaN, but"]),
        ("[measures]\nd = 'C'", &["line 3", "name of a strategy"]),
        ("[measures]\nM = 'C'", &["line 3", "name of a parameter"]),
        ("[measures]\nMean_Payoff = 'C'", &["line 3", "column"]),
        ("[measures]\na = 'C'\nA = 'D'", &["line 4", "comes twice"]),
        ("[measures]\na = 'C'\nseed = 1", &["line 4", "above [measures]"]),
        ("[measures]\na = ['C']", &["line 3", "single value"]),
        ("measures = 'C'", &["line 2", "must be a table"]),
        ("[definitions]\na = 'a + 1'", &["line 3", "refers to itself: a → a"]),
        ("[definitions]\na = 'x'\nx = 'y'\ny = '2 * x'", &["line 4", "x → y → x"]),
        ("[definitions]\nC = '1'", &["line 3", "also the name"]),
        ("[definitions]\nn = '1'", &["line 3", "also the name"]),
        ("[definitions]\nunused = 'typo'", &["line 3", "typo: unknown name"]),
        ("[parameters]\nb = 'c'\nc = 'b'", &["line 3", "b → c → b"]),
        ("[parameters]\nb = 'x'\n[definitions]\nx = 'C'", &["line 3", "count of C"]),
        ("[parameters]\nb = '1 / (n - 5)'", &["line 3", "gives inf"]),
        ("[parameters]\nM = 'n / 2'", &["line 3", "whole number", "gives 2.5"]),
        ("[parameters]\nk = 'n'", &["line 3", "unknown name"]),
    ] {
        folder.write("a.toml", format!("game = 'snowdrift'\n{lines}"));
        folder.refuses("fitness a.toml --out a.csv", words);
    }
    folder.write("a.toml", "\npayoffs = [[1, 'a +'], ['s0', 2]]\n[parameters]\na = 1");
    folder.refuses("fitness a.toml", &["line 2", "row 1, column 2", "character 4"]);
    for (flags, words) in [
        ("--measure s0>=3", &["--measure s0>=3", "NAME=FORMULA"][..]),
        ("--measure s0==3", &["NAME=FORMULA"]),
        ("--measure =s0", &["is empty"]),
        ("--measure a=s0 --group-size 1001", &["--measure a=s0", "up to 1000"]),
        ("--measure a=s0+s1+s2+s3 --group-size 500", &["counts 4 strategies", "limit of 3e6"]),
        ("--set P=1,5", &["must be a number"]),
    ] {
        folder.refuses(&format!("fitness {flags}"), words);
    }
}

#[test]
fn definitions_that_would_expand_to_2_to_the_300_terms_are_evaluated_once_each() {
    let folder = Folder::new();
    // Each comes before the one that it uses, so that they must be put in order.
    let doubling = (1..=300).rev().map(|i| format!("d{i} = 'd{0} + d{0}'\n", i - 1));
    let chain = (1..=5000).rev().map(|i| format!("e{i} = 'e{} + 1'\n", i - 1));
    let definitions = String::from_iter(doubling.chain(chain));
    let measures = "[measures]\nwide = 'd300 / 2^300'\ndeep = 'e5000'";
    folder.write(
        "a.toml",
        format!("game = 'donation'\n[definitions]\n{definitions}d0 = 'C'\ne0 = 'D'\n{measures}"),
    );
    assert_eq!(folder.json("fitness a.toml")["measures"], json!({"wide": 1.0, "deep": 5001.0}));
}

#[test]
fn the_name_of_a_measure_stays_text() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "game = 'snowdrift'\n[measures]\n'=1+1' = 'C'\n'1e5' = 'D'\n'<b>&x_y' = 'n'",
    );
    let call = "run a.toml --generations 9";
    assert_eq!(folder.json(call)["replicates"][0]["measures"]["<b>&x_y"], 5.0);
    assert_mentions(&folder.run(&format!("{call} --out a.csv")).stdout, &["\n=1+1 ", "\n<b>&x_y "]);
    assert!(folder.text("a.csv").lines().next().unwrap().ends_with(",[=1+1],[1e5],[<b>&x_y]"));
    folder.run("plot a.csv --show <b>&x_y --plot a.svg");
    assert!(!folder.text("a.svg").contains("<b>") && folder.text("a.svg").contains("&lt;b"));
    folder.run("sweep a.toml --task fitness --vary b=1,2 --out b.csv --show =1+1 --plot b.svg");
    assert!((folder.column("b.csv", "[=1+1]")[1] - 2.5).abs() < 1e-15);
}

#[test]
fn a_phase_plane_takes_any_two_values_of_a_run() {
    let folder = Folder::new();
    folder.write("a.toml", RISK);
    folder.run("run a.toml --generations 99 --out a.csv --phase-plane D,achievement --plot a.svg");
    folder.run("plot a.csv --phase-plane D,achievement --plot b.svg");
    for figure in ["a.svg", "b.svg"] {
        let texts = labels(&folder, figure).concat();
        assert!(
            texts.contains("Fraction of D")
                && texts.contains("achievement")
                && !texts.contains("Generation")
        );
    }
    for (names, words) in [
        ("C", "two different"),
        ("C,C", "two different"),
        ("C,x", "unknown"),
        ("C,D --log-scale", "no other"),
    ] {
        folder.refuses(
            &format!("run a.toml --plot c.svg --phase-plane {names}"),
            &["--phase-plane", words],
        );
    }
}

#[test]
fn names_that_became_keys_still_serve_in_older_files() {
    let folder = Folder::new();
    folder.write("a.toml", "group_size = 2\n[parameters]\nmeasures = 2\n[formulas]\nmutants = 'measures'\ndefinitions = '1'");
    assert_eq!(folder.json("fitness a.toml")["payoffs"], json!([2.0, 1.0]));
}
