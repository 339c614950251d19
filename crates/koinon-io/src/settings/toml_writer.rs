//! Writes the keys of a model file, and keeps the comments and the layout of the others.

use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, TableLike};

use super::file::Entry;
use super::keys::TABLES_BY_NAME;
use super::toml_repair::repaired;
use super::value::Value;

#[derive(Default)]
pub(super) struct TomlWriter {
    /// The comments at the top, which belong to the file and not to its first key.
    heading: String,
    document: DocumentMut,
}

impl TomlWriter {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let is_comment = |line: &&str| line.trim().is_empty() || line.trim().starts_with('#');
        let mut heading = String::from_iter(text.split_inclusive('\n').take_while(is_comment));
        let rest = &text[heading.len()..];
        if !heading.is_empty() && !heading.ends_with('\n') {
            heading.push('\n');
        }
        Some(Self { heading, document: rest.parse().or_else(|_| repaired(rest).parse()).ok()? })
    }

    pub(super) fn of_entries(entries: &[Entry]) -> Self {
        let mut writer = Self::default();
        entries.iter().for_each(|entry| writer.set(&entry.key, &entry.value));
        writer
    }

    pub(super) fn set(&mut self, key: &str, value: &Value) {
        let (outer, name) = self.locate(key);
        let root = self.document.as_table_mut();
        let parent = outer.as_ref().map(|outer| root.entry(outer).or_insert_with(new_table));
        let is_inline = parent.as_ref().is_some_and(|own| own.is_inline_table());
        let table: &mut dyn TableLike = match parent.and_then(Item::as_table_like_mut) {
            Some(table) => table,
            None => self.document.as_table_mut(),
        };
        let mut new = match outer.as_deref() {
            None | Some("populations") => item(value),
            _ => Item::Value(inline(value)),
        };
        if let (Some(Item::Value(old)), Item::Value(new)) = (table.get_mut(&name), &mut new) {
            *new.decor_mut() = old.decor().clone();
            return std::mem::swap(old, new);
        }
        table.remove(&name);
        table.insert(&name, new);
        if is_inline {
            table.fmt();
        }
    }

    pub(super) fn remove(&mut self, key: &str) {
        let (outer, name) = self.locate(key);
        let Some(outer) = outer else { return drop(self.document.remove(&name)) };
        let Some(table) = self.document.get_mut(&outer).and_then(Item::as_table_like_mut) else {
            return;
        };
        table.remove(&name);
        if table.is_empty() {
            self.document.remove(&outer);
        }
    }

    /// The table that holds a `key`, unless that is the root, and its name there.
    fn locate(&self, key: &str) -> (Option<String>, String) {
        let as_spelt = |key: &str| {
            let found = self.document.iter().find(|own| own.0.eq_ignore_ascii_case(key));
            found.map_or(key, |own| own.0).to_owned()
        };
        match key.split_once('.').filter(|(table, _)| TABLES_BY_NAME.contains(table)) {
            Some((table, name)) => (Some(as_spelt(table)), name.into()),
            None => (None, as_spelt(key)),
        }
    }

    pub(super) fn finish(self) -> String {
        let text = self.heading + self.document.to_string().trim_start_matches('\n');
        // An empty file would be refused.
        if text.trim().is_empty() { "# The published case\n".into() } else { text }
    }
}

fn new_table() -> Item {
    let mut table = Table::new();
    table.set_implicit(true);
    table.into()
}

/// With a header for each table.
fn item(value: &Value) -> Item {
    let Value::Table(entries) = value else { return Item::Value(inline(value)) };
    let mut table = Table::from_iter(entries.iter().map(|(name, own)| (name, item(own))));
    table.set_implicit(!entries.is_empty());
    table.into()
}

fn inline(value: &Value) -> toml_edit::Value {
    match value {
        // Text that is a number in JSON too is read back letter for letter.
        Value::Text(text) => {
            let is_bare = matches!(&text[..], "true" | "false")
                || (text.trim() == text
                    && text != "-0"
                    && text.parse::<serde_json::Number>().is_ok());
            text.parse().ok().filter(|_| is_bare).unwrap_or_else(|| text.into())
        }
        Value::List(items) => {
            let mut array = Array::from_iter(items.iter().map(inline));
            if items.iter().any(|own| !matches!(own, Value::Text(_))) {
                array.iter_mut().for_each(|row| row.decor_mut().set_prefix("\n    "));
                array.set_trailing_comma(true);
                array.set_trailing("\n");
            }
            array.into()
        }
        Value::Table(entries) => {
            InlineTable::from_iter(entries.iter().map(|(name, own)| (name, inline(own)))).into()
        }
    }
}
