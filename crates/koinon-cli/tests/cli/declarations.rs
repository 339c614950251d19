//! What a study declares is what its command, its table and its sweep have.

use koinon::internal::{
    OptionValue, SweepInternals, SweepOptionsInternals, TableKind, TaskInternals, ValueKind,
};
use koinon::{Along, Model, ModelSpec, Payoffs, SweepOptions, Task};
use koinon_io::Settings;
use koinon_io::internal::SettingsInternals;

use crate::{Folder, assert_mentions};

/// A quick call of each study, in which every option has an effect.
pub(crate) fn call(task: Task) -> String {
    let own = match task.name() {
        "run" | "switching" => "--process diffusion --population 100 --generations 2e4",
        "branches" => "--along P=0.3:0.4 --horizon 1e4",
        "fixation" => "--process wright-fisher --population 5",
        "stationary" => "--process moran --population 5",
        "critical" => "--network barabasi-albert:9:2",
        "escape" => "--process moran --population 6 --until s0>0.6 --method direct",
        "regions" => "--along P=0.3:0.4 --across mutation-rate=0.01:0.02",
        _ => "",
    };
    format!("--group-size 2 --mutation-rate 0.01 --seed 1 {own}")
}

/// Those that report the values of a model's measures.
pub(crate) fn tasks_with_measures() -> impl Iterator<Item = &'static Task> {
    let others = [Task::Escape, Task::Regions];
    Task::ALL.iter().filter(move |task| task.declaration().has_game && !others.contains(task))
}

#[test]
fn each_option_is_a_flag_with_its_help_and_its_default() {
    let folder = Folder::new();
    for &task in Task::ALL {
        let help = folder.run(&format!("{task} --help")).stdout;
        let help = Vec::from_iter(help.split_whitespace()).join(" ");
        let all = [task.options(), Task::common_options(), Settings::model_keys().concat()];
        for option in all.concat() {
            let (flag, value) = (option.key.replace('_', "-"), option.placeholder);
            let default = option.default.map_or(String::new(), |own| format!(" [default: {own}]"));
            let value = if option.kind == ValueKind::Switch {
                format!("[=<{value}>]")
            } else {
                format!(" <{value}>")
            };
            assert_mentions(&help, &[&format!("--{flag}{value} {}{default}", option.help)]);
        }
    }
}

#[test]
fn a_default_that_is_shown_as_a_number_is_the_one_that_is_used() {
    let (folder, mut tried) = (Folder::new(), 0);
    for &task in Task::ALL {
        let usual = folder.json(&format!("{task} {}", call(task)));
        for option in task.options() {
            let shown = option.default.and_then(|own| own.replace(',', "").parse::<f64>().ok());
            let Some(default) = shown else { continue };
            let with = |value: f64| {
                folder.json(&format!(
                    "{task} {} --{} {value}",
                    call(task),
                    option.key.replace('_', "-")
                ))
            };
            assert_eq!(with(default), usual, "{task} {}", option.key);
            assert_ne!(with(if default == 0.0 { 1.0 } else { 2.0 * default }), usual);
            tried += 1;
        }
    }
    assert!(tried >= 10);
}

#[test]
fn each_study_has_a_view_and_its_declared_table() {
    let (folder, mut spec) = (Folder::new(), ModelSpec::default());
    spec.group_size = Some(2);
    let model = Model::new(spec).unwrap();
    for &task in Task::ALL {
        folder.run(&format!("{task} {} --out table.csv", call(task)));
        let shown = folder.run(&format!("{task} {} --plot figure.svg", call(task)));
        assert!(shown.stdout.lines().count() > 4, "{task}");
        assert!(crate::figures::labels(&folder, "figure.svg").len() > 3, "{task}");
        folder.run("plot table.csv --plot again.svg");

        if task.declaration().table != TableKind::Trajectory {
            let table = folder.text("table.csv");
            let columns = task.columns(&model);
            let header = Vec::from_iter(columns.iter().map(|column| column.name())).join(",");
            assert_eq!(table.lines().next(), Some(&header[..]));
        }
    }
}

#[test]
fn every_declared_option_can_be_set_and_has_one_kind() {
    let all = SweepOptions::settings();
    for option in Task::ALL.iter().flat_map(|task| task.options()).chain(all.clone()) {
        assert!(all.iter().any(|own| (own.key, &own.kind) == (option.key, &option.kind)));
        let value = match &option.kind {
            ValueKind::Count => OptionValue::Count(7),
            ValueKind::Choice(names) => OptionValue::Choice(names[1]),
            ValueKind::Range => OptionValue::Range(Along::new("P", 0.1, 0.2, false).unwrap()),
            ValueKind::Text => OptionValue::Text("7".into()),
            ValueKind::Switch => OptionValue::Switch(true),
            _ => OptionValue::Number(0.5),
        };
        let mut options = SweepOptions::default();
        options.set(option.key, value.clone()).expect("SweepOptions needs a field for it");
        assert!(options.set(option.key, OptionValue::Choice("?")).is_err());
        assert_eq!(Vec::from_iter(options.given()), [(option.key, value)]);
    }
}

