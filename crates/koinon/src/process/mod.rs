//! Processes: how a population moves. Each is of one kind, and each kind has its own module.

mod bimatrix_series;
mod clock;
mod dynamics;
mod failure;
mod field;
mod fitness;
mod flow;
mod hamiltonian;
mod log_equation;
mod log_orbit;
mod long_steps;
mod map;
mod member;
mod mutation;
mod network;
mod step_extremes;
mod step_reader;
mod updates;

pub use clock::Clock;
pub(crate) use dynamics::Dynamics;
pub(crate) use failure::StepFailure;
pub(crate) use field::VectorField;
pub(crate) use fitness::Fitness;
pub use fitness::FitnessMap;
use flow::RungeKutta;
pub(crate) use flow::{AdaptiveRuns, step_length};
pub(crate) use hamiltonian::Hamiltonian;
use koinon_text::choices;
use log_equation::LogEquation;
pub(crate) use log_orbit::LogOrbit;
pub(crate) use long_steps::LongSteps;
pub(crate) use map::{MapRule, WrightFisherChain};
pub(crate) use member::{Keep, Member, MemberRecord, ScalarProcess};
pub(crate) use mutation::Destinations;
pub use mutation::MutationKernel;
pub(crate) use network::{ExactChances, NetworkProcess, NetworkRule, NetworkRuns, NetworkSetup};
pub(crate) use updates::{BirthDeath, JumpChain, UpdateRule, UpdateRuns, Updates};

use crate::block::BoxedKernel;
use crate::numeric::lanes::Lanes;

choices! {
    /// How one generation leads to the next.
    ///
    /// [`Process::WELL_MIXED`] and [`Process::ON_NETWORKS`] list them by the population that they
    /// move. [`Process::ALL`] has those of the first list in which strategies spread by copying.
    pub enum Process {
        /// Deterministic selection and mutation in an infinite population.
        Replicator = "replicator",
        /// Deterministic selection, and a Poisson number of mutants.
        MutationNoise = "mutation-noise",
        /// A multinomial draw of the next generation, and a Poisson number of mutants.
        WrightFisher = "wright-fisher",
        /// Selection with normal noise, and a Poisson number of mutants.
        Diffusion = "diffusion",
        /// The replicator equation with mutation, in continuous time.
        ReplicatorOde = "replicator-ode",
        /// One birth by fitness at a time, which replaces any individual.
        Moran = "moran",
        /// One individual at a time compares its payoff with another's, and may copy it.
        Fermi = "fermi",
    }
    further {
        /// On a network: one node at a time takes a neighbour's strategy, by fitness.
        DeathBirth = "death-birth",
        /// The same, with the node itself among the rivals.
        Imitation = "imitation",
        /// On a network: all nodes at once take the strategy that earned most around them.
        BestNeighbour = "best-neighbour",
        /// One individual at a time compares its payoff with what another strategy would earn it.
        Introspection = "introspection",
    }
}

/// A share that decays below this becomes zero. It would otherwise stick at the least subnormal
/// number, which is no more right and on many processors far slower.
const EXTINCT: f64 = 1e-280;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ProcessKind {
    /// All shares change at once, from one generation to the next.
    Map(MapRule),
    /// An infinite population changes in continuous time.
    Flow,
    /// One individual changes at a time.
    Updates(UpdateRule),
    /// Individuals on a graph take their neighbours' strategies.
    Network(NetworkRule),
}

/// The kinds that can move blocks, because all their steps have one length.
#[derive(Clone, Copy)]
pub(crate) enum FixedStep {
    Map(MapRule),
    Flow,
}

/// How payoffs decide which strategies spread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SelectionRule {
    /// Offspring come in proportion to fitness.
    Fitness(FitnessMap),
    /// Payoffs are compared as they are: under the ODE, a share grows by its excess over the mean.
    Differences,
    /// An individual switches with a chance that grows with the gap between two payoffs.
    Imitation,
}

