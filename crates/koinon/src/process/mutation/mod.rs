//! Mutation: what mutants become, and how many there are.

mod destinations;
mod poisson;

pub(crate) use destinations::Destinations;
pub(super) use poisson::PoissonMutation;
use serde::Serialize;

/// What a mutant becomes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MutationKernel {
    /// Any strategy with equal chance, its own included.
    Uniform,
    /// Any other strategy with equal chance.
    Other,
    /// The strategy before or after its own with equal chance; at either end, the only neighbour.
    Neighbour,
    /// Row i holds the chances that a mutant of strategy i becomes each strategy.
    #[serde(untagged)]
    Matrix(Vec<Vec<f64>>),
}
