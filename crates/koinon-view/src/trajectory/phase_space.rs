//! Trajectories without a time axis: on the triangle, the square or the cube, or in the plane of any two values.

use koinon::{Invalid, Model, Portrait, portrait};

use super::TrajectoryPlot;
use super::layout::legend_of_tracks;
use super::series::Track;
use crate::chart::{Area, Page, Panel, Pen, Point};
use crate::choices::{check_is_alone, check_names};
use crate::column_names::column_title;
use crate::phase_portrait::{Shape, StateSpace, draw_path};
use crate::{FigureChoices, choices_made};

/// Within the width of the line.
const SHORTEST_CHORD: f64 = 0.5;

#[derive(Clone, Debug)]
pub(super) enum PhaseSpace {
    Simplex(Box<Model>),
    /// The column and the title of each axis.
    Plane([(usize, String); 2]),
}

impl PhaseSpace {
    /// `names` are those of the `columns`, as users write them.
    pub(super) fn new(
        columns: &[String],
        names: &[String],
        model: Option<&Model>,
        choices: &FigureChoices,
    ) -> Result<Option<Self>, Invalid> {
        const KEY: &str = "phase_plane";
        if choices.simplex {
            check_simplex(columns, model, choices)?;
            return Ok(model.map(|model| Self::Simplex(model.clone().into())));
        }
        if choices.phase_plane.is_empty() {
            return Ok(None);
        }
        check_is_alone(choices, KEY)?;
        check_names(&choices.phase_plane, names).map_err(|mut invalid| {
            invalid.key = KEY.into();
            invalid
        })?;
        let axis = |name: &String| {
            (names.iter().position(|own| own == name).unwrap_or(0), column_title(model, name))
        };
        match &choices.phase_plane[..] {
            [x, y] if x != y => Ok(Some(Self::Plane([x, y].map(axis)))),
            given => Err(Invalid::new(KEY, "needs two different strategies or measures")
                .with_value(given.join(","))),
        }
    }

    /// Tracks with `names` are of different models, which have no field in common.
    pub(super) fn draw(
        &self,
        page: &mut Page,
        plot: &TrajectoryPlot,
        tracks: &[Track],
        names: Option<&[String]>,
    ) {
        let replicates = plot.replicates;
        let has_gaps = match self {
            Self::Simplex(model) => in_state_space(page, model, tracks, names),
            Self::Plane(_) if tracks.is_empty() => return page.note("No generation was recorded."),
            Self::Plane(axes) => in_plane(page, plot, axes, tracks, names),
        };
        page.note(&match tracks.len() as u64 {
            shown if shown < replicates => {
                format!("The first {shown} of {replicates} replicates, each from its square.")
            }
            _ => "A trajectory starts at its square.".into(),
        });
        if has_gaps {
            page.note(
                "States that lie far apart are not joined; a shorter run shows the way between them.",
            );
        }
    }
}

fn check_simplex(
    columns: &[String],
    model: Option<&Model>,
    choices: &FigureChoices,
) -> Result<(), Invalid> {
    let has_other_choices = choices_made(choices).any(|key| !matches!(key, "simplex" | "lines"));
    let problem = match model.map(Model::labels) {
        None => "needs the model, which is not saved with this table".into(),
        Some(labels) if model.and_then(Shape::of).is_none() => match model.is_some_and(|own| own.simplices().len() > 1) {
            true => "needs two or three populations of two strategies each; a phase plane takes any two shares".into(),
            false => format!("needs three strategies, not {}", labels.len()),
        },
        Some(labels) if !columns.starts_with(&labels) => "needs a column for each strategy".into(),
        _ if has_other_choices => "has no axes, so it takes no other choice for the figure".into(),
        _ => return Ok(()),
    };
    Err(Invalid::new("simplex", problem))
}

/// Says whether a trajectory has gaps.
fn paths(page: &mut Page, tracks: &[Track], place: impl Fn(&[f64]) -> Point) -> bool {
    let mut has_gaps = false;
    for (number, (_, intervals)) in tracks.iter().enumerate() {
        let line = intervals.iter().map(|interval| place(&interval.first)).collect();
        has_gaps |= draw_trajectory(page, line, number);
    }
    has_gaps
}

/// In the colour of that `number`, from a square at its start. Says whether it has gaps.
pub(crate) fn draw_trajectory(page: &mut Page, mut line: Vec<Point>, number: usize) -> bool {
    line.dedup_by(|next, kept| (next.0 - kept.0).hypot(next.1 - kept.1) < SHORTEST_CHORD);
    let has_gaps = draw_path(page, &line, Pen::new(number, 1));
    line.first().inspect(|&&start| Pen::symbol(number, 6).mark(page, start));
    has_gaps
}

fn in_state_space(
    page: &mut Page,
    model: &Model,
    tracks: &[Track],
    names: Option<&[String]>,
) -> bool {
    let (Some(space), mut has_gaps) = (StateSpace::new(page, model), false) else { return false };
    let mut field =
        if names.is_some() { Portrait::default() } else { portrait(model).unwrap_or_default() };
    // They would cross those of the run, and hide them.
    field.cube_trajectories.clear();
    space.draw(page, model, &field, |page| {
        has_gaps = paths(page, tracks, |values| space.point(values))
    });
    let (left, top) = space.margins[1];
    legend_of_tracks(names).draw(page, Area { left, right: left - 10.0, top, bottom: top });
    has_gaps
}

fn in_plane(
    page: &mut Page,
    plot: &TrajectoryPlot,
    axes: &[(usize, String); 2],
    tracks: &[Track],
    names: Option<&[String]>,
) -> bool {
    let [x, y] = axes.each_ref().map(|(column, title)| plot.axis_of(*column, title, tracks, 6));
    let (left, mut has_gaps) = (Panel::left_margin([&y]), false);
    let legend = legend_of_tracks(names);
    let panel = Panel::new(page.row(9.0, 290.0, [left + 50.0, legend.width().max(70.0)]), &x, &y);
    panel.draw(page, |page| {
        has_gaps = paths(page, tracks, |values| panel.point(values[axes[0].0], values[axes[1].0]));
    });
    panel.label_axes(page, left);
    legend.draw(page, panel.area);
    has_gaps
}
