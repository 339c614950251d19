//! The weight of drawing c of a group's other members from one strategy.
//!
//! A group's weight is the product over the strategies, and its chance is that over the sum of all.
//! The scale keeps that sum near one, and so every product within the range of a double.

use std::f64::consts::E;

use crate::block::pack;
use crate::numeric::lanes::Lanes;

/// Up to this many others, no weight needs a scale or comes near underflow.
const FEW: usize = 16;

/// The scale of a share, in groups that are drawn with replacement.
pub(crate) fn share_scale(others: usize) -> f64 {
    if others <= FEW { 1.0 } else { others as f64 / E }
}

/// 1/c for each count c, from 0.
pub(crate) fn reciprocals(others: usize) -> Vec<f64> {
    (0..=others).map(|count| 1.0 / count.max(1) as f64).collect()
}

/// Sets `weights` to (scaled share)^c / c!.
#[inline(always)]
pub(crate) fn with_replacement<V: Lanes>(scaled_share: V, reciprocals: &[f64], weights: &mut [V]) {
    let (mut weight, can_underflow) = (scaled_share.splat(1.0), weights.len() > FEW);
    weights[0] = weight;
    for (entry, &reciprocal) in weights.iter_mut().zip(reciprocals).skip(1) {
        weight = weight * (scaled_share * reciprocal);
        if can_underflow {
            weight = weight.zero_below(1e-290);
        }
        *entry = weight;
    }
}

/// A population of whole individuals.
#[derive(Clone, Copy)]
pub(crate) struct Urn<V> {
    pub(crate) population: V,
    scale: V,
}

impl<V: Lanes> Urn<V> {
    /// For a block of populations of these `sizes`, from which a player meets that many `others`.
    pub(crate) fn new(lanes: V, sizes: &[f64], others: usize) -> Self {
        let scale = |&population: &f64| {
            let logs = (1..=others).map(|i| libm::log(i as f64 / (population - i as f64)));
            libm::exp(logs.sum::<f64>() / others as f64)
        };
        Self { population: pack(lanes, sizes, |&size| size), scale: pack(lanes, sizes, scale) }
    }

    #[inline(always)]
    pub(crate) fn count(self, share: V) -> V {
        (share * self.population + 0.5).floor()
    }

    /// Sets `weights` to the scaled number of ways to draw c of that many `individuals`.
    #[inline(always)]
    pub(crate) fn ways(self, individuals: V, reciprocals: &[f64], weights: &mut [V]) {
        let mut weight = individuals.splat(1.0);
        weights[0] = weight;
        for (drawn, entry) in weights[1..].iter_mut().enumerate() {
            weight = self.one_more(weight, individuals, drawn, reciprocals);
            *entry = weight;
        }
    }

    /// From the `weight` of those `drawn` so far.
    #[inline(always)]
    pub(crate) fn one_more(
        self,
        weight: V,
        individuals: V,
        drawn: usize,
        reciprocals: &[f64],
    ) -> V {
        let left = (individuals - drawn as i64 as f64).max(weight.zero());
        (weight * (left * self.scale * reciprocals[drawn + 1])).zero_below(1e-290)
    }

    #[inline(always)]
    pub(crate) fn spread(self) -> Urn<V::Span> {
        Urn { population: self.population.spread(), scale: self.scale.spread() }
    }
}
