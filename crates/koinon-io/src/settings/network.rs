//! The keys of a network, and of the strategies that are placed on it.

use koinon::internal::NetworkInternals;
use koinon::{Component, Initial, Interaction, ModelSpec, Network, Placement};

use super::Settings;
use super::keys::RawSettings;
use super::value::{Value, fields};
use crate::input_file::Folder;
use crate::network::placement::PlacementSource;
use crate::network::{self, NetworkSource};
use crate::{Reading, Result};

/// Files from before networks may give these names to their parameters, strategies and measures.
pub(super) const KEYS_OF_NETWORKS: [&str; 13] = [
    "network",
    "network_layout",
    "direction",
    "component",
    "graphs",
    "network_seed",
    "interaction",
    "self_play",
    "scoring",
    "place",
    "snapshots",
    "node",
    "method",
];

impl Value {
    fn texts(&self) -> Result<Vec<String>, String> {
        match self {
            Self::List(items) => items.iter().map(|own| own.text().map(String::from)).collect(),
            _ => Err("must hold lists".into()),
        }
    }

    /// A list of lists, or else one row.
    fn cells(&self) -> Result<Vec<Vec<String>>, String> {
        match self {
            Self::List(rows) if matches!(rows.first(), Some(Self::List(_))) => {
                rows.iter().map(Self::texts).collect()
            }
            _ => Ok(vec![self.texts()?]),
        }
    }

    /// A count, or names whose spaces are kept.
    fn nodes(&self) -> Result<(usize, Vec<String>), String> {
        let Self::List(items) = self else { return Ok((self.count()? as usize, Vec::new())) };
        let name = |own: &Self| {
            if let Self::Text(text) = own { Ok(text.clone()) } else { own.text().map(String::from) }
        };
        Ok((items.len(), items.iter().map(name).collect::<Result<_, _>>()?))
    }
}

impl RawSettings {
    pub(super) fn set_network(&mut self, value: &Value, folder: &Folder) -> Result<(), String> {
        (self.spec.network, self.network_source) = match value {
            Value::List(_) => (None, Some(NetworkSource::Rows(value.cells()?))),
            Value::Table(entries) => match fields(entries, ["nodes", "edges", "arcs", "directed"])?
            {
                [Some(nodes), Some(Value::Text(edges)), None, None] => {
                    let (count, names) = nodes.nodes()?;
                    (
                        Some(Network::from_saved(count, edges, names).map_err(|why| why.problem)?),
                        None,
                    )
                }
                [None, Some(edges @ Value::List(_)), None, None] => {
                    let header = ["source", "target", "weight"].map(String::from);
                    let mut rows = Value::cells(edges)?;
                    let width = rows[0].len().clamp(2, 3);
                    rows.insert(0, header[..width].to_vec());
                    (None, Some(NetworkSource::Rows(rows)))
                }
                [Some(nodes), None, Some(arcs), Some(directed)] => {
                    let (nodes, arcs) = (nodes.nodes()?.1, arcs.text()?.into());
                    (
                        None,
                        Some(NetworkSource::Arcs { nodes, arcs, is_directed: directed.switch()? }),
                    )
                }
                _ => return Err(
                    r#"must hold a list of edges, such as { edges = [["a", "b"], ["b", "c"]] }"#
                        .into(),
                ),
            },
            Value::Text(text) => match (text.trim().parse::<Network>(), text.trim()) {
                (Ok(network), _) => (Some(network), None),
                (Err(_), file)
                    if folder.has(file)
                        || (text.contains(['.', '/', '\\'])
                            && !text.get(2..).unwrap_or("").contains(':')) =>
                {
                    (None, Some(NetworkSource::File(folder.file(file)?)))
                }
                (Err(problem), _) if problem.starts_with("unknown") => {
                    return Err(format!("{problem}, or a file"));
                }
                (Err(problem), _) => return Err(problem),
            },
        };
        Ok(())
    }

