//! The replicator equation with mutation, in continuous time (Page and Nowak 2002).

mod adaptive;

mod fixed_step;

pub(crate) use adaptive::AdaptiveRuns;
pub(crate) use fixed_step::{RungeKutta, step_length};
