//! What users saved in format 1 opens whole. The files in `tests/format-1*` must never be rewritten.

use std::fs;
use std::path::{Path, PathBuf};

use koinon_io::{Report, Settings};
use serde_json::Value as Json;

use crate::{Folder, assert_mentions};

/// Of the kinds of models and results that version 0.2 added.
const ADDED: &str = "../format-1-version-0.2";

fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-1").join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn json_in(path: &Path) -> Json {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// A later version may add keys, but may lose or change none.
#[track_caller]
fn assert_holds(ours: &Json, saved: &Json) {
    match saved {
        Json::Object(keys) => keys.iter().for_each(|(key, value)| assert_holds(&ours[key], value)),
        Json::Array(items) => {
            assert_eq!(ours.as_array().map(Vec::len), Some(items.len()));
            items.iter().enumerate().for_each(|(i, item)| assert_holds(&ours[i], item));
        }
        _ => assert_eq!(ours, saved),
    }
}

#[test]
fn every_result_opens_and_is_drawn() {
    let (folder, all) =
        (Folder::new(), [files("results"), files(format!("{ADDED}/results"))].concat());
    assert_eq!(all.len(), 33 + 75);
    for path in all {
        let name = path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
        let (table, report) =
            (path.with_file_name(format!("{name}.csv")), Report::open(&path).unwrap());
        assert_holds(
            &report.json().parse().unwrap(),
            &json_in(&table.with_added_extension("json")),
        );

        let again = tempfile::tempdir().unwrap();
        report.save(&again.path().join("again.csv")).unwrap();
        let [ours, saved] =
            [again.path().join("again.csv"), table].map(|file| fs::read_to_string(file).unwrap());
        assert_eq!(ours, saved, "{path:?}");

        folder.write("figure.svg", "");
        report.draw(&folder.path("figure.svg"), &Default::default()).unwrap();
        assert!(crate::figures::labels(&folder, "figure.svg").len() > 3, "{path:?}");
    }
}

#[test]
fn a_store_needs_no_point_computed_again() {
    let folder = Folder::new();
    fs::create_dir(folder.path("store")).unwrap();
    for file in files("store") {
        fs::copy(&file, folder.path("store").join(file.file_name().unwrap())).unwrap();
    }
    for file in files("models") {
        fs::copy(&file, folder.path("").join(file.file_name().unwrap())).unwrap();
    }
    let resumed = folder.run("sweep model.toml --store store");
    assert_mentions(&resumed.stdout, &["4 from the store"]);
    assert_mentions(&resumed.stderr, &["begun by koinon 0.1.0", "stay as they are"]);
    let saved = json_in(&folder.path("sweep.json"));
    let mut ours = folder.json("sweep model.toml --store store");
    assert_eq!(ours["store_version"], saved["version"]);
    ours["version"] = saved["version"].clone();
    assert_holds(&ours, &saved);
    assert_holds(
        &Report::open(&folder.path("sweep.json")).unwrap().json().parse().unwrap(),
        &saved,
    );
    assert_holds(&folder.json("sweep sweep.json")["model"], &saved["model"]);
}

#[test]
fn only_a_result_of_a_version_with_other_bits_gets_a_warning_when_it_is_run_again() {
    let (folder, results) = (Folder::new(), files("results")[0].with_file_name(""));
    for (command, name) in [("run", "ode"), ("sweep", "sweep")] {
        folder.write("old.json", fs::read(results.join(format!("{name}.csv.json"))).unwrap());
        let again = folder.run(&format!("{command} old.json --json"));
        assert_mentions(&again.stderr, &["result of koinon 0.1.0", koinon::VERSION]);
        folder.write("new.json", again.stdout);
        assert!(!folder.run(&format!("{command} new.json")).stderr.contains("koinon 0."));
    }
}

#[test]
fn the_models_of_version_0_2_are_those_that_their_results_record() {
    let (models, results) = (files(format!("{ADDED}/models")), files(format!("{ADDED}/results")));
    let mut compared = 0;
    for path in &models {
        let name = format!("-{}.csv.json", path.file_stem().unwrap().to_str().unwrap());
        let model = serde_json::json!(Settings::from_file(path).unwrap().model().unwrap().spec());
        for result in results.iter().filter(|own| own.to_str().unwrap().ends_with(&name)) {
            // Two names end in "-roles", and the escape had a start of its own.
            let saved = json_in(result);
            let is_own = result.ends_with(format!("{}{name}", saved["command"].as_str().unwrap()));
            if is_own && saved["command"] != "escape" {
                assert_holds(&model, &saved["model"]);
                compared += 1;
            }
            let again = Settings::from_file(result).unwrap().model().unwrap();
            assert_holds(&serde_json::json!(again.spec()), &saved["model"]);
        }
    }
    assert_eq!((models.len(), compared), (11, 17));
}

#[test]
fn the_stores_of_version_0_2_need_no_point_computed_again() {
    let stores =
        Vec::from_iter(files(format!("{ADDED}/stores")).into_iter().filter(|own| own.is_dir()));
    assert_eq!(stores.len(), 6);
    for store in stores {
        let folder = Folder::new();
        for file in files(&store) {
            let name = file.file_name().unwrap().to_str().unwrap();
            folder.write(&format!("store/{name}"), fs::read(&file).unwrap());
        }
        let saved = json_in(&store.with_extension("json"));
        folder.write("sweep.json", saved.to_string());
        assert_mentions(
            &folder.run("sweep sweep.json --store store").stdout,
            &["2 from the store"],
        );
        assert_holds(&folder.json("sweep sweep.json --store store")["points"], &saved["points"]);
    }
}

#[test]
fn a_run_goes_on_from_the_nodes_that_version_0_2_saved() {
    let folder = Folder::new();
    for file in ["nodes", "models"].into_iter().flat_map(|own| files(format!("{ADDED}/{own}"))) {
        folder.write(file.file_name().unwrap().to_str().unwrap(), fs::read(&file).unwrap());
    }
    let saved = json_in(&folder.path("nodes.csv.json"));
    for file in ["nodes.csv", "nodes.csv.json", "nodes.parquet"] {
        let next =
            folder.json(&format!("run lattice.toml --place {file} --generations 1 --snapshots 0"));
        assert_eq!(next["snapshots"][0]["nodes"], saved["snapshots"][0]["nodes"], "{file}");
    }
}
