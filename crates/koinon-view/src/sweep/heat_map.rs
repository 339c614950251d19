//! Heat maps of quantities over two settings, each with its colour bar.

use std::collections::BTreeMap;

use koinon::internal::QuantityKind;

use super::Series;
use crate::chart::{Area, Axis, Page, Panel};
use crate::extremes::extent;
use crate::graphs::Scale;

/// Viridis, by Smith and van der Walt, which stays in order in grey and for the colour-blind.
const STOPS: [u32; 9] =
    [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
const LEVELS: usize = 128;
const MISSING: &str = "#d0d0d0";
const BAR_WIDTH: f64 = 8.0;

fn colour(level: usize) -> String {
    let position = (level as f64 + 0.5) / LEVELS as f64 * (STOPS.len() - 1) as f64;
    let [from, to] =
        [0, 1].map(|next| STOPS[position as usize + next].to_be_bytes().map(f64::from));
    let [red, green, blue] =
        [1, 2, 3].map(|i| (from[i] + (to[i] - from[i]) * position.fract()).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn draw(page: &mut Page, [x, y]: [&Scale; 2], maps: &[Series]) {
    let columns = maps.len().min(2);
    let [(x, x_edges), (y, y_edges)] = [x.cells(340.0 / columns as f64), y.cells(400.0)];
    let edges = [x_edges, y_edges];
    let bars = Vec::from_iter(maps.iter().map(|map| match extent(map.values()) {
        (low, high) if map.kind == QuantityKind::Count => {
            Axis::exact("", low, high.max(low + 1.0), 6.min((high - low).max(1.0) as usize))
        }
        (low, high) => Axis::exact("", low, high, 6),
    }));
    let left = Panel::left_margin([&y]);
    let right = 6.0 + BAR_WIDTH + bars.iter().map(Axis::label_width).fold(0.0, f64::max);

    for (maps, bars) in maps.chunks(columns).zip(bars.chunks(columns)) {
        let height = if columns == 1 { 270.0 } else { 170.0 };
        let strip = page.row(Panel::TITLE_ROOM + 4.0, height, [0.0; 2]);
        for (column, (map, bar)) in maps.iter().zip(bars).enumerate() {
            let cell = strip.column(column, columns, 10.0);
            let panel = Panel::flush(cell.inset([left, right]), &x, &y);
            let level =
                |value: f64| ((bar.fraction_of(value) * LEVELS as f64) as usize).min(LEVELS - 1);
            let levels = Vec::from_iter(map.values().map(|x| (!x.is_nan()).then(|| level(x))));
            panel.draw(page, |page| paint_cells(page, &panel, &edges, &levels, colour));
            panel.label_x(page);
            panel.label_y(page, left);
            panel.heading_with_unit(page, &map.title, bar);
            let start = panel.area.right + 6.0;
            Panel::flush(Area { left: start, right: start + BAR_WIDTH, ..cell }, bar, bar)
                .colour_bar(page, (0..LEVELS).map(colour).collect());
        }
        page.strip(Panel::BOTTOM_MARGIN);
    }
}

/// Paints each cell in the `colour` of its level, or grey if it has none.
pub(super) fn paint_cells(
    page: &mut Page,
    panel: &Panel,
    [xs, ys]: &[Vec<f64>; 2],
    levels: &[Option<usize>],
    colour: impl Fn(usize) -> String,
) {
    let mut tiles = BTreeMap::<_, Vec<_>>::new();
    for (x, column) in xs.windows(2).zip(levels.chunks(ys.len() - 1)) {
        let mut row = 0;
        // Neighbours of one colour make one tile, which keeps the file of a fine grid small.
        for alike in column.chunk_by(|a, b| a == b) {
            let tile = panel.rectangle([x[0], x[1]], [ys[row], ys[row + alike.len()]]);
            tiles.entry(alike[0]).or_default().push(tile);
            row += alike.len();
        }
    }
    for (level, tiles) in tiles {
        page.tiles(&tiles, &level.map_or(MISSING.into(), &colour));
    }
}
