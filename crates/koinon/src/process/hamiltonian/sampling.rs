//! What the sampling of one population adds to the Hamiltonian, as a function of the shares s after
//! selection and the momenta q.

use crate::numeric::matrix::dot;

pub(super) struct Sampling {
    pub(super) value: f64,
    shares: Vec<f64>,
    /// Less their mean.
    momenta: Vec<f64>,
    noise: Noise,
}

enum Noise {
    /// ln Σ s e^q. The momenta tilt each share by the factor 1 + its entry.
    Multinomial(Vec<f64>),
    /// Σ v q²/2 for the variances v = δ s (1 - s), with the sums of v and of v q.
    Normal { turnover: f64, total: f64, mean: f64 },
}

fn centred(shares: &[f64], mut momenta: Vec<f64>) -> Vec<f64> {
    let mean = dot(shares, &momenta);
    momenta.iter_mut().for_each(|own| *own -= mean);
    momenta
}

fn variance(turnover: f64, share: f64) -> f64 {
    turnover * share * (1.0 - share).max(0.0)
}

impl Sampling {
    pub(super) fn multinomial(shares: Vec<f64>, momenta: Vec<f64>) -> Self {
        let momenta = centred(&shares, momenta);
        let mut tilts = Vec::from_iter(momenta.iter().map(|&own| libm::expm1(own)));
        let excess: f64 = (0..shares.len()).map(|i| shares[i] * (tilts[i] - momenta[i])).sum();
        tilts.iter_mut().for_each(|own| *own = (*own - excess) / (1.0 + excess));
        Self { value: libm::log1p(excess), shares, momenta, noise: Noise::Multinomial(tilts) }
    }

    pub(super) fn normal(shares: Vec<f64>, momenta: Vec<f64>, turnover: f64) -> Self {
        let momenta = centred(&shares, momenta);
        let (mut total, mut mean, mut value) = (0.0, 0.0, 0.0);
        for (&share, &own) in shares.iter().zip(&momenta) {
            let variance = variance(turnover, share);
            (total, mean) = (total + variance, mean + variance * own);
            value += variance * own * own / 2.0;
        }
        Self { value, shares, momenta, noise: Noise::Normal { turnover, total, mean } }
    }

    /// The derivative by q_i.
    pub(super) fn shift(&self, i: usize) -> f64 {
        let (s, q) = (&self.shares, &self.momenta);
        match self.noise {
            Noise::Multinomial(ref tilts) => s[i] * tilts[i],
            Noise::Normal { turnover, mean, .. } => variance(turnover, s[i]) * q[i] - s[i] * mean,
        }
    }

    /// By q_i and q_j.
    pub(super) fn covariance(&self, i: usize, j: usize) -> f64 {
        let (s, same) = (&self.shares, f64::from(i == j));
        match self.noise {
            Noise::Multinomial(ref tilts) => {
                s[i] * (1.0 + tilts[i]) * (same - s[j] * (1.0 + tilts[j]))
            }
            Noise::Normal { turnover, total, .. } => {
                variance(turnover, s[i]) * (same - s[j])
                    - s[i] * (variance(turnover, s[j]) - s[j] * total)
            }
        }
    }

    /// By s_j.
    pub(super) fn force(&self, j: usize) -> f64 {
        let (s, q) = (&self.shares, &self.momenta);
        match self.noise {
            Noise::Multinomial(ref tilts) => tilts[j] - q[j],
            Noise::Normal { turnover, mean, .. } => (turnover * (0.5 - s[j]) * q[j] - mean) * q[j],
        }
    }

    /// By q_i and s_j.
    pub(super) fn mixed(&self, i: usize, j: usize) -> f64 {
        let (s, q, same) = (&self.shares, &self.momenta, f64::from(i == j));
        match self.noise {
            Noise::Multinomial(ref tilts) => (same - s[i] * (1.0 + tilts[i])) * tilts[j],
            Noise::Normal { turnover, total, mean } => {
                let slope = turnover * (1.0 - 2.0 * s[j]) * q[j];
                same * (slope - mean)
                    - variance(turnover, s[i]) * q[j]
                    - s[i] * (slope - total * q[j])
            }
        }
    }

    /// Noise that leads to the shares y has the size c y - s, for any sum c before normalising. The
    /// least cost over c, less that to first order.
    pub(super) fn cost_of_normalising(&self) -> f64 {
        let Noise::Normal { turnover, .. } = self.noise else { return 0.0 };
        let noisy = (0..self.shares.len()).filter(|&i| variance(turnover, self.shares[i]) > 0.0);
        let [mut moves, mut products, mut targets] = [0.0; 3];
        for i in noisy {
            let (shift, weight) = (self.shift(i), 1.0 / variance(turnover, self.shares[i]));
            let target = self.shares[i] + shift;
            moves += weight * shift * shift;
            products += weight * shift * target;
            targets += weight * target * target;
        }
        if targets > 0.0 { (moves - products * products / targets) / 2.0 - self.value } else { 0.0 }
    }
}
