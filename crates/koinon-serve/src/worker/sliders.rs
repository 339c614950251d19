//! The settings of a model that get a slider, and the values at which each stops.

use std::time::{Duration, Instant};

use koinon::internal::{ModelInternals, ModelSpecInternals, ProcessInternals};
use koinon::{Axis, Grid, Model};
use koinon_io::Settings;
use koinon_io::internal::SettingsInternals;
use koinon_text::{short_count, short_number};
use koinon_view::live::{round_log_values, round_values};
use serde_json::{Value as Json, json};

use super::changes::{INFINITE, finite_process};

/// About one for each pixel of a slider.
const STOPS: usize = 200;
/// The time that may go into finding which stops give a valid model.
const PROBING_TIME: Duration = Duration::from_millis(200);
/// One slider takes up to so many models for that.
const PROBES: u32 = 16;

pub struct Slider {
    /// Of the model file, but for the length of the run.
    pub key: String,
    symbol: String,
    title: &'static str,
    value: f64,
    /// The same for its box, or else its formula.
    pub text: String,
    /// Rising. Some may be invalid, and a formula has none.
    stops: Vec<f64>,
}

impl Slider {
    fn new(key: &str, (symbol, title): (&str, &'static str), value: f64, stops: Vec<f64>) -> Self {
        Self { key: key.into(), symbol: symbol.into(), title, value, text: text(value), stops }
    }
}

fn text(value: f64) -> String {
    match value {
        f64::INFINITY => INFINITE.into(),
        1.0..=1e18 if value.fract() == 0.0 => short_count(value as u64),
        _ => short_number(value),
    }
}

/// `length` is that of the run that is shown, unless it has none.
pub fn of_model(model: &Model, settings: &Settings, length: Option<f64>) -> Vec<Slider> {
    let spec = model.spec();
    let mut all = Vec::from_iter(spec.parameters.iter().map(|(name, &value)| {
        let [low, high] = parameter_range(name, value, model, settings);
        Slider::new(
            &format!("parameters.{name}"),
            (name, ""),
            value,
            round_values(low, high, STOPS),
        )
    }));
    all.extend(spec.parameter_formulas.iter().map(|(name, formula)| Slider {
        text: formula.clone(),
        ..Slider::new(&format!("parameters.{name}"), (name, ""), f64::NAN, Vec::new())
    }));
    all.sort_by(|a, b| a.key.cmp(&b.key));
    let mut add = |key, names, value: Option<f64>, stops: &dyn Fn(f64) -> Vec<f64>| {
        all.extend(value.map(|value| Slider::new(key, names, value, stops(value))));
    };
    let decades = |low: f64, high: f64, value: f64| {
        let low = if value > 0.0 { low.min(value) } else { low };
        round_log_values(low, high.max(value), STOPS / 2)
    };
    let from_zero = |stops: Vec<f64>| [vec![0.0], stops].concat();
    let whole = |stops: Vec<f64>| Vec::from_iter(stops.into_iter().map(f64::round));

    let has_free_groups =
        spec.payoffs.is_none() && spec.populations.is_empty() && spec.network.is_none();
    let group_size = spec.group_size.filter(|_| has_free_groups).map(|size| size as f64);
    add("group_size", ("n", "group size"), group_size, &|size| {
        whole(round_values(2.0, (2.0 * size).max(20.0), STOPS))
    });
    add("error", ("ε", "error"), spec.error, &|own| from_zero(decades(1e-6, 0.5, own)));
    add("continuation", ("w", "continuation"), spec.continuation, &|_| {
        round_values(0.0, 1.0, STOPS)
    });
    add("mutation_rate", ("μ", "mutation rate"), spec.mutation_rate, &|own| {
        from_zero(decades(1e-8, 0.1, own))
    });
    let has_one_size =
        spec.network.is_none() && spec.populations.iter().all(|own| own.size.is_none());
    let size = has_one_size.then(|| spec.population.map_or(f64::INFINITY, |size| size as f64));
    add("population", ("N", "population"), size, &|size| {
        let usual = finite_process(spec.process).usual_population() as f64;
        let present = if size.is_finite() { size } else { usual };
        [whole(decades(10.0, usual * usual, present)), vec![f64::INFINITY]].concat()
    });
    let intensity = spec.intensity.filter(|_| !model.ignores("intensity"));
    add("intensity", ("", "intensity"), intensity, &|own| from_zero(decades(1e-3, 100.0, own)));
    match model.is_continuous() {
        true => add("time", ("", "time"), length, &|own| decades(own / 1e3, own * 1e3, own)),
        false => {
            add("generations", ("", "generations"), length, &|own| whole(decades(10.0, 1e8, own)))
        }
    }
    all
}

/// From zero to about twice its value, and over any range that the file or the game has for it.
fn parameter_range(name: &str, value: f64, model: &Model, settings: &Settings) -> [f64; 2] {
    let swept =
        settings.varied().into_iter().filter(|own| own.name() == name).flat_map(Axis::values);
    let example = model.spec().example_range();
    let ends = example.strip_prefix(&format!("{name}=")).into_iter().flat_map(|own| own.split(':'));
    let twice = format!("{:.0e}", 2.0 * value).parse().unwrap_or(value);
    let unit = (value == 0.0 || value.abs() >= 0.1).then_some(1.0);
    let known = swept.copied().chain(ends.filter_map(|end| end.parse().ok())).chain([value, twice]);
    known.chain(unit).fold([0.0; 2], |[low, high], own| [low.min(own), high.max(own)])
}

/// Leaves out the stops that the model refuses, as far as its `cost` allows a search for them.
pub fn with_stops(sliders: Vec<Slider>, model: &Model, cost: Duration) -> Json {
    let start = Instant::now();
    let described = |mut slider: Slider| {
        slider.stops.extend((!slider.value.is_nan()).then_some(slider.value));
        slider.stops.sort_by(f64::total_cmp);
        slider.stops.dedup();
        let is_probed = slider.key.starts_with("parameters.") || slider.key == "group_size";
        if is_probed && !slider.stops.is_empty() && start.elapsed() + PROBES * cost < PROBING_TIME {
            keep_valid(&mut slider, model);
        }
        let Slider { key, symbol, title, stops, .. } = slider;
        json!({
            "is_length": key == "time" || key == "generations",
            "key": key, "symbol": symbol, "title": title,
            "stops": Json::from_iter(stops.into_iter().map(text)),
        })
    };
    sliders.into_iter().map(described).collect()
}

/// Takes the valid values to be an interval around the present one, perhaps of whole numbers only.
fn keep_valid(Slider { key, value, stops, .. }: &mut Slider, model: &Model) {
    let is_valid = |&value: &f64| {
        let axis = Axis::list(key.trim_start_matches("parameters."), vec![value]);
        axis.and_then(|axis| Grid::new(vec![axis])?.model(model.spec(), 0)).is_ok()
    };
    if value.fract() == 0.0 && ![*value - 1e-3, *value + 1e-3].iter().any(is_valid) {
        stops.retain(|own| own.fract() == 0.0);
    }
    let (below, above) = stops.split_at(stops.partition_point(|own| own < value));
    let first = below
        .first()
        .filter(|own| !is_valid(own))
        .map_or(0, |_| below.partition_point(|own| !is_valid(own)));
    let last = above
        .last()
        .filter(|own| !is_valid(own))
        .map_or(above.len(), |_| above.partition_point(is_valid));
    *stops = [&below[first..], &above[..last.max(1)]].concat();
}

#[cfg(test)]
mod tests {
    use koinon_io::internal::ModelText;

    use super::*;

    fn stops(text: &str, key: &str) -> Vec<f64> {
        let settings = ModelText { text: text.into(), ..ModelText::default() }.settings().unwrap();
        let model = settings.model().unwrap();
        let mut all = of_model(&model, &settings, None).into_iter();
        let mut slider = all.find(|own| own.key == key).unwrap();
        keep_valid(&mut slider, &model);
        slider.stops
    }

    #[test]
    fn stops_are_those_that_the_game_allows() {
        let risk = "game = 'collective-risk'";
        assert_eq!(stops(risk, "parameters.M"), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert_eq!(stops(risk, "parameters.r").last(), Some(&1.0));
        assert_eq!(stops(risk, "group_size")[0], 3.0);
        assert_eq!(stops("game = 'rock-paper-scissors'", "parameters.epsilon")[0], -0.5);
    }

    #[test]
    fn a_range_follows_the_size_of_its_parameter() {
        for (value, end) in [(3e6, 6e6), (2e-9, 4e-9)] {
            let all =
                stops(&format!("game = 'donation'\nparameters.b = {value:e}"), "parameters.b");
            assert!(all.contains(&value) && all.len() > 80 && all.last() == Some(&end), "{all:?}");
        }
    }
}
