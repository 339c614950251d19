//! What users can choose for a figure.

use std::path::Path;

use koinon::internal::{Setting, ValueKind};
use koinon::{Invalid, Task};
use koinon_text::unknown_name;

use crate::{EnsembleView, Format, TimeAxis, choices_of};

/// Choices for a figure. One that does not apply to a result is refused.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FigureChoices {
    /// Empty for none; by default the model and the seed.
    pub title: Option<String>,
    /// Of a run, of branches or of a sweep: what to draw; by default the main things.
    pub show: Vec<String>,
    /// Of a run or of branches: whether fractions go on a log scale.
    pub log_scale: bool,
    /// Of a run; by default generations.
    pub time_axis: Option<TimeAxis>,
    /// Of a run; by default panels for up to eight replicates, and bands for more.
    pub ensemble: Option<EnsembleView>,
    /// Of trajectories: whether to draw them on the triangle of three strategies, or on the square
    /// or the cube of populations with two each.
    pub simplex: bool,
    /// Of a sweep over two settings: whether to draw lines in place of a map.
    pub lines: bool,
    /// Of trajectories: two shares or measures to draw against each other.
    pub phase_plane: Vec<String>,
    /// Of a sweep with two strategies: whether to overlay the gradients of selection of its points.
    pub gradients: bool,
    /// Of a sweep of runs: whether to overlay the trajectories of its points.
    pub trajectories: bool,
    /// Of a run on a network: whether to draw the nodes in each snapshot.
    pub nodes: bool,
    /// Whether those are the frames of an animation.
    pub animated: bool,
}

impl FigureChoices {
    /// The same for a figure at that `path`. A GIF animates the nodes.
    #[must_use]
    pub fn for_file(&self, path: &Path) -> Self {
        let animated = Format::of(path) == Some(Format::Gif);
        Self { nodes: self.nodes || animated, animated, ..self.clone() }
    }
}

/// The choices beside the title, as flags and forms show them.
pub fn choice_settings() -> Vec<Setting> {
    let switch = |key, help| Setting::new(key, ValueKind::Switch, "", help);
    let text = |key, placeholder, help| Setting::new(key, ValueKind::Text, placeholder, help);
    let by_default = |default: &str, mut setting: Setting| {
        setting.default = Some(default.into());
        setting
    };
    let units = ValueKind::Choice(TimeAxis::ALL.iter().map(|own| own.name()).collect());
    let views = ValueKind::Choice(EnsembleView::ALL.iter().map(|own| own.name()).collect());
    let ensemble = "panels for single replicates, an overlay of their lines, or bands over all";
    let simplex = "Draw the trajectories on the triangle of three strategies, or on the square or the \
                   cube of populations with two each";
    let show = "What to draw: strategies, measures or mean_payoff, and of a sweep any quantities in \
                its table";
    vec![
        by_default("generations", Setting::new("time_axis", units, "UNIT", "generations or mu-t")),
        by_default(
            "panels for up to 8 replicates",
            Setting::new("ensemble", views, "VIEW", ensemble),
        ),
        switch("simplex", simplex),
        text("phase_plane", "X,Y", "Draw two strategies or measures against each other"),
        switch("nodes", "Draw a network's nodes in each snapshot; --plot FILE.gif animates them"),
        switch("gradients", "Overlay the gradients of selection of two strategies at all points"),
        switch(
            "trajectories",
            "Overlay the trajectories of a sweep of runs, with a line for each point",
        ),
        switch("lines", "In place of a heat map, draw a line for each value of the second --vary"),
        by_default("the main ones", text("show", "NAMES", show)),
        switch("log_scale", "Put the fractions on a log scale"),
    ]
}

