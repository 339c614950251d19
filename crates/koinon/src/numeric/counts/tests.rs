use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal, Poisson};

use super::*;
use crate::numeric::lanes::scalar;
use crate::numeric::testing::{assert_fits, streams};

const DRAWS: usize = 400_000;

fn binomial(trials: f64, chance: f64) -> Counts<f64> {
    Counts { trials, chance, mean: trials * chance }
}

fn poisson(mean: f64) -> Counts<f64> {
    Counts { trials: f64::INFINITY, chance: 0.0, mean }
}

/// The first likely count and the probabilities from there on, from the ratio of neighbours alone.
fn probabilities(Counts { trials, chance, mean }: Counts<f64>) -> (f64, Vec<f64>) {
    let reach = 14.0 * (mean * (1.0 - chance)).sqrt() + 40.0;
    let (first, last) = ((mean - reach).floor().max(0.0), (mean + reach).ceil().min(trials));
    let mut logs = vec![0.0];
    for k in (first as u64..last as u64).map(|k| k as f64) {
        let rise = if chance > 0.0 { (trials - k) * chance / (1.0 - chance) } else { mean };
        logs.push(logs[logs.len() - 1] + (rise / (k + 1.0)).ln());
    }
    let peak = logs.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = logs.iter().map(|log| (log - peak).exp()).sum();
    (first, logs.iter().map(|log| (log - peak).exp() / total).collect())
}

/// Each count, with the normal deviate at which the exact quantile steps up to it.
fn steps(counts: Counts<f64>) -> Vec<(f64, f64)> {
    let (first, chances) = probabilities(counts);
    let running = |sum: &mut f64, chance: &f64| {
        *sum += chance;
        Some(*sum)
    };
    let below: Vec<f64> = chances.iter().scan(0.0, running).collect();
    let mut above: Vec<f64> = chances.iter().rev().scan(0.0, running).collect();
    above.reverse();
    let deviate = |tail: f64| Normal::standard().inverse_cdf(tail);
    let step =
        |i: usize| if below[i - 1] < 0.5 { deviate(below[i - 1]) } else { -deviate(above[i]) };
    (1..chances.len()).map(|i| (first + i as f64, step(i))).filter(|(_, z)| z.abs() < 8.6).collect()
}

fn in_lanes<V: Lanes>(lanes: V, counts: Counts<f64>) -> Counts<V> {
    let [trials, chance, mean] =
        [counts.trials, counts.chance, counts.mean].map(|x| lanes.splat(x));
    Counts { trials, chance, mean }
}

/// Means from the least that uses the expansion up to `largest`, at chances from none to a half.
fn large_cases(growth: f64, largest: f64) -> impl Iterator<Item = Counts<f64>> {
    let means = std::iter::successors(Some(SMALL_MEAN), move |mean| Some(mean * growth));
    means.take_while(move |&mean| mean < largest).flat_map(|mean| {
        let chances = [1e-9, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.45, 0.5];
        let binomials = chances.map(|chance| binomial((mean / chance).ceil(), chance));
        binomials.into_iter().chain([poisson(mean)])
    })
}

#[test]
fn the_expansion_stays_within_its_bound_at_every_step() {
    let mut worst: f64 = 0.0;
    for counts in large_cases(1.02, 1e5) {
        for (count, z) in steps(counts) {
            let Expansion { offset, bound, .. } =
                in_lanes(scalar(0.0), counts).expansion(scalar(z * z.abs()));
            if z.abs() <= (counts.mean * (1.0 - counts.chance)).sqrt() + 0.5 {
                let error = offset.lane(0) - (count - counts.mean.floor());
                worst = worst.max(error.abs() / bound.lane(0));
            }
        }
    }
    assert!((0.5..0.8).contains(&worst), "the error reaches {worst} of its bound");
}

#[test]
fn large_means_give_the_exact_quantile_on_both_sides_of_every_step() {
    fn quantile<V: Lanes>(z: V, counts: Counts<f64>) -> f64 {
        let variates = Variates { uniform: z.splat(0.5), normal_square: z * z.abs() };
        in_lanes(z, counts).draw(variates).lane(0)
    }
    for counts in large_cases(1.37, 2e4) {
        for (count, z) in steps(counts) {
            let drawn = [z - 1e-8, z + 1e-8].map(|z| quantile(scalar(z), counts));
            let Counts { mean, chance, .. } = counts;
            assert_eq!(drawn, [count - 1.0, count], "mean {mean}, chance {chance}");
        }
    }
}

