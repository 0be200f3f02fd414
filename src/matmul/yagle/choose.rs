//! Chooses the blocks and the order of each level, as far as the caller has left them open.

use super::design::Design;
use super::estimate::estimate;
use super::outline::{Given, Input, Outline, coefficient_count};
use crate::kernel::Isa;
use crate::matmul::cost::Estimate;
use crate::matmul::route::Request;
use crate::modulus::MAX_PERIOD;
use crate::runtime::error::{Result, fail};
use crate::runtime::options::Options;
use crate::runtime::scheme::ProductShape;

/// When no order is given, all orders up to this are compared, and those that put up to this many fields in a value.
const COMPARED_ORDERS: usize = 64;

/// An order that is chosen by cost is at least this. Order 1 has no transform, and order 2 has only the root −1.
const LEAST_CHOSEN_ORDER: usize = 3;

/// When no blocks are given, one level is compared for each of these numbers of blocks to a side.
///
/// A second level always costs more: it saves under half of the products, and makes each four times as wide.
const COMPARED_RADICES: [usize; 2] = [2, 3];

/// When a cutoff is given, a dimension is cut into the first of these numbers of blocks that divides it, or else in two.
const EXACT_RADICES: [usize; 3] = [2, 3, 5];

/// The cheapest levels that the options allow, outermost first, and what they are expected to take.
///
/// Widths that are beyond the memory are refused before a modulus is sought.
pub(super) fn choose_levels(request: &Request) -> Result<(Vec<Design>, Estimate)> {
    let Request { context, problem, room, .. } = *request;
    let (outlines, estimate) = cheapest_outlines(request)?;
    if estimate.bytes > room {
        let widest = outlines.iter().map(Outline::expected_modulus_bits).max().unwrap_or(0);
        let what = format_args!("Yagle's method, with a modulus of at least {widest} bits,");
        let operand_bytes = context.room() - room;
        return Err(context.refusal(what, estimate.bytes + operand_bytes));
    }
    Ok((find_moduli(outlines, problem.isa)?, estimate))
}

/// Compares the ways to cut the product into blocks. If none fits in memory, it takes the leanest.
fn cheapest_outlines(request: &Request) -> Result<(Vec<Outline>, Estimate)> {
    let Request { context, problem, room, fastest, .. } = *request;
    let given = &context.parameters.yagle;
    if given.orders.is_empty() && (given.scale.is_some() || given.modulus.is_some()) {
        fail!(Argument, "a scale or a transform modulus needs an order to go with it");
    }
    let input = Input {
        shape: ProductShape::new(problem.m, problem.k, problem.n).map(|len| len.max(1)),
        left_bits: problem.left.bits,
        right_bits: problem.right.bits,
        signed: problem.left.negative || problem.right.negative,
    };
    if !given.orders.is_empty() && given.blocks.is_empty() && context.parameters.cutoff.is_none() {
        // An order alone means one level on the entries themselves, if that can be done. A scale or a modulus is
        // meant for just that level.
        let outlines = outline_levels(request, input, &[input.shape])?;
        let estimate = estimate(problem, &outlines, fastest);
        let fits = estimate.bytes <= room && outlines.iter().all(Outline::may_find_modulus);
        if fits || given.scale.is_some() || given.modulus.is_some() {
            return Ok((outlines, estimate));
        }
    }
    // Any way that fits ranks before any that does not.
    let rank = |estimate: &Estimate| {
        let is_too_large = estimate.bytes > room;
        (is_too_large, if is_too_large { estimate.bytes } else { estimate.nanos })
    };
    let mut best: Option<(Vec<Outline>, Estimate)> = None;
    for grids in grids_to_compare(input.shape, context.parameters)? {
        let outlines = outline_levels(request, input, &grids)?;
        let estimate = estimate(problem, &outlines, fastest);
        if best.as_ref().is_none_or(|(_, best)| rank(&estimate) < rank(best)) {
            best = Some((outlines, estimate));
        }
    }
    Ok(best.expect("there is always a choice of blocks"))
}