/// Sets one of the [`choice_settings`] from its `text`. That of a switch is `true`, and a list adds
/// the names between its commas.
pub fn set_choice(choices: &mut FigureChoices, key: &str, text: &str) -> Result<(), Invalid> {
    let invalid = |problem: String| Invalid::new(key, problem).with_value(text);
    let (names, is_on) = (text.split(',').map(|name| name.trim().to_owned()), text == "true");
    match key {
        "time_axis" => choices.time_axis = Some(text.parse().map_err(invalid)?),
        "ensemble" => choices.ensemble = Some(text.parse().map_err(invalid)?),
        "phase_plane" => choices.phase_plane.extend(names),
        "show" => choices.show.extend(names),
        "simplex" => choices.simplex = is_on,
        "nodes" => choices.nodes = is_on,
        "gradients" => choices.gradients = is_on,
        "trajectories" => choices.trajectories = is_on,
        "lines" => choices.lines = is_on,
        "log_scale" => choices.log_scale = is_on,
        _ => return Err(invalid("is no choice for a figure".into())),
    }
    Ok(())
}

pub(crate) fn cannot_animate() -> Invalid {
    Invalid::new(
        "plot",
        "a .gif shows a run on a network; any other figure must end in .svg, .png or .pdf",
    )
}

/// The keys of the choices that the figure of a sweep has.
pub const SWEEP_CHOICES: &[&str] =
    &["lines", "gradients", "trajectories", "simplex", "phase_plane", "show"];

/// The keys of the choices that were made, apart from the title.
pub fn choices_made(choices: &FigureChoices) -> impl Iterator<Item = &'static str> {
    let all = [
        ("time_axis", choices.time_axis.is_some()),
        ("ensemble", choices.ensemble.is_some()),
        ("simplex", choices.simplex),
        ("phase_plane", !choices.phase_plane.is_empty()),
        ("lines", choices.lines),
        ("gradients", choices.gradients),
        ("trajectories", choices.trajectories),
        ("nodes", choices.nodes),
        ("log_scale", choices.log_scale),
        ("show", !choices.show.is_empty()),
    ];
    all.into_iter().filter(|choice| choice.1).map(|choice| choice.0)
}

/// Refuses a choice that a figure with the `offered` ones would pass over in silence.
pub fn check_choices(choices: &FigureChoices, offered: &[&str]) -> Result<(), Invalid> {
    let Some(key) = choices_made(choices).find(|key| !offered.contains(key)) else { return Ok(()) };
    if key == "nodes" && choices.animated {
        return Err(cannot_animate());
    }
    let all = Task::ALL.iter().map(|&task| (task.name(), choices_of(task)));
    let commands = all.chain([("sweep", SWEEP_CHOICES)]).filter(|own| own.1.contains(&key));
    let commands = Vec::from_iter(commands.map(|own| own.0)).join(" or ");
    Err(Invalid::new(key, format!("applies only to {commands}")))
}

/// Refuses every choice beside `key`, which gives a figure of its own kind.
pub(crate) fn check_is_alone(choices: &FigureChoices, key: &str) -> Result<(), Invalid> {
    match choices_made(choices).any(|own| own != key) {
        true => Err(Invalid::new(key, "takes no other choice for the figure")),
        false => Ok(()),
    }
}

/// Refuses a name in `show` that is none of the `known` ones.
pub(crate) fn check_names(show: &[String], known: &[impl AsRef<str>]) -> Result<(), Invalid> {
    let is_unknown = |name: &&String| known.iter().all(|known| known.as_ref() != *name);
    let Some(name) = show.iter().find(is_unknown) else { return Ok(()) };
    Err(Invalid::new("show", unknown_name(name, known)).with_value(name))
}

/// The `things` that `show` names, unless they are more than a figure holds.
pub(crate) fn at_most<T>(most: usize, noun: &str, things: Vec<T>) -> Result<Vec<T>, Invalid> {
    let problem = format!("names {} {noun}, but a figure holds {most}", things.len());
    if things.len() > most { Err(Invalid::new("show", problem)) } else { Ok(things) }
}
