//! The engine's modules import each other in one direction only.

use std::collections::BTreeSet;
use std::path::Path;

/// Each may import from those before it.
const LAYERS: [&str; 11] = [
    "error",
    "control",
    "numeric",
    "block",
    "population",
    "game",
    "process",
    "model",
    "simulation",
    "study",
    "sweep",
];

type Module = Vec<String>;

/// Every module below the root, with its code.
fn modules(folder: &Path, parent: &[String]) -> Vec<(Module, String)> {
    let mut all = Vec::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = [parent, &[name.into()]].concat();
        match name {
            "lib" | "internal" | "tests" => {}
            _ if path.is_dir() => all.extend(modules(&path, &own)),
            "mod" => all.push((parent.into(), std::fs::read_to_string(&path).unwrap())),
            _ => all.push((own, std::fs::read_to_string(&path).unwrap())),
        }
    }
    all
}

fn engine() -> Vec<(Module, String)> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[])
}

/// The paths from the root that the `code` of a `module` names. A list in braces ends a path.
fn paths(module: &[String], code: &str) -> Vec<Module> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    // A visibility is no import.
    let code = code.replace("pub(in crate", "");
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let words =
        lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let resolve = |word: &str| {
        let mut path = module.to_vec();
        for part in word.split("::").filter(|part| !part.is_empty()) {
            match part {
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                name => path.push(name.into()),
            }
        }
        path
    };
    words
        .filter(|word| word.starts_with("crate::") || word.starts_with("super::"))
        .map(resolve)
        .collect()
}

/// Those that go through the root, or to a higher layer.
fn wrong_paths(module: &[String], code: &str) -> Vec<Module> {
    let layer = |path: &[String]| {
        LAYERS.iter().position(|layer| path.first().is_some_and(|own| own == layer))
    };
    let own = layer(module).unwrap_or_else(|| panic!("{module:?} is in no layer"));
    paths(module, code)
        .into_iter()
        .filter(|path| layer(path).is_none_or(|other| other > own))
        .collect()
}

/// The edges that lie on a cycle, or lead to one.
fn cyclic(mut edges: BTreeSet<[String; 2]>) -> BTreeSet<[String; 2]> {
    loop {
        let (count, sources) =
            (edges.len(), BTreeSet::from_iter(edges.iter().map(|edge| edge[0].clone())));
        edges.retain(|[from, to]| from != to && sources.contains(to));
        if edges.len() == count {
            return edges;
        }
    }
}

#[test]
fn a_module_imports_from_owners_in_its_layer_or_below() {
    let all = engine();
    assert!(all.len() > 100);
    for (module, code) in all {
        assert_eq!(wrong_paths(&module, &code), [] as [Module; 0], "in {}", module.join("::"));
    }
}

#[test]
fn studies_import_each_other_without_a_cycle() {
    let mut edges = BTreeSet::new();
    for (module, code) in engine().into_iter().filter(|own| own.0.len() > 1 && own.0[0] == "study")
    {
        for path in paths(&module, &code).into_iter().filter(|path| path[0] == "study") {
            // What the list of all studies makes, such as `Task`, is for the code that serves them all.
            let other = path.get(1).filter(|name| name.starts_with(char::is_lowercase));
            let serves_all = ["dispatch", "process_choice", "registry"].contains(&&module[1][..]);
            assert!(other.is_some() || serves_all, "{module:?} imports {path:?}");
            edges.extend(other.map(|other| [module[1].clone(), other.clone()]));
        }
    }
    assert!(edges.contains(&["attractors".into(), "equilibria".into()]));
    assert_eq!(cyclic(edges), BTreeSet::new());
}

#[test]
fn the_checks_find_what_they_look_for() {
    let module = ["game".into(), "scale".into()];
    for code in [
        "use crate::Model;",
        "use crate::{Groups, Process};",
        "use super::super::model::Model;",
        "fn f(_: &crate::process::Dynamics) {}",
    ] {
        assert_eq!(wrong_paths(&module, code).len(), 1, "{code}");
    }
    assert!(wrong_paths(&module, "use super::Game; use crate::block::Block;").is_empty());
    let edges = |all: &[[&str; 2]]| all.iter().map(|edge| edge.map(String::from)).collect();
    assert_eq!(cyclic(edges(&[["a", "b"], ["b", "c"], ["a", "c"]])).len(), 0);
    assert_eq!(cyclic(edges(&[["a", "b"], ["b", "a"], ["b", "c"]])).len(), 2);
}
