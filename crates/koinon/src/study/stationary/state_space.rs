//! All states of some finite populations, in the order of [`Model::states`], and their limits.

use std::ops::Range;

use crate::error::Invalid;
use crate::game::GameSize;
use crate::model::Model;
use crate::numeric::compositions::Compositions;
use crate::process::Process;
use crate::study::declaration::small_population;

const MOST_STATES: f64 = 1_000_001.0;

/// Of the states that are removed last, in one dense matrix. Memory grows with its square, and time
/// with its cube.
const MOST_FACE_STATES: f64 = 5200.0;
const QUICK_FACE_STATES: f64 = 1500.0;

/// The strategies and the size of each population.
type Shape = [(usize, usize)];

pub(crate) struct StateSpace {
    /// For each population: its strategies, its size, and its compositions with their number.
    populations: Vec<(Range<usize>, usize, Compositions, usize)>,
}

fn shape(model: &Model) -> Vec<(usize, usize)> {
    model
        .dynamics
        .subpopulations
        .iter()
        .map(|own| (own.strategies.len(), own.size as usize))
        .collect()
}

fn count(shape: &Shape) -> f64 {
    shape.iter().map(|&(strategies, size)| Compositions::count(strategies, size)).product()
}

/// The fewest states with one count fixed. A population of one has no count between two others, so
/// nothing divides its states.
fn face(shape: &Shape) -> f64 {
    let without_one = |population: usize| {
        let mut smaller = shape.to_vec();
        smaller[population].0 -= 1;
        count(&smaller)
    };
    let divisible = (0..shape.len()).filter(|&own| shape[own].0 > 1 && shape[own].1 > 1);
    divisible.map(without_one).fold(count(shape), f64::min)
}

fn fits(shape: &Shape) -> bool {
    count(shape) <= MOST_STATES && face(shape) <= MOST_FACE_STATES
}

/// The usual small population, or less where that would take more than a moment.
pub(crate) fn quick_population(game: GameSize) -> (Process, u64) {
    let (process, most) = small_population(game);
    // Strategies that are too many to list count as none, and are refused later.
    let each = game.strategies.div_ceil(game.populations).max(2);
    let is_quick =
        |&size: &u64| face(&vec![(each, size as usize); game.populations]) <= QUICK_FACE_STATES;
    let least = (game.group_size / game.populations as u64).max(2);
    (process, (least..=most).rev().find(is_quick).unwrap_or(least))
}

impl StateSpace {
    /// Unless it is too large to solve.
    pub(crate) fn new(model: &Model) -> Result<Self, Invalid> {
        if !fits(&shape(model)) {
            return Err(too_large(model));
        }
        let populations = model.dynamics.subpopulations.iter().map(|own| {
            let (strategies, size) = (own.strategies.len(), own.size as usize);
            let all = Compositions::new(strategies, size);
            (own.range(), size, all, Compositions::count(strategies, size) as usize)
        });
        Ok(Self { populations: populations.collect() })
    }

    pub(crate) fn count(&self) -> usize {
        self.populations.iter().map(|own| own.3).product()
    }

    pub(crate) fn holds(&self, counts: &[usize]) -> bool {
        self.populations
            .iter()
            .all(|(own, size, ..)| counts[own.clone()].iter().sum::<usize>() == *size)
    }

    pub(crate) fn position(&self, counts: &[usize]) -> usize {
        self.populations.iter().fold(0, |earlier, (own, _, all, count)| {
            earlier * count + all.position(&counts[own.clone()])
        })
    }
}

fn too_large(model: &Model) -> Invalid {
    let shape = shape(model);
    let largest = shape.iter().map(|own| own.1).max().unwrap_or(0);
    let fits = |&size: &usize| fits(&Vec::from_iter(shape.iter().map(|own| (own.0, size))));
    let limit = match ((2..largest).take_while(fits).last(), shape.len()) {
        (Some(size), 1) => format!("a population of up to {size}"),
        (Some(size), _) => format!("equal populations of up to {size}"),
        (None, _) => "no population".into(),
    };
    let (states, strategies) = (count(&shape), model.strategies().len());
    let states = if states < 1e7 { states.to_string() } else { format!("{states:.3e}") };
    let problem = format!(
        "gives {states} states, but with {strategies} strategies stationary takes {limit}. The \
         command run estimates the same means by simulation"
    );
    let own = model.spec().populations.iter().zip(&shape).find(|own| own.1.1 == largest);
    let key = own.filter(|own| own.0.size.is_some()).map(|own| own.0.key("size"));
    Invalid::new(key.unwrap_or("population".into()), problem).with_value(largest)
}