    pub(super) fn set_place(&mut self, value: &Value, folder: &Folder) -> Result<(), String> {
        let pair =
            |(node, strategy): (&str, &str)| (node.trim().to_owned(), strategy.trim().to_owned());
        let text = match value {
            Value::Text(text) => text.trim(),
            Value::List(_) => {
                (self.spec.place, self.place_source) =
                    (None, Some(PlacementSource::Grid(value.cells()?)));
                return Ok(());
            }
            Value::Table(entries) => {
                let pairs = entries
                    .iter()
                    .map(|(node, strategy)| Ok((node.clone(), strategy.text()?.into())));
                (self.spec.place, self.place_source) =
                    (Some(Placement::Named(pairs.collect::<Result<_, String>>()?)), None);
                return Ok(());
            }
        };
        let dated = text
            .rsplit_once('@')
            .and_then(|(file, time)| Some((file, crate::number::parse_count(time).ok()?)));
        let is_file = text.len() < 4096 && folder.has(text);
        (self.spec.place, self.place_source) = match (text.strip_prefix(Placement::PREFIX), dated) {
            (Some(rest), _) => match rest.split_once(':') {
                Some((sides, numbers)) => {
                    let sides = sides
                        .split('x')
                        .map(|side| side.parse().map_err(|_| "has sides that are no numbers"));
                    (
                        None,
                        Some(PlacementSource::Array(
                            sides.collect::<Result<_, _>>()?,
                            numbers.parse()?,
                        )),
                    )
                }
                None => (Some(Placement::Each(rest.parse()?)), None),
            },
            (_, Some((file, time))) if !is_file => {
                (None, Some(PlacementSource::File(folder.file(file)?, Some(time))))
            }
            _ if is_file || (text.contains(['.', '/']) && !text.contains('=')) => {
                (None, Some(PlacementSource::File(folder.file(text)?, None)))
            }
            _ => {
                let pairs = text
                    .split(',')
                    .map(|own| own.rsplit_once('=').map(pair))
                    .collect::<Option<_>>();
                (
                    Some(Placement::Named(pairs.ok_or(
                        "must be a file, or nodes with strategies, such as middle=D or 0=C,7=D",
                    )?)),
                    None,
                )
            }
        };
        Ok(())
    }
}

impl Settings {
    /// Reads any network that was not given by name.
    pub(super) fn load_network(&self, spec: &mut ModelSpec, reading: &mut Reading) -> Result<()> {
        let (hints, keeps_largest) =
            (self.raw.network_hints, spec.component == Some(Component::Largest));
        let Some(source) = &self.raw.network_source else {
            let given = [
                ("network_layout", hints.layout.is_some()),
                ("direction", hints.direction.is_some()),
            ];
            let unused = given.into_iter().find(|own| own.1).map(|own| &self.origins[own.0]);
            return unused.map_or(Ok(()), |own| {
                Err(own
                    .error("says how to read a network's file or graph, but none is given with it"))
            });
        };
        let read = network::read(source, hints, keeps_largest, self.raw.spelling);
        let read = read.map_err(|error| error.named_by(&self.origins["network"].place))?;
        (spec.network, reading.network) = (Some(read.network), Some(read.description));
        reading.warnings.extend(read.warnings);
        Ok(())
    }

    /// Clears the file's keys that a flag `key` for the network or the start leaves without meaning.
    pub(super) fn clear_for_network(&mut self, key: &str) {
        let [population, groups, process, size, layout, direction, initial, place] = [
            "population",
            "groups",
            "process",
            "group_size",
            "network_layout",
            "direction",
            "initial",
            "place",
        ]
        .map(|key| self.is_from_file(key));
        let raw = &mut self.raw;
        match key {
            "network" => {
                let was_implied =
                    raw.spec.interaction == Some(Interaction::Groups) && raw.spec.payoffs.is_none();
                raw.spec.group_size.take_if(|_| size && was_implied);
                raw.spec.population.take_if(|_| population);
                raw.spec.groups.take_if(|_| groups);
                raw.spec
                    .process
                    .take_if(|own| process && !koinon::Process::ON_NETWORKS.contains(own));
                raw.network_hints.layout.take_if(|_| layout);
                raw.network_hints.direction.take_if(|_| direction);
            }
            "place" => _ = raw.spec.initial.take_if(|own| initial && *own == Initial::Uniform),
            "initial" if place => {
                raw.spec.place.take_if(|own| matches!(own, Placement::Each(_)));
                raw.place_source = None;
            }
            _ => {}
        }
    }
}