#[test]
fn no_strategy_takes_the_name_of_a_column_beside_it() {
    let with_strategy = |name: &str| {
        let (mut spec, names) = (ModelSpec::default(), vec![name.into(), "other".into()]);
        spec.payoffs = Some(Payoffs::new(Some(names), vec![vec![1.0; 2]; 2]));
        Model::new(spec).unwrap()
    };
    for task in Task::ALL {
        for column in task.columns(&with_strategy("one")).iter().filter(|own| own.name() != "other")
        {
            let columns = task.columns(&with_strategy(column.name()));
            assert_eq!(
                columns.iter().filter(|own| own.name() == column.name()).count(),
                1,
                "{column:?}"
            );
        }
    }
}

#[test]
fn no_measure_takes_the_name_of_a_column_or_a_quantity() {
    let mut spec = ModelSpec::default();
    spec.game = Some(koinon::GameName::Snowdrift);
    let (trigger, other) =
        (Model::new(ModelSpec::default()).unwrap(), Model::new(spec.clone()).unwrap());
    let mut names = Vec::new();
    let tasks = tasks_with_measures;
    for (model, task) in
        [&trigger, &other].into_iter().flat_map(|own| tasks().map(move |task| (own, task)))
    {
        names.extend(task.columns(model).iter().map(|column| column.name().to_owned()));
        let mut options = SweepOptions::default();
        (options.task, options.along) =
            (Some(*task), Along::new("mutation-rate", 0.1, 0.2, false).ok());
        let mut spec = model.spec().clone();
        spec.process = None;
        task.choose_process(&mut spec, &options, &[]);
        let grid =
            koinon::Grid::new(vec![koinon::Axis::list("intensity", vec![1.0]).unwrap()]).unwrap();
        let sweep = koinon::Sweep::new(&Model::new(spec).unwrap(), grid, &options).unwrap();
        names.extend(sweep.own_quantities().iter().map(|own| own.name.to_owned()));
    }
    names.retain(|name| !trigger.strategies().contains(name));
    assert!(names.len() > 100);
    for name in names {
        spec.measures = koinon::Formulas::new([(&name, "1")]);
        assert!(Model::new(spec.clone()).is_err(), "{name}");
    }
}

#[test]
fn each_study_can_be_swept_and_each_of_its_options_reaches_the_points() {
    let folder = Folder::new();
    for &task in Task::ALL {
        let flags = task.options().into_iter().filter_map(|option| {
            let value = match (option.key, option.kind) {
                (_, ValueKind::Choice(_) | ValueKind::Range | ValueKind::Text) => return None,
                ("generations" | "horizon", _) => "3e4",
                ("core_radius", _) => "0.03",
                ("mutants", _) => "2",
                ("precision", _) => "0.2",
                ("time", _) => return Some("--process replicator-ode --time 20".into()),
                ("lyapunov", _) => return Some("--lyapunov --time 20".into()),
                _ => "20",
            };
            Some(format!("--{} {value}", option.key.replace('_', "-")))
        });
        for flag in flags.chain([String::new()]) {
            // A length in time excludes one in generations.
            let call = format!(
                "{task} {} {flag}",
                if flag.contains("--time") { "--seed 1".into() } else { call(task) }
            );
            let (alone, swept) =
                (folder.json(&call), folder.json(&format!("sweep --vary T=1.6 --task {call}")));
            let point = swept["points"][0]["result"].as_object().unwrap();
            assert!(point.len() > 3, "{call}");
            point.iter().for_each(|(key, value)| assert_eq!(alone[key], *value, "{call}: {key}"));
        }
    }
}

#[test]
fn a_table_never_has_two_columns_of_one_name() {
    let folder = Folder::new();
    let game = "group_size = 2\n[parameters]\ncycles = 2\n[formulas]\nA = 'cycles * B'\nB = 'A'\n";
    folder.write("game.toml", game);
    let sweep = "sweep game.toml --task attractors --vary cycles=1,3";
    folder.run(sweep);
    folder.refuses(&format!("{sweep} --out table.csv"), &["--out", "two columns named cycles"]);
}
