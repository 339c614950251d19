//! Fractions against time, for one population or an ensemble.

mod layout;
mod phase_space;
mod series;

use koinon::internal::ModelInternals;
use koinon::{Invalid, Model, Sketch, SketchPlan};
use koinon_text::choices;
use layout::Layout;
use phase_space::PhaseSpace;
pub(crate) use phase_space::draw_trajectory;
use series::{Range, Series, Track};

use crate::chart::{Axis, Page, Pen};
use crate::choices::{at_most, check_names};
use crate::column_names::{named, title_of};
use crate::extremes::top;
use crate::{Figure, FigureChoices};

/// The most replicates that get a panel each.
const MOST_PANELS: usize = 8;

/// The mean payoff, the cooperation, and so many measures.
pub(crate) const MOST_DERIVED: usize = 10;

choices! {
    /// The unit of time.
    pub enum TimeAxis {
        /// Generations, or the time of the ODE.
        Generations = "generations",
        /// Generations times the mutation rate.
        MuT = "mu-t",
    }
}

choices! {
    /// How several replicates are shown.
    pub enum EnsembleView {
        /// A panel for each of the first eight.
        Panels = "panels",
        /// A panel for each strategy, with the mean, deviation and range of all replicates.
        Bands = "bands",
        /// A panel for each strategy, with a line for each of the first twenty.
        Overlay = "overlay",
    }
}

#[derive(Clone, Debug)]
struct Population {
    /// Empty for a lone one.
    name: String,
    strategies: Vec<usize>,
    mean_payoff: Option<usize>,
}

impl Population {
    /// Those of a `model` whose trajectories have these columns, by the `names` that users write.
    fn all(model: Option<&Model>, names: &[String]) -> Vec<Self> {
        let column = |name: &String| names.iter().position(|own| own == name);
        let several =
            model.map(Model::populations).unwrap_or_default().into_iter().map(|own| Self {
                strategies: own.strategies.iter().filter_map(column).collect(),
                mean_payoff: column(&own.payoff_measure),
                name: own.name,
            });
        let lone = || Self {
            name: String::new(),
            strategies: (0..names.len()).collect(),
            mean_payoff: None,
        };
        Some(Vec::from_iter(several)).filter(|all| !all.is_empty()).unwrap_or_else(|| vec![lone()])
    }
}

/// A figure whose choices have passed their checks, and that waits for its data.
#[derive(Clone, Debug)]
pub struct TrajectoryPlot {
    columns: Vec<String>,
    /// As they are shown, which may differ from a strategy's label in a table.
    names: Vec<String>,
    /// In place of values against time.
    phase_space: Option<PhaseSpace>,
    /// The columns of the strategies that may be drawn.
    candidates: Vec<usize>,
    /// The other columns to draw.
    derived: Vec<usize>,
    /// The name of each population, and the columns of its strategies and of its mean payoff.
    populations: Vec<Population>,
    is_overlaid: bool,
    /// Whether the user asked for the other columns by name.
    names_derived: bool,
    replicates: u64,
    plan: SketchPlan,
    /// The factor on the time, if that is μt.
    mutation_rate: Option<f64>,
    log_scale: bool,
    /// A mean payoff that stays this near to zero is drawn as zero.
    payoff_resolution: f64,
    /// By column, in place of the usual ones.
    colours: &'static [&'static str],
}

