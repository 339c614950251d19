//! Gaussian elimination with complete pivoting (Golub and Van Loan, Matrix Computations).
//!
//! The largest entry is always the pivot, so a small one shows the rank, and the rest gives the
//! null space. The libraries' solvers refuse a singular matrix, and allocate on every call.

use super::matrix::{Matrix, add_scaled, dot};

#[derive(Clone)]
pub(crate) struct Elimination {
    /// A square matrix; after [`Elimination::factor`], its factors.
    pub(crate) matrix: Matrix,
    /// The row and the column that were swapped into each place.
    swaps: Vec<(usize, usize)>,
    is_negative: bool,
}

impl Elimination {
    pub(crate) fn new(size: usize) -> Self {
        Self { matrix: Matrix::zeros(size, size), swaps: Vec::new(), is_negative: false }
    }

    /// Stops where no entry that is left exceeds `least_pivot`.
    pub(crate) fn factor(&mut self, least_pivot: f64) {
        let (size, matrix) = (self.matrix.columns(), &mut self.matrix);
        self.swaps.clear();
        self.is_negative = false;
        for step in 0..size {
            let (mut largest, mut place) = (least_pivot, None);
            for row in step..size {
                let own = largest_size(&matrix[row][step..]);
                if own > largest {
                    (largest, place) = (own, Some(row));
                }
            }
            let Some(row) = place else { return };
            let column = (step..size).find(|&j| matrix[row][j].abs() == largest).unwrap_or(step);
            if row != step {
                let (upper, lower) = matrix.pair(step, row);
                upper.swap_with_slice(lower);
            }
            (0..size).for_each(|row| matrix[row].swap(step, column));
            self.is_negative ^= (row != step) ^ (column != step) ^ (matrix[step][step] < 0.0);
            self.swaps.push((row, column));
            for row in step + 1..size {
                let (lower, upper) = matrix.pair(row, step);
                let factor = lower[step] / upper[step];
                lower[step] = factor;
                add_scaled(&mut lower[step + 1..], -factor, &upper[step + 1..]);
            }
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

/// It passes over NaN. Four running maxima do not wait for each other.
#[inline(always)]
fn largest_size(entries: &[f64]) -> f64 {
    let larger =
        |largest: f64, entry: &f64| if entry.abs() > largest { entry.abs() } else { largest };
    let (fours, rest) = entries.as_chunks::<4>();
    let maxima = fours
        .iter()
        .fold([0.0; 4], |maxima, four| std::array::from_fn(|i| larger(maxima[i], &four[i])));
    rest.iter().fold(maxima.iter().fold(0.0, larger), larger)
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
