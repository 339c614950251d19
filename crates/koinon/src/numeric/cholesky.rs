//! Cholesky's factorisation of a symmetric, positive definite band matrix.

use super::matrix::dot;

#[derive(Clone)]
pub(crate) struct BandMatrix {
    size: usize,
    /// The entries of a row to the left of the diagonal.
    band: usize,
    /// Each row ends on the diagonal. After [`BandMatrix::factor`], the lower factor.
    entries: Vec<f64>,
}

impl BandMatrix {
    pub(crate) fn zeros(size: usize, band: usize) -> Self {
        Self { size, band, entries: vec![0.0; size * (band + 1)] }
    }

    fn place(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.band + column
    }

    /// The `column` lies within the band, and is no greater than the `row`.
    pub(crate) fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        let place = self.place(row, column);
        &mut self.entries[place]
    }

    /// The part of a `row` from column `first` up to the `end`.
    fn part(&self, row: usize, first: usize, end: usize) -> &[f64] {
        &self.entries[self.place(row, first)..self.place(row, end)]
    }

    /// `None` unless it is positive definite.
    pub(crate) fn factor(&mut self) -> Option<()> {
        for row in 0..self.size {
            let first = row.saturating_sub(self.band);
            for column in first..=row {
                let known = dot(self.part(row, first, column), self.part(column, first, column));
                let (left, pivot) = (*self.entry(row, column) - known, *self.entry(column, column));
                *self.entry(row, column) = match column == row {
                    true => (left > 0.0 && left.is_finite()).then(|| left.sqrt())?,
                    false => left / pivot,
                };
            }
        }
        Some(())
    }

    /// Divides by the lower factor.
    pub(crate) fn solve_lower(&self, values: &mut [f64]) {
        for row in 0..self.size {
            let first = row.saturating_sub(self.band);
            let known = dot(self.part(row, first, row), &values[first..row]);
            values[row] = (values[row] - known) / self.entries[self.place(row, row)];
        }
    }

    /// Turns a right-hand side into the solution.
    pub(crate) fn solve(&self, values: &mut [f64]) {
        self.solve_lower(values);
        for row in (0..self.size).rev() {
            values[row] /= self.entries[self.place(row, row)];
            let (first, solved) = (row.saturating_sub(self.band), values[row]);
            let earlier = values[first..row].iter_mut().zip(self.part(row, first, row));
            earlier.for_each(|(value, entry)| *value -= entry * solved);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::BandMatrix;

    /// The second difference of i (n + 1 - i)/2 is -1.
    #[test]
    fn it_solves_poisson_s_equation_and_refuses_an_indefinite_matrix() {
        for (band, diagonal) in [(1, 2.0), (4, 2.0), (2, 1.5)] {
            let (mut matrix, mut values) = (BandMatrix::zeros(9, band), [1.0; 9]);
            (0..9).for_each(|i| *matrix.entry(i, i) = diagonal);
            (1..9).for_each(|i| *matrix.entry(i, i - 1) = -1.0);
            assert_eq!(matrix.factor().is_some(), diagonal == 2.0);
            matrix.solve(&mut values);
            let is_right = |i: usize| (values[i - 1] - (i * (10 - i)) as f64 / 2.0).abs() < 1e-12;
            assert_eq!((1..=9).all(is_right), diagonal == 2.0);
        }
    }
}
