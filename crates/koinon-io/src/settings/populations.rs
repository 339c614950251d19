//! The keys of several populations, and the game between them from any tables.

use koinon::{Amount, Formulas, ModelSpec, PayoffCell, Payoffs, PopulationSpec};
use koinon_text::{listed, unknown_name};

use super::keys::{KEYS, RawSettings};
use super::value::Value;
use super::{Origin, Settings};
use crate::error::excerpt;
use crate::input_file::InputFile;
use crate::table::payoffs::two_matrices::{self, Rectangle};
use crate::table::payoffs::{self, LayoutHints, TableGame, roles};
use crate::{Error, Reading, Result};

/// Older files may give these names to parameters, strategies, definitions and measures.
pub(super) const KEYS_OF_POPULATIONS: [&str; 4] =
    ["populations", "column_payoffs", "roles", "lyapunov"];

const KEYS_OF_ONE: [&str; 6] =
    ["formulas", "seats", "size", "speed", "strategies", "payoffs_by_profile"];

/// One player's matrix.
#[derive(Clone, Debug)]
pub(super) enum MatrixSource {
    File(InputFile),
    Given(Payoffs),
}

/// Whether it has payoffs of its own, and not only settings for a player of a table.
pub(super) fn has_game(population: &PopulationSpec) -> bool {
    population.formulas.is_some() || population.payoffs_by_profile.is_some()
}

impl RawSettings {
    /// Sets those keys that the `value` has, of the population of that `name`.
    pub(super) fn set_population(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let Value::Table(entries) = value else {
            return Err(format!("must be a table, such as [populations.{name}] with its formulas"));
        };
        let all = &mut self.spec.populations;
        if all.iter().all(|own| own.name != name) {
            all.push(PopulationSpec::new(name));
        }
        let own = all.iter_mut().find(|own| own.name == name).expect("it is there");
        for (key, value) in entries.iter().filter(|entry| entry.1.text() != Ok("null")) {
            set_key(own, key, value).map_err(|problem| format!("{}: {problem}", excerpt(key)))?;
        }
        Ok(())
    }
}

fn set_key(own: &mut PopulationSpec, key: &str, value: &Value) -> Result<(), String> {
    let items =
        || if let Value::List(items) = value { Ok(items.iter()) } else { Err("must be a list") };
    match (key, value) {
        ("seats", _) => own.seats = Some(value.count()?),
        ("size", _) => {
            own.size = Some(value.count().map(Amount::Count).or_else(|_| amount(value))?)
        }
        ("speed", _) => own.speed = Some(amount(value)?),
        ("formulas", Value::Table(entries)) => {
            let formula = |(name, text): &(String, Value)| match text.text() {
                Ok(text) => Ok((name.clone(), text.to_owned())),
                Err(problem) => Err(format!("{} {problem}", excerpt(name))),
            };
            own.formulas =
                Some(Formulas::new(entries.iter().map(formula).collect::<Result<Vec<_>, _>>()?));
        }
        ("formulas", _) => {
            return Err(
                r#"must be a table, such as { Clean = "-2", Dirty = "-4 * Inspect" }"#.into()
            );
        }
        ("strategies", _) => {
            own.strategies =
                Some(items()?.map(|name| Ok(name.text()?.into())).collect::<Result<_, String>>()?)
        }
        ("payoffs_by_profile", _) => {
            let cell = |own: &Value| {
                own.number_or_formula().map_err(|why| format!("its entry {own} {why}"))
            };
            own.payoffs_by_profile = Some(items()?.map(cell).collect::<Result<_, _>>()?);
        }
        ("payoffs", _) => {
            return Err(
                "two matrices belong above all tables, as payoffs and column_payoffs".into()
            );
        }
        ("population", _) => return Err("here it is called size".into()),
        _ if KEYS.contains(&key) => {
            return Err("is a setting of the whole model, so it belongs above all tables".into());
        }
        _ => return Err(unknown_name(key, &KEYS_OF_ONE)),
    }
    Ok(())
}

fn amount(value: &Value) -> Result<Amount, String> {
    Ok(match value.number_or_formula()? {
        PayoffCell::Number(number) => Amount::Number(number),
        _ => Amount::Formula(value.text()?.into()),
    })
}

impl Settings {
    /// Reads any tables of payoffs into the `spec`.
    pub(super) fn load_payoffs(&self, spec: &mut ModelSpec) -> Result<Reading> {
        let RawSettings { payoffs_file, column_payoffs, roles, spelling, .. } = &self.raw;
        let has_roles = roles.is_some()
            || (!spec.populations.is_empty() && !spec.populations.iter().any(has_game));
        let hints = LayoutHints { has_roles, ..self.raw.hints.clone() };
        let (game, mut reading) = match (payoffs_file, column_payoffs) {
            (_, Some(columns)) => self.read_two_matrices(spec.payoffs.take(), columns, &hints)?,
            (Some(file), _) => payoffs::read(file, spec.group_size, &hints, *spelling)
                .map_err(self.named_by("payoffs"))?,
            (None, None) if roles.is_some() || (has_roles && spec.payoffs.is_some()) => {
                return Err(self.lacks_roles());
            }
            (None, None) => return Ok(Reading::default()),
        };
        match game {
            TableGame::Symmetric(..) if has_roles => return Err(self.lacks_roles()),
            TableGame::Symmetric(table, size) => {
                (spec.payoffs, spec.group_size) = (Some(table), Some(size))
            }
            TableGame::Roles(game) => {
                let roles_key = |example: &str| spelling.setting("roles", example);
                let players = game.into_populations(roles.as_deref(), roles_key);
                let players = players.map_err(|problem| self.origins["payoffs"].error(problem))?;
                spec.populations = self.with_settings(players, &spec.populations)?;
                reading.payoffs.iter_mut().for_each(|own| {
                    *own += &format!("\n{}", roles::describe(&spec.populations).join("\n"))
                });
            }
        }
        Ok(reading)
    }

