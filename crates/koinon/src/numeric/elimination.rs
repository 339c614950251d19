//! Gaussian elimination with complete pivoting (Golub and Van Loan, Matrix Computations).
//!
//! The largest entry is always the pivot, so a small one shows the rank, and the rest gives the
//! null space. The libraries' solvers refuse a singular matrix, and allocate on every call.

use super::matrix::{Matrix, dot};

#[derive(Clone)]
pub(crate) struct Elimination {
    /// A square matrix; after [`Elimination::factor`], its factors.
    pub(crate) matrix: Matrix,
    /// The row and the column that were swapped into each place.
    swaps: Vec<(usize, usize)>,
    is_negative: bool,
    /// The largest size in each column of what is left, kept up as the rows change.
    maxima: Vec<f64>,
}

impl Elimination {
    pub(crate) fn new(size: usize) -> Self {
        Self {
            matrix: Matrix::zeros(size, size),
            swaps: Vec::new(),
            is_negative: false,
            maxima: vec![0.0; size],
        }
    }

    /// Stops where no entry that is left exceeds `least_pivot`.
    pub(crate) fn factor(&mut self, least_pivot: f64) {
        let Self { matrix, maxima, .. } = self;
        let size = matrix.columns();
        self.swaps.clear();
        self.is_negative = false;
        maxima.fill(0.0);
        for row in 0..size {
            maxima.iter_mut().zip(&matrix[row]).for_each(|(most, &own)| *most = larger(*most, own));
        }
        for step in 0..size {
            let Some((row, column)) = pivot(matrix, step, maxima, least_pivot) else { return };
            if row != step {
                let (upper, lower) = matrix.pair(step, row);
                upper.swap_with_slice(lower);
            }
            matrix.entries_mut().chunks_exact_mut(size).for_each(|row| row.swap(step, column));
            self.is_negative ^= (row != step) ^ (column != step) ^ (matrix[step][step] < 0.0);
            self.swaps.push((row, column));
            eliminate(matrix, step, maxima);
        }
    }

    /// The number of directions that the matrix takes to zero.
    pub(crate) fn nullity(&self) -> usize {
        self.matrix.columns() - self.swaps.len()
    }

    /// The size of the smallest pivot, by which errors grow in a solution.
    pub(crate) fn least_pivot(&self) -> f64 {
        (0..self.swaps.len()).map(|step| self.matrix[step][step].abs()).fold(f64::MAX, f64::min)
    }

    /// Whether the determinant is negative, given that the matrix is regular.
    pub(crate) fn is_negative(&self) -> bool {
        self.is_negative
    }

    /// Turns a right-hand side into a solution, with zeros for the unknowns that are free.
    pub(crate) fn solve(&self, values: &mut [f64]) {
        let rank = self.swaps.len();
        self.swaps.iter().enumerate().for_each(|(step, &(row, _))| values.swap(step, row));
        for row in 0..rank {
            values[row] -= dot(&self.matrix[row][..row], values);
        }
        values[rank..].fill(0.0);
        self.substitute_back(values);
    }

    /// One of the [`Elimination::nullity`] directions.
    pub(crate) fn null_vector(&self, which: usize) -> Vec<f64> {
        let mut vector = vec![0.0; self.matrix.columns()];
        vector[self.swaps.len() + which] = 1.0;
        self.substitute_back(&mut vector);
        vector
    }

    fn substitute_back(&self, values: &mut [f64]) {
        for row in (0..self.swaps.len()).rev() {
            let known = dot(&self.matrix[row][row + 1..], &values[row + 1..]);
            values[row] = (values[row] - known) / self.matrix[row][row];
        }
        self.swaps.iter().enumerate().rev().for_each(|(step, swap)| values.swap(step, swap.1));
    }
}

/// The place of the largest entry that is left, if that exceeds `least`. Of equal ones it is the first.
fn pivot(matrix: &Matrix, step: usize, maxima: &[f64], least: f64) -> Option<(usize, usize)> {
    let (size, entries) = (matrix.columns(), matrix.entries());
    let largest =
        Some(maxima[step..].iter().copied().fold(0.0, larger)).filter(|&own| own > least)?;
    let place =
        |j: usize| Some(((step..size).find(|i| entries[i * size + j].abs() == largest)?, j));
    (step..size).filter(|&j| maxima[j] == largest).filter_map(place).min()
}

