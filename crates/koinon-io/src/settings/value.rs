//! A setting's value, the same whether it came from a flag, TOML or JSON.

use std::fmt;
use std::str::FromStr;

use koinon::internal::{OptionValue, ValueKind};
use koinon::{Initial, Scores};
use koinon_text::unknown_name;

use crate::error::excerpt;
use crate::number::{parse_count, parse_number};

/// Numbers stay as they were typed until their key says how to read them.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    List(Vec<Value>),
    Table(Entries),
}

type Entries = Vec<(String, Value)>;

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        let joined = |items: Vec<String>| match items.is_empty() {
            true => String::new(),
            false => excerpt(&items.join(", ")),
        };
        match self {
            Self::Text(text) => formatter.write_str(&excerpt(text)),
            Self::List(items) => {
                let shown = items.iter().take(SHOWN).map(Self::to_string).chain(["…".into()]);
                write!(formatter, "[{}]", joined(shown.take(items.len()).collect()))
            }
            Self::Table(entries) => {
                let shown = entries.iter().take(SHOWN).map(|(key, own)| format!("{key} = {own}"));
                write!(formatter, "{{{}}}", joined(shown.collect()))
            }
        }
    }
}

impl Value {
    pub(super) fn trimmed(text: &str) -> Self {
        Self::Text(text.trim().into())
    }

    pub(super) fn text(&self) -> Result<&str, String> {
        match self {
            Self::Text(text) => Ok(text.trim()),
            _ => Err("must be a single value".into()),
        }
    }

    pub(super) fn number(&self) -> Result<f64, String> {
        parse_number(self.text()?).ok_or_else(|| "must be a number, such as 0.25 or 1e-4".into())
    }

    pub(super) fn count(&self) -> Result<u64, String> {
        Ok(parse_count(self.text()?)?)
    }

    pub(super) fn switch(&self) -> Result<bool, String> {
        self.text()?.to_lowercase().parse().map_err(|_| "must be true or false".into())
    }

    pub(super) fn choice<T: FromStr<Err = String>>(&self) -> Result<T, String> {
        let text = self.text()?;
        text.parse().or_else(|unknown| text.to_lowercase().parse().map_err(|_| unknown))
    }

    pub(super) fn of_kind(&self, kind: &ValueKind) -> Result<OptionValue, String> {
        match kind {
            ValueKind::Count => self.count().map(OptionValue::Count),
            ValueKind::Switch => self.switch().map(OptionValue::Switch),
            ValueKind::Range => self.along().map(OptionValue::Range),
            ValueKind::Choice(names) => {
                let text = self.text()?;
                let name = names.iter().find(|name| name.eq_ignore_ascii_case(text));
                name.map(|name| OptionValue::Choice(name)).ok_or_else(|| unknown_name(text, names))
            }
            ValueKind::Text => {
                let items = if let Self::List(items) = self {
                    &items[..]
                } else {
                    std::slice::from_ref(self)
                };
                Ok(OptionValue::Text(
                    items.iter().map(Self::text).collect::<Result<Vec<_>, _>>()?.join(","),
                ))
            }
            _ => self.number().map(OptionValue::Number),
        }
    }

    pub(super) fn entry(&self) -> Result<f64, String> {
        self.number().map_err(|problem| format!("its entry {self} {problem}"))
    }

    pub(super) fn numbers(&self) -> Result<Vec<f64>, String> {
        match self {
            Self::List(items) => items.iter().map(Self::entry).collect(),
            _ => Err("must hold lists of numbers".into()),
        }
    }

    pub(super) fn scores(&self) -> Result<Scores, String> {
        let Self::Table(entries) = self else {
            return Err("must name a file, or hold the lists cooperate and defect".into());
        };
        let [cooperate, defect] = fields(entries, ["cooperate", "defect"])?;
        let cooperate = cooperate.ok_or("needs the list cooperate")?.numbers()?;
        Ok(Scores::new(cooperate, defect.ok_or("needs the list defect")?.numbers()?))
    }

    /// As a list, or between commas.
    pub(super) fn names(&self) -> Result<Vec<&str>, String> {
        match self {
            Self::List(names) => names.iter().map(Self::text).collect(),
            _ => Ok(self.text()?.split(',').map(str::trim).collect()),
        }
    }

    /// The names of three or four columns.
    pub(super) fn long_columns(&self) -> Result<Vec<String>, String> {
        let names = self.names()?;
        let is_new = |at: usize| !names[..at].contains(&names[at]);
        match (3..=4).contains(&names.len()) && (0..names.len()).all(is_new) {
            true => Ok(names.into_iter().map(String::from).collect()),
            false => Err("must be PLAYER,OPPONENT,PAYOFF: three different columns, and the \
                          opponent's payoff as a fourth if it is there"
                .into()),
        }
    }

    pub(super) fn initial(&self) -> Result<Initial, String> {
        const FORMS: &str = "weights such as 1,2,1 or s2=1,s6=9";
        let text = match self {
            Self::List(_) => return self.numbers().map(Initial::Weights),
            Self::Table(entries) => {
                let named =
                    entries.iter().map(|(name, weight)| Ok((name.clone(), weight.entry()?)));
                return named.collect::<Result<_, _>>().map(Initial::Named);
            }
            Self::Text(text) => text.trim(),
        };
        let items = text.split(',');
        match &text.to_lowercase()[..] {
            "uniform" => Ok(Initial::Uniform),
            "random" => Ok(Initial::Random),
            _ if text.contains('=') => {
                let entry = |(name, weight): (&str, _)| (name.trim().into(), Self::trimmed(weight));
                let entries: Option<_> =
                    items.map(|item| item.split_once('=').map(entry)).collect();
                Self::Table(entries.ok_or("must name every weight or none")?).initial()
            }
            _ if text.contains(',') || parse_number(text).is_some() => {
                Self::List(items.map(Self::trimmed).collect()).initial()
            }
            _ => Err(format!("{}, or {FORMS}", unknown_name(text, &["uniform", "random"]))),
        }
    }
}

/// The values of the `keys` that a table may have.
pub(super) fn fields<'a, const N: usize>(
    entries: &'a Entries,
    keys: [&str; N],
) -> Result<[Option<&'a Value>; N], String> {
    match entries.iter().find(|(name, _)| !keys.contains(&&name[..])) {
        Some((name, _)) => Err(format!("{}: {}", excerpt(name), unknown_name(name, &keys))),
        None => Ok(keys.map(|key| entries.iter().find(|own| own.0 == key).map(|own| &own.1))),
    }
}
