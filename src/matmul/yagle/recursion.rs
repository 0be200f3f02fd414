//! The whole method, on nested levels.
//!
//! The steps before and after the pointwise products run in strips, so that they stay in the cache. The pointwise
//! products are made by the next level, or by the planner below the last.

use super::blocks::load;
use super::design::Design;
use super::steps::{
    coefficient_in, fold_coefficients, join_blocks, lay_out_entries, powers_of_result, scale_coefficients,
    unscale_value,
};
use super::strips::{Wanted, in_strips};
use crate::matmul::schemes::nesting::{Nesting, product_bytes, total_bytes};
use crate::matrix::{IntMatrix, IntView};
use crate::ntt::Planar;
use crate::ntt::pseudo::Rotation;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::runtime::scheme::Role;
use num_integer::Integer;
use std::ops::Range;

/// A digit is stored with this many bits beyond its bound, for its sign and for what it has lent to the digit below.
const SPARE_DIGIT_BITS: usize = 2;

/// Computes `a·b` by `levels`, outermost first.
pub(super) fn multiply(levels: &[Design], nesting: Nesting, a: IntView, b: IntView) -> Result<IntMatrix> {
    let Some((design, inner_levels)) = levels.split_first() else { return nesting.leaf(a, b) };
    let nesting = nesting.modulo(None);
    let left = transform_operand(design, nesting.threads, Role::Left, a)?;
    let right = transform_operand(design, nesting.threads, Role::Right, b)?;
    let rotation = |point: usize| left.rotations[point] + right.rotations[point % right.rotations.len()];
    let rotations: Vec<usize> = (0..design.outline.order).map(rotation).collect();
    let modulus = design.ring.modulus.value();
    let products = multiply_points(inner_levels, nesting.modulo(Some(modulus)), left.matrices, right.matrices)?;
    let blocks = blocks_of_result(design, nesting.threads, &products, &rotations)?;
    join_blocks(design, nesting.keeping(total_bytes(&products)), a, b, &blocks)
}

/// One period of the points of a transform.
struct Points {
    matrices: Vec<IntMatrix>,
    /// Each point has been multiplied by 2 to this power, which makes it short. See `ntt/pseudo/rotation.rs`.
    rotations: Vec<usize>,
}

/// Lays out, scales, folds and transforms one operand.
fn transform_operand(design: &Design, threads: usize, role: Role, operand: IntView) -> Result<Points> {
    let Design { outline, ring, .. } = design;
    let folded = |entries: &Range<usize>| {
        let polynomial = lay_out_entries(design, role, operand, entries);
        fold_coefficients(design, scale_coefficients(design, polynomial))
    };
    // B's polynomial is one in z^m, so its transform repeats gcd(m, n) times.
    let repeats = if role == Role::Right { outline.order.gcd(&outline.grid.rows) } else { 1 };
    let count = outline.order / repeats;
    // With a scale that is a power of two, the values of every strip have the same widths and shifts.
    let rotations = ring.rotations(&folded(&(0..1)), count);
    let widths: Vec<usize> = match &rotations {
        Some(rotations) => rotations.iter().map(|rotation| rotation.bits).collect(),
        None => vec![ring.residue_bits(); count],
    };
    let (rows, cols) = outline.block().of(role);
    let matrices =
        in_strips(design.isa, threads, Wanted { rows, cols, widths: &widths }, &|entries| match &rotations {
            Some(rotations) => ring.transform_rotated(&folded(entries), rotations),
            None => ring.transform_loosely(&folded(entries)),
        })?;
    let exponents = |rotations: Vec<Rotation>| rotations.iter().map(|rotation| rotation.exponent).collect();
    Ok(Points { matrices, rotations: rotations.map_or_else(|| vec![0; count], exponents) })
}

/// Multiplies each point of `left` by the same point of `right`, which may be only one period.
fn multiply_points(
    inner_levels: &[Design],
    nesting: Nesting,
    left: Vec<IntMatrix>,
    right: Vec<IntMatrix>,
) -> Result<Vec<IntMatrix>> {
    let points = 0..left.len();
    let factors = |point: usize| (left[point].as_view(), right[point % right.len()].as_view());
    let all_products: f64 = points.clone().map(factors).map(|(x, y)| product_bytes(x, y)).sum();
    let nesting = nesting.keeping(total_bytes(&left) + total_bytes(&right) + all_products).one_of(points.len());
    parallel::map(nesting.threads, points, |point| {
        let (x, y) = factors(point);
        multiply(inner_levels, nesting, x, y)
    })
}

/// Undoes the `rotations` of the pointwise `products`, transforms them back, unscales them, and cuts out the blocks of C,
/// row after row.
fn blocks_of_result(
    design: &Design,
    threads: usize,
    products: &[IntMatrix],
    rotations: &[usize],
) -> Result<Vec<IntMatrix>> {
    let order = design.outline.order;
    let powers: Vec<usize> = powers_of_result(design.outline.grid).collect();
    let (rows, cols) = design.outline.block().of(Role::Result);
    let wanted = Wanted { rows, cols, widths: &vec![digit_bits(design); powers.len()] };
    in_strips(design.isa, threads, wanted, &|entries| {
        let point = |(product, &rotation): (&IntMatrix, &usize)| {
            load(design.isa, product.as_view(), cols, entries).shifted(design.ring.opposite_rotation(rotation))
        };
        let points: Vec<Planar> = products.iter().zip(rotations).map(point).collect();
        let times_order = design.ring.sum_back(&points);
        drop(points);

        // Only the values that hold a wanted digit are finished, and they are reduced modulo p once.
        let mut unscaled = vec![None; order];
        let mut blocks = Vec::with_capacity(powers.len());
        for &power in &powers {
            let t = power % order;
            let finish = || unscale_value(design, t, &design.ring.over_order(&times_order[t]));
            let value = unscaled[t].get_or_insert_with(finish);
            blocks.push(coefficient_in(design, value, power));
        }
        blocks
    })
}

/// A width that holds every digit that is cut from a value.
fn digit_bits(design: &Design) -> usize {
    let outline = &design.outline;
    if design.proved {
        return outline.field_bits() + SPARE_DIGIT_BITS;
    }
    // Without a bound, a digit can be as wide as anything that it is cut from.
    design.ring.residue_bits() + outline.scale.ceil_log2() * outline.order + SPARE_DIGIT_BITS
}