/// Clears the column below the pivot at `step`, and sets the `maxima` of the later columns.
fn eliminate(matrix: &mut Matrix, step: usize, maxima: &mut [f64]) {
    let size = matrix.columns();
    let (above, below) = matrix.entries_mut().split_at_mut((step + 1) * size);
    let upper = &above[step * size..];
    for row in 0..size - step - 1 {
        below[row * size + step] /= upper[step];
    }
    let mut done = step + 1;
    while done < size {
        done += match size - done {
            8.. => subtract_in_columns::<8>(below, upper, [step, done], maxima),
            4.. => subtract_in_columns::<4>(below, upper, [step, done], maxima),
            2.. => subtract_in_columns::<2>(below, upper, [step, done], maxima),
            _ => subtract_in_columns::<1>(below, upper, [step, done], maxima),
        };
    }
}

/// Takes multiples of `upper` from the rows `below`, whose factors stand in column `step`. So many
/// columns, from the `first` on, stay in registers. Gives their number.
#[inline(always)]
fn subtract_in_columns<const COUNT: usize>(
    below: &mut [f64],
    upper: &[f64],
    [step, first]: [usize; 2],
    maxima: &mut [f64],
) -> usize {
    let (own, mut most): ([f64; COUNT], _) =
        (std::array::from_fn(|j| upper[first + j]), [0.0; COUNT]);
    let mut rest = below;
    while let Some((row, lower)) = rest.split_at_mut_checked(upper.len()) {
        let (factor, entries) = (row[step], &mut row[first..][..COUNT]);
        for j in 0..COUNT {
            entries[j] -= factor * own[j];
            most[j] = larger(most[j], entries[j]);
        }
        rest = lower;
    }
    maxima[first..][..COUNT].copy_from_slice(&most);
    COUNT
}

/// The greater of `largest` and the size of `entry`. It passes over NaN.
#[inline(always)]
fn larger(largest: f64, entry: f64) -> f64 {
    if entry.abs() > largest { entry.abs() } else { largest }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::matrix::{distance, norm};

    fn factored(rows: [[f64; 3]; 3]) -> Elimination {
        let mut elimination = Elimination::new(3);
        elimination.matrix = Matrix::from_fn(3, 3, |i, j| rows[i][j]);
        elimination.factor(1e-12);
        elimination
    }

    #[test]
    fn a_regular_system_is_solved_and_its_determinant_signed() {
        let [a, b, c] = [[0.0, 2.0, 1.0], [1.0, -1.0, 7.0], [3.0, 1.0, 0.0]];
        let mut values = [7.0, 20.0, 5.0];
        factored([a, b, c]).solve(&mut values);
        assert!(distance(&values, &[1.0, 2.0, 3.0]) < 1e-14);
        assert_eq!([[a, b, c], [b, a, c]].map(|rows| factored(rows).is_negative()), [false, true]);
    }

    #[test]
    fn every_size_is_solved_with_the_largest_pivots() {
        for size in 1..24 {
            let matrix = Matrix::from_fn(size, size, |i, j| {
                libm::sin((1 + i * i * j + 7 * j * j + i) as f64)
            });
            let wanted = Vec::from_iter((0..size).map(|i| 1.0 + i as f64));
            let mut values = Vec::from_iter((0..size).map(|i| dot(&matrix[i], &wanted)));
            let mut elimination = Elimination { matrix, ..Elimination::new(size) };
            elimination.factor(1e-12);
            elimination.solve(&mut values);
            assert!(distance(&values, &wanted) < 1e-9, "size {size}");
            let factors = &elimination.matrix;
            assert!(
                (0..size).all(|i| norm(&factors[i][..i]) <= 1.0
                    && norm(&factors[i][i..]) == factors[i][i].abs())
            );
        }
    }

    #[test]
    fn a_singular_system_gives_a_solution_and_its_null_vector() {
        let rows = [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 9.0]];
        let (elimination, mut values) = (factored(rows), [6.0, 15.0, 24.0]);
        elimination.solve(&mut values);
        assert!(distance(&rows.map(|row| dot(&row, &values)), &[6.0, 15.0, 24.0]) < 1e-13);
        let null = elimination.null_vector(0);
        assert_eq!(elimination.nullity(), 1);
        assert!(norm(&null) >= 1.0 && norm(&rows.map(|row| dot(&row, &null))) < 1e-13);
    }
}
