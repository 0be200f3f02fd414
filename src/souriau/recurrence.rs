//! Souriau's recurrence (1948), which gives the characteristic polynomial and the adjugate of x·I − A in n products.
//!
//! Barbaresco gives it in eq. 17:
//!
//! ```text
//! B_0 = I
//! k_i = −tr(B_(i−1)·A)/i
//! B_i = B_(i−1)·A + k_i·I
//! ```

use super::ring::{WorkingRing, plus_scalar, trace};
use crate::matrix::{IntMatrix, IntView};
use crate::poly::Polynomial;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use num_bigint::BigInt;
use num_traits::One;

/// Returns the characteristic polynomial, and shows `visit` each of B_0 to B_(n−1). It keeps only one of them at a time.
pub(super) fn run(
    ring: &WorkingRing,
    a: IntView,
    visit: &mut dyn FnMut(&IntMatrix) -> Result<()>,
    context: Context,
) -> Result<Polynomial> {
    let n = a.nrows();
    let stage = context.stage(n);
    let mut k = vec![BigInt::one()];
    let mut b = IntMatrix::identity(n)?;
    for i in 1..=n {
        visit(&b)?;
        let product = ring.product(b.as_view(), a, context)?;
        k.push(ring.divide(-trace(product.as_view()), i));
        b = plus_scalar(product.as_view(), &k[i])?;
        stage.step()?;
    }
    Ok(ring.charpoly(k))
}
