//! The threads, the instruction set and the seed of a study.

use crate::control::Control;
use crate::error::{Error, Invalid, check_count};
use crate::model::Model;
use crate::numeric::instruction_set::InstructionSet;
use crate::simulation::ThreadPool;

const MOST_THREADS: u64 = 1024;

/// What a study works with. None of it changes a finished result.
#[derive(Clone)]
pub(crate) struct Resources<'a> {
    pub(crate) pool: ThreadPool,
    pub(crate) set: InstructionSet,
    pub(crate) control: &'a Control,
}

impl<'a> Resources<'a> {
    pub(crate) fn new(
        threads: Option<u64>,
        set: Option<InstructionSet>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let pool = ThreadPool::new(thread_count(threads)?)?;
        Ok(Self { pool, set: available_set(set)?, control })
    }

    /// For a part of the work that takes one thread.
    pub(crate) fn one_thread(set: InstructionSet, control: &'a Control) -> Self {
        Self { pool: ThreadPool::default(), set, control }
    }
}

/// The given number of threads, or one for each core.
pub(crate) fn thread_count(threads: Option<u64>) -> Result<usize, Invalid> {
    match threads {
        Some(threads) => Ok(check_count("threads", threads, 1, MOST_THREADS)? as usize),
        None => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
    }
}

/// The given seed, or a fresh one below 2^53, which every JSON reader keeps exactly.
pub(crate) fn seed_or_fresh(seed: Option<u64>) -> Result<u64, Error> {
    let fresh = || getrandom::u64().map(|bits| bits >> 11);
    seed.map_or_else(fresh, Ok).map_err(|error| Error::System(format!("a random seed: {error}")))
}

/// The seed of a study that draws nothing but the initial state, if that is random.
pub(crate) fn seed_of_start(model: &Model, seed: Option<u64>) -> Result<Option<u64>, Error> {
    model.weights.is_none().then(|| seed_or_fresh(seed)).transpose()
}

/// The given instruction set if this machine has it, or else its fastest.
pub(crate) fn available_set(wanted: Option<InstructionSet>) -> Result<InstructionSet, Invalid> {
    let available = InstructionSet::available();
    let Some(lacking) = wanted.filter(|set| !available.contains(set)) else {
        return Ok(wanted.unwrap_or(available[0]));
    };
    let invalid = Invalid::new("instruction_set", "this processor lacks it").with_value(lacking);
    Err(available.iter().fold(invalid, |invalid, set| invalid.with_remedy("instruction_set", set)))
}