impl TrajectoryPlot {
    /// For `replicates` trajectories with the values `columns`. Only μt needs the model.
    pub fn new(
        columns: &[String],
        replicates: u64,
        model: Option<&Model>,
        choices: &FigureChoices,
    ) -> Result<Self, Invalid> {
        let rate = model.and_then(|model| model.spec().mutation_rate);
        let refuse = |problem| Err(Invalid::new("time_axis", problem).with_value(TimeAxis::MuT));
        let mutation_rate = match (choices.time_axis, rate) {
            (Some(TimeAxis::MuT), Some(rate)) if rate >= 1e-280 => Some(rate),
            (Some(TimeAxis::MuT), Some(_)) => {
                return refuse("needs a mutation rate of 1e-280 or more");
            }
            (Some(TimeAxis::MuT), None) => {
                return refuse("needs the model, which is not saved with this table");
            }
            _ => None,
        };
        let (names, is_derived): (Vec<_>, Vec<_>) = named(columns, model).into_iter().unzip();
        let phase_space = PhaseSpace::new(columns, &names, model, choices)?;
        check_names(&choices.show, &names)?;
        let chosen = |of_derived: bool, all: bool| {
            let is_chosen = |&i: &usize| {
                is_derived[i] == of_derived && (all || choices.show.contains(&names[i]))
            };
            Vec::from_iter((0..columns.len()).filter(is_chosen))
        };
        at_most(Pen::COUNT, "strategies", [chosen(false, false), chosen(true, false)].concat())?;
        let names_derived = !chosen(true, false).is_empty();
        let (mut derived, populations) =
            (chosen(true, !names_derived), Population::all(model, &names));
        let (mut candidates, is_overlaid) = (
            chosen(false, choices.show.is_empty()),
            choices.ensemble == Some(EnsembleView::Overlay),
        );
        if !names_derived && populations.len() > 1 {
            derived.retain(|&own| names[own] != "mean_payoff");
        }
        // Where each has a panel, the second of two strategies adds nothing, and payoffs little.
        if is_overlaid && !names_derived {
            let pairs = populations.iter().map(|own| {
                Vec::from_iter(candidates.iter().filter(|at| own.strategies.contains(at)))
            });
            let seconds = Vec::from_iter(
                pairs.filter(|own| own.len() == 2 && choices.show.is_empty()).map(|own| *own[1]),
            );
            candidates.retain(|own| !seconds.contains(own));
            derived.retain(|&own| choices.show.is_empty() && !names[own].ends_with("mean_payoff"));
        }
        derived.truncate(if names_derived { Pen::COUNT } else { MOST_DERIVED });
        let fit = replicates <= MOST_PANELS as u64;
        let by_default = if fit { EnsembleView::Panels } else { EnsembleView::Bands };
        let overlaid = (replicates as usize).clamp(1, Pen::COUNT);
        let plan = match choices.ensemble.unwrap_or(by_default) {
            _ if !choices.phase_plane.is_empty() || (choices.simplex && populations.len() > 1) => {
                SketchPlan::Detailed(overlaid)
            }
            EnsembleView::Overlay => SketchPlan::Separate(overlaid),
            _ if replicates <= 1 || choices.simplex => SketchPlan::Separate(overlaid),
            EnsembleView::Panels => SketchPlan::Separate(MOST_PANELS.min(replicates as usize)),
            EnsembleView::Bands => SketchPlan::Pooled,
        };
        Ok(Self {
            columns: columns.to_vec(),
            candidates,
            populations,
            is_overlaid,
            derived,
            names_derived,
            replicates,
            plan,
            names,
            phase_space,
            mutation_rate,
            log_scale: choices.log_scale,
            payoff_resolution: model.map_or(0.0, Model::payoff_resolution),
            colours: &[],
        })
    }

