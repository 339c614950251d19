//! Reads a model file: TOML, or the JSON of a model or of an earlier result.

use std::path::Path;

use koinon::internal::Setting;
use serde_json::Value as Json;
use toml::de::{DeTable, DeValue};

use super::keys::{FREE_OPTIONS, KEYS, OPTIONS, TABLES_BY_NAME, is_key_of_repetition, is_reserved};
use super::network::KEYS_OF_NETWORKS;
use super::populations::KEYS_OF_POPULATIONS;
use super::toml_repair::repaired;
use super::value::Value;
use crate::document::check_format;
use crate::error::excerpt;
use crate::{Error, Result};

/// A key, or one of the [`TABLES_BY_NAME`] and a name in it, with a dot between.
pub(super) struct Entry {
    pub(super) key: String,
    pub(super) value: Value,
    pub(super) line: Option<usize>,
}

/// `None` for the text of a TOML file.
pub(super) fn as_json(path: &Path, text: &str) -> Result<Option<Json>> {
    let json = text.trim_start().starts_with('{').then(|| serde_json::from_str(text));
    json.transpose().map_err(|error| Error::in_file(path, error))
}

/// `path` stands for it in errors.
/// The second list has the keys within each population, which only say where those stand.
pub(super) fn toml_entries(path: &Path, text: String) -> Result<[Vec<Entry>; 2]> {
    // More likely a failed export than a way to ask for the published case.
    if text.trim().is_empty() {
        return Err(Error::in_file(path, "is empty, but should hold a model"));
    }

    let text = if DeTable::parse(&text).is_ok() { text } else { repaired(&text) };
    let line_ends = Vec::from_iter(text.match_indices('\n').map(|end| end.0));
    let line_at = |offset: usize| 1 + line_ends.partition_point(|&end| end < offset);
    let table = DeTable::parse(&text).map_err(|error| {
        let line = line_at(error.span().map_or(0, |span| span.start));
        let source = text.lines().nth(line - 1).unwrap_or("").trim();
        Error::at_line(path, line, format!("{}: not TOML: {}", excerpt(source), error.message()))
    })?;
    let entry = |key: String, value: &DeValue, offset| Entry {
        key,
        value: from_toml(value),
        line: Some(line_at(offset)),
    };
    let (mut entries, mut inner) = (Vec::new(), Vec::new());
    for (key, value) in table.get_ref() {
        let lower = key.get_ref().to_lowercase();
        let name = if KEYS.contains(&&lower[..]) { &lower[..] } else { key.get_ref() };
        match (name, value.get_ref()) {
            (table, DeValue::Table(named))
                if TABLES_BY_NAME.contains(&table)
                    && (!named.is_empty()
                        || !["formulas", "repeated", "populations"].contains(&table)) =>
            {
                for (name, value) in named {
                    let key = format!("{table}.{}", name.get_ref());
                    let mut open =
                        Vec::from_iter((table == "populations").then(|| (key.clone(), value)));
                    while let Some((outer, value)) = open.pop() {
                        for (name, own) in value.get_ref().as_table().into_iter().flatten() {
                            open.push((format!("{outer}.{}", name.get_ref()), own));
                            inner.push(entry(
                                open[open.len() - 1].0.clone(),
                                own.get_ref(),
                                name.span().start,
                            ));
                        }
                    }
                    entries.push(entry(key, value.get_ref(), name.span().start));
                }
            }
            (name, value) => entries.push(entry(name.into(), value, key.span().start)),
        }
    }
    // A setting below the last table would become a strategy or a measure in silence.
    let is_repeated =
        entries.iter().any(|own| is_key_of_repetition(own.key.split('.').next().unwrap_or("")));
    let has_network = entries.iter().any(|own| own.key == "network");
    let is_setting = |table: &str, name: &str| match table {
        "parameters" | "vary" => false,
        _ if KEYS_OF_POPULATIONS.contains(&name) || FREE_OPTIONS.contains(&name) => false,
        _ if is_key_of_repetition(name) => is_repeated,
        _ if KEYS_OF_NETWORKS.contains(&name) => has_network && TABLES_BY_NAME.contains(&table),
        "formulas" => is_reserved(name),
        _ => TABLES_BY_NAME.contains(&table) && KEYS.contains(&name),
    };
    let of_strategies = inner
        .iter()
        .filter_map(|own| Some((own, ("formulas", own.key.rsplit_once(".formulas.")?.1))));
    let of_tables = entries.iter().filter_map(|own| Some((own, own.key.split_once('.')?)));
    for (Entry { value, line, .. }, (table, name)) in of_tables.chain(of_strategies) {
        if is_setting(table, name)
            && value.text().is_ok_and(|text| !text.contains([' ', '(', '*', '/', '+']))
        {
            let problem = format!("{name} is a setting, so it belongs above [{table}]");
            return Err(Error::at_line(path, line.unwrap_or(1), problem));
        }
    }
    Ok([entries, inner])
}

fn from_toml(value: &DeValue) -> Value {
    match value {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(integer) => Value::Text(
            u64::from_str_radix(integer.as_str(), integer.radix())
                .map_or_else(|_| integer.to_string(), |count| count.to_string()),
        ),
        DeValue::Float(float) => Value::Text(float.as_str().into()),
        DeValue::Boolean(boolean) => Value::Text(boolean.to_string()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|i| from_toml(i.get_ref())).collect())
        }
        DeValue::Table(entries) => Value::Table(
            entries.iter().map(|(key, own)| (key.to_string(), from_toml(own.get_ref()))).collect(),
        ),
    }
}

/// A result gives its model, and the options that it was run with.
pub(super) fn json_entries(path: &Path, json: &Json) -> Result<Vec<Entry>> {
    let mut pairs = Vec::new();
    if json.get("model").is_some() {
        check_format(path, json)?;
        // A list is a result that only shares an option's name.
        let option = |saved: &str| json.get(saved).filter(|value| !value.is_array());
        let keys = OPTIONS.iter().map(|own| own.key).chain(["vary"]);
        let is_no_option = |key| match key {
            "threads" | "instruction_set" => true,
            // The usual lone invader of fixation is no number of mutants for another study to draw.
            "mutants" => json["command"] == "fixation" && json[key] == 1,
            "generations" => json["command"] == "escape",
            _ => false,
        };
        for key in keys.filter(|&key| !is_no_option(key)) {
            pairs.extend(option(Setting::saved_name(key)).map(|value| (key.to_owned(), value)));
        }
    }
    let model = json.get("model").unwrap_or(json).as_object();
    let model = model.ok_or_else(|| Error::in_file(path, "its model must be an object"))?;
    pairs.extend(model.iter().map(|(key, value)| (key.clone(), value)));
    let pairs = pairs.into_iter().flat_map(|(key, value)| match (&key[..], value) {
        (table, Json::Object(named)) if TABLES_BY_NAME.contains(&table) => {
            named.iter().map(|(name, value)| (format!("{key}.{name}"), value)).collect()
        }
        _ => vec![(key, value)],
    });
    let given = pairs.filter(|(_, value)| !value.is_null());
    Ok(given.map(|(key, value)| Entry { key, value: from_json(value), line: None }).collect())
}

pub(super) fn from_json(value: &Json) -> Value {
    match value {
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(from_json).collect()),
        Json::Object(entries) => Value::Table(
            entries.iter().map(|(key, value)| (key.clone(), from_json(value))).collect(),
        ),
        other => Value::Text(other.to_string()),
    }
}
