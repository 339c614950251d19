//! The polynomials of Radau collocation, and the modes into which its equations fall apart.
//!
//! Within a step, the change of the state is a polynomial that starts at zero. It is given by its
//! values at the nodes. The matrix that takes those to its slopes there has one real eigenvalue
//! and three complex pairs, so Newton's method needs four small systems and not one large one.

use std::sync::LazyLock;

use super::complex_lu::{Complex, ComplexLu, product, reciprocal};
use crate::numeric::francis_qr::eigenvalues;
use crate::numeric::matrix::Matrix;

pub(super) const STAGES: usize = 7;

/// The roots of the difference between Legendre's polynomials of degree 7 and 6, on 0 to 1.
pub(super) const NODES: [f64; STAGES] = [
    0.029316427159784893,
    0.1480785996684843,
    0.3369846902811543,
    0.5586715187715501,
    0.7692338620300545,
    0.9269456713197411,
    1.0,
];

/// Between two nodes, where the polynomial errs most.
pub(super) const CHECKPOINT: f64 = 0.45;

/// The weight of each node.
pub(super) type Weights = [f64; STAGES];

/// One eigenvalue, which stands for its conjugate too.
pub(super) struct Mode {
    pub(super) eigenvalue: Complex,
    /// Takes values at the nodes to this mode.
    pub(super) left: [Complex; STAGES],
    /// Takes it back, as the real part of the product.
    pub(super) right: [Complex; STAGES],
}

pub(super) struct Collocation {
    /// At each node and then at the checkpoint, the weights for each term of Taylor's series.
    taylor: [[Weights; STAGES + 1]; STAGES + 1],
    /// The real one first.
    pub(super) modes: Vec<Mode>,
}

pub(super) static COLLOCATION: LazyLock<Collocation> = LazyLock::new(|| {
    let taylor: [_; STAGES + 1] =
        std::array::from_fn(|point| taylor(*NODES.get(point).unwrap_or(&CHECKPOINT)));
    let slopes = Matrix::from_fn(STAGES, STAGES, |i, j| taylor[i][1][j]);
    let transposed = Matrix::from_fn(STAGES, STAGES, |i, j| slopes[j][i]);
    let mut values = eigenvalues(&slopes).expect("the matrix is always the same");
    values.retain(|value| value[1] >= 0.0);
    values.sort_by(|a, b| a[1].total_cmp(&b[1]));
    let mode = |eigenvalue: Complex| {
        let [left, right] = [&transposed, &slopes].map(|matrix| eigenvector(matrix, eigenvalue));
        let terms = left.iter().zip(&right).map(|(&a, &b)| product(a, b));
        let overlap = terms.fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
        let copies = if eigenvalue[1] > 0.0 { 2.0 } else { 1.0 };
        let unit = reciprocal(overlap).map(|part| part * copies);
        Mode { eigenvalue, left, right: right.map(|entry| product(entry, unit)) }
    };
    Collocation { taylor, modes: values.into_iter().map(mode).collect() }
});

impl Collocation {
    /// At each node and then at the checkpoint, the weights for the mean slope over the next `lag`.
    /// Both are in units of the step.
    pub(super) fn slopes(&self, lag: f64) -> [Weights; STAGES + 1] {
        self.taylor.each_ref().map(|terms| {
            let sum = |j: usize| terms[1..].iter().rev().fold(0.0, |sum, term| sum * lag + term[j]);
            std::array::from_fn(sum)
        })
    }
}

/// Lagrange's weights at a `fraction` of the step.
pub(super) fn weights_at(fraction: f64) -> Weights {
    const SCALES: Weights = {
        let (mut scales, mut pair) = ([1.0; STAGES], 0);
        while pair < STAGES * STAGES {
            let (j, other) = (pair / STAGES, pair % STAGES);
            scales[j] /= if j == other { NODES[j] } else { NODES[j] - NODES[other] };
            pair += 1;
        }
        scales
    };
    let (mut weights, mut before, mut after) = (SCALES, fraction, 1.0);
    for (j, mirrored) in (0..STAGES).zip((0..STAGES).rev()) {
        weights[j] *= before;
        weights[mirrored] *= after;
        (before, after) = (before * (fraction - NODES[j]), after * (fraction - NODES[mirrored]));
    }
    weights
}

/// The same for each derivative over its factorial.
fn taylor(at: f64) -> [Weights; STAGES + 1] {
    let mut terms = [[0.0; STAGES]; STAGES + 1];
    terms[0] = [1.0; STAGES];
    for j in 0..STAGES {
        for root in (0..STAGES).map(|other| if other == j { 0.0 } else { NODES[other] }) {
            for power in (0..=STAGES).rev() {
                let lower = power.checked_sub(1).map_or(0.0, |lower| terms[lower][j]);
                terms[power][j] = (terms[power][j] * (at - root) + lower) / (NODES[j] - root);
            }
        }
    }
    terms
}

/// By inverse iteration, from just beside the `eigenvalue`.
fn eigenvector(matrix: &Matrix, eigenvalue: Complex) -> [Complex; STAGES] {
    let mut factors = ComplexLu::new(STAGES);
    factors.factor([eigenvalue[0] + 1e-9, eigenvalue[1]], matrix);
    let (mut real, mut imaginary) = ([1.0; STAGES], [0.0; STAGES]);
    (0..2).for_each(|_| factors.solve([&mut real, &mut imaginary]));
    let unit = reciprocal([real[STAGES - 1], imaginary[STAGES - 1]]);
    std::array::from_fn(|j| product([real[j], imaginary[j]], unit))
}
