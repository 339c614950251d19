//! Payoffs in groups that are drawn without replacement, by sums of positive terms alone.
//!
//! Let R_k be the number of others whose strategy is at most k. While the focal player cooperates,
//! the cascade stops at the largest k with R_k = k. A pass from the strictest strategy down gives
//! the weight of each R_k with no stop so far, and a pass up gives what a defector then expects.
//! Taking the focal player out of the counts changes one factor, so all strategies share both.
//!
//! Neighbouring sums share a register. The terms that this adds are zeros, so they change no bit.

use super::LevelScores;
use super::scores::Scores;
use crate::block::{Block, Kernel};
use crate::numeric::lanes::Lanes;
use crate::population::draws::{self, Urn};

pub(in crate::game) struct WithoutReplacement<V> {
    levels: Vec<Vec<LevelScores<V>>>,
    /// Each with the ways to draw all the others.
    urns: Vec<(Urn<V>, V)>,
    ways: Ways<V>,
    /// Row j is a defector's weighted score, by the number of others below strategy j. It starts
    /// after a register of zeros.
    defecting: Vec<V>,
    /// By R_k, for the k that the pass down has reached, and then zeros.
    unstopped: Vec<V>,
    sums: Vec<V>,
}

/// The scaled numbers of ways to draw others. Each list has an entry for each strategy k.
struct Ways<V> {
    stride: usize,
    reciprocals: Vec<f64>,
    numbers: Vec<V>,
    counts: Vec<V>,
    /// The individuals of the strategies up to k.
    willing: Vec<V>,
    /// The most that can be drawn of k, and matter.
    most: Vec<usize>,
    /// Row c is for c of strategy k: out of all of them, and out of all but the focal player.
    of_strategy: [Vec<V>; 2],
    /// For k + 1 out of the willing, and for k out of all those but the focal player.
    of_willing: [Vec<V>; 2],
}

impl<V: Lanes> WithoutReplacement<V> {
    pub(in crate::game) fn new(lanes: V, scores: &[&Scores], urns: Vec<Urn<V>>) -> Self {
        let size = scores[0].group_size();
        let (stride, reciprocals) = (size + 1 + 2 * V::SPAN, draws::reciprocals(size + V::SPAN));
        let with_total = |urn: Urn<V>| {
            let mut ways = lanes.column(size);
            urn.ways(urn.population - 1.0, &reciprocals, &mut ways);
            (urn, ways[size - 1])
        };
        let list = || lanes.column(stride);
        Self {
            levels: LevelScores::all(lanes, scores),
            urns: urns.into_iter().map(with_total).collect(),
            ways: Ways {
                stride,
                reciprocals,
                numbers: (0..stride).map(|k| lanes.splat(k as f64)).collect(),
                counts: list(),
                willing: list(),
                most: vec![0; size + 1],
                of_strategy: [(); 2].map(|()| lanes.column(size * stride)),
                of_willing: [list(), list()],
            },
            defecting: lanes.column((size + 1) * stride),
            unstopped: list(),
            sums: list(),
        }
    }
}

impl<V: Lanes> Ways<V> {
    #[inline(always)]
    fn update(&mut self, shares: &[V], urn: Urn<V>) {
        let (size, mut willing) = (shares.len() - 1, urn.population.zero());
        for (k, &share) in shares.iter().enumerate() {
            let count = urn.count(share);
            willing += count;
            (self.counts[k], self.willing[k]) = (count, willing);
            let mut largest = 0.0;
            for lane in 0..V::WIDTH {
                largest = if count.lane(lane) > largest { count.lane(lane) } else { largest };
            }
            self.most[k] = (largest as i64 as usize).min(k).min(size - 1);
        }
        let (urn, one) = (urn.spread(), willing.splat(1.0).spread());
        for first in (0..=size).step_by(V::SPAN) {
            let (counts, willing) =
                (V::load(&self.counts[first..]), V::load(&self.willing[first..]));
            let (mut all, mut but_one) = (one, one);
            let most = self.most[first..].iter().take(V::SPAN).fold(0, |most, &own| own.max(most));
            for drawn in 0..=most {
                V::store(all, &mut self.of_strategy[0][drawn * self.stride + first..]);
                V::store(but_one, &mut self.of_strategy[1][drawn * self.stride + first..]);
                all = urn.one_more(all, counts, drawn, &self.reciprocals);
                but_one = urn.one_more(but_one, counts - 1.0, drawn, &self.reciprocals);
            }
            let (levels, mut all, mut but_one) = (V::load(&self.numbers[first..]), one, one);
            for drawn in 0..size.min(first + V::SPAN) {
                let number = one.splat(drawn as i64 as f64);
                let more = urn.one_more(all, willing, drawn, &self.reciprocals);
                all = V::Span::select(number.le(levels), more, all);
                let more = urn.one_more(but_one, willing - 1.0, drawn, &self.reciprocals);
                but_one = V::Span::select(number.lt(levels), more, but_one);
            }
            V::store(all, &mut self.of_willing[0][first..]);
            V::store(but_one, &mut self.of_willing[1][first..]);
        }
    }

