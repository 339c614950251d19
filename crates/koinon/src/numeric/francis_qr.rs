//! The eigenvalues of a real matrix, by QR iteration with two implicit shifts (Francis 1961–62).
//!
//! Reflections keep the eigenvalues, and drive the subdiagonal to zero until blocks of one or two
//! rows are left. nalgebra's iteration has no exceptional shifts, and its shifts cancel among
//! nearly equal eigenvalues, which a strict equilibrium often has. It stalls on both.

use std::ops::Range;

use super::matrix::{Matrix, add_scaled, dot, norm, scale};

/// After so many sweeps without an eigenvalue, one takes exceptional shifts.
const PATIENCE: usize = 10;
/// For one eigenvalue.
const MOST_SWEEPS: usize = 1000;

/// Pairs of real and imaginary parts, unless the iteration fails or an entry is not finite.
pub(crate) fn eigenvalues(matrix: &Matrix) -> Option<Vec<[f64; 2]>> {
    let (size, unit) = (matrix.columns(), norm(matrix.entries()));
    if !matrix.entries().iter().all(|entry| entry.is_finite()) {
        return None;
    }
    if size < 2 || unit == 0.0 {
        return Some((0..size).map(|i| [matrix[i][i], 0.0]).collect());
    }
    let mut similar = Matrix::from_fn(size, size, |i, j| matrix[i][j] / unit);
    to_hessenberg(&mut similar, 0..size, size);
    let (mut values, mut end, mut sweeps) = (Vec::new(), size, 0);
    while end > 0 {
        // Small eigenvalues keep their own digits, unless the iteration cannot reach those.
        let floor = if sweeps > PATIENCE { 1.0 } else { f64::EPSILON };
        let splits = |&i: &usize| {
            let diagonal = similar[i - 1][i - 1].abs() + similar[i][i].abs();
            similar[i][i - 1].abs() <= f64::EPSILON * diagonal.max(floor)
        };
        let start = (1..end).rfind(splits).unwrap_or(0);
        match end - start {
            1 => values.push([similar[start][start], 0.0]),
            2 => values.extend(eigenvalues_2x2(&similar, start)),
            _ if sweeps == MOST_SWEEPS => return None,
            _ => {
                sweeps += 1;
                sweep(&mut similar, start..end, sweeps % PATIENCE == 0);
                continue;
            }
        }
        (end, sweeps) = (start, 0);
    }
    scale(values.as_flattened_mut(), unit);
    Some(values)
}

/// One QR step on a block that is split off from the rest.
fn sweep(h: &mut Matrix, block: Range<usize>, is_exceptional: bool) {
    let (top, last) = (block.start, block.end - 1);
    if top > 0 {
        h[top][top - 1] = 0.0;
    }
    // The shifts are the eigenvalues of a 2 × 2 matrix with this diagonal, and this product off it.
    let (first, second, product) = if is_exceptional {
        let size = h[last][last - 1].abs() + h[last - 1][last - 2].abs();
        let middle = h[last][last] + 0.75 * size;
        (middle, middle, -0.4375 * size * size)
    } else {
        (h[last - 1][last - 1], h[last][last], h[last - 1][last] * h[last][last - 1])
    };
    // Differences come before products, so that a cluster's common part costs no digits.
    let (corner, below) = (h[top][top], h[top + 1][top]);
    let mut column = [
        (corner - first) * (corner - second) - product + h[top][top + 1] * below,
        below * ((corner - first) + (h[top + 1][top + 1] - second)),
        below * h[top + 2][top + 1],
    ];
    reflect(h, &block, top, &mut column);
    to_hessenberg(h, block, 3);
}

/// Clears a block below its first subdiagonal, where no entry lies more than `depth` rows down.
fn to_hessenberg(matrix: &mut Matrix, block: Range<usize>, depth: usize) {
    let mut entries = Vec::new();
    for column in block.start..block.end - 2 {
        let rows = column + 1..block.end.min(column + 1 + depth);
        entries.clear();
        entries.extend(rows.clone().map(|row| matrix[row][column]));
        reflect(matrix, &block, column + 1, &mut entries);
        rows.skip(1).for_each(|row| matrix[row][column] = 0.0);
    }
}

/// Applies to both sides of a block the Householder reflection that leaves only the first entry of
/// `axis`, which stands for the rows from `first` on.
fn reflect(matrix: &mut Matrix, block: &Range<usize>, first: usize, axis: &mut [f64]) {
    let largest = norm(axis);
    if norm(&axis[1..]) == 0.0 {
        return;
    }
    axis.iter_mut().for_each(|entry| *entry /= largest);
    axis[0] += dot(axis, axis).sqrt().copysign(axis[0]);
    let (weight, span) = (-2.0 / dot(axis, axis), first..first + axis.len());
    // Elsewhere, these rows and columns hold only zeros.
    let columns = first.saturating_sub(1).max(block.start)..block.end;
    let (size, rows) = (matrix.columns(), block.start..block.end.min(span.end + 1));
    if let [a, b, c] = *axis {
        let reflected = |[x, y, z]: [f64; 3]| {
            let along = weight * (a * x + b * y + c * z);
            [x + along * a, y + along * b, z + along * c]
        };
        let (top, rest) = matrix.entries_mut()[first * size..].split_at_mut(size);
        let (middle, bottom) = rest.split_at_mut(size);
        let [top, middle, bottom] = [top, middle, bottom].map(|row| &mut row[columns.clone()]);
        for ((x, y), z) in top.iter_mut().zip(middle).zip(bottom) {
            [*x, *y, *z] = reflected([*x, *y, *z]);
        }
        for row in rows {
            let entries = matrix[row][first..].first_chunk_mut().expect("the axis fits");
            *entries = reflected(*entries);
        }
        return;
    }
    let mut along = vec![0.0; columns.len()];
    span.clone()
        .zip(&*axis)
        .for_each(|(row, &a)| add_scaled(&mut along, a, &matrix[row][columns.clone()]));
    scale(&mut along, weight);
    span.clone()
        .zip(&*axis)
        .for_each(|(row, &a)| add_scaled(&mut matrix[row][columns.clone()], a, &along));
    for row in rows {
        let entries = &mut matrix[row][span.clone()];
        add_scaled(entries, weight * dot(entries, axis), axis);
    }
}

