//! The chances of one generation of `wright-fisher`, for two strategies.
//!
//! A row is a polynomial in z, whose power is the count of the second strategy. Given a binomial
//! count j, each strategy loses a Poisson number of mutants, but no more than it has. A mutant of the
//! second multiplies by a = 1 - k + k/z, if k is its chance of changing, and one of the first by
//! c = 1 - k' + k' z. The sum over the mutants of the first is Horner's rule in c. Nothing is
//! subtracted, so the tails keep their digits.

use crate::game::PayoffEvaluator;
use crate::numeric::instruction_set::InstructionSet;
use crate::numeric::state_reduction::Probability;
use crate::process::{Dynamics, StepFailure, fitness};

pub(crate) struct WrightFisherChain<'a> {
    dynamics: &'a Dynamics,
    evaluator: PayoffEvaluator,
    size: usize,
    log_factorials: Vec<f64>,
    /// A count of mutants or offspring with a lower logarithm of its chance is left out.
    least_log: f64,
}

/// For each count of mutants: its chance, and that of this count or more.
type Mutants<C> = Vec<[C; 2]>;

impl<'a> WrightFisherChain<'a> {
    pub(crate) fn new(dynamics: &'a Dynamics, set: InstructionSet, least_log: f64) -> Self {
        let size = dynamics.population.size() as usize;
        let log_factorials = (0..=size).map(|count| libm::lgamma(count as f64 + 1.0)).collect();
        Self { dynamics, evaluator: dynamics.evaluator(set), size, log_factorials, least_log }
    }

    /// The chance of each next count of the second strategy, from this `count`.
    pub(crate) fn row<C: Probability>(&mut self, count: usize) -> Result<Vec<C>, StepFailure> {
        let (dynamics, size) = (self.dynamics, self.size);
        let (shares, mut fitness) =
            ([size - count, count].map(|n| n as f64 / size as f64), [0.0; 2]);
        self.evaluator.visit(&shares);
        let mean = fitness::of_each(dynamics, &shares, &self.evaluator.payoffs, &mut fitness)?;
        let offspring = [0, 1].map(|i| shares[i] * fitness[i].max(0.0) / mean);
        let turnover = dynamics.turnover * dynamics.subpopulations[0].speed;
        let expected = [0, 1].map(|i| (1.0 - turnover) * shares[i] + turnover * offspring[i]);
        let mutants = size as f64 * dynamics.mutation_rate * turnover;
        let [of_first, of_second] = offspring.map(|share| self.mutants::<C>(mutants * share));
        let chances =
            |own: usize| [own, 1 - own].map(|to| C::from(dynamics.mutant_chance(own, to)));
        let (rising, falling) = (chances(0), chances(1));

        // These three are polynomials in 1/z: a^l, the terms with fewer mutants, and their sum.
        let (mut power, mut fewer, mut losses) = (vec![C::from(1.0)], vec![C::ZERO], Vec::new());
        let [mut row, mut earlier] = [(); 2].map(|()| vec![C::ZERO; size + 1]);
        for second in 0..=size {
            if let Some(&[chance, or_more]) = of_second.get(second) {
                losses = fewer.iter().zip(&power).map(|(&a, &b)| a + or_more * b).collect();
                add_scaled(&mut fewer, chance, &power);
                fewer.push(C::ZERO);
                power.push(C::ZERO);
                multiply(&mut power, falling);
            }
            let weight = self.binomial::<C>(second, expected);
            let add_losses = |target: &mut [C], factor: C| {
                let terms = target[..=second].iter_mut().rev().zip(&losses);
                terms.for_each(|(own, &loss)| *own = *own + factor * loss);
            };
            if let Some(&[chance, or_more]) = of_first.get(size - second) {
                multiply(&mut row[..=second], rising);
                add_scaled(&mut row[..=second], chance, &earlier);
                add_losses(&mut row, or_more * weight);
            }
            if weight != C::ZERO {
                add_losses(&mut earlier, weight);
            }
        }
        Ok(row)
    }

    fn binomial<C: Probability>(&self, second: usize, expected: [f64; 2]) -> C {
        let term = |count: usize, share: f64| match count {
            0 => 0.0,
            _ => count as f64 * libm::log(share) - self.log_factorials[count],
        };
        let log = self.log_factorials[self.size]
            + term(self.size - second, expected[0])
            + term(second, expected[1]);
        if log < self.least_log { C::ZERO } else { C::from_log(log) }
    }

    fn mutants<C: Probability>(&self, mean: f64) -> Mutants<C> {
        let log = |count: f64| count * libm::log(mean) - mean - libm::lgamma(count + 1.0);
        let counts = (1..).map(f64::from);
        // Past twice the size, the terms fall by half or more, and add nothing to any tail.
        let matters = |&count: &f64| {
            count <= mean
                || (log(count) >= self.least_log && count <= 2.0 * self.size as f64 + 64.0)
        };
        let logs = [-mean].into_iter().chain(counts.take_while(matters).map(log));
        let mut all = Vec::from_iter(logs.map(|log| [C::from_log(log); 2]));
        (1..all.len())
            .rev()
            .for_each(|count| all[count - 1][1] = all[count - 1][0] + all[count][1]);
        all
    }
}

fn add_scaled<C: Probability>(target: &mut [C], factor: C, source: &[C]) {
    target.iter_mut().zip(source).for_each(|(own, &other)| *own = *own + factor * other);
}

/// By a linear factor. The last coefficient must be zero.
fn multiply<C: Probability>(polynomial: &mut [C], [constant, linear]: [C; 2]) {
    for power in (1..polynomial.len()).rev() {
        polynomial[power] = constant * polynomial[power] + linear * polynomial[power - 1];
    }
    polynomial[0] = constant * polynomial[0];
}