    fn lacks_roles(&self) -> Error {
        let (key, columns) = (
            if self.raw.roles.is_some() { "roles" } else { "populations" },
            self.spelling().key("column_payoffs"),
        );
        self.origin_of(key, None).error(format!(
            "is for the players of a game of roles. That needs {columns} beside the payoffs, a table \
             with both payoffs in each cell, or a file of Gambit"
        ))
    }

    fn read_two_matrices(
        &self,
        given: Option<Payoffs>,
        columns: &MatrixSource,
        hints: &LayoutHints,
    ) -> Result<(TableGame, Reading)> {
        let rows = self
            .raw
            .payoffs_file
            .clone()
            .map(MatrixSource::File)
            .or(given.map(MatrixSource::Given));
        let needed =
            format!("needs the row player's matrix too, as {}", self.spelling().key("payoffs"));
        let rows = rows.ok_or_else(|| self.origins["column_payoffs"].error(needed))?;
        let (mut reading, mut files) = (Reading::default(), Vec::new());
        let mut read = |source: &MatrixSource, key: &'static str| match source {
            MatrixSource::File(file) => {
                let (matrix, warnings) =
                    Rectangle::read(file, hints, self.spelling()).map_err(self.named_by(key))?;
                reading.warnings.extend(warnings);
                files.push(file.label().display().to_string());
                Ok(matrix)
            }
            MatrixSource::Given(matrix) => Rectangle::of(matrix, usize::from(key != "payoffs"))
                .map_err(|why| self.origins[key].error(why)),
        };
        let game = two_matrices::join(
            read(&rows, "payoffs")?,
            read(columns, "column_payoffs")?,
            self.spelling(),
        );
        let game = game.map_err(|problem| self.origins["column_payoffs"].error(problem))?;
        reading.payoffs = (!files.is_empty())
            .then(|| format!("Read {} as a matrix for each player.", listed(&files, "and")));
        Ok((TableGame::Roles(game), reading))
    }

    /// The `players` of a table, with the sizes and speeds that were `given` under their names.
    fn with_settings(
        &self,
        mut players: Vec<PopulationSpec>,
        given: &[PopulationSpec],
    ) -> Result<Vec<PopulationSpec>> {
        let names = Vec::from_iter(players.iter().map(|own| own.name.clone()));
        for own in given {
            let error = |problem: String| {
                self.origin_of(&format!("populations.{}", own.name), None).error(problem)
            };
            if has_game(own) {
                return Err(error(
                    "defines the game, but so does payoffs; give one of the two".into(),
                ));
            }
            let unknown = || {
                error(format!(
                    "{}. The key roles gives the players other names",
                    unknown_name(&own.name, &names)
                ))
            };
            let player =
                players.iter_mut().find(|player| player.name == own.name).ok_or_else(unknown)?;
            let count = player.strategy_names().len();
            if let Some(named) =
                own.strategies.as_ref().map(Vec::len).filter(|&named| named != count)
            {
                return Err(error(format!("names {named} strategies, but its player has {count}")));
            }
            (player.seats, player.size, player.speed) =
                (own.seats, own.size.clone(), own.speed.clone());
            player.strategies = own.strategies.clone().or(player.strategies.take());
        }
        Ok(players)
    }

    /// Where a `key` within the populations was given, or else the table that they came from.
    pub(super) fn origin_within_populations(&self, key: &str) -> Option<Origin> {
        let rest_of = |known: &str| key.strip_prefix(known)?.strip_prefix('.');
        let of_table = self
            .origins
            .get("payoffs")
            .filter(|_| self.raw.payoffs_file.is_some() || self.raw.column_payoffs.is_some());
        let outer =
            self.origins.iter().rev().find_map(|(known, origin)| Some((origin, rest_of(known)?)));
        let (origin, rest) = match (outer, of_table) {
            (Some(outer), None) => outer,
            (_, table) => (table?, rest_of("populations").unwrap_or("")),
        };
        let place = match of_table {
            Some(_) => format!("{}{}", origin.place, origin.value),
            None => origin.place.trim_end_matches(" =").into(),
        };
        let value = if rest.is_empty() { String::new() } else { format!(": {}", excerpt(rest)) };
        key.starts_with("populations").then_some(Origin { place, value, is_flag: origin.is_flag })
    }
}
