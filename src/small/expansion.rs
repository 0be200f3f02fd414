//! Determinants, adjugates and characteristic polynomials up to order 4, by Laplace's expansion.
//!
//! Nothing is divided, so the formulas hold in any ring, and for singular matrices too.

use super::ring::Ring;

/// The largest order that is expanded.
pub(crate) const MOST_ORDER: usize = 4;

/// The pairs of four columns, in such an order that pair i and pair 5 − i are an even permutation of all four.
const PAIRS: [[usize; 2]; 6] = [[0, 1], [2, 0], [0, 3], [1, 2], [1, 3], [2, 3]];

/// For each of four columns, the three others, in such an order that it and they are an even permutation.
const OTHERS: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [3, 0, 1], [2, 1, 0]];

/// The minor of two rows and two columns of a matrix of order n, in the order in which they are given.
#[inline(always)]
fn minor<R: Ring>(ring: &mut R, n: usize, a: &[R::Element], [i, k]: [usize; 2], [j, l]: [usize; 2]) -> R::Element {
    ring.dot(&[a[i * n + j], a[i * n + l]], &[a[k * n + l], ring.negate(a[k * n + j])])
}

/// The cofactor of an entry of a matrix of order 3. Taking the other lines in cyclic order gives it its sign.
#[inline(always)]
fn cofactor_of_three<R: Ring>(ring: &mut R, a: &[R::Element], i: usize, j: usize) -> R::Element {
    minor(ring, 3, a, [(i + 1) % 3, (i + 2) % 3], [(j + 1) % 3, (j + 2) % 3])
}

/// The determinant of a matrix of an order from 1 to 4.
#[inline(always)]
pub(crate) fn det<R: Ring>(ring: &mut R, n: usize, a: &[R::Element]) -> R::Element {
    match n {
        1 => a[0],
        2 => minor(ring, 2, a, [0, 1], [0, 1]),
        3 => {
            let mut cofactors = [ring.zero(); 3];
            for (j, cofactor) in cofactors.iter_mut().enumerate() {
                *cofactor = cofactor_of_three(ring, a, 0, j);
            }
            ring.dot(&a[..3], &cofactors)
        }
        _ => {
            let (upper, lower) = paired_minors(ring, a);
            ring.dot(&upper, &lower)
        }
    }
}

/// For a matrix of order 4, the minor of the upper two rows in each of [`PAIRS`], and that of the lower two beside it.
#[inline(always)]
fn paired_minors<R: Ring>(ring: &mut R, a: &[R::Element]) -> ([R::Element; 6], [R::Element; 6]) {
    let mut upper = [ring.zero(); 6];
    let mut lower = [ring.zero(); 6];
    for at in 0..6 {
        upper[at] = minor(ring, 4, a, [0, 1], PAIRS[at]);
        lower[at] = minor(ring, 4, a, [2, 3], PAIRS[5 - at]);
    }
    (upper, lower)
}

/// Writes the adjugate of a matrix of an order from 1 to 4.
#[inline(always)]
pub(crate) fn adjugate<R: Ring>(ring: &mut R, n: usize, a: &[R::Element], adjugate: &mut [R::Element]) {
    match n {
        1 => adjugate[0] = ring.one(),
        2 => adjugate[..4].copy_from_slice(&[a[3], ring.negate(a[1]), ring.negate(a[2]), a[0]]),
        3 => {
            for i in 0..3 {
                for j in 0..3 {
                    adjugate[3 * j + i] = cofactor_of_three(ring, a, i, j);
                }
            }
        }
        _ => {
            cofactors_of_two_rows(ring, a, [0, 1], [2, 3], adjugate);
            cofactors_of_two_rows(ring, a, [2, 3], [0, 1], adjugate);
        }
    }
}

/// Writes the columns of the adjugate of order 4 that belong to two rows, from the minors of the `other_rows`.
#[inline(always)]
fn cofactors_of_two_rows<R: Ring>(
    ring: &mut R,
    a: &[R::Element],
    [first, second]: [usize; 2],
    other_rows: [usize; 2],
    adjugate: &mut [R::Element],
) {
    let mut minors = [[ring.zero(); 4]; 4];
    for [j, l] in PAIRS {
        minors[j][l] = minor(ring, 4, a, other_rows, [j, l]);
        minors[l][j] = ring.negate(minors[j][l]);
    }
    for (j, [p, q, r]) in OTHERS.into_iter().enumerate() {
        let of_row = |row: usize| [a[4 * row + p], a[4 * row + q], a[4 * row + r]];
        adjugate[4 * j + first] = ring.dot(&of_row(second), &[minors[q][r], minors[r][p], minors[p][q]]);
        adjugate[4 * j + second] = ring.dot(&of_row(first), &[minors[r][q], minors[p][r], minors[q][p]]);
    }
}

/// Writes the n + 1 coefficients of the characteristic polynomial, constant term first, for an order from 1 to 4.
///
/// Up to their signs, they are the sums of the principal minors of each order.
#[inline(always)]
pub(super) fn charpoly<R: Ring>(ring: &mut R, n: usize, a: &[R::Element], coefficients: &mut [R::Element]) {
    let mut diagonal = [ring.zero(); MOST_ORDER];
    for i in 0..n {
        diagonal[i] = a[i * n + i];
    }
    coefficients[n] = ring.one();
    let trace = ring.dot(&diagonal[..n], &[ring.one(); MOST_ORDER]);
    coefficients[n - 1] = ring.negate(trace);
    match n {
        1 => {}
        2 => coefficients[0] = minor(ring, 2, a, [0, 1], [0, 1]),
        3 => {
            let [x, y, z, _] = diagonal;
            let above = [x, y, z, a[1], a[2], a[5]];
            let below = [y, z, x, ring.negate(a[3]), ring.negate(a[6]), ring.negate(a[7])];
            coefficients[1] = ring.dot(&above, &below);
            let det = det(ring, 3, a);
            coefficients[0] = ring.negate(det);
        }
        _ => lower_coefficients_of_four(ring, a, coefficients),
    }
}

/// Writes the coefficients of 1, x and x² at order 4, from the minors of the upper two rows and of the lower two.
#[inline(always)]
fn lower_coefficients_of_four<R: Ring>(ring: &mut R, a: &[R::Element], coefficients: &mut [R::Element]) {
    let (upper, lower) = paired_minors(ring, a);
    coefficients[0] = ring.dot(&upper, &lower);
    let [u01, u20, u03, u12, u13, _] = upper;
    let [l23, l13, l12, l03, l20, _] = lower;
    let minus = |at: usize| ring.negate(a[at]);
    // Each principal minor of order 3 is expanded along its row that is alone in its half.
    let entries =
        [minus(10), minus(9), minus(8), minus(15), a[13], minus(12), minus(0), a[2], a[3], minus(5), a[6], minus(7)];
    let minors = [u01, u20, u12, u01, u03, u13, l23, l03, l20, l23, l13, l12];
    let left = [u01, l23, a[0], a[0], a[5], a[5], minus(2), minus(3), minus(6), minus(7)];
    let right = [ring.one(), ring.one(), a[10], a[15], a[10], a[15], a[8], a[12], a[9], a[13]];
    coefficients[1] = ring.dot(&entries, &minors);
    coefficients[2] = ring.dot(&left, &right);
}
