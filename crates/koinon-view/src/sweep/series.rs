//! The quantities that the figure of a sweep shows, with their values at its points.

use koinon::internal::{QuantityKind, Subject, SweepInternals, SweepQuantity, TaskInternals};
use koinon::{Invalid, Sweep};

use crate::chart::Pen;
use crate::choices::{at_most, check_names};
use crate::column_names::{column_names, column_title, fraction_title, populations};

/// Without a choice, this many of the task's own quantities are drawn, and of the measures.
const USUAL_COUNTS: [usize; 2] = [2, 4];
/// And this quantity of each pair, if there are no more strategies than this.
const USUAL_OF_PAIRS: (&str, usize) = (N_RHO, 3);
const N_RHO: &str = "n_rho";

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub(super) name: String,
    /// Of a panel that it has to itself.
    pub(super) title: String,
    /// Where it shares a panel with those of other strategies or pairs.
    pub(super) member: Option<Member>,
    pub(super) kind: QuantityKind,
    /// What a neutral mutant has, if that is the same at every point.
    pub(super) neutral: Option<f64>,
    /// The value and the interval at each point, with the last scale changing fastest.
    pub(super) cells: Vec<[f64; 3]>,
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) panel: String,
    pub(super) legend: String,
    /// The pen that it would like.
    pub(super) number: usize,
}

impl Series {
    fn new(sweep: &Sweep, quantity: &SweepQuantity) -> Self {
        let (names, panel) = (sweep.model().strategies(), quantity.title.clone());
        let (member, mut neutral) = (|legend, number| Member { panel, legend, number }, None);
        let member = match quantity.subject {
            Subject::Strategy(i) => {
                let own = populations(sweep.model()).into_iter().find(|own| own.1.contains(&i));
                let panel = fraction_title(&quantity.title, &own.unwrap_or_default().0);
                Some(Member { panel, ..member(names[i].clone(), i) })
            }
            Subject::Pair { family, resident, invader } => {
                neutral = (family == N_RHO).then(|| sweep.option("mutants").unwrap_or(1.0));
                let names = sweep.model().profile_names();
                let number =
                    resident * (names.len() - 1) + invader - usize::from(invader > resident);
                Some(member(format!("{} in {}", names[invader], names[resident]), number))
            }
            _ => None,
        };
        let of_member = member.as_ref().map_or(String::new(), |own| format!(" of {}", own.legend));
        let plain = Self::plain(sweep, &quantity.name, format!("{}{of_member}", quantity.title));
        Self { member, kind: quantity.kind, neutral, ..plain }
    }

    fn plain(sweep: &Sweep, name: &str, title: String) -> Self {
        let cells = vec![[f64::NAN; 3]; sweep.grid().points()];
        Self {
            name: name.into(),
            title,
            member: None,
            kind: QuantityKind::Any,
            neutral: None,
            cells,
        }
    }

    /// NaN where there is no result.
    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.cells.iter().map(|cell| cell[0])
    }

    /// Those that are drawn without a choice.
    pub(super) fn usual(sweep: &Sweep) -> Vec<Self> {
        let (all, strategies) = (sweep.all_quantities(), sweep.model().strategies().len());
        let is_line = sweep.grid().axes().len() == 1;
        let of = |subject: Subject| all.iter().filter(move |own| own.subject == subject);
        let pairs = all.iter().filter(|own| family(own) == Some(USUAL_OF_PAIRS.0));
        let pairs = pairs.filter(|_| is_line && strategies <= USUAL_OF_PAIRS.1);
        let shares = all.iter().filter(|own| matches!(own.subject, Subject::Strategy(_)));
        let exponent = all
            .iter()
            .filter(|own| own.name == "lyapunov_exponent" && own.subject == Subject::Population);
        // The mean payoffs of several populations come first among the measures.
        let measures = of(Subject::Measure).skip(sweep.model().spec().populations.len());
        let shown = exponent.chain(measures.take(USUAL_COUNTS[1])).chain(pairs);
        let shown = shown
            .chain(of(Subject::Population).take(USUAL_COUNTS[0].min(sweep.own_quantities().len())));
        let shown = shown.chain(shares.filter(|_| is_line && strategies <= Pen::COUNT));
        shown.map(|quantity| Self::new(sweep, quantity)).collect()
    }

    /// Those that `show` names. It may also hold the `further` names.
    pub(super) fn named(
        sweep: &Sweep,
        show: &[String],
        further: &[String],
    ) -> Result<Vec<Self>, Invalid> {
        let all = sweep.all_quantities();
        let (positions, show): (Vec<_>, Vec<_>) =
            show.iter().cloned().partition(|name| sweep.position(name).is_some());
        // A measure's label differs from its name only where a table needs that.
        let alias = |own: &'_ SweepQuantity| match own.subject {
            Subject::Measure => Some(own.title.clone()),
            _ => family(own).map(String::from),
        };
        let mut aliases = Vec::from_iter(
            all.iter().filter_map(alias).filter(|name| all.iter().all(|own| own.name != *name)),
        );
        aliases.dedup();
        let names = Vec::from_iter(all.iter().map(|own| own.name.clone()));
        check_names(&show, &[further, &aliases, &names].concat())?;

        let is_named = |own: &&SweepQuantity| {
            show.contains(&own.name) || alias(own).is_some_and(|name| show.contains(&name))
        };
        let shown = at_most(Pen::COUNT, "quantities", Vec::from_iter(all.iter().filter(is_named)))?;
        let positions = positions.iter().filter_map(|name| Self::of_position(sweep, name));
        at_most(
            Pen::COUNT,
            "quantities",
            shown.into_iter().map(|own| Self::new(sweep, own)).chain(positions).collect(),
        )
    }

    fn of_position(sweep: &Sweep, name: &str) -> Option<Self> {
        let (position, model) = (sweep.position(name)?, sweep.model());
        let class = sweep.task().declaration().point_classes[position.class].replace('_', "-");
        let what = column_title(Some(model), &column_names(model)[position.column]);
        Some(Self::plain(sweep, name, format!("{what} at {class} point {}", position.rank)))
    }
}

fn family(quantity: &SweepQuantity) -> Option<&'static str> {
    if let Subject::Pair { family, .. } = quantity.subject { Some(family) } else { None }
}
