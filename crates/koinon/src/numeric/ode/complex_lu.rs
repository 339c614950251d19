//! Solves (s I - A) x = b for a real A and a complex s, by LU factors with partial pivoting.

use crate::numeric::matrix::{Matrix, argmax};

/// The real part and the imaginary part.
pub(super) type Complex = [f64; 2];

pub(super) fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

/// Scaled first, as the square of a part may leave the range of a double.
pub(super) fn reciprocal([real, imaginary]: Complex) -> Complex {
    let unit = 1.0 / (real.abs() + imaginary.abs());
    let (real, imaginary) = (real * unit, imaginary * unit);
    let factor = unit / (real * real + imaginary * imaginary);
    [real * factor, -imaginary * factor]
}

/// The two parts are kept apart, so that the loops along a row are vectorised.
pub(super) struct ComplexLu {
    /// Row j is column j of the factors, with the reciprocal of the pivot on the diagonal.
    real: Matrix,
    imaginary: Matrix,
    swaps: Vec<usize>,
}

impl ComplexLu {
    pub(super) fn new(size: usize) -> Self {
        let [real, imaginary] = [(); 2].map(|()| Matrix::zeros(size, size));
        Self { real, imaginary, swaps: vec![0; size] }
    }

    /// A singular matrix gives solutions that are not finite.
    #[inline(always)]
    pub(super) fn factor(&mut self, shift: Complex, matrix: &Matrix) {
        let Self { real, imaginary, swaps } = self;
        let size = swaps.len();
        imaginary.entries_mut().fill(0.0);
        for j in 0..size {
            (0..size).for_each(|i| real[j][i] = -matrix[i][j]);
            real[j][j] += shift[0];
            imaginary[j][j] = shift[1];
        }
        for step in 0..size {
            let row = argmax(step..size, |i| real[step][i].abs() + imaginary[step][i].abs());
            swaps[step] = row;
            for j in (step..size).filter(|_| row != step) {
                real[j].swap(step, row);
                imaginary[j].swap(step, row);
            }
            let inverse = reciprocal([real[step][step], imaginary[step][step]]);
            [real[step][step], imaginary[step][step]] = inverse;
            for (re, im) in real[step].iter_mut().zip(&mut imaginary[step]).skip(step + 1) {
                [*re, *im] = product([*re, *im], inverse);
            }
            for j in step + 1..size {
                let ((re, lower_re), (im, lower_im)) =
                    (real.pair(j, step), imaginary.pair(j, step));
                let (factor, below) = ([re[step], im[step]], step + 1);
                let lower = [&lower_re[below..], &lower_im[below..]];
                subtract([&mut re[below..], &mut im[below..]], factor, lower);
            }
        }
    }

    /// Turns the two parts of b into those of x.
    pub(super) fn solve(&self, [re, im]: [&mut [f64]; 2]) {
        let Self { real, imaginary, swaps } = self;
        for (step, &row) in swaps.iter().enumerate() {
            re.swap(step, row);
            im.swap(step, row);
            let (known, below) = ([re[step], im[step]], step + 1);
            let lower = [&real[step][below..], &imaginary[step][below..]];
            subtract([&mut re[below..], &mut im[below..]], known, lower);
        }
        for step in (0..swaps.len()).rev() {
            let known = product([re[step], im[step]], [real[step][step], imaginary[step][step]]);
            [re[step], im[step]] = known;
            subtract([&mut re[..step], &mut im[..step]], known, [&real[step], &imaginary[step]]);
        }
    }
}

#[inline(always)]
fn subtract([re, im]: [&mut [f64]; 2], factor: Complex, source: [&[f64]; 2]) {
    for ((re, im), (&a, &b)) in re.iter_mut().zip(im).zip(source[0].iter().zip(source[1])) {
        let [real, imaginary] = product(factor, [a, b]);
        (*re, *im) = (*re - real, *im - imaginary);
    }
}
