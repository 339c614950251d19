//! One trajectory in the whole space of states, and the state under a point of that picture.

use koinon::internal::points_without_noise;
use koinon::{Model, portrait};

use crate::Figure;
use crate::chart::Page;
use crate::phase_portrait::{Shape, StateSpace, gradient};
use crate::trajectory::draw_trajectory;

/// A share that is picked is a whole number of these parts, which are finer than pixels.
const PARTS: f64 = 1000.0;

/// Whether its states lie on a line, a triangle, a square or a cube, and its field tells their moves.
pub fn has_portrait(model: &Model) -> bool {
    model.network_size().is_none() && (model.strategies().len() == 2 || Shape::of(model).is_some())
}

/// The field and the fixed points of a model that [has one](has_portrait), with `states` in order.
pub fn portrait_figure(model: &Model, title: &str, states: &[&[f64]]) -> Figure {
    let (mut page, mut field) = (Page::new(title), portrait(model).unwrap_or_default());
    let Some(space) = StateSpace::new(&mut page, model) else {
        let points = points_without_noise(model).unwrap_or_default();
        let shares = Vec::from_iter(states.iter().map(|state| state[0]));
        gradient::draw(&mut page, model, &field.gradient, &points, &shares);
        if model.population_size(0).is_finite() && !points.is_empty() {
            page.note("The fixed points are those of an infinite population.");
        }
        return page.finish();
    };
    field.cube_trajectories.clear();
    let mut has_gaps = false;
    space.draw(&mut page, model, &field, |page| {
        has_gaps = draw_trajectory(page, states.iter().map(|own| space.point(own)).collect(), 0);
    });
    if has_gaps {
        page.note("States that lie far apart are not joined; a shorter run shows the way.");
    }
    page.finish()
}

/// The nearest state to a point of that figure, in the units of its scene. A point of a cube's
/// picture stands for no single state.
pub fn state_at(model: &Model, [x, y]: [f64; 2]) -> Option<Vec<f64>> {
    let parts = |share: f64| (share.clamp(0.0, 1.0) * PARTS).round();
    let pair = |share| [parts(share), PARTS - parts(share)];
    let counts = match Shape::of(model) {
        _ if !has_portrait(model) => return None,
        None => pair(x).into(),
        Some(Shape::Square) => [pair(x), pair(y)].concat(),
        Some(Shape::Triangle) => {
            let third = (y / 0.75f64.sqrt()).clamp(0.0, 1.0);
            let second = parts(x - third / 2.0).min(PARTS - parts(third));
            vec![PARTS - second - parts(third), second, parts(third)]
        }
        Some(Shape::Cube) => return None,
    };
    Some(counts.into_iter().map(|count| count / PARTS).collect())
}
