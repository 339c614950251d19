//! The fixed points or equilibria of a sweep, each as a dot whose look tells its class.

use std::collections::{BTreeMap, HashSet};

use koinon::internal::{Position, SweepInternals, TaskInternals};
use koinon::{Measure, Sweep};

use crate::chart::{Axis, Legend, Page, Panel, Pen, Point};
use crate::column_names::{column_names, column_title};
use crate::extremes::{extent, top};
use crate::graphs::Scale;

/// Without a choice, this many strategies get a panel, and as many measures.
const USUAL_PANELS: usize = 3;
/// Dots closer than this are drawn once.
const BIN_WIDTH: f64 = 0.5;

/// The marker and the colour of each class, in a study's order. The first is the stable one, and
/// alone is filled.
const LOOKS: [(usize, usize); 5] = [(0, 6), (7, 0), (5, 2), (8, 5), (6, 4)];

#[derive(Clone, Debug)]
pub(super) struct Positions {
    sweep: Sweep,
    /// The columns of the model to draw; empty for the usual ones.
    shown: Vec<usize>,
    /// Each with the cell of its point.
    dots: Vec<(usize, Position, f64)>,
    /// For each cell, the classes of its points by their share of the first strategy.
    orders: BTreeMap<usize, Vec<usize>>,
}

impl Positions {
    pub(super) fn new(sweep: &Sweep, shown: Vec<usize>) -> Self {
        Self { sweep: sweep.clone(), shown, dots: Vec::new(), orders: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, cell: usize, summary: &BTreeMap<String, Measure>) {
        let dots = summary
            .iter()
            .filter_map(|(name, own)| Some((cell, self.sweep.position(name)?, own.value)));
        let mut order = Vec::from_iter(dots.clone().filter(|dot| dot.1.column == 0));
        order.sort_by(|a, b| a.2.total_cmp(&b.2));
        self.orders.insert(cell, order.iter().map(|dot| dot.1.class).collect());
        self.dots
            .extend(dots.filter(|dot| self.shown.is_empty() || self.shown.contains(&dot.1.column)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.dots.is_empty()
    }

    /// Each dot's cell, class and value.
    pub(super) fn of(&self, column: usize) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        let own = self.dots.iter().filter(move |dot| dot.1.column == column);
        own.map(|&(cell, position, value)| (cell, position.class, value))
    }

    /// In the colour of a `line`, or else in that of its class.
    pub(super) fn pen(&self, class: usize, line: Option<usize>) -> Pen {
        // Without saddles among the classes, the second is that of the points that are not stable.
        let has_saddles = self.sweep.task().declaration().point_classes.len() == LOOKS.len();
        let (shape, colour) = LOOKS[class + usize::from(!has_saddles && class > 0)];
        Pen::symbol(line.unwrap_or(colour), shape)
    }

    /// The classes that occur, after the names of any `lines`.
    pub(super) fn legend(&self, lines: Option<&[String]>) -> Legend {
        let classes = self.sweep.task().declaration().point_classes.iter().enumerate();
        let used = classes.filter(|own| self.dots.iter().any(|dot| dot.1.class == own.0));
        let used = Vec::from_iter(used.map(|(class, name)| {
            (
                self.pen(class, lines.map(|_| 6)),
                name.replace("ess", "ESS").replace("not_", "no ").replace('_', "-"),
            )
        }));
        let lines = lines
            .unwrap_or_default()
            .iter()
            .enumerate()
            .map(|(i, name)| (Pen::new(i, 1), &name[..]));
        Legend::new(lines.chain(used.iter().map(|(pen, name)| (*pen, &name[..]))))
    }

    /// The strategies that move most, and the measures.
    fn usual_columns(&self) -> Vec<usize> {
        let model = self.sweep.model();
        let (count, columns) = (model.strategies().len(), model.columns().len());
        let spread = |strategy: usize| self.of(strategy).map(|(.., x)| x * (1.0 - x)).sum::<f64>();
        let strategies = if count == 2 { vec![0] } else { top(0..count, USUAL_PANELS, spread) };
        strategies
            .into_iter()
            .chain((columns - model.measures().len()..columns).take(USUAL_PANELS))
            .collect()
    }

    /// Each dot's cell and class, with its value there and `step` cells on, if it can be followed.
    /// On a line, points keep their order, so it can be wherever the classes come in the same order.
    fn links(&self, column: usize, step: usize) -> Vec<(usize, usize, [f64; 2])> {
        let mut by_cell = BTreeMap::<usize, BTreeMap<Position, f64>>::new();
        let is_on_line = self.sweep.model().strategies().len() == 2;
        for &(cell, position, value) in
            self.dots.iter().filter(|dot| is_on_line && dot.1.column == column)
        {
            by_cell.entry(cell).or_default().insert(position, value);
        }

        let order = |cell: usize| &self.orders[&cell];
        let mut links = Vec::new();
        for (&cell, here) in &by_cell {
            let Some(next) =
                by_cell.get(&(cell + step)).filter(|_| order(cell) == order(cell + step))
            else {
                continue;
            };
            links.extend(
                here.iter()
                    .zip(next.values())
                    .map(|((own, &from), &to)| (cell, own.class, [from, to])),
            );
        }
        links
    }

    /// With `lines`, the second setting decides the colour.
    pub(super) fn draw(&self, page: &mut Page, scale: &Scale, lines: Option<&[String]>) {
        let (model, x, legend) = (self.sweep.model(), scale.padded_axis(10), self.legend(lines));
        let (names, each) = (column_names(model), lines.map_or(1, <[_]>::len));
        let columns = if self.shown.is_empty() { self.usual_columns() } else { self.shown.clone() };
        let axes = Vec::from_iter(columns.iter().map(|&column| {
            let (low, high) = extent(self.of(column).map(|dot| dot.2));
            Axis::covering(&column_title(Some(model), &names[column]), low, high, 5)
        }));
        let left = Panel::left_margin(&axes);
        let height = (330.0 / columns.len() as f64).clamp(90.0, 220.0);
        for (row, (&column, y)) in columns.iter().zip(&axes).enumerate() {
            let height = height.max(if row == 0 { legend.height() } else { 0.0 });
            let panel = Panel::new(page.row(9.0, height, [left, legend.width()]), &x, y);
            // The stable ones go on top.
            let mut dots = Vec::from_iter(self.of(column));
            dots.sort_by_key(|dot| std::cmp::Reverse(dot.1));
            panel.draw(page, |page| {
                for (cell, class, ends) in self.links(column, each) {
                    let ends = [0, 1]
                        .map(|next| panel.point(scale.values[cell / each + next], ends[next]));
                    page.line(&ends, &self.pen(class, lines.map(|_| cell % each)).tint(0.5), 0.6);
                }
            });
            let mut drawn = HashSet::new();
            for (cell, class, value) in dots {
                let (at, line) =
                    (panel.point(scale.values[cell / each], value), lines.map(|_| cell % each));
                if drawn.insert((bin(at), class, line)) {
                    self.pen(class, line).mark(page, at);
                }
            }
            panel.label_y(page, left);
            if row == 0 {
                legend.draw(page, panel.area);
            }
            if row + 1 == columns.len() {
                panel.label_x(page);
            }
        }
        page.strip(Panel::BOTTOM_MARGIN);
    }
}

fn bin((x, y): Point) -> [i64; 2] {
    [x, y].map(|place| (place / BIN_WIDTH) as i64)
}
