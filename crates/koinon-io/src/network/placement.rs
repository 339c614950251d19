//! Reads each node's strategy: from a table of nodes, a grid, or the snapshots of a saved run.

use std::path::Path;

use koinon::{Graph, Graphs, Model, ModelSpec, NodeStrategies, Placement};
use koinon_text::{counted, listed, unknown_name};
use serde_json::json;

use super::rows::Rows;
use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::output::has_extension;
use crate::saved::SavedNodes;
use crate::table::{all_rows, find_name, is_workbook};
use crate::text::LineReader;
use crate::{Error, Result};

/// A placement that needs the model's strategies to be read.
#[derive(Clone, Debug)]
pub(crate) enum PlacementSource {
    /// With the generation to take, unless that is the last.
    File(InputFile, Option<u64>),
    /// Each node's strategy, row by row.
    Grid(Vec<Vec<String>>),
    /// The same by number, for a lattice of these sides.
    Array(Vec<u32>, NodeStrategies),
}

/// Sets the `spec`'s placement, and gives any warnings. `model` is that of the `spec` so far. Of
/// several replicates, the `wanted` one is taken, or else the first.
pub(crate) fn read(
    source: &PlacementSource,
    model: &Model,
    wanted: Option<u64>,
    spec: &mut ModelSpec,
) -> Result<Vec<String>> {
    let mut reader = Reader {
        model,
        wanted,
        generation: None,
        path: Path::new("as given"),
        warnings: Vec::new(),
    };
    let placement = match source {
        PlacementSource::Grid(rows) => {
            reader.of_grid(Rows::of_cells((1..).zip(rows.iter().cloned())))
        }
        PlacementSource::Array(sides, nodes) => {
            reader.check_sides(sides).map(|()| Placement::Each(nodes.clone()))
        }
        PlacementSource::File(file, generation) => {
            (reader.path, reader.generation) = (file.label(), *generation);
            reader.of_file(file, spec)
        }
    };
    spec.place = Some(placement?);
    Ok(reader.warnings)
}

struct Reader<'a> {
    model: &'a Model,
    path: &'a Path,
    wanted: Option<u64>,
    generation: Option<u64>,
    warnings: Vec<String>,
}

