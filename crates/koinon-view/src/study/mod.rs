//! The view of each study: its summary and its figure.

mod attractors;
mod bar_charts;
mod branches;
mod critical;
mod equilibria;
mod escape;
mod ess;
mod fitness;
mod fixation;
mod invasion_diagram;
mod invasions;
mod memory_one;
mod nash;
mod regions;
mod run;
mod stability_table;
mod stationary;
mod switching;

use std::time::Duration;

use koinon::internal::TaskInternals;
use koinon::{Along, Invalid, MeasureValues, Model, Outcome, Task};

use crate::chart::Page;
use crate::title::title;
use crate::{Figure, FigureChoices, payoff_figure};

/// Implemented for the result of each study.
trait View {
    /// The keys of the [`FigureChoices`] that its figure has, beside the title.
    const CHOICES: &[&str] = &[];

    /// Refuses choices that do not suit the model, before any work is spent.
    fn check(_: &Model, _: &FigureChoices) -> Result<(), Invalid> {
        Ok(())
    }

    fn summary(&self, view: &StudyView, elapsed: Duration) -> String;

    fn figure(&self, view: &StudyView) -> Result<Figure, Invalid>;
}

/// The usual [`View`]: it has no choices, and needs only the model and the result.
trait PlainView {
    /// What was done, and what was found.
    const SUMMARY: fn(&Model, &Self) -> [String; 2];
    const DRAW: fn(&mut Page, &Model, &Self);
}

impl<T: PlainView> View for T {
    fn summary(&self, view: &StudyView, elapsed: Duration) -> String {
        view.with_heading(T::SUMMARY(view.model, self), elapsed)
    }

    fn figure(&self, view: &StudyView) -> Result<Figure, Invalid> {
        Ok(view.titled_figure(|page| T::DRAW(page, view.model, self)))
    }
}

macro_rules! views {
    ($($variant:ident($result:ident),)*) => {
        /// The keys of the choices that the figure of a `task` has, beside the title.
        pub fn choices_of(task: Task) -> &'static [&'static str] {
            match task {
                $(Task::$variant => koinon::$result::CHOICES,)*
                _ => &[],
            }
        }

        /// Refuses `choices` that do not suit the model, before any work is spent on the `task`.
        pub fn check_figure(task: Task, model: &Model, choices: &FigureChoices) -> Result<(), Invalid> {
            match task {
                $(Task::$variant => koinon::$result::check(model, choices),)*
                _ => Err(Invalid::new("plot", format!("{task} has no view"))),
            }
        }

        impl StudyView<'_> {
            /// For a person, of a study that took the `elapsed` time.
            pub fn summary(&self, elapsed: Duration) -> String {
                match self.outcome {
                    $(Outcome::$variant(found) => found.summary(self, elapsed),)*
                    _ => String::new(),
                }
            }

            /// What it leaves out is noted below it.
            pub fn figure(&self) -> Result<Figure, Invalid> {
                match self.outcome {
                    $(Outcome::$variant(found) => found.figure(self),)*
                    _ => Ok(self.titled_figure(|_| {})),
                }
            }
        }
    };
}

views! {
    Run(RunResult),
    Fitness(FitnessResult),
    Ess(EssResult),
    Equilibria(EquilibriaResult),
    Attractors(AttractorsResult),
    Branches(BranchesResult),
    Switching(SwitchingResult),
    Fixation(FixationResult),
    Stationary(StationaryResult),
    Invasions(InvasionsResult),
    Critical(CriticalResult),
    Escape(EscapeResult),
    Regions(RegionsResult),
    Nash(NashResult),
}

/// A result, with all that is needed to show it.
pub struct StudyView<'a> {
    /// The model that was studied.
    pub model: &'a Model,
    /// The range over which the study changed a setting of that model.
    pub range: Option<&'a Along>,
    /// What it found.
    pub outcome: &'a Outcome,
    /// For the figure.
    pub choices: &'a FigureChoices,
}

impl StudyView<'_> {
    fn description(&self) -> String {
        let second = match self.outcome {
            Outcome::Regions(found) => found.axes[1].range(),
            _ => None,
        };
        let varied = self.range.into_iter().chain(&second).map(Along::axis);
        self.outcome.task().describe(self.model, &Vec::from_iter(varied))
    }

    /// The model, what was `done` in how long, and then the `findings`.
    fn with_heading(&self, [done, findings]: [String; 2], elapsed: Duration) -> String {
        let (partial, time) =
            (if self.outcome.is_partial() { "Partial: " } else { "" }, elapsed.as_secs_f64());
        format!("{}\n{partial}{done}, in {time:.2} s\n\n{findings}", self.description())
    }

    /// A figure with its title above, and the caveats below.
    fn titled_figure(&self, draw: impl FnOnce(&mut Page)) -> Figure {
        let (given, outcome) = (self.choices.title.as_deref(), self.outcome);
        let title = title(given, Some(self.description()), outcome.seed(), outcome.is_partial());
        let mut page = Page::new(&title);
        draw(&mut page);
        outcome.caveats().iter().for_each(|caveat| page.note(&format!("Warning: {caveat}.")));
        page.finish()
    }

    fn payoff_figure(&self, state: &[f64], payoffs: &[f64], measures: &MeasureValues) -> Figure {
        payoff_figure(
            self.choices,
            Some(self.model),
            self.model.strategies(),
            [state, payoffs],
            measures,
        )
    }
}
