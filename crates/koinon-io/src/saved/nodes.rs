//! The snapshots of a saved run on a network.

use std::path::Path;
use std::sync::Arc;

use koinon::internal::SnapshotInternals;
use koinon::{Graph, Model, Snapshot};
use serde_json::Value as Json;

use super::{model_of, table_at};
use crate::text::read_json;
use crate::{Error, Result};

pub(crate) struct SavedNodes {
    pub(crate) model: Model,
    pub(crate) seed: u64,
    pub(crate) partial: bool,
    /// At least one, and each fits its graph.
    pub(crate) snapshots: Vec<Snapshot>,
}

impl SavedNodes {
    /// From the JSON of a run, or from any table that carries it.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        match table_at(path, &["replicates"])? {
            Some(source) => Self::new(path, &source.document.unwrap_or_default()),
            None => Self::new(path, &read_json(path)?),
        }
    }

    pub(crate) fn new(path: &Path, document: &Json) -> Result<Self> {
        let Some(all) = document["snapshots"].as_array().filter(|all| !all.is_empty()) else {
            return Err(Error::in_file(
                path,
                "has no snapshots of nodes. A run on a network keeps those that its option snapshots names",
            ));
        };
        let damaged = || Error::in_file(path, "its snapshots are damaged");
        let snapshot = |own: &Json| {
            let nodes = own["nodes"].as_str()?.parse().ok()?;
            Some(Snapshot::new(own["replicate"].as_u64()?, own["generation"].as_u64()?, nodes))
        };
        let (snapshots, seed) = all
            .iter()
            .map(snapshot)
            .collect::<Option<Vec<_>>>()
            .zip(document["seed"].as_u64())
            .ok_or_else(damaged)?;
        let saved = Self {
            model: model_of(path, document)?,
            seed,
            partial: document["partial"] == true,
            snapshots,
        };
        let mut sizes = std::collections::BTreeMap::new();
        for Snapshot { replicate, nodes, .. } in &saved.snapshots {
            let size = *sizes
                .entry(replicate)
                .or_insert_with(|| saved.graph(*replicate).map_or(0, |own| own.nodes()));
            if nodes.len() != size
                || nodes.iter().any(|&own| usize::from(own) >= saved.model.strategies().len())
            {
                return Err(damaged());
            }
        }
        Ok(saved)
    }

    pub(crate) fn graph(&self, replicate: u64) -> Result<Arc<Graph>> {
        let graph = self.model.graph(self.seed, replicate).ok().flatten();
        graph.ok_or_else(|| Error::input("the result", "has no network"))
    }
}