impl Reader<'_> {
    fn of_file(&mut self, file: &InputFile, spec: &mut ModelSpec) -> Result<Placement> {
        if has_extension(file.label(), "json") || file.starts_with(b"PAR1") {
            return self.of_saved_run(file, spec);
        }
        let rows = if is_workbook(file) {
            Rows::of_cells(all_rows(file)?)
        } else {
            Rows::of_lines(LineReader::open(file)?)?
        };
        let header = Vec::from_iter(
            rows.sample.iter().take(1).flat_map(|row| row.cells.iter().map(|own| own.to_string())),
        );
        match ["node", "strategy", "generation", "replicate"].map(|name| find_name(&header, name)) {
            [Some(node), Some(strategy), generation, replicate] => {
                let (replicate, placement) =
                    self.of_table(rows, [node, strategy], [replicate, generation])?;
                // The JSON beside it, if there is one, knows its graph.
                if let Some(Ok(saved)) = file.disk_path().map(SavedNodes::open) {
                    self.take_graph_of(&saved, replicate, spec)?;
                }
                Ok(placement)
            }
            [_, _, Some(_), _] => self.of_saved_run(file, spec),
            _ => self.of_grid(rows),
        }
    }

    /// The replicate and the generation to go on from, among those that are `there`.
    fn choose(&mut self, there: &[[u64; 2]]) -> Result<[u64; 2]> {
        let first = there
            .iter()
            .map(|own| own[0])
            .min()
            .ok_or_else(|| Error::in_file(self.path, "has no nodes"))?;
        let replicate =
            self.wanted.filter(|&own| there.iter().any(|key| key[0] == own)).unwrap_or(first);
        let times =
            Vec::from_iter(there.iter().filter(|own| own[0] == replicate).map(|own| own[1]));
        let generation = self.generation.or(times.iter().copied().max()).unwrap_or(0);
        if !times.contains(&generation) {
            let some = Vec::from_iter(times.iter().take(12).map(u64::to_string));
            return Err(Error::in_file(
                self.path,
                format!("has no generation {generation}, but {}", listed(&some, "and")),
            ));
        }
        if there.iter().any(|own| own[0] != replicate) {
            self.warnings.push(format!("{}: every replicate starts from its replicate {replicate}; first_replicate picks another", self.path.display()));
        }
        Ok([replicate, generation])
    }

    /// A random network must give the graph that the nodes were on.
    fn take_graph_of(
        &mut self,
        saved: &SavedNodes,
        replicate: u64,
        spec: &mut ModelSpec,
    ) -> Result<()> {
        let earlier = saved.model.spec();
        let seed = earlier.network_seed.unwrap_or(saved.seed);
        let was_drawn = saved.model.has_random_graph() || earlier.network_seed.is_some();
        let has_other_seed = was_drawn && spec.network_seed.is_some_and(|own| own != seed);
        if has_other_seed || json!(earlier.network) != json!(spec.network) {
            let path = self.path.display();
            self.warnings.push(format!("place {path}: its run was on another network"));
            return Ok(());
        } else if !self.model.has_random_graph() {
            return Ok(());
        } else if earlier.graphs == Some(Graphs::Each) && replicate > 0 {
            return Err(Error::in_file(
                self.path,
                "had a graph for each replicate, and only that of replicate 0 can be drawn alone",
            ));
        }
        spec.network_seed = Some(seed);
        Ok(())
    }

    fn of_saved_run(&mut self, file: &InputFile, spec: &mut ModelSpec) -> Result<Placement> {
        const PROBLEM: &str = "is a saved run, which only a model file on the disk can go on from";
        let path = self.path;
        let saved = SavedNodes::open(file.disk_path().ok_or(Error::in_file(path, PROBLEM))?)?;
        let keys =
            Vec::from_iter(saved.snapshots.iter().map(|own| [own.replicate, own.generation]));
        let key = self.choose(&keys)?;
        self.take_graph_of(&saved, key[0], spec)?;
        let nodes = &saved.snapshots[keys.iter().position(|&own| own == key).unwrap_or(0)].nodes;
        let (graph, names) = (saved.graph(key[0])?, saved.model.strategies());
        if graph.names().is_some() {
            let pair = |(node, &own): (u32, &u8)| {
                (graph.name(node).into(), names[usize::from(own)].clone())
            };
            return Ok(self.by_names((0..).zip(&nodes[..]).map(pair).collect()));
        }
        graph
            .lattice()
            .filter(|_| self.sides().is_some())
            .map(|own| self.check_sides(&own.sides))
            .transpose()?;
        let numbers = Vec::from_iter(names.iter().map(|name| self.number_of(name)));
        let nodes = nodes
            .iter()
            .map(|&own| numbers[usize::from(own)].clone())
            .collect::<Result<Vec<_>, _>>();
        Ok(Placement::Each(nodes.map_err(|problem| Error::in_file(path, problem))?.into()))
    }

    fn graph(&self) -> Option<std::sync::Arc<Graph>> {
        (!self.model.has_random_graph()).then(|| self.model.graph(0, 0).ok()?).flatten()
    }

    fn sides(&self) -> Option<[u32; 3]> {
        Some(self.graph()?.lattice()?.sides)
    }

    /// The same number of sites in other rows would make another pattern.
    fn check_sides(&self, sides: &[u32]) -> Result<()> {
        let text = |sides: &[u32]| {
            Vec::from_iter(sides.iter().filter(|&&own| own > 1).map(u32::to_string)).join("x")
        };
        let (given, needed) = (text(sides), self.sides().map(|own| text(&own)));
        if Some(&given) == needed.as_ref() || !given.contains('x') {
            return Ok(());
        }
        let needed = needed.map_or("no lattice".into(), |own| format!("one of {own}"));
        Err(Error::in_file(
            self.path,
            format!("is for a lattice of {given}, but the network is {needed}"),
        ))
    }

    fn number_of(&self, name: &str) -> Result<u8, String> {
        let names = self.model.strategies();
        let number = names.iter().position(|own| own == name).and_then(|own| own.try_into().ok());
        number
            .ok_or_else(|| format!("its strategy {}: {}", excerpt(name), unknown_name(name, names)))
    }

    /// In the short form, if they name every node once.
    fn by_names(&self, pairs: Vec<(String, String)>) -> Placement {
        let in_order = |graph: &Graph| {
            let (find, mut all) = (graph.finder(), vec![None; graph.nodes()]);
            for (node, strategy) in &pairs {
                all[find(node)? as usize] = self.number_of(strategy).ok();
            }
            all.into_iter().collect::<Option<Vec<u8>>>().filter(|own| own.len() == pairs.len())
        };
        let each = self.graph().and_then(|graph| in_order(&graph));
        each.map_or(Placement::Named(pairs), |all| Placement::Each(all.into()))
    }

    /// With the replicate that it took.
    fn of_table(
        &mut self,
        mut rows: Rows,
        columns: [usize; 2],
        keys: [Option<usize>; 2],
    ) -> Result<(u64, Placement)> {
        let (mut all, path) = (std::collections::BTreeMap::<_, Vec<_>>::new(), self.path);
        rows.sample.remove(0);
        rows.each(|line, cells| {
            // Tables keep a spreadsheet from running a name by an apostrophe.
            let cell = |column: usize| cells.get(column).map(|own| own.strip_prefix('\'').filter(|own| own.starts_with(crate::output::FORMULA_STARTS)).unwrap_or(own).to_owned());
            let key = keys.map(|column| column.map_or(Some(0), |own| cell(own)?.parse().ok()));
            let (Some(replicate), Some(generation), Some(node), Some(strategy)) = (key[0], key[1], cell(columns[0]), cell(columns[1])) else {
                return Err(Error::at_line(path, line, "needs a node and a strategy, and whole numbers for any replicate and generation"));
            };
            all.entry([replicate, generation]).or_default().push((node, strategy));
            Ok(())
        })?;
        let key = self.choose(&Vec::from_iter(all.keys().copied()))?;
        Ok((key[0], self.by_names(all.remove(&key).unwrap_or_default())))
    }

    fn of_grid(&mut self, rows: Rows) -> Result<Placement> {
        let (mut nodes, mut widths, mut has_numbers, path) =
            (Vec::new(), Vec::new(), false, self.path);
        rows.each(|line, cells| {
            widths.push(cells.len());
            cells.iter().try_for_each(|cell| {
                let number = cell
                    .parse::<f64>()
                    .ok()
                    .filter(|own| own.fract() == 0.0 && (0.0..256.0).contains(own));
                let named = self.number_of(cell);
                has_numbers |= named.is_err();
                let hint = |problem| {
                    Error::at_line(
                        path,
                        line,
                        format!("{problem}. A table of nodes needs the header node,strategy"),
                    )
                };
                named
                    .or_else(|problem| number.map(|own| own as u8).ok_or_else(|| hint(problem)))
                    .map(|own| nodes.push(own))
            })
        })?;
        let width = self.sides().map(|sides| sides[0] as usize);
        let is_list = widths.len() == 1 || widths.iter().all(|&own| own == 1);
        if let Some(&odd) = widths.iter().find(|&&own| !is_list && Some(own) != width) {
            let needed =
                width.map_or("one row or one column".into(), |own| format!("rows of {own}"));
            return Err(Error::in_file(
                path,
                format!(
                    "has a row of {}, but this network needs {needed}",
                    counted(odd as u64, "cell")
                ),
            ));
        }
        if let (true, [first, second, ..]) = (has_numbers, self.model.strategies()) {
            self.warnings.push(format!("place {}: its numbers are the strategies in order, so 0 is {first} and 1 is {second}", path.display()));
        }
        Ok(Placement::Each(NodeStrategies::from(nodes)))
    }
}
