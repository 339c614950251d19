//! Draws the nodes of a network in the colours of their strategies: side by side, or as an animation.

mod layout;
mod picture;

use std::collections::BTreeMap;

use koinon::{Invalid, Model, Snapshot};
use koinon_text::{counted, grouped};
pub(crate) use picture::Picture;

use crate::chart::{Anchor, Area, Label, Legend, Page, Pen};
use crate::choices::check_is_alone;
use crate::extremes::top;
use crate::{Figure, FigureChoices};

const MOST_PANELS: usize = 16;
const MOST_FRAMES: usize = 1000;
const HEADING: f64 = 14.0;
const GAP: f64 = 8.0;
/// Of a panel that has its row to itself.
const LARGEST_SIDE: f64 = 340.0;
const OTHERS: &str = "#b0b0b0";

/// The snapshots that suit a figure of nodes, in the form of that option.
pub fn usual_snapshots(choices: &FigureChoices) -> &'static str {
    if choices.animated { "0:final:101" } else { "0:final:4" }
}

/// Refuses a figure of nodes that cannot be drawn, before any work is spent.
pub(crate) fn check(model: &Model, choices: &FigureChoices) -> Result<(), Invalid> {
    check_is_alone(choices, "nodes")?;
    match model.network_size() {
        Some(size) if size.is_lattice => Ok(()),
        Some(size) => layout::check_size(size.nodes, size.edges),
        None if choices.animated => Err(crate::choices::cannot_animate()),
        None => Err(Invalid::new("nodes", "draws a network, but this model has none")),
    }
}

/// The colour of each of `count` strategies, of which only some are `shown` apart.
pub(crate) fn node_colours(count: usize, shown: &[usize]) -> Vec<&'static str> {
    let mut colours = vec![OTHERS; count];
    // Blue and red, as the field has them; the second pen is too like the first in small patches.
    let pen =
        |(own, pen): (usize, Pen)| (own, if (count, own) == (2, 1) { Pen::new(2, 1) } else { pen });
    Pen::assign(shown).into_iter().map(pen).for_each(|(own, pen)| colours[own] = pen.colour);
    colours
}

/// Each strategy's colour, and a legend of those that occur.
fn colours(model: &Model, snapshots: &[&Snapshot]) -> (Vec<&'static str>, Legend) {
    let (names, mut counts) = (model.strategies(), [0u64; 256]);
    snapshots
        .iter()
        .flat_map(|own| own.nodes.iter())
        .for_each(|&own| counts[usize::from(own)] += 1);
    let present = Vec::from_iter((0..names.len()).filter(|&own| counts[own] > 0));
    let shown = top(present.iter().copied(), Pen::COUNT, |own| counts[own] as f64);
    let colours = node_colours(names.len(), &shown);
    let entries = shown.iter().map(|&own| (Pen::swatch(colours[own]), &names[own][..]));
    let legend = Legend::new(
        entries.chain((shown.len() < present.len()).then_some((Pen::swatch(OTHERS), "others"))),
    );
    (colours, legend)
}

/// Of the `snapshots` of a run with that `seed`. An animation shows the first replicate.
pub fn nodes_figure(
    model: &Model,
    (seed, snapshots): (u64, &[Snapshot]),
    title: &str,
    choices: &FigureChoices,
) -> Result<Figure, Invalid> {
    check(model, choices)?;
    let first = snapshots
        .iter()
        .map(|own| own.replicate)
        .min()
        .ok_or(Invalid::new("nodes", "needs snapshots of the run"))?;
    let mut shown =
        Vec::from_iter(snapshots.iter().filter(|own| !choices.animated || own.replicate == first));
    shown.sort_by_key(|own| (own.replicate, own.generation));
    let (times, all) = (shown.iter().filter(|own| own.replicate == first).count(), shown.len());
    let most = if choices.animated { MOST_FRAMES } else { MOST_PANELS };
    shown = match times > most {
        true => (0..most).map(|rank| shown[rank * (times - 1) / (most - 1)]).collect(),
        false => shown.into_iter().take(most / times * times).collect(),
    };

    let mut pictures = BTreeMap::<u64, std::rc::Rc<Picture>>::new();
    for replicate in std::collections::BTreeSet::from_iter(shown.iter().map(|own| own.replicate)) {
        let graph = model.graph(seed, replicate)?.expect("it has passed its check");
        let known = pictures.values().find(|own| own.graph == graph).cloned();
        pictures.insert(replicate, known.unwrap_or_else(|| Picture::new(graph).into()));
    }
    let (colours, legend) = colours(model, &shown);
    let page = |panels: &[&Snapshot]| {
        let mut page = Page::new(title);
        let across = match panels.len() {
            _ if pictures.len() > 1 && (2..=4).contains(&times) => times,
            count @ ..=3 => count,
            4 => 2,
            5 | 6 | 9 => 3,
            _ => 4,
        };
        let room = page.strip(0.0).inset([0.0, legend.width()]);
        let side = ((room.right - room.left + GAP) / across as f64 - GAP).min(LARGEST_SIDE);
        let (width, height) = pictures[&first].size_within(side);
        let mut bottom = room.top;
        for (number, row) in panels.chunks(across).enumerate() {
            let strip = page.row(HEADING + 2.0, height, [0.0; 2]);
            let area = |column: usize| {
                let left = strip.left + column as f64 * (width + GAP);
                Area { left, right: left + width, ..strip }
            };
            for (column, own) in row.iter().enumerate() {
                let replicate = if pictures.len() > 1 {
                    format!("replicate {}, ", own.replicate)
                } else {
                    String::new()
                };
                let heading = format!("{replicate}generation {}", grouped(own.generation));
                pictures[&own.replicate].draw(&mut page, area(column), &own.nodes, &colours);
                page.label(
                    (area(column).left, strip.top - 6.0),
                    Anchor::Start,
                    &Label::truncated(&heading, side + GAP),
                );
                page.describe_chart(|chart| chart.heading = heading);
            }
            if number == 0 {
                legend.draw(&mut page, area(across - 1));
                bottom = strip.top + legend.height();
            }
        }
        let lacking = bottom - page.strip(0.0).top;
        page.strip(lacking.max(0.0));
        pictures[&first].notes().iter().for_each(|note| page.note(note));
        if shown.len() < all {
            page.note(&format!("Shown: {} of {}.", shown.len(), counted(all as u64, "snapshot")));
        }
        page.finish()
    };
    if !choices.animated {
        return Ok(page(&shown));
    }
    let frames = shown.chunks(1).map(|frame| page(frame).svg).collect();
    Ok(Figure { frames, ..page(&shown[shown.len() - 1..]) })
}
