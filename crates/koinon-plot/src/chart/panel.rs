//! A framed area with two axes.

use super::page::LINE_HEIGHT;
use super::{Anchor, Area, Axis, Label, Page, Point};

const TICK: f64 = 2.5;
const RULE: f64 = 0.5;
/// Keeps a line at either end of the y axis off the frame.
const INSET: f64 = 3.0;
const GRID_COLOUR: &str = "#e8e8e8";

pub(crate) struct Panel<'a> {
    pub(crate) area: Area,
    pub(crate) x: &'a Axis,
    pub(crate) y: &'a Axis,
    inset: f64,
}

impl<'a> Panel<'a> {
    /// The room below a panel for the labels and the title of its x axis.
    pub(crate) const FOOT: f64 = 2.0 * LINE_HEIGHT + 4.0;
    /// The room for a heading, or for the title of a y axis.
    pub(crate) const TITLE: f64 = LINE_HEIGHT + 2.0;

    pub(crate) fn new(area: Area, x: &'a Axis, y: &'a Axis) -> Self {
        Self { area, x, y, inset: INSET }
    }

    /// A panel whose data reach its frame.
    pub(crate) fn flush(area: Area, x: &'a Axis, y: &'a Axis) -> Self {
        Self { area, x, y, inset: 0.0 }
    }

    pub(crate) fn point(&self, x: f64, y: f64) -> Point {
        let Area { left, right, top, bottom } = self.area;
        // On the lowest tick, a zero would pass for that tick's value.
        let inset = if self.y.falls_off(y) { 0.0 } else { self.inset };
        let (top, bottom) = (top + inset, bottom - inset);
        (left + (right - left) * self.x.share(x), bottom - (bottom - top) * self.y.share(y))
    }

    /// The grid and the ticks, then the `data`, and the frame on top.
    pub(crate) fn draw(&self, page: &mut Page, data: impl FnOnce(&mut Page)) {
        let Area { left, right, bottom, .. } = self.area;
        for (value, _) in &self.y.ticks {
            let y = self.point(0.0, *value).1;
            page.line(&[(left, y), (right, y)], GRID_COLOUR, RULE);
            page.line(&[(left - TICK, y), (left, y)], "black", RULE);
        }
        for (value, _) in &self.x.ticks {
            let x = self.point(*value, 0.0).0;
            page.line(&[(x, bottom), (x, bottom + TICK)], "black", RULE);
        }
        data(page);
        page.outline(&self.area.corners(), "none", "black", RULE);
    }

    pub(crate) fn label_x(&self, page: &mut Page) {
        let Area { left, right, bottom, .. } = self.area;
        for (value, label) in &self.x.ticks {
            page.text((self.point(*value, 0.0).0, bottom + TICK + 6.0), Anchor::Middle, label);
        }
        page.text(((left + right) / 2.0, bottom + Self::FOOT - 5.0), Anchor::Middle, &self.x.title);
    }

    /// Labels the y axis, with its title `room` to the left of the frame.
    pub(crate) fn label_y(&self, page: &mut Page, room: f64) {
        let Area { left, top, bottom, .. } = self.area;
        for (value, label) in &self.y.ticks {
            page.text((left - TICK - 2.0, self.point(0.0, *value).1), Anchor::End, label);
        }
        page.text((left - room + 5.0, (top + bottom) / 2.0), Anchor::Upright, &self.y.title);
    }

    pub(crate) fn heading(&self, page: &mut Page, text: &str) {
        let Area { left, right, top, .. } = self.area;
        page.text((left, top - 6.0), Anchor::Start, &Label::fitted(text, right - left));
    }

    /// A heading for values on `axis`, which was made without a title, with its power of ten.
    pub(crate) fn heading_with_unit(&self, page: &mut Page, text: &str, axis: &Axis) {
        page.text((self.area.left, self.area.top - 6.0), Anchor::Start, &axis.title.after(text));
    }

    /// Frames a colour bar, and labels its y axis on the right.
    pub(crate) fn label_bar(&self, page: &mut Page) {
        for (value, label) in &self.y.ticks {
            let (x, y) = (self.area.right, self.point(0.0, *value).1);
            page.line(&[(x, y), (x + TICK, y)], "black", RULE);
            page.text((x + TICK + 2.0, y), Anchor::Start, label);
        }
        page.outline(&self.area.corners(), "none", "black", RULE);
    }

    /// A bar of `width` slots from zero up or down to `y`.
    pub(crate) fn bar(&self, page: &mut Page, x: f64, y: f64, width: f64, colour: &str) {
        let ((left, top), (right, bottom)) =
            (self.point(x - width / 2.0, y), self.point(x + width / 2.0, 0.0));
        page.fill(&Area { left, right, top, bottom }.corners(), colour);
    }
}
