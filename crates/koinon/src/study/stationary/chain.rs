//! A sparse Markov chain, solved by state reduction in the order of a dissection. Removing a part
//! links only the states on its border, so each part needs a small dense matrix.

use super::dissection::Dissection;
use crate::numeric::state_reduction::{Eliminated, Probability, ReductionError, TransitionMatrix};
use crate::numeric::wide_float::WideFloat;
use crate::study::resources::Resources;

/// Smaller parts are not worth a thread, or a report of progress.
const LARGE_PART: usize = 24;

/// Between two states, by their places in the order.
#[derive(Clone, Copy)]
pub(crate) struct Transition {
    pub(crate) ends: [u32; 2],
    /// A negative one is the logarithm of a chance that is too small for a double.
    pub(crate) chance: f64,
}

impl Transition {
    fn earlier_end(&self) -> usize {
        self.ends[0].min(self.ends[1]) as usize
    }
}

pub(crate) struct SparseChain<'a> {
    /// By their earlier ends.
    steps: Vec<Transition>,
    resources: &'a Resources<'a>,
}

/// A part that has been removed.
struct EliminatedPart<C> {
    sides: Vec<EliminatedPart<C>>,
    removed: Eliminated<C>,
    /// The later states that it touches, in order.
    border: Vec<usize>,
}

impl<'a> SparseChain<'a> {
    pub(crate) fn new(mut steps: Vec<Transition>, resources: &'a Resources) -> Self {
        steps.sort_by_key(Transition::earlier_end);
        Self { steps, resources }
    }

    /// Each state's weight in the long run, where the `whole` holds all states but the last.
    pub(crate) fn weights(&self, whole: &Dissection) -> Result<Vec<WideFloat>, ReductionError> {
        let mut weights = vec![WideFloat::from(1.0); whole.own.end + 1];
        let in_doubles = match self.steps.iter().all(|step| step.chance > 0.0) {
            true => self.remove::<f64>(whole, 0.3),
            false => Err(ReductionError::Underflow),
        };
        match in_doubles {
            Err(ReductionError::Underflow) => {
                self.remove::<WideFloat>(whole, 0.7)?.0.fill(whole, &mut weights)
            }
            solved => solved?.0.fill(whole, &mut weights),
        }
        Ok(weights)
    }

    /// Also gives the steps that the part leaves between the states of its border.
    fn remove<C: Probability>(
        &self,
        part: &Dissection,
        share: f64,
    ) -> Result<(EliminatedPart<C>, TransitionMatrix<C>), ReductionError> {
        let (&Resources { ref pool, control, set }, own) = (self.resources, part.own.clone());
        let side = |side| self.remove::<C>(side, 0.4 * share);
        let sides = match own.len() >= LARGE_PART || share > 0.01 {
            true => pool.try_map(&part.sides, side)?,
            false => part.sides.iter().map(side).collect::<Result<_, _>>()?,
        };
        let first_from = |state| self.steps.partition_point(|step| step.earlier_end() < state);
        let own_steps = &self.steps[first_from(own.start)..first_from(own.end)];
        let touched = own_steps.iter().map(|step| step.ends[0].max(step.ends[1]) as usize);
        let touched = touched.chain(sides.iter().flat_map(|side| side.0.border.iter().copied()));
        let mut border = Vec::from_iter(touched.filter(|&state| state >= own.end));
        border.sort_unstable();
        border.dedup();

        let index = |state: usize| match own.contains(&state) {
            true => state - own.start,
            false => own.len() + border.partition_point(|&other| other < state),
        };
        let mut steps = TransitionMatrix::new(own.len() + border.len());
        for &Transition { ends, chance } in own_steps {
            let chance = if chance < 0.0 { C::from_log(chance) } else { C::from(chance) };
            steps.add(index(ends[0] as usize), index(ends[1] as usize), chance);
        }
        let absorb = |(side, left): (EliminatedPart<C>, TransitionMatrix<C>)| {
            steps.absorb(&left, &Vec::from_iter(side.border.iter().map(|&state| index(state))));
            side
        };
        let sides = Vec::from_iter(sides.into_iter().map(absorb));
        let removed =
            steps.remove(own.len(), set, &|blocks, work| match control.is_cancelled() {
                true => Err(ReductionError::Cancelled),
                false => pool.try_map(blocks, work).map(drop),
            })?;
        control.advance(if sides.is_empty() { share } else { 0.2 * share });
        Ok((EliminatedPart { sides, removed, border }, steps))
    }
}

impl<C: Probability> EliminatedPart<C> {
    fn fill(&self, part: &Dissection, weights: &mut [WideFloat]) {
        let found = self.removed.weights(self.border.iter().map(|&state| weights[state]));
        weights[part.own.clone()].copy_from_slice(&found[..part.own.len()]);
        self.sides.iter().zip(&part.sides).for_each(|(side, part)| side.fill(part, weights));
    }
}