impl Process {
    /// Those that can move a well-mixed population, or several.
    pub const WELL_MIXED: &[Self] = &[
        Self::Replicator,
        Self::MutationNoise,
        Self::WrightFisher,
        Self::Diffusion,
        Self::ReplicatorOde,
        Self::Moran,
        Self::Fermi,
        Self::Introspection,
    ];

    /// Those that can move the nodes of a network.
    pub const ON_NETWORKS: &[Self] =
        &[Self::Fermi, Self::Moran, Self::DeathBirth, Self::Imitation, Self::BestNeighbour];

    /// Whether it has no meaning in a well-mixed population.
    pub fn needs_network(self) -> bool {
        matches!(self.kind(), ProcessKind::Network(_))
    }

    /// In a well-mixed population, unless it needs a network.
    pub(crate) fn kind(self) -> ProcessKind {
        match self {
            Self::Replicator => ProcessKind::Map(MapRule::Replicator),
            Self::MutationNoise => ProcessKind::Map(MapRule::MutationNoise),
            Self::WrightFisher => ProcessKind::Map(MapRule::WrightFisher),
            Self::Diffusion => ProcessKind::Map(MapRule::Diffusion),
            Self::ReplicatorOde => ProcessKind::Flow,
            Self::Moran => ProcessKind::Updates(UpdateRule::Moran),
            Self::Fermi => ProcessKind::Updates(UpdateRule::Fermi),
            Self::Introspection => ProcessKind::Updates(UpdateRule::Introspection),
            Self::DeathBirth => ProcessKind::Network(NetworkRule::DeathBirth),
            Self::Imitation => ProcessKind::Network(NetworkRule::Imitation),
            Self::BestNeighbour => ProcessKind::Network(NetworkRule::BestNeighbour),
        }
    }

    /// Whether it draws random numbers, and so needs a population size.
    pub fn is_stochastic(self) -> bool {
        !matches!(self.kind(), ProcessKind::Map(MapRule::Replicator) | ProcessKind::Flow)
    }

    /// Whether its population is made of whole individuals.
    pub fn has_whole_counts(self) -> bool {
        matches!(
            self.kind(),
            ProcessKind::Map(MapRule::WrightFisher)
                | ProcessKind::Updates(_)
                | ProcessKind::Network(_)
        )
    }
}

impl ProcessKind {
    pub(crate) fn fixed_step(self) -> Option<FixedStep> {
        match self {
            Self::Map(rule) => Some(FixedStep::Map(rule)),
            Self::Flow => Some(FixedStep::Flow),
            Self::Updates(_) | Self::Network(_) => None,
        }
    }

    pub(crate) fn selection(self, fitness_map: FitnessMap) -> SelectionRule {
        match self {
            Self::Flow | Self::Network(NetworkRule::BestNeighbour) => SelectionRule::Differences,
            Self::Updates(UpdateRule::Fermi | UpdateRule::Introspection)
            | Self::Network(NetworkRule::Fermi) => SelectionRule::Imitation,
            _ => SelectionRule::Fitness(fitness_map),
        }
    }
}

impl FixedStep {
    /// It moves a block's shares on by one step, taking its payoffs as fitness.
    pub(crate) fn kernel<V: Lanes>(self, lanes: V, members: &[&Dynamics]) -> BoxedKernel<V> {
        match self {
            Self::Map(rule) => rule.kernel(lanes, members),
            Self::Flow => Box::new(RungeKutta::new(lanes, members)),
        }
    }
}

impl SelectionRule {
    /// Whether a gap between payoffs acts through its exponential.
    pub(crate) fn is_exponential(self) -> bool {
        matches!(self, Self::Fitness(FitnessMap::Exponential) | Self::Imitation)
    }

    pub(crate) fn has_intensity(self) -> bool {
        !matches!(self, Self::Fitness(FitnessMap::Payoff) | Self::Differences)
    }
}
