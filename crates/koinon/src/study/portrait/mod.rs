//! The field of a model with two or three strategies, or with populations of two, for a figure.

mod streamlines;

use super::equilibria::{FixedPoint, Search, find};
use super::resources::Resources;
use crate::control::Control;
use crate::error::Error;
use crate::model::Model;
use crate::process::{ProcessKind, Updates, VectorField};

const GRADIENT_STEPS: usize = 400;

/// Which way the shares move. It is left out where the fitness is undefined.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Portrait {
    /// Of two strategies: shares of the first, each with its expected change in one generation or
    /// unit of time. Under `moran` and `fermi` that is exact for the finite population.
    pub gradient: Vec<[f64; 2]>,
    /// Of three: curves along which an infinite population moves.
    pub streamlines: Vec<Vec<[f64; 3]>>,
    /// Of two populations of two strategies: the same, as the share of each one's first.
    pub square_streamlines: Vec<Vec<[f64; 2]>>,
    /// Of three populations of two: trajectories from evenly spread starts, in the same shares.
    pub cube_trajectories: Vec<Vec<[f64; 3]>>,
    /// Of three strategies, and of two or three populations of two: the fixed points.
    pub points: Vec<FixedPoint>,
}

/// The field of a model. It is empty unless the states lie on a line, a triangle, a square or a cube.
pub fn portrait(model: &Model) -> Result<Portrait, Error> {
    let (mut portrait, control) = (Portrait::default(), Control::default());
    let shape = Vec::from_iter(model.simplices().iter().map(|own| own.len()));
    if !matches!(shape[..], [2 | 3] | [2, 2] | [2, 2, 2]) || model.check_table().is_err() {
        return Ok(portrait);
    }
    let (dynamics, limit) = (&model.dynamics, model.dynamics.without_noise());
    let mut field = VectorField::new(&limit);
    let resources = Resources::new(Some(1), None, &control)?;
    if shape != [2] {
        if shape == [3] {
            portrait.streamlines = streamlines::on_triangle(|state| {
                field.evaluate(&limit, &state).ok()?;
                Some([0, 1, 2].map(|strategy| field.drift(&limit, &state, strategy)))
            });
        } else if shape == [2, 2] {
            portrait.square_streamlines = streamlines::on_square(|[x, y]| {
                let state = [x, 1.0 - x, y, 1.0 - y];
                field.evaluate(&limit, &state).ok()?;
                Some([0, 2].map(|strategy| field.drift(&limit, &state, strategy)))
            });
        } else {
            portrait.cube_trajectories = streamlines::in_cube(|[x, y, z]| {
                let state = [x, 1.0 - x, y, 1.0 - y, z, 1.0 - z];
                field.evaluate(&limit, &state).ok()?;
                Some([0, 2, 4].map(|strategy| field.drift(&limit, &state, strategy)))
            });
        }
        portrait.points = points_without_noise(model)?;
    } else if let ProcessKind::Updates(rule) = dynamics.kind() {
        let mut updates = Updates::new(rule, dynamics, resources.set);
        let size = dynamics.population.size() as usize;
        let (steps, per_generation) = (size.min(GRADIENT_STEPS), dynamics.updates_per_generation());
        let at = |first: usize| {
            updates.visit(&[first, size - first]).ok()?;
            let changes = updates.changes.iter();
            let gains = changes.map(|each| if each.to == 0 { each.chance } else { -each.chance });
            Some([updates.shares[0], gains.sum::<f64>() * (per_generation / size as f64)])
        };
        portrait.gradient = (0..=steps).map(|step| step * size / steps).filter_map(at).collect();
    } else {
        let at = |share: f64| {
            let state = [share, 1.0 - share];
            field.evaluate(&limit, &state).ok()?;
            Some([share, field.drift(&limit, &state, 0) * limit.step_size() / limit.step_time()])
        };
        let shares = (0..=GRADIENT_STEPS).map(|step| step as f64 / GRADIENT_STEPS as f64);
        portrait.gradient = shares.filter_map(at).collect();
    }
    Ok(portrait)
}

/// The fixed points of an infinite population under the same rule; none where that is undefined.
pub fn points_without_noise(model: &Model) -> Result<Vec<FixedPoint>, Error> {
    let (limit, control) = (model.dynamics.without_noise(), Control::default());
    let found =
        find(&limit, Search::usual_starts(&limit), &Resources::new(Some(1), None, &control)?);
    Ok(found.map(|found| found.points).unwrap_or_default())
}