    /// For 0, 1 and so on of strategy k, up to `most`.
    #[inline(always)]
    fn of(&self, k: usize, without_focal: bool, most: usize) -> impl Iterator<Item = V> {
        let rows = &self.of_strategy[usize::from(without_focal)];
        (0..most.min(self.most[k]) + 1).map(move |drawn| rows[drawn * self.stride + k])
    }
}

impl<V: Lanes> Kernel<V> for WithoutReplacement<V> {
    #[inline(always)]
    fn apply(&mut self, index: usize, block: &mut Block<V>) {
        let Self { levels, urns, ways, defecting, unstopped, sums } = self;
        let (levels, (urn, total), stride) = (&levels[index], urns[index], ways.stride);
        let (size, zero) = (levels.len(), total.zero());
        ways.update(&block.shares, urn);

        defecting[V::SPAN] = levels[0].defect;
        for level in 0..size {
            let (below, row) = defecting[level * stride..].split_at_mut(stride);
            for first in (0..level + 1).step_by(V::SPAN) {
                let mut sum = zero.spread();
                for (drawn, weight) in ways.of(level, false, first + V::SPAN - 1).enumerate() {
                    sum += weight.spread() * V::load(&below[V::SPAN + first - drawn..]);
                }
                V::store(sum, &mut row[V::SPAN + first..]);
            }
            if level + 1 < size {
                row[V::SPAN + level + 1] = ways.of_willing[0][level] * levels[level + 1].defect;
            }
        }

        let (mut cooperating, mut cooperative_score) = (zero, zero);
        (block.mean_payoff, block.cooperation) = (zero, zero);
        unstopped.fill(zero);
        unstopped[size - 1] = zero.splat(1.0);
        for level in (0..size + 1).rev() {
            let (share, is_present) = (block.shares[level], zero.lt(ways.counts[level]));
            if level < size {
                let stop =
                    std::mem::replace(&mut unstopped[level], zero) * ways.of_willing[1][level];
                cooperating += stop;
                cooperative_score += stop * levels[level].cooperate;
            }
            let mut score = cooperative_score;
            if V::any(is_present) {
                let expected = &defecting[level * stride + V::SPAN..];
                for first in (0..ways.most[level] + 1).step_by(V::SPAN) {
                    let mut sum = zero.spread();
                    for (below, own) in expected[..level - first].iter().enumerate() {
                        sum += V::load(&unstopped[first + below..]) * own.spread();
                    }
                    V::store(sum, &mut sums[first..]);
                }
                for (weight, &sum) in ways.of(level, true, size).zip(&*sums) {
                    score += weight * sum;
                }
                for first in (0..level).step_by(V::SPAN) {
                    let mut sum = zero.spread();
                    for (drawn, weight) in ways.of(level, false, level - 1 - first).enumerate() {
                        sum += V::load(&unstopped[first + drawn..]) * weight.spread();
                    }
                    V::store(sum, &mut unstopped[first..]);
                }
            }
            block.payoffs[level] = (score / total).only(is_present);
            block.mean_payoff += share * block.payoffs[level];
            block.cooperation += share * (cooperating / total);
        }
    }
}