#[test]
fn small_means_give_the_exact_quantile_on_both_sides_of_every_step() {
    fn quantile<V: Lanes>(uniform: V, counts: Counts<f64>) -> f64 {
        in_lanes(uniform, counts).draw(Variates { uniform, normal_square: uniform.zero() }).lane(0)
    }
    let binomials =
        [(1, 0.5), (5, 0.1), (31, 0.5), (1000, 0.0159), (10_000, 1e-8)].map(|(trials, chance)| {
            let exact = Binomial::new(chance, trials).unwrap();
            (binomial(trials as f64, chance), Vec::from_iter((0..60).map(|k| exact.cdf(k))))
        });
    let poissons = [1e-8, 0.1, 3.0, 15.99].map(|mean| {
        (poisson(mean), Vec::from_iter((0..60).map(|k| Poisson::new(mean).unwrap().cdf(k))))
    });
    for (counts, cumulative) in binomials.into_iter().chain(poissons) {
        for (count, below) in
            cumulative.into_iter().enumerate().filter(|&(_, below)| below < 1.0 - 1e-9)
        {
            let drawn =
                [below - 1e-10, below + 1e-10].map(|uniform| quantile(scalar(uniform), counts));
            assert_eq!(drawn, [count as f64, count as f64 + 1.0], "mean {}", counts.mean);
        }
        assert!(quantile(scalar(1.0 - f64::EPSILON / 2.0), counts) <= counts.trials.min(70.0));
    }
}

fn draws(counts: Counts<f64>, seed: u64) -> Vec<f64> {
    fn draw<V: Lanes>(sampler: &mut Sampler<V>, counts: Counts<f64>) -> f64 {
        let Counts { trials, chance, mean } = in_lanes(sampler.streams.clone().uniform(), counts);
        match counts.chance {
            0.0 => sampler.poisson(mean).lane(0),
            _ => sampler.binomial(trials, chance, chance.splat(1.0) - chance).lane(0),
        }
    }
    let mut sampler = Sampler::new(streams(seed));
    (0..DRAWS).map(|_| draw(&mut sampler, counts)).collect()
}

#[test]
fn draws_fit_their_exact_distributions() {
    let poissons = [1e-4, 0.1, 1.0, 15.9, 16.0, 40.5, 1e3, 1e6, 1e9].map(poisson);
    let binomials = [
        (1.0, 0.3),
        (7.0, 0.5),
        (32.0, 0.5),
        (40.0, 0.97),
        (200.0, 0.9),
        (1e4, 1e-3),
        (1e4, 0.24),
        (1e8, 0.6),
        (1e15, 1e-19),
        (1e15, 3e-15),
        (1e15, 2e-14),
        (1e15, 1e-7),
    ];
    let cases =
        poissons.into_iter().chain(binomials.map(|(trials, chance)| binomial(trials, chance)));
    for (seed, counts) in cases.enumerate() {
        let (first, chances) = probabilities(counts);
        let mut seen = vec![0; chances.len()];
        for count in draws(counts, seed as u64) {
            assert!(count >= first && count.fract() == 0.0);
            seen[(count - first) as usize] += 1;
        }
        assert_fits(&seen, &chances, &format!("mean {}, chance {}", counts.mean, counts.chance));
    }
}

/// At these sizes the exact distribution function is within 2e-8 of the normal one (Berry-Esseen),
/// far closer than the draws can tell. The last digits show whether every count can be reached.
#[test]
fn draws_near_1e15_have_the_right_shape_and_every_last_digit() {
    for counts in [poisson(1e15), binomial(1e15, 0.5), binomial(1e15, 0.77)] {
        let deviation = (counts.mean * (1.0 - counts.chance)).sqrt();
        let (mut percentiles, mut digits) = ([0; 100], [0; 64]);
        for count in draws(counts, 40) {
            let below = Normal::standard().cdf((count - counts.mean) / deviation);
            percentiles[(below * 100.0) as usize] += 1;
            digits[(count % 64.0) as usize] += 1;
        }
        assert_fits(&percentiles, &[0.01; 100], "percentiles");
        assert_fits(&digits, &[1.0 / 64.0; 64], "last digits");
    }
}

#[test]
fn multinomial_draws_fit_the_joint_distribution() {
    fn seen<V: Lanes>(mut streams: Streams<V>, trials: usize, weights: [f64; 5]) -> Vec<u64> {
        let lanes = streams.uniform();
        let (mut sampler, mut seen) = (Sampler::new(streams), vec![0; (trials + 1).pow(2)]);
        let (mut counts, weights) = ([lanes; 5], weights.map(|weight| lanes.splat(weight)));
        for _ in 0..DRAWS {
            sampler.multinomial(lanes.splat(trials as f64), &weights, &mut counts);
            let counts = counts.map(|count| count.lane(0) as usize);
            assert_eq!((counts.iter().sum(), counts[1], counts[4]), (trials, 0, 0));
            seen[counts[0] * (trials + 1) + counts[2]] += 1;
        }
        seen
    }
    for trials in [4usize, 90] {
        let factorial = |k: usize| (1..=k).map(|factor| factor as f64).product::<f64>();
        let term = |chance: f64, k: usize| chance.powi(k as i32) / factorial(k);
        let joint = (0..=trials).flat_map(|a| (0..=trials).map(move |b| (a, b))).map(|(a, b)| {
            let rest = trials.checked_sub(a + b);
            rest.map_or(0.0, |c| factorial(trials) * term(0.2, a) * term(0.5, b) * term(0.3, c))
        });
        let seen = seen(streams(50), trials, [2.0, 0.0, 5.0, 3.0, 0.0]);
        assert_fits(&seen, &joint.collect::<Vec<_>>(), "multinomial");
    }
}
