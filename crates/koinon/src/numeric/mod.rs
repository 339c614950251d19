//! Vector lanes, portable functions, random streams, samplers and solvers. Knows nothing of games.

pub(crate) mod absorption;
pub(crate) mod anderson_darling;
pub(crate) mod apportionment;
pub(crate) mod cholesky;
pub(crate) mod compensated_sum;
pub(crate) mod compositions;
pub(crate) mod continuation;
pub(crate) mod convolution;
pub(crate) mod copositivity;
pub(crate) mod counts;
pub(crate) mod decimal;
pub(crate) mod draws;
pub(crate) mod elementary;
pub(crate) mod elimination;
pub(crate) mod francis_qr;
pub(crate) mod instruction_set;
pub(crate) mod interpolation;
pub(crate) mod lane_pair;
pub(crate) mod lanes;
pub(crate) mod logarithms;
pub(crate) mod matrix;
pub(crate) mod newton;
pub(crate) mod normals;
pub(crate) mod occupancy;
pub(crate) mod ode;
pub(crate) mod poisson_mass;
pub(crate) mod runge_kutta;
pub(crate) mod simplex;
pub(crate) mod state_reduction;
pub(crate) mod stream;
pub(crate) mod subsets;
pub(crate) mod wide_float;

#[cfg(test)]
pub(crate) mod testing;
