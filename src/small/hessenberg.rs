//! The characteristic polynomial of a matrix of residues in about n³ multiplications, through its Hessenberg form.
//!
//! The form H is found a column at a time from A·L = L·H, where L is a unit lower triangle (Wilkinson, *The Algebraic
//! Eigenvalue Problem*, 6.11). Each entry of H and of L is then one dot product. With p_k as the polynomial of the
//! leading block of H of order k:
//!
//! ```text
//! p_(k+1) = x·p_k − Σ_(i≤k) h_ik·h_(i+1,i)·…·h_(k,k−1)·p_i
//! ```

use super::rings::Residues;

/// The elements of working space for order n.
pub(super) const fn work_len(n: usize) -> usize {
    (n + 1) * (n + 1) + 3 * (n + 1)
}

/// Writes the n + 1 coefficients, constant term first. It gives `None` if a pivot is no unit.
///
/// The working space starts as zeros. Column r of `a` is needed only until step r, and then holds column r + 1 of L.
#[inline(never)]
pub(super) fn charpoly<R: Residues>(
    ring: &mut R,
    n: usize,
    a: &mut [R::Element],
    coefficients: &mut [R::Element],
    work: &mut [R::Element],
) -> Option<()> {
    // Row j of the table has the coefficient of x^j in each p_k.
    let (table, work) = work.split_at_mut((n + 1) * (n + 1));
    // At step r, the vector has −h_1r to −h_rr as far as they are known, and then column r of L from its diagonal on.
    let (vector, work) = work.split_at_mut(n + 1);
    // At step r, item i is the product of the entries under the diagonal of H in the columns from i to r − 1.
    let (products, column) = work.split_at_mut(n + 1);
    table[0] = ring.one();
    vector[0] = ring.one();
    // A 0 under the diagonal of H ends a block, and the entries above the next block have no weight.
    let mut block_start = 0;
    for r in 0..n {
        vector[..r].fill(ring.zero());
        for i in 0..n {
            column[i] = ring.dot(&a[i * n..][..n], &vector[..n]);
            if (1..=r).contains(&i) {
                vector[i - 1] = ring.negate(column[i]);
            }
        }
        let (above, below) = column[..n].split_at_mut(r + 1);

        let below_diagonal = match below.iter().position(|&entry| !ring.is_zero(entry)) {
            Some(found) => {
                below.swap(0, found);
                exchange(n, a, r + 1, r + 1 + found);
                below[0]
            }
            None => ring.zero(),
        };
        if below.len() > 1 && !ring.is_zero(below_diagonal) {
            let inverse = ring.invert(below_diagonal)?;
            below[1..].iter_mut().for_each(|entry| *entry = ring.mul(*entry, inverse));
        }
        for (i, &entry) in (r + 1..n).zip(&*below) {
            vector[i] = if i == r + 1 { ring.one() } else { entry };
            a[i * n + r] = vector[i];
        }

        products[r] = ring.negate(ring.one());
        for (entry, product) in above.iter_mut().zip(&mut *products).skip(block_start) {
            *entry = ring.mul(*entry, *product);
            *product = ring.mul(*product, below_diagonal);
        }
        column[r + 1] = ring.one();
        extend_table(ring, n, table, &column[..r + 2], block_start);
        if ring.is_zero(below_diagonal) {
            block_start = r + 1;
        }
    }
    for (j, coefficient) in coefficients.iter_mut().enumerate() {
        *coefficient = table[j * (n + 1) + n];
    }
    Some(())
}

/// Exchanges two rows and the same two columns.
fn exchange<E>(n: usize, a: &mut [E], first: usize, second: usize) {
    if first != second {
        (0..n).for_each(|j| a.swap(first * n + j, second * n + j));
        (0..n).for_each(|i| a.swap(i * n + first, i * n + second));
    }
}

/// Adds p_k to the table, given the weights of p_`first` to p_(k−1), and a last weight of 1 for x·p_(k−1).
#[inline(always)]
fn extend_table<R: Residues>(ring: &mut R, n: usize, table: &mut [R::Element], weights: &[R::Element], first: usize) {
    let k = weights.len() - 1;
    let mut shifted = ring.zero();
    for j in 0..k + 1 {
        let row = &mut table[j * (n + 1)..][..k + 1];
        row[k] = std::mem::replace(&mut shifted, row[k - 1]);
        row[k] = ring.dot(&row[j.max(first)..], &weights[j.max(first)..]);
    }
}