/// The ways to cut a product of this shape. Each has the grid of every level, outermost first.
fn grids_to_compare(shape: ProductShape, options: &Options) -> Result<Vec<Vec<ProductShape>>> {
    let given = &options.yagle;
    if given.blocks.as_flattened().contains(&0) {
        fail!(Argument, "a dimension cannot be cut into 0 blocks");
    }
    if !given.blocks.is_empty() {
        let grids = given.blocks.iter().map(|&[m, k, l]| ProductShape::new(m, k, l)).collect();
        return Ok(vec![grids]);
    }
    if let Some(cutoff) = options.cutoff {
        return Ok(vec![grids_down_to(cutoff, shape)]);
    }
    Ok(COMPARED_RADICES.iter().map(|&radix| vec![shape.map(|len| len.min(radix))]).collect())
}

/// The grids that cut the product at least once, and until a dimension of the blocks is at most `cutoff`.
fn grids_down_to(cutoff: usize, shape: ProductShape) -> Vec<ProductShape> {
    let radix = |len: usize| {
        let exact = EXACT_RADICES.into_iter().find(|&radix| len.is_multiple_of(radix));
        exact.unwrap_or(2).min(len)
    };
    let mut grids = Vec::new();
    let mut block = shape;
    while grids.is_empty() || block.shortest() > cutoff.max(1) {
        let grid = block.map(radix);
        block = block.zip_with(grid, usize::div_ceil);
        grids.push(grid);
    }
    grids
}

/// Gives each level the order that it was given, or the one that would be cheapest if it were the last.
fn outline_levels(request: &Request, mut input: Input, grids: &[ProductShape]) -> Result<Vec<Outline>> {
    let parameters = &request.context.parameters.yagle;
    let orders = &parameters.orders;
    if orders.len() > 1 && orders.len() != grids.len() {
        fail!(Argument, "there are {} orders for {} levels of blocks", orders.len(), grids.len());
    }
    let outermost = Given { scale: parameters.scale.as_ref(), modulus: parameters.modulus.as_ref() };
    let mut outlines = Vec::new();
    for (depth, &grid) in grids.iter().enumerate() {
        let given = if depth == 0 { outermost } else { Given::default() };
        // A single order is for all levels.
        let outline = match orders.get(depth).or(orders.first()) {
            Some(&order) => Outline::new(input, grid, order, given)?,
            None => at_cheapest_order(request, input, grid, given)?,
        };
        input = outline.next_input(outline.expected_residue_bits());
        outlines.push(outline);
    }
    Ok(outlines)
}

fn at_cheapest_order(request: &Request, input: Input, grid: ProductShape, given: Given) -> Result<Outline> {
    let coefficients = coefficient_count(grid).min(MAX_PERIOD);
    let small_orders = LEAST_CHOSEN_ORDER..=coefficients.clamp(LEAST_CHOSEN_ORDER, COMPARED_ORDERS);
    // Beyond the small orders, only those that share the coefficients out evenly can be the best.
    let even_orders = (1..=COMPARED_ORDERS).map(|fields| coefficients.div_ceil(fields).max(LEAST_CHOSEN_ORDER));

    let mut best: Option<(Outline, f64)> = None;
    for order in small_orders.chain(even_orders) {
        let outline = Outline::new(input, grid, order, given)?;
        let nanos = estimate(request.problem, std::slice::from_ref(&outline), request.fastest).nanos;
        if best.as_ref().is_none_or(|(_, least)| nanos.total_cmp(least).is_lt()) {
            best = Some((outline, nanos));
        }
    }
    let (outline, _) = best.expect("the least order is among those compared");
    Ok(outline)
}

/// Finds the modulus of each level, from the outermost on.
fn find_moduli(outlines: Vec<Outline>, isa: Isa) -> Result<Vec<Design>> {
    let mut levels: Vec<Design> = Vec::new();
    for mut outline in outlines {
        // The operands of an inner level are the residues of the one around it, whose true width is known only now.
        if let Some(outer) = levels.last() {
            let input = outer.outline.next_input(outer.ring.residue_bits());
            outline = Outline::new(input, outline.grid, outline.order, Given::default())?;
        }
        levels.push(Design::new(outline, isa)?);
    }
    Ok(levels)
}
