//! Reads the values that a sweep gives to one setting, and the range that is continued.

use koinon::{Along, Axis};

use super::value::Value;
use crate::number::parse_count;

pub(super) const FORMS: &str =
    "NAME=LOW:HIGH:COUNT, NAME=LOW:HIGH:COUNT:log or NAME=a,b,c, such as P=0.1:0.9:50";

pub(super) fn axis(name: &str, value: &Value) -> Result<Axis, String> {
    let malformed = || format!("must be {FORMS}");
    let word = |text: &str| Value::Text(text.trim().into());
    let axis = match value {
        _ if name.is_empty() => return Err(malformed()),
        Value::Text(text) if text.trim().is_empty() => return Err(malformed()),
        Value::Text(text) if text.contains(':') => {
            let (low, high, count, range): (_, _, _, fn(&str, f64, f64, u64) -> _) =
                match Vec::from_iter(text.split(':').map(str::trim))[..] {
                    [low, high, count] => (low, high, count, Axis::linear),
                    [low, high, count, scale] if scale.eq_ignore_ascii_case("log") => {
                        (low, high, count, Axis::logarithmic)
                    }
                    _ => return Err(malformed()),
                };
            let count = parse_count(count).map_err(|problem| format!("its COUNT {problem}"))?;
            range(name, word(low).entry()?, word(high).entry()?, count)
        }
        Value::Text(text) => {
            Axis::list(name, Value::List(text.split(',').map(word).collect()).numbers()?)
        }
        Value::List(_) => Axis::list(name, value.numbers()?),
        Value::Table(_) => return Err(malformed()),
    };
    axis.map_err(|invalid| invalid.problem)
}

impl Value {
    pub(super) fn along(&self) -> Result<Along, String> {
        let malformed =
            || "must be NAME=LOW:HIGH or NAME=LOW:HIGH:log, such as P=0.05:0.95".to_owned();
        let (name, range) = self.text()?.split_once('=').ok_or_else(malformed)?;
        let (low, high, is_log) = match Vec::from_iter(range.split(':').map(str::trim))[..] {
            [low, high] => (low, high, false),
            [low, high, scale] if scale.eq_ignore_ascii_case("log") => (low, high, true),
            _ => return Err(malformed()),
        };
        let [low, high] = [low, high].map(|end| Self::Text(end.into()).entry());
        Along::new(name.trim(), low?, high?, is_log).map_err(|invalid| invalid.problem)
    }
}