/// Of the block that starts at `i`.
fn eigenvalues_2x2(matrix: &Matrix, i: usize) -> [[f64; 2]; 2] {
    let (first, second) = (matrix[i][i], matrix[i + 1][i + 1]);
    let (half_gap, product) = ((first - second) / 2.0, matrix[i][i + 1] * matrix[i + 1][i]);
    let square = half_gap * half_gap + product;
    let root = square.abs().sqrt();
    if square < 0.0 {
        return [root, -root].map(|imaginary| [first.midpoint(second), imaginary]);
    }
    // As a change of the diagonal, a small eigenvalue is not lost beside a large one.
    let change = if product == 0.0 { 0.0 } else { product / (half_gap + root.copysign(half_gap)) };
    [[first + change, 0.0], [second - change, 0.0]]
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn cyclic_shifts_which_stall_the_plain_iteration_give_the_roots_of_unity() {
        for size in 2..30 {
            let shift = Matrix::from_fn(size, size, |i, j| f64::from((i + 1) % size == j));
            let found = eigenvalues(&shift).unwrap();
            for turn in 0..size {
                let (sine, cosine) = (TAU * turn as f64 / size as f64).sin_cos();
                assert!(found.iter().any(|[re, im]| (re - cosine).hypot(im - sine) < 1e-12));
            }
        }
    }

    #[test]
    fn a_matrix_of_rank_one_has_its_trace_and_zeros() {
        for size in 1..30 {
            let matrix = Matrix::from_fn(size, size, |i, _| (i + 1) as f64);
            let mut found = eigenvalues(&matrix).unwrap();
            found.sort_by(|a, b| b[0].total_cmp(&a[0]));
            found[0][0] -= (size * (size + 1) / 2) as f64;
            assert!(norm(found.as_flattened()) < 1e-10, "{size}: {found:?}");
        }
    }

    fn scattered(size: usize, seed: usize) -> Matrix {
        Matrix::from_fn(size, size, |i, j| {
            libm::sin((seed + 7 * i * i + 31 * j * j * j + i * j) as f64)
        })
    }

    #[test]
    fn they_agree_with_nalgebra_where_it_converges() {
        for size in 2..40 {
            let matrix = scattered(size, size);
            let found = eigenvalues(&matrix).unwrap();
            let theirs = nalgebra::DMatrix::from_row_slice(size, size, matrix.entries());
            for their in &theirs.complex_eigenvalues() {
                let is_near = |[re, im]: &[f64; 2]| (re - their.re).hypot(im - their.im) < 1e-10;
                assert!(found.len() == size && found.iter().any(is_near), "{size}: {their}");
            }
        }
    }

    #[test]
    fn clusters_of_nearly_equal_eigenvalues_are_resolved() {
        for (size, exponent) in (3..24).flat_map(|size| (4..20).map(move |own| (size, own))) {
            let (small, gap) = (scattered(size, exponent), 10f64.powi(-(exponent as i32)));
            for clusters in 1..4 {
                let centre = |i: usize| -1.0 - (i % clusters) as f64;
                let entry = |i: usize, j: usize| f64::from(i == j) * centre(i) + gap * small[i][j];
                let mut found = eigenvalues(&Matrix::from_fn(size, size, entry)).unwrap();
                found.sort_by(|a, b| a[0].total_cmp(&b[0]));
                let mut centres = Vec::from_iter((0..size).map(centre));
                centres.sort_by(f64::total_cmp);
                // Gershgorin's discs.
                for ([re, im], centre) in found.into_iter().zip(centres) {
                    assert!((re - centre).hypot(im) < size as f64 * (gap + 1e-14), "{size}, {gap}");
                }
            }
        }
    }

    #[test]
    fn every_small_matrix_of_signs_has_eigenvalues_that_sum_to_its_trace() {
        for (size, code) in (0..19_683).flat_map(|code| [(3, code), (4, code * 2186)]) {
            let entry = |i, j| (code / 3usize.pow((size * i + j) as u32) % 3) as f64 - 1.0;
            let found = eigenvalues(&Matrix::from_fn(size, size, entry)).unwrap();
            let excess: f64 = (0..size).map(|i| found[i][0] - entry(i, i)).sum();
            assert!(excess.abs() < 1e-12, "{size}, {code}");
        }
    }
}