    /// Gives the first strategies these colours, as `#rrggbb`.
    #[must_use]
    pub fn in_colours(self, colours: &'static [&'static str]) -> Self {
        Self { colours, ..self }
    }

    /// The sketch that it needs.
    pub fn plan(&self) -> SketchPlan {
        self.plan
    }

    /// Draws a sketch that was made to its plan. What the figure leaves out is noted below it.
    pub fn draw(&self, title: &str, sketch: &Sketch) -> Figure {
        let tracks: Vec<_> = sketch.tracks().collect();
        let layout = self.layout(sketch, &tracks);
        let mut page = Page::new(title);
        let count = self.replicates;
        if let Some(space) = &self.phase_space {
            space.draw(&mut page, self, &tracks, None);
            return page.finish();
        }
        match (self.plan, tracks.len()) {
            (_, 0) => page.note("No generation was recorded."),
            (SketchPlan::Pooled, _) => {
                layout.bands(&mut page);
                page.note(&format!("Line: mean of {count} replicates. Dark band: ± one standard deviation. Light band: range."));
            }
            (_, shown) if self.is_overlaid => {
                layout.overlay(&mut page, None);
                page.note(&format!(
                    "A line for each of {}{count} replicates.",
                    if (shown as u64) < count {
                        format!("the first {shown} of ")
                    } else {
                        String::new()
                    }
                ));
            }
            (_, 1) => layout.single(&mut page),
            (_, shown) => {
                let headings = tracks.iter().map(|(replicate, _)| format!("Replicate {replicate}"));
                layout.panels(&mut page, &Vec::from_iter(headings));
                if (shown as u64) < count {
                    page.note(&format!("The first {shown} of {count} replicates."));
                }
            }
        }
        if !tracks.is_empty() && layout.is_clipped() {
            page.note("Fractions below the axis, and zeros, are drawn on the frame.");
        }
        if !tracks.is_empty() && self.candidates.len() > Pen::COUNT {
            let (shown, all) = (Pen::COUNT, self.candidates.len());
            page.note(&format!("The {shown} of {all} strategies that rise highest."));
        }
        page.finish()
    }

    /// Draws the first trajectory of each sketch under its heading. They must have one span.
    pub fn draw_side_by_side(&self, title: &str, panels: &[(String, &Sketch)]) -> Figure {
        let (headings, tracks): (Vec<_>, Vec<_>) = panels
            .iter()
            .filter_map(|(heading, sketch)| Some((heading.clone(), sketch.tracks().next()?)))
            .unzip();
        let mut page = Page::new(title);
        if !tracks.is_empty() {
            self.layout(panels[0].1, &tracks).panels(&mut page, &headings);
        }
        page.finish()
    }

    /// Draws the first trajectory of each sketch as a line of that name. They must have one span.
    pub(crate) fn draw_overlaid(&self, page: &mut Page, lines: &[(String, Sketch)]) {
        let (names, tracks): (Vec<_>, Vec<_>) = lines
            .iter()
            .filter_map(|(name, sketch)| Some((name.clone(), sketch.tracks().next()?)))
            .unzip();
        match &self.phase_space {
            _ if tracks.is_empty() => {}
            Some(space) => space.draw(page, self, &tracks, Some(&names)),
            None => self.layout(&lines[0].1, &tracks).overlay(page, Some(&names)),
        }
    }

    /// It covers the values of one `column`.
    fn axis_of(&self, column: usize, title: &str, tracks: &[Track], parts: usize) -> Axis {
        let range = Range::of(tracks, &[column]);
        // An axis widens a constant by its own size, which fails for rounding around zero.
        let is_payoff = self.columns[column].ends_with("mean_payoff");
        match is_payoff && range.low.abs().max(range.high.abs()) < self.payoff_resolution {
            true => Axis::covering(title, -1.0, 1.0, parts),
            false => Axis::covering(title, range.low, range.high, parts),
        }
    }

    fn layout<'a>(&'a self, sketch: &Sketch, tracks: &'a [Track]) -> Layout<'a> {
        let peak = |column| Range::of(tracks, &[column]).high;
        let shown = top(self.candidates.iter().copied(), Pen::COUNT, peak);
        let strategies = Pen::assign(&shown).into_iter().map(|(column, mut pen)| {
            pen.colour = self.colours.get(column).unwrap_or(&pen.colour);
            Series { column, name: &self.names[column], pen }
        });
        let mut strategies = Vec::from_iter(strategies);
        let series = |&column: &usize| Series {
            column,
            name: title_of(&self.names[column]),
            pen: Pen::NEUTRAL,
        };
        let (mut derived, mut main_title) =
            (Vec::from_iter(self.derived.iter().map(series)), "Fraction");
        // Replicates side by side have one panel each, which must hold all that was asked for.
        if self.names_derived && tracks.len() > 1 && !self.is_overlaid {
            main_title = if let ([], [only]) = (&strategies[..], &derived[..]) {
                only.name
            } else {
                "Value"
            };
            strategies.append(&mut derived);
            let count = strategies.len();
            strategies
                .iter_mut()
                .zip(0..)
                .for_each(|(series, rank)| series.pen = Pen::new(rank, count));
        }
        let (span, clock) = (sketch.span(), sketch.clock());
        let time_title = match (self.mutation_rate, clock.is_continuous()) {
            (Some(_), _) => "μt",
            (_, true) => "Time",
            _ => "Generation",
        };
        let time_per_generation = clock.time(1) * self.mutation_rate.unwrap_or(1.0);

        Layout {
            plot: self,
            span,
            time_title,
            time_per_generation,
            tracks,
            main_title,
            strategies,
            derived,
        }
    }
}
